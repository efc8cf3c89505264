//! The decoded items.
//!
//! Each is `start, duration, kind, script line or 0, byte count, bytes, text`. The last two are
//! positions in a pool.

use super::Kind;
use super::pack::{Pool, Table, put, shorten};
use crate::time::Time;
use std::ops::Range;

/// The list's rows together must stay below the tallest element that browsers lay out.
const MAX_TRANSFERS: usize = 500_000;
const MAX_MEMORY: usize = 28 << 20;
/// Of one item. All of the largest RAM fits.
const MAX_BYTES: usize = 2048;
const MAX_CHARACTERS: usize = 500;

#[derive(Default)]
pub(super) struct Transfers {
    pub(super) count: usize,
    pub(super) dropped: u64,
    /// When the first item that did not fit began.
    pub(super) cut: Option<Time>,
    table: Vec<u8>,
    contents: Pool,
}

impl Transfers {
    pub(super) fn push(
        &mut self,
        time: Range<Time>,
        kind: Kind,
        bytes: &[u8],
        text: &str,
        line: Option<usize>,
    ) {
        if self.count >= MAX_TRANSFERS || self.table.len() + self.contents.memory() >= MAX_MEMORY {
            self.cut.get_or_insert(time.start);
            self.dropped += 1;
            return;
        }
        let record = [
            time.start,
            time.end.saturating_sub(time.start),
            kind as u64,
            line.unwrap_or(0) as u64,
            bytes.len() as u64,
            self.contents.id(&bytes[..bytes.len().min(MAX_BYTES)]),
            self.contents.id(shorten(text, MAX_CHARACTERS).as_bytes()),
        ];
        put(&mut self.table, &record);
        self.count += 1;
    }

    pub(super) fn tables(&self) -> [Table<'_>; 2] {
        [("transfers", &self.table), ("contents", self.contents.bytes())]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn items_past_the_cap_are_only_counted() {
        let mut transfers = Transfers::default();
        for time in 0..MAX_TRANSFERS as Time + 3 {
            transfers.push(time..time, Kind::Data, &[1], "Write", None);
        }
        assert_eq!((transfers.dropped, transfers.cut), (3, Some(MAX_TRANSFERS as Time)));
    }

    #[test]
    fn large_items_meet_the_cap_on_memory() {
        let mut transfers = Transfers::default();
        for time in 0..20_000u64 {
            transfers.push(time..time, Kind::Data, &time.to_le_bytes().repeat(999), "", None);
        }
        assert!(transfers.cut.is_some());
        assert!(transfers.contents.memory() < MAX_MEMORY + 2 * MAX_BYTES);
    }
}
