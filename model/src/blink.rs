//! What blinks or is gray, as a function of the frame number.

/// Whether a blinking thing is in its lit or marked half.
pub(crate) fn marked(frame: u64, period: u64) -> bool {
    (frame / period) & 1 == 0
}

/// Whether the icon with this SEGRAM nibble is lit (tables 13 to 16).
pub(crate) fn icon(column: usize, code: u8, frame: u64) -> bool {
    let gray_pin = column.is_multiple_of(3);
    match (gray_pin, code) {
        (true, 2..=7) => gray(code + 9, frame),
        (true, 9..) => gray(code + 8, frame),
        (_, ..=7) => code & 1 != 0,
        _ => marked(frame, if code & 1 != 0 { 16 } else { 32 }),
    }
}

/// Lit in `level` of 32 pairs of frames. A pair has one frame of each polarity,
/// so no level leaves DC; reversing the bits spreads the lit pairs out.
fn gray(level: u8, frame: u64) -> bool {
    let pair = (frame >> 1 & 31) as u8;
    pair.reverse_bits() >> 3 < level
}
