//! The times of a clock's edges.

use hd667xx_waveforms::time::{SECOND, Time};

/// A clock whose edges are numbered from 0 at time 0. The even ones rise.
///
/// Each edge is rounded by itself. So 12 MHz, whose period is no whole picosecond, does not drift.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Clock {
    /// This many edges take exactly `span`.
    edges: u64,
    span: Time,
}

/// The time of an edge, and how a simulator gets those after it without dividing.
#[repr(C)]
#[cfg(any(feature = "verilator", feature = "icarus"))]
pub struct Ticks {
    pub time: Time,
    pub remainder: u64,
    /// Each edge adds `whole` to the time and `part` to the remainder, of which `parts` make 1 ps.
    pub whole: Time,
    pub part: u64,
    pub parts: u64,
}

impl Clock {
    pub const fn of_period(period: Time) -> Self {
        Clock { edges: 2, span: period }
    }

    /// Its rate is taken to a thousandth of a hertz.
    pub fn of_hertz(hertz: f64) -> Self {
        let (millihertz, span) = ((hertz * 1e3).round() as u64, 1000 * SECOND);
        let (mut common, mut rest) = (span, millihertz);
        while rest != 0 {
            (common, rest) = (rest, common % rest);
        }
        Clock { edges: 2 * millihertz / common, span: span / common }
    }

    pub fn period(self) -> Time {
        self.time_of(2)
    }

    #[inline]
    pub fn time_of(self, edge: u64) -> Time {
        match (edge.checked_mul(self.span), self.edges) {
            (Some(product), 2) => product.div_ceil(2),
            (Some(product), edges) => product.div_ceil(edges),
            (None, edges) => (u128::from(edge) * u128::from(self.span))
                .div_ceil(edges.into())
                .try_into()
                .unwrap_or(Time::MAX),
        }
    }

    #[cfg(any(feature = "verilator", feature = "icarus"))]
    pub fn ticks_from(self, edge: u64) -> Ticks {
        let (time, parts) = (self.time_of(edge), self.edges);
        // The true difference is under `parts`, so overflow cancels out.
        let rounded_up = time.wrapping_mul(parts).wrapping_sub(edge.wrapping_mul(self.span));
        let remainder = (parts - 1).wrapping_sub(rounded_up);
        Ticks { time, remainder, whole: self.span / parts, part: self.span % parts, parts }
    }

    /// The first edge after `time`.
    #[inline]
    pub fn edge_after(self, time: Time) -> u64 {
        1 + match time.checked_mul(self.edges) {
            Some(product) => product / self.span,
            None => (u128::from(time) * u128::from(self.edges) / u128::from(self.span)) as u64,
        }
    }
}
