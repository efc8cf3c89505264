//! A module's own look, as pixels.

use color_quant::NeuQuant;
use hd667xx_chips::{AnyChip, Chip};
use std::fmt;
use std::io::{self, Write};

/// Even an unlit dot is just visible.
const FAINTEST: f32 = 0.04;

/// One pixel of a [`Face`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Pixel {
    /// Its colour with no dot on it.
    pub clear: [u8; 3],
    /// Its colour when its dot is fully dark.
    pub dark: [u8; 3],
    /// The common and the segment pin of its dot, unless it is background.
    pub dot: Option<(u8, u8)>,
}

impl Pixel {
    /// The colours of a glass of which there is no drawing.
    pub const PLAIN: Pixel = Pixel { clear: [178, 196, 156], dark: [22, 32, 40], dot: None };

    /// Its colour when it has gone this `share` of the way from clear to dark.
    pub fn mixed(&self, share: f32) -> [u8; 3] {
        let mix = |clear: u8, dark: u8| {
            let (clear, dark) = (f32::from(clear), f32::from(dark));
            (clear + (dark - clear) * share + 0.5) as u8
        };
        let (clear, dark) = (self.clear, self.dark);
        [mix(clear[0], dark[0]), mix(clear[1], dark[1]), mix(clear[2], dark[2])]
    }
}

/// How a module looks. `hd667xx-drawing` makes one of an SVG file.
#[derive(Clone, PartialEq, Eq)]
pub struct Face {
    chip: AnyChip,
    width: usize,
    pixels: Vec<Pixel>,
}

impl fmt::Debug for Face {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Face({}, {:?})", self.chip, self.size())
    }
}

impl Face {
    /// `pixels` are whole rows, from the top left. There is no face if they are none, or more than a
    /// GIF can have, or if one has a dot that the chip lacks.
    pub fn new(chip: impl Into<AnyChip>, width: usize, pixels: Vec<Pixel>) -> Option<Self> {
        let chip = chip.into();
        let (spec, height) = (chip.spec(), pixels.len().checked_div(width)?);
        let exists = |(com, seg): (u8, u8)| {
            usize::from(com) < spec.commons && usize::from(seg) < spec.segments
        };
        let is_sound = width * height == pixels.len()
            && [width, height].iter().all(|side| (1..=usize::from(u16::MAX)).contains(side))
            && pixels.iter().filter_map(|pixel| pixel.dot).all(exists);
        is_sound.then_some(Face { chip, width, pixels })
    }

    /// The [nearest](AnyChip::nearest) of Hitachi's chips to [`Face::any_chip`].
    pub fn chip(&self) -> Chip {
        self.chip.nearest()
    }

    /// The chip whose pins it names.
    pub fn any_chip(&self) -> AnyChip {
        self.chip
    }

    /// Its width and height.
    pub fn size(&self) -> (usize, usize) {
        (self.width, self.pixels.len() / self.width)
    }

    /// Its pixels, row by row.
    pub fn pixels(&self) -> &[Pixel] {
        &self.pixels
    }

    /// The same face, upside down.
    pub fn turned(&self) -> Face {
        Face { pixels: self.pixels.iter().rev().copied().collect(), ..*self }
    }

    /// Each pixel's colour, given how dark the dot at a common and a segment is.
    pub(super) fn colours(
        &self,
        darkness: impl Fn(usize, usize) -> f32,
    ) -> impl Iterator<Item = [u8; 3]> {
        self.pixels.iter().map(move |pixel| match pixel.dot {
            Some((com, seg)) => {
                pixel.mixed(FAINTEST + (1.0 - FAINTEST) * darkness(com.into(), seg.into()))
            }
            None => pixel.clear,
        })
    }

    pub(crate) fn write_png(
        &self,
        colours: impl Iterator<Item = [u8; 3]>,
        out: impl Write,
    ) -> io::Result<()> {
        write_png(self.size(), colours, out)
    }
}

/// Writes a picture of this width and height, from its pixels' red, green and blue.
pub fn write_png(
    (width, height): (usize, usize),
    colours: impl Iterator<Item = [u8; 3]>,
    out: impl Write,
) -> io::Result<()> {
    let mut encoder = png::Encoder::new(out, width as u32, height as u32);
    encoder.set_color(png::ColorType::Rgb);
    let mut writer = encoder.write_header()?;
    writer.write_image_data(Vec::from_iter(colours).as_flattened())?;
    Ok(writer.finish()?)
}

/// The 256 colours that a GIF has for a face.
pub(super) struct Palette {
    quantiser: NeuQuant,
    /// By the upper six bits of each channel.
    nearest: Vec<Option<u8>>,
}

impl Palette {
    const SAMPLES: usize = 20_011;

    pub fn of(face: &Face) -> Self {
        // The dots may be a small part of the drawing, so they get half of the samples.
        let dots = Vec::from_iter(face.pixels.iter().filter(|pixel| pixel.dot.is_some()));
        let sample = |number: usize| {
            let at = |count: usize| number * count / Self::SAMPLES;
            let background = face.pixels[at(face.pixels.len())].clear;
            let share = [FAINTEST, 1.0, (number % 47) as f32 / 46.0][number % 3];
            let dot = dots.get(at(dots.len())).map_or(background, |pixel| pixel.mixed(share));
            [background, dot].map(|[red, green, blue]| [red, green, blue, 255])
        };
        let samples = Vec::from_iter((0..Self::SAMPLES).flat_map(sample));
        Palette {
            quantiser: NeuQuant::new(1, 256, samples.as_flattened()),
            nearest: vec![None; 1 << 18],
        }
    }

    pub fn colours(&self) -> Vec<u8> {
        self.quantiser.color_map_rgb()
    }

    pub fn index(&mut self, colour: [u8; 3]) -> u8 {
        let [red, green, blue] = colour;
        let key = (red as usize >> 2) << 12 | (green as usize >> 2) << 6 | blue as usize >> 2;
        *self.nearest[key]
            .get_or_insert_with(|| self.quantiser.index_of(&[red, green, blue, 255]) as u8)
    }
}
