//! The glass in a terminal, two rows of dots to a line.

use super::{Bitmap, Shades, lcd};

impl Bitmap {
    /// Half-block characters, as [`Shades::to_terminal`] gives them without colour.
    pub fn to_terminal(&self) -> String {
        let (width, height) = (self.width(), self.rows().len());
        let dots = (0..width * height).map(|dot| f32::from(self.is_lit(dot / width, dot % width)));
        Shades { width, height, has_icons: false, dots: dots.collect() }.to_terminal(false)
    }
}

impl Shades {
    /// Half-block characters, in 24-bit colour if `colour` is set.
    pub fn to_terminal(&self, colour: bool) -> String {
        let rule = "─".repeat(self.width);
        let mut text = format!("┌{rule}┐\n");
        for com in (0..self.height).step_by(2) {
            text.push('│');
            for seg in 0..self.width {
                let pair = [com, com + 1]
                    .map(|com| if com < self.height { self.at(com, seg) } else { 0.0 });
                if colour {
                    let [upper, lower] =
                        pair.map(lcd::colour).map(|[r, g, b]| format!("2;{r};{g};{b}"));
                    text += &format!("\x1b[38;{upper};48;{lower}m▀");
                } else {
                    text.push(plain(pair));
                }
            }
            text += if colour { "\x1b[0m│\n" } else { "│\n" };
        }
        text + &format!("└{rule}┘\n")
    }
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
