//! Time, in whole picoseconds.

/// An instant or a duration, in picoseconds. That is enough for 213 days.
pub type Time = u64;

/// One nanosecond.
pub const NS: Time = 1_000;
/// One microsecond.
pub const US: Time = 1_000 * NS;
/// One millisecond.
pub const MS: Time = 1_000 * US;
/// One second.
pub const SECOND: Time = 1_000 * MS;
/// The period of the cores' `clk`: 100 MHz.
pub const CLK_PERIOD: Time = 10 * NS;

/// The unit that suits a time, and its name.
pub fn unit_of(time: Time) -> (Time, &'static str) {
    let units = [(SECOND, "s"), (MS, "ms"), (US, "µs")];
    units.into_iter().find(|&(size, _)| time >= size).unwrap_or((NS, "ns"))
}

/// A duration for people, to four figures: `1.25 ms`.
///
/// ```
/// use hd667xx_waveforms::time::{US, duration};
///
/// assert_eq!(duration(1250 * US), "1.25 ms");
/// ```
pub fn duration(time: Time) -> String {
    let (size, unit) = unit_of(time);
    let value = time as f64 / size as f64;
    let decimals = 3usize.saturating_sub(value.log10().max(0.0) as usize);
    let digits = format!("{value:.decimals$}");
    let digits =
        if decimals > 0 { digits.trim_end_matches('0').trim_end_matches('.') } else { &digits };
    format!("{digits} {unit}")
}

/// An instant in seconds, to the nanosecond, as a capture whose time 0 was `origin` shows it.
pub fn instant(time: Time, origin: i64) -> String {
    let nanoseconds = (i128::from(time) + i128::from(origin)) / i128::from(NS);
    let (sign, size) = (if nanoseconds < 0 { "-" } else { "" }, nanoseconds.unsigned_abs());
    format!("{sign}{}.{:09}", size / 1_000_000_000, size % 1_000_000_000)
}
