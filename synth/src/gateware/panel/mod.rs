//! The panel port, for STN modules that have row and column drivers but no controller.

mod axis;
mod geometry;
mod pace;
mod shifter;
mod store;

pub use geometry::Geometry;

use axis::Axis;
use hd667xx_kit::prelude::*;
use pace::Pace;
use shifter::Shifter;
use store::FrameStore;

/// Shows each frame of the chip's pins once, a frame later.
///
/// Every row changes polarity from one frame to the next, also with n-line inversion, whose count
/// starts again in each frame. So gray levels are as free of DC here as on the chip's own pins.
#[macro_rules_derive(DocumentedBlock!)]
#[derive(Default)]
pub struct PanelPort<const S: usize, const C: usize> {
    pub clock: Signal<In, Clock>,
    pub tick: Signal<In, bool>,
    pub seg: Signal<In, Bits<S>>,
    pub com: Signal<In, Bits<C>>,
    pub frame: Signal<In, bool>,
    pub drive: Signal<In, bool>,
    /// From bit 0: D0–D3, CL2, CL1, FLM, M, DISPOFF*.
    pub pins: Signal<Out, Word<9>>,
    last_of_run: Parameter<Word<8>>,
    pace: Pace,
    store: FrameStore<S, C>,
    across: Axis,
    down: Axis,
    shifter: Shifter,
    top: DFF<bool>,
    lower: DFF<bool>,
    at_top: DFF<bool>,
    frame_polarity: DFF<bool>,
    row_polarity: DFF<bool>,
    run: DFF<Word<8>>,
    dot: DFF<bool>,
}

impl<const S: usize, const C: usize> PanelPort<S, C> {
    pub fn new(geometry: &Geometry, divisor: u32) -> Self {
        Self {
            last_of_run: number(geometry.panel.inversion_rows.unwrap_or(geometry.down.panel) - 1),
            pace: Pace::new(geometry.down.panel, divisor),
            store: FrameStore::new(),
            across: Axis::new(geometry.across, geometry.zoom),
            down: Axis::new(geometry.down, geometry.zoom),
            shifter: Shifter::new(geometry),
            ..Default::default()
        }
    }
}

impl<const S: usize, const C: usize> Logic for PanelPort<S, C> {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, top, lower, at_top, frame_polarity, row_polarity, run, dot);
        clock!(self, clock, pace, store, across, down, shifter);
        self.pace.tick.next = self.tick.val();
        self.pace.frame.next = self.frame.val();
        self.pace.drive.next = self.drive.val();
        self.store.tick.next = self.tick.val();
        self.store.seg.next = self.seg.val();
        self.store.com.next = self.com.val();
        self.store.frame.next = self.frame.val();
        self.store.swap.next = self.pace.new_frame.val();
        self.store.column.next = self.across.pin.val();
        self.store.row.next = self.down.pin.val();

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
        self.dot.d.next =
            self.store.lit.val() && self.across.covered.val() && self.down.covered.val();

        self.shifter.restart.next = self.pace.start.val();
        self.shifter.begin_row.next = self.top.q.val() || self.lower.q.val();
        self.shifter.is_top_row.next = self.at_top.q.val();
        self.shifter.polarity.next = self.row_polarity.q.val();
        self.shifter.dot.next = self.dot.q.val();
        self.shifter.is_last_dot.next = self.across.last.val();
        self.pins.next =
            bit_cast::<9, 8>(self.shifter.pins.val()).replace_bit(8, self.pace.display_on.val());
    }
}
