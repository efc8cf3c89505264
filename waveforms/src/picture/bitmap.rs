//! The purely logical picture: which dots a frame lit.

use std::fmt;

/// Lit and unlit dots in pin order: one row for each common pin.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Bitmap {
    width: usize,
    rows: Vec<u128>,
}

impl Bitmap {
    /// The picture whose rows `segments` gives; bit 0 is the leftmost dot. At most 128 dots wide.
    pub fn from_fn(width: usize, height: usize, segments: impl FnMut(usize) -> u128) -> Self {
        let mask = !u128::MAX.unbounded_shl(width as u32);
        Bitmap {
            width: width.min(128),
            rows: (0..height).map(segments).map(|row| row & mask).collect(),
        }
    }

    /// The dots in a row.
    pub fn width(&self) -> usize {
        self.width
    }

    /// Its rows; bit 0 is the leftmost dot.
    pub fn rows(&self) -> &[u128] {
        &self.rows
    }

    /// Whether the dot at these pins is lit.
    pub fn is_lit(&self, com: usize, seg: usize) -> bool {
        seg < self.width && self.rows.get(com).is_some_and(|row| row >> seg & 1 != 0)
    }

    fn line(&self, com: usize, [unlit, lit]: [char; 2]) -> String {
        (0..self.width).map(|seg| if self.is_lit(com, seg) { lit } else { unlit }).collect()
    }

    /// A plain PBM file.
    pub fn to_pbm(&self) -> String {
        let lines = (0..self.rows.len()).map(|com| self.line(com, ['0', '1']) + "\n");
        format!("P1\n{} {}\n{}", self.width, self.rows.len(), lines.collect::<String>())
    }

    /// This picture as the expected one and `actual` beside it, with the rows that differ marked.
    pub fn beside(&self, actual: &Bitmap) -> String {
        let mut text = format!("    {:1$}  actual\n", "expected", self.width);
        for com in 0..self.rows.len().max(actual.rows.len()) {
            let mark = if self.rows.get(com) == actual.rows.get(com) { "" } else { " <" };
            text += &format!(
                "{com:3} {}  {}{mark}\n",
                self.line(com, ['.', '#']),
                actual.line(com, ['.', '#'])
            );
        }
        text
    }
}

/// One line for each row, with `#` for a lit dot and `.` for an unlit one.
impl fmt::Display for Bitmap {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        (0..self.rows.len()).try_for_each(|com| writeln!(f, "{}", self.line(com, ['.', '#'])))
    }
}
