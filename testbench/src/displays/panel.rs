//! A panel's column and row drivers.

use hd667xx_synth::Panel;
use hd667xx_waveforms::time::{NS, Time, duration};

const CL2: u16 = 1 << 4;
const CL1: u16 = 1 << 5;
const FLM: u16 = 1 << 6;
const M: u16 = 1 << 7;
const DISPLAY_ON: u16 = 1 << 8;
const AROUND_CL1: Time = 500 * NS;

/// A frame that the glass showed from its first row to its last.
#[derive(Clone, Debug, Default)]
pub struct PanelFrame {
    /// When its first row was latched.
    pub start: Time,
    /// Whether each dot was lit, from the top left.
    pub rows: Vec<Vec<bool>>,
    /// M in each row.
    pub polarities: Vec<bool>,
}

/// The drivers of an STN panel. They give an error where real ones would misread, or the glass suffer.
pub struct PanelDrivers {
    /// By how much one row may be longer than the next.
    pub jitter: Time,
    panel: Panel,
    /// The shortest cycle of CL2.
    cycle: Time,
    pins: u16,
    columns: Vec<bool>,
    /// The row driver's shift register.
    selected: Vec<bool>,
    data_changed: Time,
    cl2_changed: Time,
    cl1_changed: Time,
    latched: Option<Time>,
    row_time: Option<Time>,
    /// M in the last row, and for how many rows before that it was the same.
    polarity: bool,
    rows_alike: usize,
    open: Option<PanelFrame>,
    /// Those that have been shown so far.
    pub frames: Vec<PanelFrame>,
}

impl PanelDrivers {
    /// Drivers that have just got their supply, and take a CL2 of up to `shift_hz`.
    pub fn new(panel: Panel, shift_hz: f64) -> Self {
        // A row driver powers up with anything in it.
        let (columns, selected) = (vec![true; panel.width], vec![true; panel.height]);
        let cycle = (1e12 / shift_hz) as Time;
        PanelDrivers {
            jitter: 100 * NS,
            panel,
            cycle,
            pins: 0,
            columns,
            selected,
            data_changed: 0,
            cl2_changed: 0,
            cl1_changed: 0,
            latched: None,
            row_time: None,
            polarity: false,
            rows_alike: 0,
            open: None,
            frames: Vec::new(),
        }
    }

    /// Whether DISPOFF* is high.
    pub fn is_on(&self) -> bool {
        self.pins & DISPLAY_ON != 0
    }

    /// The glass must not be on with a row held for longer than the others.
    pub fn check_running(&self, time: Time) -> Result<(), String> {
        let overdue = self
            .latched
            .zip(self.row_time)
            .is_none_or(|(latched, row)| time - latched > row + row / 50);
        require!(!self.is_on() || !overdue, "the glass is on while the scan stands still");
        Ok(())
    }

    /// Takes the pins at each change. From bit 0 they are D0–D3, CL2, CL1, FLM, M and DISPOFF*.
    pub fn feed(&mut self, time: Time, pins: u16) -> Result<(), String> {
        self.check_running(time)?;
        let changed = std::mem::replace(&mut self.pins, pins) ^ pins;
        if changed & 0xF != 0 {
            require!(
                time - self.cl2_changed >= self.cycle / 4,
                "data changed too soon after CL2 fell"
            );
            self.data_changed = time;
        }
        if changed & CL2 != 0 {
            require!(
                pins & CL1 == 0 && time - self.cl1_changed >= AROUND_CL1,
                "CL2 moved too close after CL1"
            );
            require!(time - self.cl2_changed >= self.cycle / 2, "CL2 is too fast");
            self.cl2_changed = time;
            if pins & CL2 == 0 {
                require!(
                    time - self.data_changed >= self.cycle / 4,
                    "data changed too close before CL2 fell"
                );
                let bits = self.panel.data_bits;
                self.columns.drain(..bits);
                self.columns.extend((0..bits).map(|dot| {
                    pins >> if self.panel.d0_leftmost { dot } else { bits - 1 - dot } & 1 != 0
                }));
            }
        }
        let latches = changed & CL1 != 0 && pins & CL1 == 0;
        require!(changed & M == 0 || latches, "M changed, and not as CL1 fell");
        require!(changed & FLM == 0 || (pins | changed) & CL1 == 0, "FLM changed during CL1");
        if changed & CL1 != 0 {
            require!(
                pins & CL2 == 0 && time - self.cl2_changed >= AROUND_CL1,
                "CL1 moved too close after CL2"
            );
            self.cl1_changed = time;
        }
        if latches {
            self.latch(time)?;
        }
        if !self.is_on() {
            self.open = None;
        }
        require!(
            !self.is_on() || self.selected.iter().filter(|&&row| row).count() == 1,
            "the glass is on without exactly one row selected"
        );
        Ok(())
    }

    fn latch(&mut self, time: Time) -> Result<(), String> {
        let row_time = self.latched.replace(time).map(|latched| time - latched);
        if let Some((now, before)) =
            row_time.zip(std::mem::replace(&mut self.row_time, row_time)).filter(|_| self.is_on())
        {
            require!(
                now.abs_diff(before) <= self.jitter,
                "rows of {} and {}",
                duration(before),
                duration(now)
            );
        }
        self.selected.rotate_right(1);
        self.selected[0] = self.pins & FLM != 0;
        if self.selected[0] {
            self.open = Some(PanelFrame { start: time, ..PanelFrame::default() });
        }
        if let Some(frame) = &mut self.open {
            frame.rows.push(self.columns.clone());
            frame.polarities.push(self.pins & M != 0);
        }
        let polarity = self.pins & M != 0;
        let is_same = std::mem::replace(&mut self.polarity, polarity) == polarity;
        self.rows_alike = if is_same && self.is_on() { self.rows_alike + 1 } else { 0 };
        require!(
            self.rows_alike <= self.panel.height * 3 / 2,
            "M stands still, which puts DC on the glass"
        );
        self.frames.extend(self.open.take_if(|frame| frame.rows.len() == self.panel.height));
        Ok(())
    }
}
