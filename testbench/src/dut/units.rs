//! Times and frequencies that are written and printed with their units.

use hd667xx_waveforms::time::{MS, NS, SECOND, Time, US, unit_of};
use num_traits::AsPrimitive;
use std::fmt;
use std::ops::{Add, Div, Mul, Sub};

/// A length of simulated time, or the time since the test began. It is exact to a picosecond.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Span(Time);

/// The rate of a clock.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub struct Frequency(f64);

/// Makes times and frequencies of numbers.
///
/// ```
/// use hd667xx_testbench::prelude::*;
///
/// assert_eq!(50.khz().period(), 20.us());
/// assert_eq!(format!("{:?}", 672 * 20.us()), "13.44 ms");
/// assert_eq!(0.0625.us().to_string(), "62.5 ns");
/// ```
pub trait Units: AsPrimitive<f64> {
    /// Nanoseconds.
    fn ns(self) -> Span {
        Span::of(self.as_(), NS)
    }

    /// Microseconds.
    fn us(self) -> Span {
        Span::of(self.as_(), US)
    }

    /// Milliseconds.
    fn ms(self) -> Span {
        Span::of(self.as_(), MS)
    }

    /// Seconds.
    fn s(self) -> Span {
        Span::of(self.as_(), SECOND)
    }

    /// Hertz.
    fn hz(self) -> Frequency {
        Frequency(self.as_())
    }

    /// Kilohertz.
    fn khz(self) -> Frequency {
        Frequency(self.as_() * 1e3)
    }

    /// Megahertz.
    fn mhz(self) -> Frequency {
        Frequency(self.as_() * 1e6)
    }
}

impl<T: AsPrimitive<f64>> Units for T {}

impl Span {
    fn of(count: f64, unit: Time) -> Self {
        Span((count * unit as f64).round() as Time)
    }

    /// From the unit in which [`Sim`](crate::Sim), a [`Frame`](crate::prelude::Frame) and a monitor count.
    pub const fn from_picoseconds(time: Time) -> Self {
        Span(time)
    }

    /// In that unit.
    pub const fn picoseconds(self) -> Time {
        self.0
    }

    /// In seconds.
    pub fn seconds(self) -> f64 {
        self.0 as f64 / SECOND as f64
    }
}

impl Frequency {
    /// In hertz.
    pub fn hertz(self) -> f64 {
        self.0
    }

    /// The time of one cycle.
    pub fn period(self) -> Span {
        Span::of(self.0.recip(), SECOND)
    }

    /// A waveform has whole nanoseconds, so it shows no faster clock.
    pub(super) fn check(self) -> Result<Self, String> {
        match (1.0..=500e6).contains(&self.0) {
            true => Ok(self),
            false => Err(format!("a clock of {self} is outside 1 Hz to 500 MHz")),
        }
    }
}

/// With every digit that it has, so that two times that differ never look alike.
impl fmt::Display for Span {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (size, unit) = unit_of(self.0);
        let number = format!("{}.{:02$}", self.0 / size, self.0 % size, size.ilog10() as usize);
        f.pad(&format!("{} {unit}", number.trim_end_matches('0').trim_end_matches('.')))
    }
}

impl fmt::Display for Frequency {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let units = [(1e6, "MHz"), (1e3, "kHz")];
        let (size, unit) =
            units.into_iter().find(|&(size, _)| self.0 >= size).unwrap_or((1.0, "Hz"));
        f.pad(&format!("{} {unit}", (self.0 / size) as f32))
    }
}

impl fmt::Debug for Span {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl fmt::Debug for Frequency {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl Add for Span {
    type Output = Span;

    fn add(self, other: Span) -> Span {
        Span(self.0.saturating_add(other.0))
    }
}

impl Sub for Span {
    type Output = Span;

    #[track_caller]
    fn sub(self, other: Span) -> Span {
        assert!(self >= other, "{self} - {other} is less than no time");
        Span(self.0 - other.0)
    }
}

impl Mul<u64> for Span {
    type Output = Span;

    fn mul(self, factor: u64) -> Span {
        Span(self.0.saturating_mul(factor))
    }
}

impl Mul<Span> for u64 {
    type Output = Span;

    fn mul(self, span: Span) -> Span {
        span * self
    }
}

impl Div<u64> for Span {
    type Output = Span;

    fn div(self, divisor: u64) -> Span {
        Span(self.0 / divisor)
    }
}

impl Div for Span {
    type Output = f64;

    fn div(self, other: Span) -> f64 {
        self.0 as f64 / other.0 as f64
    }
}
