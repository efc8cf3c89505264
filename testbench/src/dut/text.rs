//! Reads the text on a glass through its font.

use hd667xx_chips::Spec;
use hd667xx_font::{Font, character, code};
use hd667xx_waveforms::picture::Bitmap;

/// Stands for a cell that is no character of the font, such as a custom one or one under the cursor.
pub const UNKNOWN: char = '▯';
const CELL_HEIGHT: usize = 8;

/// Rows from the top, each with the leftmost dot in its highest bit.
type Glyph = [u8; CELL_HEIGHT];

pub struct Reader<'a> {
    pub spec: &'static Spec,
    pub font: &'a Font,
}

impl Reader<'_> {
    fn glyph(&self, code: u8, bank: u8) -> Glyph {
        let start = usize::from(bank) << 12 | usize::from(code) << 4;
        std::array::from_fn(|row| self.font[start + row] & ((1 << self.spec.cell_width) - 1))
    }

    fn glyph_of(&self, letter: char) -> Option<Glyph> {
        (0..2).find_map(|bank| Some(self.glyph(code(letter, bank)?, bank)))
    }

    fn line_count(&self) -> usize {
        self.spec.commons / CELL_HEIGHT
    }

    /// Of characters that look alike it takes the first, so ASCII comes before the rest.
    fn letter(&self, dots: Glyph) -> char {
        let codes =
            (0..2).flat_map(|bank| (b' '..=u8::MAX).chain(0..b' ').map(move |code| (code, bank)));
        let mut alike = codes.filter(|&(code, bank)| self.glyph(code, bank) == dots);
        let found = alike.find_map(|(code, bank)| character(code, bank));
        if dots == [0; CELL_HEIGHT] { ' ' } else { found.unwrap_or(UNKNOWN) }
    }

    /// The lines in pin order, without the blanks at their ends and the blank lines below them.
    pub fn lines(&self, glass: &Bitmap) -> Vec<String> {
        let (top, width) = (usize::from(self.spec.has_icons()), self.spec.cell_width);
        let cell = |line: usize, column: usize| {
            self.letter(std::array::from_fn(|row| {
                let is_lit =
                    |dot| glass.is_lit(top + line * CELL_HEIGHT + row, column * width + dot);
                (0..width).fold(0, |dots, dot| dots << 1 | u8::from(is_lit(dot)))
            }))
        };
        let line =
            |line| String::from_iter((0..self.spec.columns()).map(|column| cell(line, column)));
        trimmed((0..self.line_count()).map(line))
    }

    /// `glass` with `lines` in place of its text. A cell that is to hold [`UNKNOWN`] is left as it is.
    pub fn drawn(&self, lines: &[&str], glass: &Bitmap) -> Bitmap {
        let (top, width) = (usize::from(self.spec.has_icons()), self.spec.cell_width);
        Bitmap::from_fn(self.spec.segments, self.spec.commons, |com| {
            let mut dots = glass.rows()[com];
            let Some(row) =
                com.checked_sub(top).filter(|row| row / CELL_HEIGHT < self.line_count())
            else {
                return dots;
            };
            let letters =
                lines.get(row / CELL_HEIGHT).unwrap_or(&"").chars().chain(std::iter::repeat(' '));
            for (column, letter) in letters.take(self.spec.columns()).enumerate() {
                let Some(glyph) = self.glyph_of(letter) else { continue };
                let cell = u128::from(glyph[row % CELL_HEIGHT].reverse_bits() >> (8 - width));
                dots = dots & !(((1 << width) - 1) << (column * width)) | cell << (column * width);
            }
            dots
        })
    }

    /// `lines` as they would be read off a glass that showed them.
    pub fn as_read(&self, lines: &[&str]) -> Vec<String> {
        let read = |letter: char| self.glyph_of(letter).map_or(letter, |glyph| self.letter(glyph));
        trimmed(lines.iter().map(|line| line.chars().map(read).collect()))
    }
}

fn trimmed(lines: impl Iterator<Item = String>) -> Vec<String> {
    let mut lines = Vec::from_iter(lines.map(|line| line.trim_end().to_string()));
    while lines.pop_if(|line| line.is_empty()).is_some() {}
    lines
}

/// Both texts side by side, with the lines that differ marked.
pub fn beside(expected: &[&str], actual: &[String], is_same: impl Fn(usize) -> bool) -> String {
    let width = expected.iter().map(|line| line.chars().count()).fold(8, usize::max) + 2;
    let mut text = format!("  {:width$}  actual", "expected");
    for line in 0..expected.len().max(actual.len()) {
        let quoted = |text: Option<&str>| format!("\"{}\"", text.unwrap_or_default());
        let (left, right) =
            (quoted(expected.get(line).copied()), quoted(actual.get(line).map(|line| &**line)));
        text += &format!("\n{} {left:width$}  {right}", if is_same(line) { ' ' } else { '>' });
    }
    text
}
