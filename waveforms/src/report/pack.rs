//! The building blocks of the page's binary tables. `web/unpack.js` reads them.

use std::collections::HashMap;
use std::hash::BuildHasher;

/// The name under which the page finds a table, and its bytes.
pub(super) type Table<'a> = (&'static str, &'a [u8]);

/// Appends numbers in LEB128: seven bits a byte, lowest first.
pub(super) fn put(out: &mut Vec<u8>, numbers: &[u64]) {
    for mut number in numbers.iter().copied() {
        while number >= 0x80 {
            out.push(number as u8 | 0x80);
            number >>= 7;
        }
        out.push(number as u8);
    }
}

/// The first `limit` characters of `text`, with an ellipsis if there were more.
pub(super) fn shorten(text: &str, limit: usize) -> String {
    match text.char_indices().nth(limit) {
        Some((cut, _)) => format!("{}…", &text[..cut]),
        None => text.to_owned(),
    }
}

/// Byte strings, each stored once behind its length and known by its position in the order.
#[derive(Default)]
pub(super) struct Pool {
    bytes: Vec<u8>,
    starts: Vec<u32>,
    /// Keyed by hash, so that the strings are not in memory twice.
    ids: HashMap<u64, u32>,
}

impl Pool {
    pub(super) fn id(&mut self, item: &[u8]) -> u64 {
        let start = self.bytes.len();
        put(&mut self.bytes, &[item.len() as u64]);
        self.bytes.extend_from_slice(item);

        let (old, new) = self.bytes.split_at(start);
        let hash = self.ids.hasher().hash_one(new);
        if let Some(&id) = self.ids.get(&hash)
            && old[self.starts[id as usize] as usize..].starts_with(new)
        {
            self.bytes.truncate(start);
            return id.into();
        }
        let id = self.starts.len() as u32;
        self.starts.push(start as u32);
        self.ids.insert(hash, id);
        id.into()
    }

    pub(super) fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// Roughly the bytes that it takes up, with its index.
    pub(super) fn memory(&self) -> usize {
        self.bytes.len() + 40 * self.starts.len()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_take_seven_bits_a_byte() {
        let mut out = Vec::new();
        put(&mut out, &[0, 127, 128, 624_485]);
        assert_eq!(out, [0, 0x7F, 0x80, 1, 0xE5, 0x8E, 0x26]);
    }

    #[test]
    fn a_pool_stores_each_string_once() {
        let mut pool = Pool::default();
        assert_eq!(["ab", "a", "", "ab", ""].map(|item| pool.id(item.as_bytes())), [0, 1, 2, 0, 2]);
        assert_eq!(pool.bytes(), b"\x02ab\x01a\x00");
    }

    #[test]
    fn text_is_cut_between_characters() {
        assert_eq!(shorten("µµµ", 2), "µµ…");
        assert_eq!(shorten("µµ", 2), "µµ");
    }
}
