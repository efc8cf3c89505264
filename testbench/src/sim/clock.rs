//! The times of a clock's edges.

use hd667xx_waveforms::time::Time;

/// A clock whose edges are numbered from 0 at time 0. The even ones rise.
///
/// Each edge is rounded by itself. So 12 MHz, whose period is no whole picosecond, does not drift.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Clock {
    /// This many edges take exactly `span`.
    edges: u64,
    span: Time,
}

impl Clock {
    pub const fn of_period(period: Time) -> Self {
        Clock { edges: 2, span: period }
    }

    /// Its rate is taken to a thousandth of a hertz.
    #[cfg(feature = "prelude")]
    pub fn of_hertz(hertz: f64) -> Self {
        let (millihertz, span) = ((hertz * 1e3).round() as u64, 1000 * crate::time::SECOND);
        match span % millihertz {
            0 => Self::of_period(span / millihertz),
            _ => Clock { edges: 2 * millihertz, span },
        }
    }

    pub fn period(self) -> Time {
        self.time_of(2)
    }

    #[inline]
    pub fn time_of(self, edge: u64) -> Time {
        match self.edges {
            2 => edge.saturating_mul(self.span).div_ceil(2),
            edges => (u128::from(edge) * u128::from(self.span))
                .div_ceil(edges.into())
                .try_into()
                .unwrap_or(Time::MAX),
        }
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
