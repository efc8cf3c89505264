//! The user's Verilog as an engine is to run it, and what its text tells of it.

use super::delays::Delays;
use super::edges::Falling;
use super::sources::Sources;
use super::tokens::{Module, modules, place, tokens, used_by};
use crate::Error;
use crate::tools::{self, Workshop};
use hd667xx_io::input::InputError;
use std::collections::HashSet;
use std::path::Path;

/// With no other directive, a text needs no preprocessor.
const PLAIN_DIRECTIVES: &str = "`timescale `default_nettype `resetall";

#[cfg_attr(not(feature = "prelude"), allow(dead_code, reason = "each engine uses a part"))]
pub struct Prepared {
    /// As it was written, so that a mistake is reported at its own line.
    pub written: String,
    /// Without its delays, unless it is timed.
    pub text: String,
    /// All that a build depends on beside those: the included files, and those that flags name.
    pub unseen: String,
    pub falling: Falling,
    /// Each as `module.name`.
    pub genvars: HashSet<String>,
    /// Says that delays were dropped, if any were.
    pub note: Option<String>,
}

/// What `program` prints for the file `design.v`.
fn preprocess(program: &str, arguments: &[String], text: &str) -> Result<String, Error> {
    let workshop = Workshop::new(&[("design.v", text)])?;
    let output = std::fs::File::create(workshop.path().join("output.v"));
    let output =
        output.map_err(|error| Error::Failed(format!("cannot run `{program}`: {error}")))?;
    tools::run(workshop.command(program).args(arguments).arg("design.v").stdout(output))?;
    workshop.read_text("output.v")
}

/// A hash of the file that a flag names, or of the files in such a folder.
fn contents(flag: &str) -> String {
    let path = Path::new(flag.find('/').map_or("", |start| &flag[start..]));
    let inside = path.read_dir().into_iter().flatten().flatten().map(|entry| entry.path());
    let mut files = Vec::from_iter(inside.chain([path.into()]).filter(|file| file.is_file()));
    files.sort();
    let hash = |file| blake3::hash(&std::fs::read(file).unwrap_or_default()).to_string();
    files.into_iter().map(hash).collect()
}

fn genvars(module: &Module) -> Vec<String> {
    let lists = module.body.split(|token| token.text == "genvar").skip(1);
    let names = lists.flat_map(|rest| rest.iter().take_while(|token| !token.is_any("; =")));
    names.map(|token| format!("{}.{}", module.name, token.text)).collect()
}

impl Prepared {
    /// `program` and `arguments` are the engine's preprocessor.
    pub fn new(sources: &Sources, program: &str, arguments: &[String]) -> Result<Self, Error> {
        let written = sources.file();
        let has_macros = tokens(&written)
            .iter()
            .any(|token| token.text.starts_with('`') && !token.is_any(PLAIN_DIRECTIVES));
        let expanded =
            if has_macros { preprocess(program, arguments, &written)? } else { written.clone() };
        let tokens = tokens(&expanded);
        let used = used_by(&sources.top, modules(&tokens));
        let (mut text, mut note) = (written.clone(), None);
        if let Some(delays) = Some(Delays::of(&expanded, &tokens))
            .filter(|delays| !sources.is_timed && !delays.is_empty())
        {
            if let Some((at, job)) = used.iter().find_map(|module| delays.vital_in(module)) {
                return Err(InputError::new(format!(
                    "{}: this delay {job}, so the design cannot run without it; add `.timed()` to its `Top`",
                    place(&expanded, at)
                )).into());
            }
            note = used.iter().find_map(|module| delays.first_in(module.body)).map(|at| {
                format!(
                    "note: Delays were dropped, such as that in {}. `.timed()` keeps them.",
                    place(&expanded, at)
                )
            });
            text = delays.stripped;
        }
        Ok(Prepared {
            written: written + &sources.added,
            text: text + &sources.added,
            falling: Falling::of(&used),
            genvars: used.iter().flat_map(genvars).collect(),
            note,
            unseen: String::from_iter(sources.flags.iter().map(|flag| contents(flag))) + &expanded,
        })
    }
}
