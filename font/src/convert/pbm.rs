//! Reads portable bitmaps, plain (P1) and raw (P4).

use super::Error;
use super::bitmap::{Bitmap, check_size};

/// The caller has checked that the first word, after any byte order mark, is `P1` or `P4`.
pub fn read(bytes: &[u8]) -> Result<Bitmap, Error> {
    let rest = bytes.strip_prefix("\u{FEFF}".as_bytes()).unwrap_or(bytes);
    let mut scanner = Scanner { rest, line: 1 };
    scanner.skip_blanks();
    let raw = scanner.take(2) == b"P4";
    let crlf = scanner.rest.starts_with(b"\r\n");
    let width = scanner.number("width")?;
    let height = scanner.number("height")?;
    check_size(width, height)?;
    let dark = if raw {
        scanner.raw_pixels(width, height, crlf)?
    } else {
        scanner.plain_pixels(width, height)?
    };
    Ok(Bitmap { width, height, dark })
}

struct Scanner<'a> {
    rest: &'a [u8],
    line: usize,
}

impl<'a> Scanner<'a> {
    fn take(&mut self, count: usize) -> &'a [u8] {
        let (taken, rest) = self.rest.split_at(count.min(self.rest.len()));
        self.rest = rest;
        self.line += taken.iter().filter(|&&byte| byte == b'\n').count();
        taken
    }

    fn take_while(&mut self, wanted: impl Fn(&u8) -> bool) -> &'a [u8] {
        self.take(self.rest.iter().take_while(|byte| wanted(byte)).count())
    }

    fn skip_comment(&mut self) -> bool {
        let found = self.rest.starts_with(b"#");
        if found {
            self.take_while(|byte| !matches!(byte, b'\r' | b'\n'));
        }
        found
    }

    fn skip_blanks(&mut self) {
        while !self.take_while(u8::is_ascii_whitespace).is_empty() || self.skip_comment() {}
    }

    fn number(&mut self, name: &str) -> Result<usize, Error> {
        self.skip_blanks();
        let digits = String::from_utf8_lossy(self.take_while(u8::is_ascii_digit));
        digits.parse().map_err(|_| {
            Error::at(
                self.line,
                format!("the PBM has no valid {name}; it should start as in `P1 96 42`"),
            )
        })
    }

    fn plain_pixels(&mut self, width: usize, height: usize) -> Result<Vec<bool>, Error> {
        let mut dark = Vec::new();
        loop {
            self.skip_blanks();
            match self.take(1) {
                [] if dark.len() == width * height => return Ok(dark),
                [] => return Err(cut_short(dark.len(), width * height, "pixels")),
                [b'0' | b'1'] if dark.len() == width * height => {
                    return Err(Error::at(
                        self.line,
                        format!(
                            "the PBM has more than {width}x{height} pixels; check its width and height"
                        ),
                    ));
                }
                [digit @ (b'0' | b'1')] => dark.push(*digit == b'1'),
                other => {
                    return Err(Error::at(
                        self.line,
                        format!("`{}` is not a PBM pixel; use 0 and 1", other.escape_ascii()),
                    ));
                }
            }
        }
    }

    fn raw_pixels(&mut self, width: usize, height: usize, crlf: bool) -> Result<Vec<bool>, Error> {
        let stride = width.div_ceil(8);
        let size = stride * height;
        self.skip_comment();
        // One blank ends the header. An LF after a CR could be pixels, so drop it only if the
        // header's earlier lines end that way or the raster is complete without it.
        let two = self.rest.starts_with(b"\r\n") && (crlf || self.rest.len() >= size + 2);
        self.take(if two { 2 } else { 1 });
        let raster = self.take(size);
        if raster.len() < size {
            return Err(cut_short(raster.len(), size, "bytes of pixels"));
        }
        let rows = raster.chunks_exact(stride);
        Ok(rows.flat_map(|row| (0..width).map(|x| row[x / 8] << (x % 8) & 0x80 != 0)).collect())
    }
}

fn cut_short(found: usize, needed: usize, unit: &str) -> Error {
    Error::new(format!(
        "the PBM ends after {found} of its {needed} {unit}; check its width and height"
    ))
}
