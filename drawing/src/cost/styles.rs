//! The properties that make an element costly, wherever they are set, and what its CSS costs.

use super::{Budget, Kind, Part};
use hd667xx_io::input::InputError;
use resvg::usvg::roxmltree::{Document, Node};
use simplecss::{AttributeOperator, Declaration, DeclarationTokenizer, PseudoClass, StyleSheet};
use std::cell::Cell;

/// One test of a selector against an element.
const STEP: f64 = 60.0;
/// Steps for one rule and one element. A selector backtracks, so it could take any number.
const MOST_STEPS: u32 = 1_000_000;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Property {
    Fill,
    Stroke,
    MarkerStart,
    MarkerMid,
    MarkerEnd,
    StrokeWidth,
    Dashes,
    FontFamily,
    // These are not inherited.
    Display,
    ClipPath,
    Mask,
    Filter,
}

/// How many of the properties are inherited.
pub const INHERITED: usize = Property::Display as usize;

fn properties(name: &str) -> &'static [Property] {
    use Property::*;
    match name {
        "fill" => &[Fill],
        "stroke" => &[Stroke],
        "marker" => &[MarkerStart, MarkerMid, MarkerEnd],
        "marker-start" => &[MarkerStart],
        "marker-mid" => &[MarkerMid],
        "marker-end" => &[MarkerEnd],
        "stroke-width" => &[StrokeWidth],
        "stroke-dasharray" => &[Dashes],
        "font" | "font-family" => &[FontFamily],
        "display" => &[Display],
        "clip-path" => &[ClipPath],
        "mask" => &[Mask],
        "filter" => &[Filter],
        _ => &[],
    }
}

pub struct Setting<'a> {
    pub property: Property,
    pub value: &'a str,
    is_important: bool,
}

#[derive(Default)]
pub struct Style<'a> {
    pub settings: Vec<Setting<'a>>,
    /// What usvg takes for its CSS, in the original and in each clone.
    pub work: f64,
    pub bytes: f64,
}

impl<'a> Style<'a> {
    pub fn get(&self, property: Property) -> Option<&'a str> {
        self.settings.iter().find(|one| one.property == property).map(|one| one.value)
    }

    fn set(&mut self, name: &str, value: &'a str, is_important: bool) {
        for &property in properties(name) {
            let new = Setting { property, value, is_important };
            match self.settings.iter_mut().find(|old| old.property == property) {
                Some(old) if old.is_important => {}
                Some(old) => *old = new,
                None => self.settings.push(new),
            }
        }
    }

    fn declare(&mut self, Declaration { name, value, important }: Declaration<'a>) {
        self.set(name, value, important);
        self.work += 300.0 + 10.0 * value.len() as f64;
        self.bytes += 50.0 + value.len() as f64;
    }
}

/// An element that counts the steps of a selector, and matches nothing after too many.
#[derive(Clone, Copy)]
struct Counted<'a> {
    node: Node<'a, 'a>,
    steps: &'a Cell<u32>,
}

impl<'a> Counted<'a> {
    fn step(&self, steps: usize) -> Option<Node<'a, 'a>> {
        self.steps.set(self.steps.get().saturating_add(steps as u32));
        (self.steps.get() < MOST_STEPS).then_some(self.node)
    }
}

impl simplecss::Element for Counted<'_> {
    fn parent_element(&self) -> Option<Self> {
        Some(Counted { node: self.step(1)?.parent_element()?, ..*self })
    }

    fn prev_sibling_element(&self) -> Option<Self> {
        // The renderer recurses for each sibling that matches.
        Some(Counted { node: self.step(100)?.prev_sibling_element()?, ..*self })
    }

    fn has_local_name(&self, name: &str) -> bool {
        self.node.tag_name().name() == name
    }

    fn attribute_matches(&self, name: &str, operator: AttributeOperator) -> bool {
        let value = self.node.attribute(name);
        let steps = self.node.attributes().len() / 8 + value.map_or(0, str::len) / 16;
        self.step(steps).and(value).is_some_and(|value| operator.matches(value))
    }

    fn pseudo_class_matches(&self, class: PseudoClass) -> bool {
        class == PseudoClass::FirstChild && self.node.prev_sibling_element().is_none()
    }
}

/// simplecss counts the lines so far at the end of each value, and gives each selector of a list
/// its own copy of the declarations.
fn parsing_work(css: &str) -> f64 {
    let count =
        |text: &str, one, other| memchr::memchr2_iter(one, other, text.as_bytes()).count() as f64;
    let copies = css.split('}').filter_map(|rule| rule.split_once('{'));
    let copies =
        copies.map(|(selectors, block)| count(selectors, b',', b',') * count(block, b':', b':'));
    css.len() as f64 * (10.0 + count(css, b':', b'{') / 2.0) + 400.0 * copies.sum::<f64>()
}

/// The text of each style sheet.
pub fn sheets(document: &Document) -> Vec<String> {
    let is_css = |kind: &str| kind.is_empty() || kind.eq_ignore_ascii_case("text/css");
    let sheets = document
        .descendants()
        .filter(|node| node.has_tag_name("style") && node.attribute("type").is_none_or(is_css));
    sheets
        .map(|sheet| {
            sheet.children().filter(Node::is_text).filter_map(|part| part.text()).collect()
        })
        .collect()
}

/// Each node's style, by its number. usvg will parse the `sheets` so many `times` more.
pub fn read<'a>(
    document: &'a Document<'a>,
    sheets: &'a [String],
    times: f64,
    budget: &Budget,
) -> Result<Vec<Style<'a>>, InputError> {
    let (mut sheet, part) = (StyleSheet::new(), Part::new(Kind::Styles, ""));
    for text in sheets {
        // The rules so far are sorted again.
        budget
            .spend(part, (times + 1.0) * (parsing_work(text) + 100.0 * sheet.rules.len() as f64))?;
        sheet.parse_more(text);
    }
    // This much is sure, and is better refused before it is done.
    let elements = document.descendants().filter(Node::is_element).count();
    budget.spend(part, STEP * elements as f64 * sheet.rules.len() as f64)?;
    let style_of = |node: Node<'a, 'a>| {
        let mut style = Style::default();
        if !node.is_element() {
            return Ok(style);
        }
        for attribute in node.attributes() {
            style.set(attribute.name(), attribute.value(), false);
        }
        for rule in &sheet.rules {
            let (steps, before) = (Cell::new(0), style.work);
            if rule.selector.matches(&Counted { node, steps: &steps }) {
                rule.declarations.iter().for_each(|&declaration| style.declare(declaration));
            }
            style.work += if steps.get() < MOST_STEPS {
                STEP * f64::from(steps.get())
            } else {
                f64::INFINITY
            };
            if style.work > before {
                budget.spend(part, style.work - before)?;
            }
        }
        style.work += STEP * sheet.rules.len() as f64;
        if let Some(own) = node.attribute("style") {
            let work = parsing_work(own);
            budget.spend(part, work)?;
            style.work += work;
            DeclarationTokenizer::from(own).for_each(|declaration| style.declare(declaration));
        }
        Ok(style)
    };
    document.descendants().map(style_of).collect()
}
