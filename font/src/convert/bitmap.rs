//! A picture as dark and light pixels.

use super::Error;

const MAX_SIDE: usize = 4096;

/// A picture reduced to dark and light.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Bitmap {
    /// Pixels across.
    pub width: usize,
    /// Pixels down.
    pub height: usize,
    /// `width * height` pixels, row by row from the top left.
    pub dark: Vec<bool>,
}

pub(super) fn check_size(width: usize, height: usize) -> Result<(), Error> {
    if width == 0 || height == 0 {
        return Err(Error::new(format!(
            "the picture is {width}x{height} pixels; give it at least one each way"
        )));
    }
    if width > MAX_SIDE || height > MAX_SIDE {
        return Err(Error::new(format!(
            "the picture is {width}x{height} pixels, over the limit of {MAX_SIDE}x{MAX_SIDE}; scale it down"
        )));
    }
    Ok(())
}
