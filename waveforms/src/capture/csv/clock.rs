//! How a table tells the time.

use crate::capture::names::key;
use crate::capture::number::{Rate, date, decimal, unit_power};

/// What a column's title says that it counts.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Title {
    /// Time, with the power of ten that makes picoseconds if it names a unit.
    Time(Option<i32>),
    Samples,
}

impl Title {
    pub fn parse(title: &str) -> Option<Title> {
        let name = key(title);
        if ["sample", "samples", "samplenumber", "sampleindex"].contains(&&*name) {
            return Some(Title::Samples);
        }
        // A JTAG pin, and not `t_ms`.
        if title.eq_ignore_ascii_case("tms") {
            return None;
        }
        let bracketed = || Some(title.strip_suffix([']', ')'])?.rsplit_once(['[', '('])?.1);
        let unit = ["timestamp", "timein", "time", "t"]
            .iter()
            .find_map(|word| name.strip_prefix(word))
            .or_else(bracketed)
            .or((name.ends_with("seconds") || ["micros", "millis"].contains(&&*name))
                .then_some(&name))?;
        match unit {
            "" => Some(Title::Time(None)),
            _ => unit_power(unit).map(|power| Title::Time(Some(power))),
        }
    }
}

/// Turns the time column into picoseconds.
#[derive(Clone, Copy)]
pub enum Clock {
    /// Decimal numbers, with the power of ten that makes picoseconds.
    Decimal(i32),
    /// Decimal numbers, of which 1 is this many femtoseconds.
    Steps(u64),
    Date,
    /// A count that goes up by `step` with each sample.
    Counter {
        rate: Rate,
        step: i128,
    },
    /// No column: each row is a sample.
    Rows(Rate),
}

impl Clock {
    /// The clock of sigrok's time column, which starts with `first`.
    pub fn sigrok(rate: Rate, first: &[u8]) -> Clock {
        // Its unit is the largest that is no longer than a sample.
        let digits = (0..12).step_by(3).find(|&n| 10f64.powi(n) >= rate.hertz()).unwrap_or(12);
        let step = (10f64.powi(digits) / rate.hertz()) as i128;
        // libsigrok 0.5 adds up a truncated period, so that 24 MHz goes 41, 82, 123 ns.
        if decimal(first, 0) == Some(step) {
            Clock::Counter { rate, step }
        } else {
            Clock::Decimal(12 - digits)
        }
    }

    #[inline]
    pub fn time(self, cell: &[u8]) -> Option<i128> {
        match self {
            Clock::Decimal(power) => decimal(cell, power),
            Clock::Steps(unit) => {
                Some(decimal(cell, 12)?.checked_mul(unit.into())? / 10i128.pow(15))
            }
            Clock::Date => date(cell),
            Clock::Counter { rate, step } => {
                Some(rate.time_of((decimal(cell, 0)? / step).try_into().ok()?))
            }
            Clock::Rows(_) => None,
        }
    }
}
