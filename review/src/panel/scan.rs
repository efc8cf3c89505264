//! Turns the pins into rows, as a module's column drivers do.

use hd667xx_waveforms::capture::PanelPins;
use hd667xx_waveforms::time::{SECOND, Time};

/// The widest row that is kept, in dots.
pub const WIDEST: usize = 4096;

/// A fall of CL1. It ends the time of one row on the glass, and starts the next one's.
pub struct Latch {
    pub time: Time,
    pub flm: bool,
    /// DISPOFF* is high as the new row starts.
    pub is_on: bool,
    /// The new row, from the left, and the CL2 pulses that brought it.
    pub dots: Vec<bool>,
    pub pulses: usize,
    /// How long the row before was on the glass, if DISPOFF* was high for all of that.
    pub shown_for: Option<Time>,
    /// The mean polarity of the row before, from -1 to 1.
    pub polarity: f32,
}

/// What the pins have done so far.
#[derive(Default)]
pub struct Activity {
    pub cl1_falls: u64,
    pub cl2_falls: u64,
    /// The CL1 falls with FLM high.
    pub first_rows: u64,
    pub flm_was_high: bool,
    pub was_on: bool,
    /// The data lines that CL2 has found high, and those that it has found low.
    pub high_lines: u8,
    pub low_lines: u8,
    /// Within the last row that had several pulses.
    pub cl2_hz: Option<f64>,
}

#[derive(Default)]
pub struct Scan {
    /// The masks of the data lines, from the left.
    order: &'static [u8],
    pub pins: PanelPins,
    pub activity: Activity,
    dots: Vec<bool>,
    pulses: usize,
    first_pulse: Time,
    last_pulse: Time,
    /// The last fall of CL1, unless DISPOFF* has been low since.
    shown_since: Option<Time>,
    /// For how long M has been high since CL1 fell.
    positive: Time,
}

impl Scan {
    pub fn new(order: &'static [u8]) -> Self {
        Scan { order, ..Scan::default() }
    }

    /// A clock takes the levels from before its edge, so a hold time of 0 is enough.
    pub fn feed(&mut self, pins: PanelPins) -> Option<Latch> {
        let (before, time) = (std::mem::replace(&mut self.pins, pins), pins.time);
        let activity = &mut self.activity;
        activity.flm_was_high |= pins.flm;
        activity.was_on |= pins.is_on;
        self.positive += if before.m { time - before.time } else { 0 };
        if (before.cl2, pins.cl2) == (Some(true), Some(false)) {
            activity.cl2_falls += 1;
            activity.high_lines |= before.data;
            activity.low_lines |= !before.data;
            if self.pulses == 0 {
                self.first_pulse = time;
            }
            (self.pulses, self.last_pulse) = (self.pulses + 1, time);
            if self.dots.len() <= WIDEST {
                self.dots.extend(self.order.iter().map(|line| before.data & line != 0));
            }
        }
        let latch = ((before.cl1, pins.cl1) == (Some(true), Some(false)))
            .then(|| self.latch(time, before.flm));
        self.shown_since = self.shown_since.filter(|_| pins.is_on);
        latch
    }

    fn latch(&mut self, time: Time, flm: bool) -> Latch {
        self.activity.cl1_falls += 1;
        self.activity.first_rows += u64::from(flm);
        let pulses = std::mem::take(&mut self.pulses);
        if pulses > 1 {
            let burst = (self.last_pulse - self.first_pulse) as f64 / SECOND as f64;
            self.activity.cl2_hz = Some((pulses - 1) as f64 / burst);
        }
        let shown_for = self.shown_since.replace(time).map(|since| time - since);
        let positive = std::mem::take(&mut self.positive) as f32;
        let polarity = shown_for.map_or(0.0, |whole| 2.0 * positive / whole as f32 - 1.0);
        let (is_on, dots) = (self.pins.is_on, std::mem::take(&mut self.dots));
        Latch { time, flm, is_on, dots, pulses, shown_for, polarity }
    }
}
