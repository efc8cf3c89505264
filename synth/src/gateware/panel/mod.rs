//! The panel port, for STN modules that have row and column drivers but no controller.

mod geometry;
mod pace;
mod shifter;

pub use geometry::Geometry;

use super::axis::Axis;
use hd667xx_kit::prelude::*;
use pace::Pace;
use shifter::Shifter;

/// Shows each frame of the chip's pins once, a frame later.
///
/// Every row changes polarity from one frame to the next, also with n-line inversion, whose count
/// starts again in each frame. So gray levels are as free of DC here as on the chip's own pins.
#[macro_rules_derive(DocumentedBlock!)]
#[derive(Default)]
pub struct PanelPort {
    pub clock: Signal<In, Clock>,
    pub tick: Signal<In, bool>,
    pub new_frame: Signal<In, bool>,
    pub drive: Signal<In, bool>,
    /// The frame store's answer to `column` and `row`, three clocks later.
    pub lit: Signal<In, bool>,
    pub column: Signal<Out, Word<7>>,
    pub row: Signal<Out, Word<7>>,
    /// From bit 0: D0–D3, CL2, CL1, FLM, M, DISPOFF*.
    pub pins: Signal<Out, Word<9>>,
    last_of_run: Parameter<Word<8>>,
    pace: Pace,
    across: Axis,
    down: Axis,
    shifter: Shifter,
    top: DFF<bool>,
    lower: DFF<bool>,
    at_top: DFF<bool>,
    frame_polarity: DFF<bool>,
    row_polarity: DFF<bool>,
    run: DFF<Word<8>>,
    /// Whether the picture covers each dot that is on its way from the store.
    covered: DFF<Word<3>>,
    dot: DFF<bool>,
}

impl PanelPort {
    pub fn new(geometry: &Geometry, divisor: u32) -> Self {
        Self {
            last_of_run: number(geometry.panel.inversion_rows.unwrap_or(geometry.down.places) - 1),
            pace: Pace::new(geometry.down.places, divisor),
            across: Axis::new(geometry.across),
            down: Axis::new(geometry.down),
            shifter: Shifter::new(geometry),
            ..Default::default()
        }
    }
}

impl Logic for PanelPort {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, top, lower, at_top, frame_polarity, row_polarity, run, dot);
        clock!(self, clock, pace, across, down, shifter, covered);
        self.pace.tick.next = self.tick.val();
        self.pace.new_frame.next = self.new_frame.val();
        self.pace.drive.next = self.drive.val();
        self.column.next = self.across.pin.val();
        self.row.next = self.down.pin.val();

        self.top.d.next =
            self.pace.start.val() || (self.pace.next_row.val() && self.down.last.val());
        self.lower.d.next = self.pace.next_row.val() && !self.down.last.val();
        if self.top.q.val() {
            self.at_top.d.next = true;
            self.frame_polarity.d.next = !self.frame_polarity.q.val();
            self.row_polarity.d.next = !self.frame_polarity.q.val();
            self.run.d.next = 0.into();
        } else if self.lower.q.val() {
            self.at_top.d.next = false;
            self.run.d.next = self.run.q.val() + 1;
            if self.run.q.val() == self.last_of_run.val() {
                self.run.d.next = 0.into();
                self.row_polarity.d.next = !self.row_polarity.q.val();
            }
        }
        self.down.restart.next = self.top.q.val();
        self.down.step.next = self.lower.q.val();
        self.across.restart.next = self.top.q.val() || self.lower.q.val();
        self.across.step.next = self.shifter.next_dot.val();
        self.covered.d.next = (self.covered.q.val() << 1)
            .replace_bit(0, self.across.covered.val() && self.down.covered.val());
        self.dot.d.next = self.lit.val() && self.covered.q.val().get_bit(2);

        self.shifter.restart.next = self.pace.start.val();
        self.shifter.begin_row.next = self.top.q.val() || self.lower.q.val();
        self.shifter.is_top_row.next = self.at_top.q.val();
        self.shifter.polarity.next = self.row_polarity.q.val();
        self.shifter.dot.next = self.dot.q.val();
        self.pins.next =
            bit_cast::<9, 8>(self.shifter.pins.val()).replace_bit(8, self.pace.display_on.val());
    }
}
