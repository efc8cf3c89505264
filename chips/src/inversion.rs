//! Which n-line inversion settings are free of DC.

/// Whether inverting every `lines` rows at a duty of 1/`rows` leaves DC on some row.
///
/// A row is balanced if, after some number of frames, M has flipped an odd number of times. That
/// depends only on how many factors of two each count has.
///
/// ```
/// // At 1/80 duty, seven lines need EOR.
/// assert!(hd667xx_chips::leaves_dc(80, 7, false));
/// assert!(!hd667xx_chips::leaves_dc(80, 7, true));
/// ```
pub const fn leaves_dc(rows: u16, lines: u16, eor: bool) -> bool {
    if eor {
        rows.trailing_zeros() == lines.trailing_zeros()
    } else {
        rows.trailing_zeros() > lines.trailing_zeros()
    }
}
