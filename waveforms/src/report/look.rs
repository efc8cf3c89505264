//! Where the dots are on the page's glass. `web/look.js` reads it.

use super::pack::{Table, put};
use crate::picture::{Look, Pixel};
use serde_json::{Value, json};
use std::io;

/// A drawing reaches the page only as pixels, so nothing in it can run there.
pub(super) struct Packed {
    size: (usize, usize),
    /// For each place or pixel, 0 or else its dot's number from 1. They are runs: a length and a value.
    dots: Vec<u8>,
    /// A drawing's PNGs, with all dots clear and with all dark.
    pictures: [Vec<u8>; 2],
}

impl Packed {
    pub(super) fn of(look: &Look, segments: usize) -> io::Result<Self> {
        let number =
            |dot: Option<(usize, usize)>| dot.map_or(0, |(com, seg)| com * segments + seg + 1);
        let mut pictures = [Vec::new(), Vec::new()];
        let (size, numbers): (_, Vec<usize>) = match &look.face {
            Some(face) => {
                face.write_png(face.pixels().iter().map(|pixel| pixel.clear), &mut pictures[0])?;
                // Only the dots are taken from this one, and black packs well.
                let dark = |pixel: &Pixel| pixel.dot.map_or([0; 3], |_| pixel.dark);
                face.write_png(face.pixels().iter().map(dark), &mut pictures[1])?;
                let pins = |pixel: &Pixel| pixel.dot.map(|(com, seg)| (com.into(), seg.into()));
                (face.size(), face.pixels().iter().map(pins).map(number).collect())
            }
            None => {
                let (columns, rows) = look.layout.size();
                let dot = |place| look.layout.dot_at(place % columns, place / columns);
                ((columns, rows), (0..columns * rows).map(dot).map(number).collect())
            }
        };
        let mut dots = Vec::new();
        for run in numbers.chunk_by(|a, b| a == b) {
            put(&mut dots, &[run.len() as u64, run[0] as u64]);
        }
        Ok(Packed { size, dots, pictures })
    }

    pub(super) fn summary(&self) -> Value {
        json!({"width": self.size.0, "height": self.size.1, "isDrawn": !self.pictures[0].is_empty()})
    }

    pub(super) fn tables(&self) -> [Table<'_>; 3] {
        [("dots", &self.dots), ("clear", &self.pictures[0]), ("dark", &self.pictures[1])]
    }
}
