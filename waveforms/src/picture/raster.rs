//! A panel's picture, which may be of any size.

use super::Shades;
use std::fmt;

/// How many frames make a gray. Patterns of 2, 3, 4, 6, 8 and 12 frames all fit a whole number of times.
const GRAY_FRAMES: u32 = 24;

/// A panel's last frame, with enough of those before it to show gray.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Raster {
    width: usize,
    height: usize,
    frames: u32,
    /// For each dot, the frames that lit it. Bit 0 is the last.
    dots: Vec<u32>,
}

impl Raster {
    /// A panel that has shown nothing.
    pub fn new(width: usize, height: usize) -> Self {
        Raster { width, height, frames: 0, dots: vec![0; width * height] }
    }

    /// Its width and height, in dots.
    pub fn size(&self) -> (usize, usize) {
        (self.width, self.height)
    }

    /// Adds a frame, from the top left. Dots that `rows` lacks are unlit.
    pub fn add(&mut self, rows: &[Vec<bool>]) {
        self.frames = GRAY_FRAMES.min(self.frames + 1);
        for (y, dots) in self.dots.chunks_mut(self.width.max(1)).enumerate() {
            let row = rows.get(y).map_or(&[][..], Vec::as_slice);
            for (x, dot) in dots.iter_mut().enumerate() {
                *dot = *dot << 1 | u32::from(row.get(x) == Some(&true));
            }
        }
    }

    /// Whether the last frame lit no dot.
    pub fn is_blank(&self) -> bool {
        self.dots.iter().all(|dot| dot & 1 == 0)
    }

    /// The last frame alone.
    pub fn last_frame(&self) -> Shades {
        self.shades(1)
    }

    /// The glass as it looks. A dot that comes and goes is gray, and one that changed once is not.
    pub fn with_gray(&self) -> Shades {
        self.shades(self.frames.max(1))
    }

    fn shades(&self, frames: u32) -> Shades {
        let mask = (1 << frames) - 1;
        let shade = |&dot: &u32| match ((dot ^ dot >> 1) & mask >> 1).count_ones() {
            0 | 1 => (dot & 1) as f32,
            _ => (dot & mask).count_ones() as f32 / frames as f32,
        };
        let dots = self.dots.iter().map(shade).collect();
        Shades::plain(self.width, self.height, dots)
    }

    fn text(&self, marks: [char; 2]) -> String {
        let mut text = String::new();
        for row in self.dots.chunks(self.width.max(1)) {
            text.extend(row.iter().map(|&dot| marks[dot as usize & 1]));
            text.push('\n');
        }
        text
    }

    /// The last frame as a plain PBM file.
    pub fn to_pbm(&self) -> String {
        format!("P1\n{} {}\n{}", self.width, self.height, self.text(['0', '1']))
    }
}

/// The last frame, with `#` for a lit dot and `.` for an unlit one.
impl fmt::Display for Raster {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text(['.', '#']))
    }
}
