//! What it costs to parse XML, judged from its bare text, since entities grow while it is parsed.

use super::{Budget, Kind, Part};
use hd667xx_io::input::InputError;
use memchr::{memchr, memchr_iter, memchr3, memmem};
use std::collections::{HashMap, HashSet};

/// roxmltree follows entities no deeper.
const ENTITY_DEPTH: usize = 10;

#[derive(Clone, Copy, Default)]
struct Cost {
    work: f64,
    bytes: f64,
}

struct Markup<'a> {
    /// A name may have several values, as this reader does not know a comment from the rest.
    entities: HashMap<&'a str, Vec<&'a str>>,
    /// The parser searches these two lists from end to end.
    declarations: f64,
    prefixes: f64,
    /// By name and depth.
    expanded: HashMap<(&'a str, usize), Cost>,
}

fn after_each<'a>(text: &'a str, start: &'a str) -> impl Iterator<Item = &'a str> {
    memmem::find_iter(text.as_bytes(), start).map(move |place| &text[place + start.len()..])
}

/// The start of `text`, up to a blank or one of the `ends`.
fn word<'a>(text: &'a str, ends: &str) -> &'a str {
    let ends = |c: char| c.is_ascii_whitespace() || ends.contains(c);
    &text[..text.find(ends).unwrap_or(text.len())]
}

/// How many attributes the tag at the start of `text` has.
fn attributes(mut text: &[u8]) -> f64 {
    let mut count = 0.0;
    while let Some(open) = memchr3(b'"', b'\'', b'>', text).filter(|&place| text[place] != b'>') {
        let Some(length) = memchr(text[open], &text[open + 1..]) else { break };
        (count, text) = (count + 1.0, &text[open + length + 2..]);
    }
    count
}

impl<'a> Markup<'a> {
    fn new(text: &'a str) -> Self {
        let (mut entities, mut declarations) = (HashMap::<_, Vec<_>>::new(), 0.0);
        for rest in after_each(text, "<!ENTITY") {
            let rest = rest.trim_start_matches([' ', '\t', '\r', '\n', '%']);
            let name = word(rest, "<");
            let rest = rest[name.len()..].trim_start();
            let value =
                ['"', '\''].iter().find_map(|&quote| rest.strip_prefix(quote)?.split_once(quote));
            entities.entry(name).or_default().extend(value.map(|(value, _)| value));
            declarations += 1.0;
        }
        let prefixes =
            HashSet::<_>::from_iter(after_each(text, "xmlns:").map(|rest| word(rest, ":="))).len();
        Markup { entities, declarations, prefixes: prefixes as f64, expanded: HashMap::new() }
    }

    fn cost(&mut self, text: &'a str, depth: usize) -> Cost {
        let length = text.len() as f64;
        // An entity's text is copied byte by byte, and may be spelt out in each tree.
        let mut cost =
            Cost { work: length * if depth == 0 { 3.0 } else { 20.0 }, bytes: 2.0 * length };
        let mut end = text.len();
        for start in memchr_iter(b'<', text.as_bytes()).rev() {
            // Each attribute is compared with the others.
            let count = attributes(&text.as_bytes()[start..end]);
            cost.work += 200.0 + (count + 1.0) * (100.0 + 6.0 * (count + self.prefixes));
            cost.bytes += 100.0 + 80.0 * count;
            end = start;
        }
        // A tag that declares a namespace copies all the others.
        let copied = after_each(text, "xmlns").count() as f64 * self.prefixes;
        (cost.work, cost.bytes) = (cost.work + 20.0 * copied, cost.bytes + 4.0 * copied);
        for name in after_each(text, "&").map(|rest| word(rest, ";&")) {
            let entity = self.entity(name, depth);
            cost.work += entity.work + 100.0 + 8.0 * self.declarations;
            cost.bytes += entity.bytes;
        }
        cost
    }

    fn entity(&mut self, name: &'a str, depth: usize) -> Cost {
        if depth == ENTITY_DEPTH || !self.entities.contains_key(name) {
            return Cost::default();
        } else if let Some(&known) = self.expanded.get(&(name, depth)) {
            return known;
        }
        let mut sum = Cost::default();
        for value in self.entities[name].clone() {
            let cost = self.cost(value, depth + 1);
            sum = Cost { work: sum.work + cost.work, bytes: sum.bytes + cost.bytes };
        }
        self.expanded.insert((name, depth), sum);
        sum
    }
}

/// Charges for parsing `text` so many `times`.
pub fn charge_markup(text: &str, times: f64, budget: &Budget) -> Result<(), InputError> {
    let Cost { work, bytes } = Markup::new(text).cost(text, 0);
    budget.charge(Part::new(Kind::Markup, ""), times * work, bytes)
}
