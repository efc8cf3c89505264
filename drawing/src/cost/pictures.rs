//! What an embedded picture costs. resvg decodes it whole, each time that it is drawn.

use super::layers::{COPIED, RESAMPLED};
use super::{Canvas, Kind};
use hd667xx_io::input::InputError;
use memchr::memmem;
use resvg::usvg::{Image, ImageKind, ImageRendering};
use std::io::Cursor;

/// For a pixel.
struct Decoding {
    work: f64,
    bytes: f64,
}

/// A GIF's frame may be larger than its header says.
fn gif_pixels(data: &[u8]) -> Option<f64> {
    let mut decoder = gif::DecodeOptions::new().read_info(data).ok()?;
    let frame = decoder.next_frame_info().ok()??;
    Some(f64::from(frame.width) * f64::from(frame.height))
}

/// So may a lossy WebP's, whose size follows a start code.
fn webp_pixels(data: &[u8]) -> Option<f64> {
    let frames =
        memmem::find_iter(data, b"VP8 ").filter_map(|place| data.get(place + 11..place + 18));
    let side = |bytes: &[u8]| f64::from(u16::from_le_bytes([bytes[0], bytes[1] & 0x3F]));
    let frames = frames.filter_map(|header| header.strip_prefix(&[0x9D, 0x01, 0x2A]));
    frames.map(|size| side(size) * side(&size[2..])).reduce(f64::max)
}

/// usvg and the decoder may take different headers for the picture's own.
fn jpeg_pixels(data: &[u8]) -> Option<f64> {
    let mut decoder = zune_jpeg::JpegDecoder::new(Cursor::new(data));
    decoder.decode_headers().ok()?;
    decoder.info().map(|info| f64::from(info.width) * f64::from(info.height))
}

impl<'a> Canvas<'a> {
    pub(super) fn picture(self, image: &'a Image) -> Result<(), InputError> {
        let part = self.part(Kind::Pictures, "");
        let (data, pixels, each) = match image.kind() {
            ImageKind::SVG(tree) => {
                // It gets a layer as large as the canvas, however small it is.
                let _layer = self.budget.borrow(part, 4.0 * self.area())?;
                self.budget.spend(part, COPIED * self.area())?;
                return Canvas { part, ..self.with_own_bounds() }.charge_children(tree.root());
            }
            ImageKind::PNG(data) => (data, None, Decoding { work: 45.0, bytes: 8.0 }),
            ImageKind::GIF(data) => (data, gif_pixels(data), Decoding { work: 40.0, bytes: 9.0 }),
            ImageKind::WEBP(data) => {
                (data, webp_pixels(data), Decoding { work: 80.0, bytes: 12.0 })
            }
            ImageKind::JPEG(data) => {
                // A progressive one goes over the picture once for each scan, and keeps it all meanwhile.
                let scans = memmem::find_iter(data, &[0xFF, 0xDA]).count().min(100) as f64;
                let bytes = if scans > 2.0 { 12.0 } else { 6.0 };
                (data, jpeg_pixels(data), Decoding { work: 30.0 + 3.0 * scans, bytes })
            }
        };
        let size = image.size();
        let pixels = pixels.unwrap_or(0.0).max(f64::from(size.width()) * f64::from(size.height()));
        let _pixels = self.budget.borrow(part, each.bytes * pixels)?;
        let shown = size.to_rect(0.0, 0.0).map_or(0.0, |rect| self.area_of(rect, self.transform));
        let is_copied = !self.transform.has_scale() && !self.transform.has_skew()
            || matches!(
                image.rendering_mode(),
                ImageRendering::OptimizeSpeed
                    | ImageRendering::CrispEdges
                    | ImageRendering::Pixelated
            );
        let drawing = shown * if is_copied { COPIED } else { RESAMPLED };
        self.budget.spend(part, 20_000.0 + 15.0 * data.len() as f64 + each.work * pixels + drawing)
    }
}
