//! Makes the inputs that several tests need.
#![allow(dead_code, reason = "each test binary uses a different part")]

use hd667xx_font::EPROM_BYTES;
use png::{BitDepth, ColorType};

/// Noise in every dot that a sheet or art can hold.
pub fn random_image(seed: u32) -> [u8; EPROM_BYTES] {
    let mut state = seed;
    std::array::from_fn(|address| {
        state = state.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
        if address % 16 < 8 { (state >> 26) as u8 } else { 0 }
    })
}

pub fn glyph(image: &[u8; EPROM_BYTES], code: usize, bank: usize) -> &[u8] {
    &image[bank << 12 | code << 4..][..8]
}

/// An indexed picture gets the palette white, black, transparent black.
pub fn encode_png(
    width: usize,
    height: usize,
    colour: ColorType,
    depth: BitDepth,
    data: &[u8],
) -> Vec<u8> {
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, width as u32, height as u32);
    encoder.set_color(colour);
    encoder.set_depth(depth);
    encoder.set_compression(png::Compression::Fastest);
    if colour == ColorType::Indexed {
        encoder.set_palette(&[255, 255, 255, 0, 0, 0, 0, 0, 0]);
        encoder.set_trns(&[255, 255, 0]);
    }
    let mut writer = encoder.write_header().unwrap();
    writer.write_image_data(data).unwrap();
    writer.finish().unwrap();
    bytes
}
