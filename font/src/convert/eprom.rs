//! Checks raw EPROM images.

use super::{Error, picture::PNG_SIGNATURE};
use crate::EPROM_BYTES;

/// Accepts any content of exactly [`EPROM_BYTES`] bytes as an EPROM image.
///
/// # Errors
///
/// If the size is wrong. The message says what the file seems to be and how to convert it.
pub fn from_eprom(bytes: &[u8]) -> Result<Box<[u8; EPROM_BYTES]>, Error> {
    bytes.try_into().map(Box::new).map_err(|_| {
        Error::new(format!(
            "a font EPROM image is exactly {EPROM_BYTES} bytes, but this file has {}; {}",
            bytes.len(),
            advice(bytes)
        ))
    })
}

fn advice(bytes: &[u8]) -> String {
    let start = String::from_utf8_lossy(&bytes[..bytes.len().min(1024)]);
    let mut lines = start.trim_start_matches('\u{FEFF}').lines().map(str::trim);
    let convert = |kind, extension| {
        format!(
            "it looks like {kind}, so convert it with `hd667xx font FILE.{extension} --out font.bin`"
        )
    };
    if bytes.starts_with(PNG_SIGNATURE) {
        convert("a PNG", "png")
    } else if lines.clone().any(|line| line.starts_with("STARTFONT")) {
        convert("a BDF font", "bdf")
    } else if lines.clone().any(|line| line.starts_with("bank ")) {
        convert("text art", "txt")
    } else if lines.next().is_some_and(is_intel_hex) {
        "it looks like Intel HEX, so make it binary with `objcopy -I ihex -O binary FILE font.bin`, \
         which `hd667xx font` can then show as a sheet"
            .into()
    } else {
        "`hd667xx font` makes one from a BDF font, a PNG sheet or text art".into()
    }
}

fn is_intel_hex(line: &str) -> bool {
    line.strip_prefix(':').is_some_and(|digits| {
        digits.len() >= 10 && digits.bytes().all(|digit| digit.is_ascii_hexdigit())
    })
}
