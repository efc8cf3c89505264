//! How long a core may take, as far as its clocks are known.

use hd667xx_waveforms::time::{CLK_PERIOD, Time};

/// From an access until every row that reaches the pins shows it, with the testbench's own `clk`.
pub const ROW_LATENCY: Time = 200 * CLK_PERIOD;
/// The same in oscillator clocks, with any `clk`.
pub const ROW_LATENCY_CLOCKS: u32 = 13;

/// What is known of the core's two clocks.
#[derive(Clone, Copy, PartialEq)]
pub enum Clocking {
    /// Both are the testbench's own.
    Simulated,
    /// The oscillator is known, and `clk` may be any from 16 times that up.
    Captured,
    /// The oscillator is not known either, so the rows themselves must show it.
    Unknown,
}

/// How long things may take.
#[derive(Clone, Copy)]
pub struct Timing {
    pub clocking: Clocking,
    /// The oscillator's period, in picoseconds.
    pub period: f64,
}

impl Timing {
    pub fn clocks(self, clocks: u32) -> Time {
        (f64::from(clocks) * self.period).ceil() as Time
    }

    /// From an instruction until the register outputs follow: 20 `clk`.
    pub fn control_latency(self) -> Time {
        if self.clocking == Clocking::Simulated { 20 * CLK_PERIOD } else { self.clocks(2) }
    }

    pub fn row_latency(self) -> Time {
        if self.clocking == Clocking::Simulated {
            ROW_LATENCY
        } else {
            self.clocks(ROW_LATENCY_CLOCKS)
        }
    }

    /// By how much a row of this length may be off.
    pub fn slack(self, row: Time) -> Time {
        match self.clocking {
            Clocking::Simulated => CLK_PERIOD,
            Clocking::Captured => self.clocks(1) / 2 + row / 50,
            Clocking::Unknown => row / 4,
        }
    }
}
