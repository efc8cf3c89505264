//! Figures that hold for the whole family.

/// Oscillator clocks for which clear display is busy.
pub const CLEAR_CLOCKS: u32 = 85;

/// The shortest RESET* pulse, in microseconds.
pub const RESET_PULSE_US: u32 = 1_000;

/// The wait between start oscillation and leaving standby, in microseconds.
pub const OSCILLATOR_SETTLE_US: u32 = 10_000;

/// Raster rows in a line of text or graphics.
pub const LINE_ROWS: usize = 8;

/// The SEGRAM code that lights a gray icon in `frames` of every 32, for 11 to 23 frames
/// (HD66726 table 43).
pub const fn gray_code(frames: u8) -> Option<u8> {
    match frames {
        11..=16 => Some(frames - 9),
        17..=23 => Some(frames - 8),
        _ => None,
    }
}
