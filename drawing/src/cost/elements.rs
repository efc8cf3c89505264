//! What it costs usvg to build its tree, in which each clone, marker and link is spelt out.

use super::path_data::{self, PathData};
use super::strokes::stroked_curve;
use super::styles::{self, INHERITED, Property, Style};
use super::text::Text;
use super::{Budget, Kind, Part};
use hd667xx_io::input::InputError;
use resvg::usvg::roxmltree::{Document, Node, NodeId};
use std::collections::{HashMap, HashSet};

/// These are drawn only through a link.
const LINKED: [&str; 8] =
    ["defs", "symbol", "clipPath", "mask", "pattern", "marker", "filter", "metadata"];
const CURVES_IN_GLYPH: f64 = 20.0;

type Element<'a> = Node<'a, 'a>;

/// What an element takes with all that it holds and links to.
#[derive(Clone, Copy, Default)]
struct Tally {
    work: f64,
    bytes: f64,
    nodes: f64,
    /// Links to gradients, patterns, clips, masks and filters, and the copies that they make.
    links: f64,
    copies: f64,
    levels: usize,
}

impl Tally {
    fn add(&mut self, other: Tally, times: f64) {
        self.work += other.work * times;
        self.bytes += other.bytes * times;
        self.nodes += other.nodes * times;
        self.links += other.links * times;
        self.copies += other.copies * times;
        self.levels = self.levels.max(other.levels);
    }
}

#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
struct Inherited<'a> {
    values: [&'a str; INHERITED],
    /// What `context-fill` and `context-stroke` stand for.
    context: [&'a str; 2],
}

impl<'a> Inherited<'a> {
    fn with(mut self, style: &Style<'a>) -> Self {
        for setting in style.settings.iter().filter(|setting| setting.value != "inherit") {
            if let Some(value) = self.values.get_mut(setting.property as usize) {
                *value = setting.value;
            }
        }
        self
    }

    fn paints(&self) -> [&'a str; 2] {
        [Property::Fill, Property::Stroke].map(|paint| match self.values[paint as usize] {
            "context-fill" => self.context[0],
            "context-stroke" => self.context[1],
            value => value,
        })
    }
}

/// usvg first reads every element and clone, and then converts those that are drawn.
struct Elements<'a> {
    budget: &'a Budget<'a>,
    times: f64,
    styles: Vec<Style<'a>>,
    /// Where an id is not unique, a clone takes the first element and another link the last.
    first: HashMap<&'a str, Element<'a>>,
    last: HashMap<&'a str, Element<'a>>,
    /// The most that an `em` or a `%` may stand for.
    unit: f64,
    /// What each link's target came to when it was read, or converted with what it inherited.
    known: HashMap<(NodeId, Option<Inherited<'a>>), Tally>,
    /// The targets that are being walked.
    open: HashSet<NodeId>,
    shared: HashSet<NodeId>,
}

fn id<'a>(node: Element<'a>) -> &'a str {
    node.attribute("id").unwrap_or_default()
}

fn href<'a>(node: Element<'a>) -> Option<&'a str> {
    let linked = || node.attribute(("http://www.w3.org/1999/xlink", "href"));
    let plain = node.attributes().find(|one| one.name() == "href" && one.namespace().is_none());
    Some(svgtypes::IRI::from_str(plain.map(|one| one.value()).or_else(linked)?).ok()?.0)
}

/// The id in each `url(#id)`.
fn urls(value: &str) -> impl Iterator<Item = &str> {
    let inside = value.split("url(").skip(1).filter_map(|rest| rest.split_once(')'));
    inside.filter_map(|(url, _)| {
        url.trim_matches([' ', '\t', '\r', '\n', '"', '\'']).strip_prefix('#')
    })
}

/// What the copies of a link's `target` count as.
fn copies_of<'a>(target: Element<'a>) -> Part<'a> {
    let kind = match target.tag_name().name() {
        "pattern" => Kind::Patterns,
        "filter" => Kind::Filters,
        "clipPath" | "mask" => Kind::Layers,
        _ => Kind::Copies,
    };
    Part::new(kind, id(target))
}

