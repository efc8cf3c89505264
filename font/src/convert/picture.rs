//! Reads a picture as dark and light pixels.

use super::bitmap::{Bitmap, check_size};
use super::{Error, pbm};
use std::io::Cursor;

pub(super) const PNG_SIGNATURE: &[u8] = b"\x89PNG";

/// Reads a PNG of any colour type and depth, or a PBM (P1 or P4).
///
/// A PNG pixel is dark if its luminance, laid over white, is under half. In a PBM, 1 is dark.
///
/// # Errors
///
/// If the file is of another format, is damaged, or has a side of over 4096 pixels.
pub fn bitmap(bytes: &[u8]) -> Result<Bitmap, Error> {
    if bytes.starts_with(PNG_SIGNATURE) {
        return read_png(bytes);
    }
    match bytes.strip_prefix("\u{FEFF}".as_bytes()).unwrap_or(bytes).trim_ascii_start() {
        [b'P', b'1', ..] | [b'P', b'4', ..] => pbm::read(bytes),
        [] => Err(Error::new("the file is empty; save the picture as PNG or PBM")),
        _ => Err(Error::new(
            "the file is neither a PNG nor a PBM (P1 or P4); save the picture as one of those",
        )),
    }
}

fn read_png(bytes: &[u8]) -> Result<Bitmap, Error> {
    let damaged =
        |error| Error::new(format!("the PNG is damaged or cut short ({error}); save it again"));
    let mut decoder = png::Decoder::new(Cursor::new(bytes));
    decoder.set_transformations(png::Transformations::normalize_to_color8());
    decoder.set_ignore_text_chunk(true);
    decoder.set_ignore_iccp_chunk(true);

    let header = decoder.read_header_info().map_err(damaged)?;
    let (width, height) = (header.width as usize, header.height as usize);
    check_size(width, height)?;

    let mut reader = decoder.read_info().map_err(damaged)?;
    let samples = reader.output_color_type().0.samples();
    let mut pixels = vec![0; width * height * samples];
    let frame = reader.next_frame(&mut pixels).map_err(damaged)?;
    if frame.buffer_size() != pixels.len() {
        return Err(Error::new(
            "the PNG's first frame does not fill it; save it without animation",
        ));
    }
    let dark = pixels.chunks_exact(samples).map(is_dark).collect();
    Ok(Bitmap { width, height, dark })
}

/// Takes grey or RGB samples, with or without alpha.
fn is_dark(pixel: &[u8]) -> bool {
    const WHITE: u32 = 255_000;
    let sample = |index: usize| u32::from(pixel[index]);
    let luminance = match pixel.len() {
        1 | 2 => 1000 * sample(0),
        _ => 299 * sample(0) + 587 * sample(1) + 114 * sample(2),
    };
    let alpha = match pixel.len() {
        2 | 4 => sample(pixel.len() - 1),
        _ => 255,
    };
    2 * (WHITE - luminance) * alpha > WHITE * 255
}
