//! Channels that make up one wide pin.

use super::header::{Header, Line};
use std::collections::BTreeMap;

/// A vector, or the single bits of one name in one scope.
#[derive(Clone)]
pub struct Group {
    pub scope: usize,
    /// As `--map` finds it.
    pub name: String,
    /// From bit 0.
    pub lines: Vec<Line>,
}

/// The groups among `channels`. ModelSim and tables give a vector bit by bit, as `seg[3]` or `seg3`.
pub fn groups(header: &Header, channels: impl IntoIterator<Item = usize>) -> Vec<Group> {
    let mut bits = BTreeMap::<_, BTreeMap<i64, Line>>::new();
    for channel in channels {
        let one = &header.channels[channel];
        let stem = one.name.trim_end_matches(|c: char| c.is_ascii_digit());
        let (name, first) = match one.name[stem.len()..].parse() {
            Ok(number) if one.width == 1 && one.range.is_none() => (stem, number),
            _ => (&*one.name, one.index(0).min(one.index(one.width - 1))),
        };
        // One more than any pin has is enough to tell that it is too wide.
        let lines = (0..one.width.min(129))
            .map(|bit| (first.saturating_add(bit.into()), Line { channel, bit }));
        bits.entry((one.scope, one.named_from, name)).or_default().extend(lines);
    }
    let group = |((scope, from, name), lines): ((usize, usize, &str), BTreeMap<i64, Line>)| Group {
        scope,
        name: header.path(from, name.into()),
        lines: lines.into_values().collect(),
    };
    bits.into_iter().map(group).collect()
}