/// Whether usvg converts this once for all the shapes that link to it.
fn is_shared(node: Element) -> bool {
    let is = |name, units| node.attribute(name) == Some(units);
    let (user, object) = ("userSpaceOnUse", "objectBoundingBox");
    match node.tag_name().name() {
        "clipPath" => !is("clipPathUnits", object),
        "mask" => is("maskUnits", user) && !is("maskContentUnits", object),
        "filter" => is("filterUnits", user) && !is("primitiveUnits", object),
        tag => tag == "pattern" || tag.ends_with("Gradient"),
    }
}

/// Whether each shape that links to this gets its own, fitted to its bounding box.
fn is_copied(node: Element) -> bool {
    let is_user = |name| node.attribute(name) == Some("userSpaceOnUse");
    match node.tag_name().name() {
        "pattern" => !is_user("patternUnits") || node.has_attribute("patternContentUnits"),
        "linearGradient" | "radialGradient" => !is_user("gradientUnits"),
        _ => !is_shared(node),
    }
}

impl<'a> Elements<'a> {
    fn style(&self, node: Element) -> &Style<'a> {
        &self.styles[node.id().get_usize()]
    }

    fn charge(&self, part: Part, tally: Tally, times: f64) -> Result<(), InputError> {
        let times = times * self.times;
        self.budget.charge(part, tally.work * times, tally.bytes * times)
    }

    /// The first pass, over `node` and all below it.
    fn read(&mut self, node: Element<'a>) -> Result<Tally, InputError> {
        let _level = self.budget.descend(Part::new(Kind::Copies, id(node)), 1)?;
        let (style, attributes) = (self.style(node), node.attributes().len() as f64);
        let mut tally = Tally { work: style.work, bytes: style.bytes, ..Tally::default() };
        self.charge(Part::new(Kind::Styles, ""), tally, 1.0)?;
        let own = Tally {
            work: 400.0 + 150.0 * attributes,
            bytes: 40.0 + 30.0 * attributes,
            ..Tally::default()
        };
        self.charge(Part::new(Kind::Markup, ""), own, 1.0)?;
        tally.add(own, 1.0);
        if let Some(original) = self.original(node) {
            if self.open.contains(&original.id()) && !self.is_seen_as_loop(node, original)? {
                // usvg would go round until it is too deep.
                return self.read(original);
            }
            tally.add(self.follow(original, None, 1.0)?, 1.0);
        }
        for child in node.children().filter(Node::is_element) {
            tally.add(self.read(child)?, 1.0);
        }
        Ok(Tally { levels: tally.levels + 1, ..tally })
    }

    fn original(&self, clone: Element<'a>) -> Option<Element<'a>> {
        self.first.get(Some(clone).filter(|node| node.has_tag_name("use")).and_then(href)?).copied()
    }

    /// Whether usvg leaves out this clone, as one of itself.
    fn is_seen_as_loop(
        &self,
        clone: Element<'a>,
        original: Element<'a>,
    ) -> Result<bool, InputError> {
        let nodes = original.descendants().len() as f64;
        self.budget.spend(Part::new(Kind::Copies, id(original)), 200.0 * nodes)?;
        let mut linked = original.descendants().filter_map(|node| self.original(node));
        Ok(linked.any(|node| node == clone || node == original))
    }

    /// Walks the `target` of a link once, and charges for it so many `times`. It is only read,
    /// unless it has something to inherit.
    fn follow(
        &mut self,
        target: Element<'a>,
        inherited: Option<Inherited<'a>>,
        times: f64,
    ) -> Result<Tally, InputError> {
        let (key, part) = ((target.id(), inherited), copies_of(target));
        if let Some(&tally) = self.known.get(&key) {
            drop(self.budget.descend(part, tally.levels)?);
            return self.charge(part, tally, times).map(|()| tally);
        } else if !self.open.insert(target.id()) {
            return Ok(Tally::default());
        }
        let tally = match inherited {
            Some(inherited) => self.convert(target, inherited)?,
            None => self.read(target)?,
        };
        self.open.remove(&target.id());
        self.known.insert(key, tally);
        self.budget.charge(part, 2000.0, 500.0)?;
        self.charge(part, tally, times - 1.0).map(|()| tally)
    }

    /// What a link to a paint, clip, mask, filter or marker adds, `times` over.
    fn link(
        &mut self,
        target: Element<'a>,
        context: [&'a str; 2],
        times: f64,
    ) -> Result<Tally, InputError> {
        let part = copies_of(target);
        let above = Vec::from_iter(target.ancestors().skip(1));
        self.budget.spend(part, 100.0 * above.len() as f64)?;
        let start = Inherited { context, ..Inherited::default() };
        let inherited =
            above.iter().rfold(start, |inherited, &node| inherited.with(self.style(node)));
        let is_first = self.shared.insert(target.id());
        let mut tally = Tally {
            links: 1.0,
            copies: f64::from(is_first || is_copied(target)),
            ..Tally::default()
        };
        if !is_shared(target) {
            tally.add(self.follow(target, Some(inherited), times)?, 1.0);
            return Ok(tally);
        }
        // It is converted once, but is walked or copied for each link.
        let Tally { nodes, links, copies, levels, .. } =
            self.follow(target, Some(inherited), f64::from(is_first))?;
        let bytes = if is_copied(target) { 300.0 * nodes } else { 0.0 };
        tally.add(Tally { work: 200.0 * nodes, bytes, nodes, links, copies: 0.0, levels }, 1.0);
        tally.copies += if is_first { copies } else { 0.0 };
        self.charge(part, tally, 1.0).map(|()| tally)
    }

    /// The second pass, over `node` and all that it draws.
    fn convert(&mut self, node: Element<'a>, above: Inherited<'a>) -> Result<Tally, InputError> {
        let tag = node.tag_name().name();
        let _level = self.budget.descend(Part::new(Kind::Copies, id(node)), 1)?;
        let inherited = above.with(self.style(node));
        let data = PathData::of(node, self.unit);
        let mut tally = self.own(node, data, &inherited)?;

        let is_painted =
            data.segments > 0.0 || matches!(tag, "text" | "tspan" | "textPath" | "tref");
        let effects = [Property::ClipPath, Property::Mask, Property::Filter]
            .map(|effect| self.effect(node, effect));
        let paints = inherited.paints().into_iter().filter(|_| is_painted);
        for value in paints.chain(effects).filter(|value| value.contains('(')) {
            // A function such as `blur(2)` is a filter of its own.
            let functions = (value.matches('(').count() - value.matches("url(").count()) as f64;
            if value == effects[2] {
                let own = Tally {
                    work: 2000.0,
                    bytes: 500.0,
                    links: 1.0,
                    copies: 1.0,
                    ..Tally::default()
                };
                self.charge(Part::new(Kind::Filters, id(node)), own, functions)?;
                tally.add(own, functions);
            }
            for url in urls(value) {
                let Some(&target) = self.last.get(url) else { continue };
                tally.add(self.link(target, Default::default(), 1.0)?, 1.0);
            }
        }
        let markers = [
            (Property::MarkerStart, 1.0),
            (Property::MarkerMid, data.segments),
            (Property::MarkerEnd, 1.0),
        ];
        for (place, count) in markers.into_iter().filter(|_| data.segments > 0.0) {
            let Some(&marker) =
                urls(inherited.values[place as usize]).find_map(|url| self.last.get(url))
            else {
                continue;
            };
            let mut each = self.link(marker, inherited.paints(), count)?;
            // They all share one clip.
            (each.copies, tally.copies) = ((each.copies - 1.0).max(0.0), tally.copies + 1.0);
            tally.add(each, count);
        }

        if let Some(original) = self.original(node) {
            let inherited = Inherited { context: inherited.paints(), ..inherited };
            tally.add(self.follow(original, Some(inherited), 1.0)?, 1.0);
        } else if tag != "a"
            && tag != "tref"
            && let Some(&target) = href(node).and_then(|id| self.last.get(id))
        {
            // The template of a paint or a filter, the picture of an `feImage`, or a text's path.
            tally.add(self.follow(target, Some(inherited), 1.0)?, 1.0);
        }
        for child in node.children().filter(Node::is_element) {
            let tag = child.tag_name().name();
            let is_hidden = self.style(child).get(Property::Display) == Some("none");
            if !is_hidden && !LINKED.contains(&tag) && !tag.ends_with("Gradient") {
                tally.add(self.convert(child, inherited)?, 1.0);
            }
        }
        Ok(Tally { levels: tally.levels + 1, ..tally })
    }

    fn effect(&self, node: Element<'a>, effect: Property) -> &'a str {
        let mut values = node.ancestors().map_while(|node| self.style(node).get(effect));
        values.find(|&value| value != "inherit").unwrap_or_default()
    }

    /// What `node` itself takes to convert.
    fn own(
        &self,
        node: Element<'a>,
        data: PathData,
        inherited: &Inherited,
    ) -> Result<Tally, InputError> {
        let values = node.attributes().map(|one| one.value()).chain(inherited.values);
        let written = values.map(str::len).sum::<usize>() as f64;
        // A shape looks through its ancestors for each property.
        let depth = if data.segments > 0.0 { 20.0 + self.budget.levels() as f64 } else { 5.0 };
        let mut own = Tally {
            work: 150.0 * depth + 20.0 * written + data.work,
            bytes: 300.0 + 2.0 * written + 30.0 * data.segments,
            nodes: 1.0,
            ..Tally::default()
        };
        let mut kind = Kind::Shapes;
        match node.tag_name().name() {
            "stop" => own.nodes = 0.05,
            "image" | "feImage" => {
                (kind, own.work, own.bytes) =
                    (Kind::Pictures, own.work - 10.0 * written, own.bytes - written)
            }
            "text" => {
                let mut searched = 0.0;
                let text = Text::of(node, |tref| self.characters(tref, &mut searched));
                own.work += text.work + searched;
                own.bytes += text.characters * (1200.0 + 2.0 * written);
                // The bounding box of a stroke is found by making its outline.
                if !matches!(inherited.paints()[1], "" | "none") {
                    let width = path_data::length(
                        inherited.values[Property::StrokeWidth as usize],
                        self.unit,
                    );
                    own.work +=
                        150.0 * CURVES_IN_GLYPH * text.characters * stroked_curve(width, width);
                }
                kind = Kind::Text;
            }
            "textPath" => {
                // Each segment is tried for each character.
                let path = href(node).and_then(|id| self.last.get(id));
                let segments = path.map_or(0.0, |&path| PathData::of(path, self.unit).segments);
                own.work +=
                    (data.segments + segments) * (500.0 + 3.0 * Text::of(node, |_| 0).characters);
                kind = Kind::Text;
            }
            _ => {}
        }
        self.charge(Part::new(kind, id(node)), own, 1.0).map(|()| own)
    }

    /// The characters that a `tref` copies. usvg searches the whole file for them.
    fn characters(&self, tref: Element<'a>, work: &mut f64) -> usize {
        let Some(target) = href(tref).and_then(|id| self.first.get(id)) else { return 0 };
        *work += 30.0 * self.styles.len() as f64;
        target.range().len()
    }
}

fn largest_unit(document: &Document) -> f64 {
    let attributes =
        document.descendants().flat_map(|node| node.attributes().map(move |one| (node, one)));
    let units = attributes.filter(|(node, one)| match one.name() {
        "width" | "height" => node.has_tag_name("svg"),
        name => name == "viewBox" || name == "font-size",
    });
    let numbers = units
        .flat_map(|(_, one)| svgtypes::LengthListParser::from(one.value()).map_while(Result::ok));
    numbers.fold(100.0, |most, length| length.number.abs().max(most))
}

/// Charges for building the tree of `document` so many `times`, and says how many levels it has.
pub fn charge_elements(
    document: &Document,
    times: f64,
    budget: &Budget,
) -> Result<usize, InputError> {
    let sheets = styles::sheets(document);
    let with_id = || document.descendants().filter_map(|node| Some((node.attribute("id")?, node)));
    let mut elements = Elements {
        budget,
        times,
        styles: styles::read(document, &sheets, times, budget)?,
        first: with_id().rev().collect(),
        last: with_id().collect(),
        unit: largest_unit(document),
        known: HashMap::new(),
        open: HashSet::new(),
        shared: HashSet::new(),
    };
    elements.read(document.root_element())?;
    let Tally { links, copies, levels, .. } =
        elements.convert(document.root_element(), Inherited::default())?;
    // usvg lists the targets of links, and searches that list for each link.
    budget.spend(Part::new(Kind::Copies, ""), times * 0.7 * links * copies)?;
    Ok(levels)
}
