//! Draws the glass as it looks: square dots with gaps, which cast a shadow on the reflector.

use super::{Pixel, Shades};
use std::io::{self, Write};

/// Steps of darkness and of shadow. Their products and the bezel make the palette.
const STEPS: u8 = 48;
const SHADOWS: u8 = 5;
const BEZEL: u8 = STEPS * SHADOWS;

const MARGIN: usize = 22;
const BEZEL_WIDTH: usize = 12;
/// Icons are larger than dots and stand apart from them, as on a real glass.
const ICON_HEIGHT: usize = 20;
const ICON_GAP: usize = 7;

/// The colour of the glass at a darkness from 0 to 1.
pub(super) fn colour(darkness: f32) -> [u8; 3] {
    std::array::from_fn(|channel| {
        let [clear, dark] =
            [Pixel::PLAIN.clear, Pixel::PLAIN.dark].map(|colour| f32::from(colour[channel]));
        (clear + (dark - clear) * darkness) as u8
    })
}

/// A darkness in `steps` steps, from 0.
fn step(darkness: f32, steps: u8) -> u8 {
    num_traits::cast((darkness * f32::from(steps - 1)).round()).unwrap_or(0)
}

pub(super) fn palette() -> Vec<u8> {
    let glass = (0..BEZEL).flat_map(|index| {
        let (step, shadow) = (f32::from(index / SHADOWS), f32::from(index % SHADOWS));
        colour(step / f32::from(STEPS - 1))
            .map(|channel| (f32::from(channel) * (1.0 - 0.035 * shadow)) as u8)
    });
    glass.chain([38, 41, 44, 84, 94, 80]).collect()
}

impl Shades {
    /// The pixels from one dot to the next. A large panel has smaller dots.
    fn pitch(&self) -> usize {
        let (columns, rows) = self.look.layout.size();
        match columns.max(rows) {
            ..=160 => 8,
            161..=640 => 4,
            _ => 2,
        }
    }

    /// The picture's width and height in pixels.
    pub(super) fn size(&self) -> (usize, usize) {
        let (pitch, layout) = (self.pitch(), self.look.layout);
        let gaps = if layout.has_icons { 2 * (ICON_GAP + ICON_HEIGHT - pitch) } else { 0 };
        let (around, (columns, rows)) = (2 * (MARGIN + BEZEL_WIDTH) - 1, layout.size());
        (columns * pitch + around, rows * pitch + gaps + around)
    }

    /// One palette index for each pixel.
    pub(super) fn pixels(&self) -> Vec<u8> {
        let ((width, height), pitch) = (self.size(), self.pitch());
        let mut pixels: Vec<u8> = (0..width * height)
            .map(|index| {
                let (x, y) = (index % width, index / width);
                match x.min(y).min(width - 1 - x).min(height - 1 - y) {
                    depth if depth < BEZEL_WIDTH - 2 => BEZEL,
                    depth if depth < BEZEL_WIDTH => BEZEL + 1,
                    _ => 0,
                }
            })
            .collect();
        let mut top = MARGIN + BEZEL_WIDTH;
        let (columns, rows) = self.look.layout.size();
        for row in 0..rows {
            let is_icon_row = |row| self.look.layout.has_icons && (row == 0 || row == rows - 1);
            let row_height = if is_icon_row(row) { ICON_HEIGHT } else { pitch };
            for column in 0..columns {
                let Some(darkness) = self.at_place(column, row) else { continue };
                // Even an unlit dot is just visible.
                let (ink, shadow) = (step(darkness, STEPS - 2) + 2, step(darkness, SHADOWS));
                let corner = top * width + MARGIN + BEZEL_WIDTH + column * pitch;
                for offset in
                    (0..row_height - 1).flat_map(|y| (0..pitch - 1).map(move |x| y * width + x))
                {
                    pixels[corner + offset] += ink * SHADOWS;
                    pixels[corner + offset + pitch / 4 * (width + 1)] += shadow;
                }
            }
            top += row_height + if is_icon_row(row) || is_icon_row(row + 1) { ICON_GAP } else { 0 };
        }
        pixels
    }

    /// Writes the glass as a PNG.
    pub fn write_png(&self, out: impl Write) -> io::Result<()> {
        if let Some(face) = &self.look.face {
            return face.write_png(face.colours(|com, seg| self.at(com, seg)), out);
        }
        let (width, height) = self.size();
        let mut encoder = png::Encoder::new(out, width as u32, height as u32);
        encoder.set_color(png::ColorType::Indexed);
        encoder.set_palette(palette());
        let mut writer = encoder.write_header()?;
        writer.write_image_data(&self.pixels())?;
        Ok(writer.finish()?)
    }
}
