//! Finds the signal of a VCD identifier.

use std::collections::HashMap;

/// Signals are numbered in the order of their declaration.
#[derive(Default)]
pub struct Identifiers {
    /// By [`place`]: the signal plus one. A table, because every change is looked up.
    short: Vec<u32>,
    all: HashMap<Box<[u8]>, usize>,
}

/// A number for each printable identifier of up to three characters.
#[inline]
fn place(identifier: &[u8]) -> Option<usize> {
    if identifier.len() > 3 {
        return None;
    }
    identifier.iter().try_fold(0, |place, &byte| {
        byte.is_ascii_graphic().then(|| place * 94 + usize::from(byte - b' '))
    })
}

impl Identifiers {
    pub fn declare(&mut self, identifier: &[u8]) -> usize {
        let next = self.all.len();
        let signal = *self.all.entry(identifier.into()).or_insert(next);
        if let Some(place) = place(identifier) {
            self.short.resize(self.short.len().max(place + 1), 0);
            self.short[place] = signal as u32 + 1;
        }
        signal
    }

    pub fn count(&self) -> usize {
        self.all.len()
    }

    #[inline]
    pub fn signal(&self, identifier: &[u8]) -> Option<usize> {
        match place(identifier) {
            Some(place) => (*self.short.get(place)? as usize).checked_sub(1),
            None => self.all.get(identifier).copied(),
        }
    }

    /// Whether this could be what is left of a longer identifier.
    pub fn begins_another(&self, start: &[u8]) -> bool {
        self.all.keys().any(|other| other.len() > start.len() && other.starts_with(start))
    }
}
