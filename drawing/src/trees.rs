//! Has usvg parse a drawing and the pictures in it, within the budget.

use crate::cost::{Budget, Kind, Part, charge_elements, charge_markup};
use crate::named_shapes::NamedShapes;
use hd667xx_io::input::InputError;
use resvg::usvg::roxmltree::{Document, ParsingOptions};
use resvg::usvg::{self, FontResolver, ImageHrefResolver, ImageKind, Tree};
use std::sync::Arc;

/// What a compressed drawing begins with.
pub const GZIP: [u8; 2] = [0x1F, 0x8B];
/// Work to look in one font's file for a character, or at its name.
const FONT_SEARCH: f64 = 100_000.0;
const FONT_NAME: f64 = 100.0;

/// The drawing with its dots and without them.
pub struct Trees {
    pub lit: Tree,
    pub unlit: Tree,
    pub has_fonts: bool,
}

/// Runs `build`, which makes usvg's tree of `text` so many `times`, if the budget allows that.
fn within<T>(
    text: &str,
    times: f64,
    budget: &Budget,
    build: impl FnOnce() -> T,
) -> Result<T, InputError> {
    charge_markup(text, times + 1.0, budget)?;
    // What is no XML is for usvg to report.
    let options = ParsingOptions { allow_dtd: true, ..Default::default() };
    let levels = Document::parse_with_options(text, options)
        .map_or(Ok(0), |document| charge_elements(&document, times, budget))?;
    // A picture may be at the deepest of them.
    let _levels = budget.descend(Part::new(Kind::Pictures, ""), levels)?;
    let built = build();
    // usvg's callbacks cannot return an error.
    budget.check().map(|()| built)
}

fn pictures<'a>(budget: &'a Budget) -> ImageHrefResolver<'a> {
    let usual = ImageHrefResolver::default_data_resolver();
    let resolve_data =
        move |mime: &str, data: Arc<Vec<u8>>, options: &usvg::Options| -> Option<ImageKind> {
            // usvg is built not to unpack, but another crate of the user's could turn that on.
            if data.starts_with(&GZIP) {
                return None;
            }
            let load = || usual(mime, data.clone(), options);
            match str::from_utf8(&data) {
                Ok(text) => within(text, 1.0, budget, load).ok()?,
                Err(_) => load(),
            }
        };
    ImageHrefResolver {
        resolve_data: Box::new(resolve_data),
        resolve_string: Box::new(|_, _| None),
    }
}

fn fonts<'a>(budget: &'a Budget) -> FontResolver<'a> {
    let (usual, fallback) =
        (FontResolver::default_font_selector(), FontResolver::default_fallback_selector());
    let part = Part::new(Kind::Text, "");
    FontResolver {
        select_font: Box::new(move |font, fonts| {
            budget.spend(part, FONT_NAME * (fonts.len() * font.families().len()) as f64).ok()?;
            let plainest = |face: &&usvg::fontdb::FaceInfo| {
                (!face.post_script_name.contains("Sans"), face.post_script_name.len())
            };
            // Text in a font that this machine lacks would vanish.
            usual(font, fonts).or_else(|| Some(fonts.faces().min_by_key(plainest)?.id))
        }),
        select_fallback: Box::new(move |character, used, fonts| {
            budget.check().ok()?;
            let found = fallback(character, used, fonts);
            let searched = fonts.faces().take_while(|face| Some(face.id) != found).count();
            budget.spend(part, FONT_SEARCH * searched as f64).ok().and(found)
        }),
    }
}

impl Trees {
    pub fn parse(named: &NamedShapes, budget: &Budget) -> Result<Self, InputError> {
        let (image_href_resolver, font_resolver) = (pictures(budget), fonts(budget));
        let mut options =
            usvg::Options { image_href_resolver, font_resolver, ..Default::default() };
        if named.has_text {
            options.fontdb_mut().load_system_fonts();
        }
        // The tree without the dots costs no more than the one with them.
        let (lit, has_fonts) = (named.marked(true), !options.fontdb.is_empty());
        let both = || -> Result<Trees, usvg::Error> {
            let lit = Tree::from_str(&lit, &options)?;
            Ok(Trees { lit, unlit: Tree::from_str(&named.marked(false), &options)?, has_fonts })
        };
        within(&lit, 2.0, budget, both)?
            .map_err(|error| InputError::new(format!("it cannot be drawn: {error}")))
    }
}
