//! How a picture differs from the expected one, in text and as a PNG.

use super::Bitmap;
use hd667xx_io::counted;
use std::io::{self, Write};
use std::ops::Range;

/// With its row's number, a line of this many dots fits 100 columns.
const DOTS_IN_A_LINE: usize = 96;
/// The rows that are shown above and below those that differ.
const CONTEXT_ROWS: usize = 3;

const PITCH: usize = 6;
const MARGIN: usize = 12;
const LETTER_SCALE: usize = 2;
const TITLE_HEIGHT: usize = 8 * LETTER_SCALE + 6;

/// The PNG's palette.
const COLOURS: [[u8; 3]; 6] =
    [[255, 255, 255], [226, 232, 216], [24, 32, 40], [170, 178, 164], [0, 90, 220], [225, 85, 0]];
const PAPER: u8 = 0;
const UNLIT: u8 = 1;
const LIT: u8 = 2;
const ALIKE: u8 = 3;
const MISSING: u8 = 4;
const EXTRA: u8 = 5;

fn spanned(range: &Range<usize>, unit: &str) -> String {
    match range.len() {
        1 => format!("{unit} {}", range.start),
        _ => format!("{unit}s {} to {}", range.start, range.end - 1),
    }
}

impl Bitmap {
    fn size_with(&self, other: &Bitmap) -> (usize, usize) {
        (self.width().max(other.width()), self.rows().len().max(other.rows().len()))
    }

    /// The common and the segment of each dot that differs.
    pub fn differing_dots(&self, other: &Bitmap) -> Vec<(usize, usize)> {
        let (width, height) = self.size_with(other);
        let dots = (0..height).flat_map(|com| (0..width).map(move |seg| (com, seg)));
        dots.filter(|&(com, seg)| self.is_lit(com, seg) != other.is_lit(com, seg)).collect()
    }

    /// Where `actual` differs from this picture, and that part of both. No line is over 100 columns.
    pub fn difference(&self, actual: &Bitmap) -> String {
        let (dots, (width, height)) = (self.differing_dots(actual), self.size_with(actual));
        let span = |pins: Vec<usize>| Some(*pins.iter().min()?..pins.iter().max()? + 1);
        let (coms, segs) = dots.iter().copied().unzip();
        let (Some(coms), Some(segs)) = (span(coms), span(segs)) else {
            return "no dot differs".into();
        };
        let (commons, segments) = (spanned(&coms, "common"), spanned(&segs, "segment"));
        let verb = if dots.len() == 1 { "differs" } else { "differ" };
        let mut text =
            format!("{} {verb}, on {commons} and {segments}", counted(dots.len(), "dot"));
        let rows = coms.start.saturating_sub(CONTEXT_ROWS)..height.min(coms.end + CONTEXT_ROWS);
        let first = segs.end.saturating_sub(DOTS_IN_A_LINE).next_multiple_of(8).min(segs.start);
        for start in (first..segs.end).step_by(DOTS_IN_A_LINE) {
            let columns = start..width.min(start + DOTS_IN_A_LINE);
            for (title, picture) in [("expected", self), ("actual", actual)] {
                let part = if columns.len() < width {
                    format!(", {}", spanned(&columns, "segment"))
                } else {
                    String::new()
                };
                text += &format!("\n{title}{part}");
                for com in rows.clone() {
                    let differs = dots.iter().any(|dot| dot.0 == com && columns.contains(&dot.1));
                    text += &format!("\n{com:2}{} ", if differs { '>' } else { ' ' });
                    text.extend(
                        columns.clone().map(|seg| if picture.is_lit(com, seg) { '#' } else { '.' }),
                    );
                }
            }
        }
        text
    }

    /// Writes a PNG of this picture as the expected one, of `actual`, and of their difference.
    pub fn write_difference_png(&self, actual: &Bitmap, out: impl Write) -> io::Result<()> {
        self.write_titled_difference(actual, ["expected", "actual", "missing ", "extra"], out)
    }

    /// The same, with this picture as A and the other as B.
    pub fn write_comparison_png(&self, other: &Bitmap, out: impl Write) -> io::Result<()> {
        self.write_titled_difference(other, ["A", "B", "only A ", "only B"], out)
    }

    fn write_titled_difference(
        &self,
        actual: &Bitmap,
        [first, second, missing, extra]: [&str; 4],
        out: impl Write,
    ) -> io::Result<()> {
        let (segments, commons) = self.size_with(actual);
        let panel = TITLE_HEIGHT + commons * PITCH + MARGIN;
        let titles: [&[(&str, u8)]; 3] = [
            &[(first, LIT)],
            &[(second, LIT)],
            &[("difference: ", LIT), (missing, MISSING), (extra, EXTRA)],
        ];
        let (width, height) =
            (2 * MARGIN + (segments * PITCH).max(25 * 6 * LETTER_SCALE), MARGIN + 3 * panel);
        let mut pixels = vec![PAPER; width * height];
        let mut square = |x: usize, y: usize, size: usize, colour: u8| {
            (y..y + size).for_each(|y| pixels[y * width + x..][..size].fill(colour));
        };
        for (number, title) in titles.into_iter().enumerate() {
            let top = MARGIN + number * panel;
            let letters = title
                .iter()
                .flat_map(|&(words, colour)| words.bytes().map(move |code| (code, colour)));
            for (column, (code, colour)) in letters.enumerate() {
                for (row, dot) in (0..8).flat_map(|row| (0..6).map(move |dot| (row, dot))) {
                    if hd667xx_font::BUILT_IN[usize::from(code) << 4 | row] >> (5 - dot) & 1 != 0 {
                        square(
                            MARGIN + (6 * column + dot) * LETTER_SCALE,
                            top + row * LETTER_SCALE,
                            LETTER_SCALE,
                            colour,
                        );
                    }
                }
            }
            for (com, seg) in (0..commons).flat_map(|com| (0..segments).map(move |seg| (com, seg)))
            {
                let colour = match (number, self.is_lit(com, seg), actual.is_lit(com, seg)) {
                    (0, true, _) | (1, _, true) => LIT,
                    (2, true, true) => ALIKE,
                    (2, true, false) => MISSING,
                    (2, false, true) => EXTRA,
                    _ => UNLIT,
                };
                square(MARGIN + seg * PITCH, top + TITLE_HEIGHT + com * PITCH, PITCH - 1, colour);
            }
        }
        let mut encoder = png::Encoder::new(out, width as u32, height as u32);
        encoder.set_color(png::ColorType::Indexed);
        encoder.set_palette(COLOURS.as_flattened());
        let mut writer = encoder.write_header()?;
        writer.write_image_data(&pixels)?;
        Ok(writer.finish()?)
    }
}
