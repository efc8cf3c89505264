//! A panel's column and row drivers, which panic where real ones would misread or suffer.

use hd667xx_synth::Panel;
use hd667xx_waveforms::time::{NS, Time};

const CL2: u16 = 1 << 4;
const CL1: u16 = 1 << 5;
const FLM: u16 = 1 << 6;
const M: u16 = 1 << 7;
pub const DISPLAY_ON: u16 = 1 << 8;
const AROUND_CL1: Time = 500 * NS;

/// A frame that the glass showed from its first row to its last.
#[derive(Clone, Debug, Default)]
pub struct PanelFrame {
    pub start: Time,
    pub rows: Vec<Vec<bool>>,
    pub polarities: Vec<bool>,
}

pub struct Drivers {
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
    open: Option<PanelFrame>,
    pub frames: Vec<PanelFrame>,
}

impl Drivers {
    pub fn new(panel: Panel, shift_hz: f64) -> Self {
        // A row driver powers up with anything in it.
        let (columns, selected) = (vec![true; panel.width], vec![true; panel.height]);
        let cycle = (1e12 / shift_hz) as Time;
        Drivers {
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
            open: None,
            frames: Vec::new(),
        }
    }

    pub fn is_on(&self) -> bool {
        self.pins & DISPLAY_ON != 0
    }

    /// The glass must not be on with a row held for longer than the others.
    pub fn check_running(&self, time: Time) {
        let overdue = self
            .latched
            .zip(self.row_time)
            .is_none_or(|(latched, row)| time - latched > row + row / 50);
        assert!(
            !self.is_on() || !overdue,
            "the glass is on at {time} ps while the scan stands still"
        );
    }

    pub fn feed(&mut self, time: Time, pins: u16) {
        self.check_running(time);
        let changed = std::mem::replace(&mut self.pins, pins) ^ pins;
        if changed & 0xF != 0 {
            assert!(
                time - self.cl2_changed >= self.cycle / 4,
                "data changed too soon after CL2 fell"
            );
            self.data_changed = time;
        }
        if changed & CL2 != 0 {
            assert!(
                pins & CL1 == 0 && time - self.cl1_changed >= AROUND_CL1,
                "CL2 moved too close after CL1"
            );
            assert!(time - self.cl2_changed >= self.cycle / 2, "CL2 is too fast");
            self.cl2_changed = time;
            if pins & CL2 == 0 {
                assert!(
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
        assert!(changed & M == 0 || latches, "M changed, and not as CL1 fell");
        assert!(changed & FLM == 0 || (pins | changed) & CL1 == 0, "FLM changed during CL1");
        if changed & CL1 != 0 {
            assert!(
                pins & CL2 == 0 && time - self.cl2_changed >= AROUND_CL1,
                "CL1 moved too close after CL2"
            );
            self.cl1_changed = time;
        }
        if latches {
            self.latch(time);
        }
        if !self.is_on() {
            self.open = None;
        }
        assert!(
            !self.is_on() || self.selected.iter().filter(|&&row| row).count() == 1,
            "the glass is on without exactly one row selected"
        );
    }

    fn latch(&mut self, time: Time) {
        let row_time = self.latched.replace(time).map(|latched| time - latched);
        if let Some((now, before)) =
            row_time.zip(std::mem::replace(&mut self.row_time, row_time)).filter(|_| self.is_on())
        {
            assert!(now.abs_diff(before) <= 100 * NS, "rows of {before} and {now} ps");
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
        self.frames.extend(self.open.take_if(|frame| frame.rows.len() == self.panel.height));
    }
}

/// What a panel should show of a picture whose dots `is_lit` gives by common and segment pin.
pub fn expected(
    panel: &Panel,
    (segments, commons): (usize, usize),
    zoom: usize,
    is_lit: impl Fn(usize, usize) -> bool,
) -> Vec<Vec<bool>> {
    let pin = |place: usize, size: usize, pins: usize| {
        Some(place.checked_sub(size.saturating_sub(pins * zoom) / 2)? / zoom)
            .filter(|&pin| pin < pins)
    };
    let dot = |y, x| {
        pin(y, panel.height, commons)
            .zip(pin(x, panel.width, segments))
            .is_some_and(|(com, seg)| is_lit(com, seg))
    };
    (0..panel.height).map(|y| (0..panel.width).map(|x| dot(y, x)).collect()).collect()
}
