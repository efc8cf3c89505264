//! The glass in a terminal, two rows of dots to a line.

use super::{Bitmap, Shades, lcd};

impl Bitmap {
    /// Half-block characters, as [`Shades::to_terminal`] gives them without colour.
    pub fn to_terminal(&self) -> String {
        let (width, height) = (self.width(), self.rows().len());
        let dots = (0..width * height).map(|dot| f32::from(self.is_lit(dot / width, dot % width)));
        Shades::plain(width, height, dots.collect()).to_terminal(false)
    }
}

impl Shades {
    /// Half-block characters, in 24-bit colour if `colour` is set.
    pub fn to_terminal(&self, colour: bool) -> String {
        let (columns, rows) = self.look.layout.size();
        let rule = "─".repeat(columns);
        let mut text = format!("┌{rule}┐\n");
        for row in (0..rows).step_by(2) {
            text.push('│');
            for column in 0..columns {
                let pair = [row, row + 1].map(|row| self.at_place(column, row).unwrap_or(0.0));
                if colour {
                    text += &(colours(pair) + "▀");
                } else {
                    text.push(plain(pair));
                }
            }
            text += if colour { "\x1b[0m│\n" } else { "│\n" };
        }
        text + &format!("└{rule}┘\n")
    }

    /// Braille characters of two dots by four, for a small window. Each has one colour for its lit dots.
    pub fn to_braille(&self, colour: bool) -> String {
        // The bit of each dot in a character, by its row and its column.
        const BITS: [[u32; 2]; 4] = [[0, 3], [1, 4], [2, 5], [6, 7]];
        let ((columns, rows), mut text) = (self.look.layout.size(), String::new());
        for top in (0..rows).step_by(4) {
            for left in (0..columns).step_by(2) {
                let (mut bits, mut darkest) = (0, 0.0f32);
                for (y, x) in (0..4).flat_map(|y| [(y, 0), (y, 1)]) {
                    let darkness = self.at_place(left + x, top + y).unwrap_or(0.0);
                    bits |= u32::from(darkness > 0.2) << BITS[y][x];
                    darkest = darkest.max(darkness);
                }
                text.extend(colour.then(|| colours([darkest, 0.0])));
                text.extend(char::from_u32(0x2800 + bits));
            }
            text += if colour { "\x1b[0m\n" } else { "\n" };
        }
        text
    }
}

/// Sets the terminal's ink and paper to these darknesses.
fn colours(pair: [f32; 2]) -> String {
    let [ink, paper] = pair.map(lcd::colour).map(|[r, g, b]| format!("2;{r};{g};{b}"));
    format!("\x1b[38;{ink};48;{paper}m")
}

fn plain(pair: [f32; 2]) -> char {
    match pair.map(|darkness| darkness > 0.85) {
        [true, true] => '█',
        [true, false] => '▀',
        [false, true] => '▄',
        [false, false] => match pair[0].max(pair[1]) {
            0.6.. => '▓',
            0.45.. => '▒',
            0.2.. => '░',
            _ => ' ',
        },
    }
}
