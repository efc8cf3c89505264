//! Which line and raster row of RAM a dot-matrix row shows: vertical scroll, fixed lines and double
//! height (HD66726 tables 5 and 41; HD66741 "partial smooth scroll").

use crate::kit::*;
use hd667xx_chips::Spec;

#[macro_rules_derive(Step!)]
#[derive(LogicBlock, Default)]
pub struct SourceRow {
    pub clock: Signal<In, Clock>,
    pub new_frame: Signal<In, bool>,
    pub next_row: Signal<In, bool>,
    pub gr: Signal<In, bool>,
    pub sn: Signal<In, Word<4>>,
    pub sl: Signal<In, Word<3>>,
    pub ps: Signal<In, Word<2>>,
    pub dl: Signal<In, Word<10>>,
    pub line: Signal<Out, Word<4>>,
    pub raster: Signal<Out, Word<3>>,
    last_text_line: Parameter<Word<4>>,
    last_graphics_line: Parameter<Word<4>>,
    line_now: DFF<Word<4>>,
    raster_now: DFF<Word<3>>,
    /// The raster row is being shown for the second time.
    repeated: DFF<bool>,
    fixed: DFF<bool>,
    start_line: DFF<Word<4>>,
    doubled: DFF<bool>,
    at_last_line: DFF<bool>,
    at_last_fixed: DFF<bool>,
    restart: DFF<bool>,
    next_line: DFF<bool>,
    last_line: Signal<Local, Word<4>>,
    heights: Signal<Local, Word<16>>,
    following: Signal<Local, Word<4>>,
    _activity: Activity,
}

impl SourceRow {
    pub fn new(spec: &Spec) -> Self {
        let last =
            |lines: u16, otherwise: u16| number(if lines > 0 { lines } else { otherwise } - 1);
        Self {
            last_text_line: last(spec.text_lines, spec.graphics_lines),
            last_graphics_line: last(spec.graphics_lines, spec.text_lines),
            ..Default::default()
        }
    }
}

impl Logic for SourceRow {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, line_now, raster_now, repeated, fixed, restart, next_line);
        clock!(self, clock, start_line, doubled, at_last_line, at_last_fixed);
        if self.gr.val() {
            self.last_line.next = self.last_graphics_line.val();
        } else {
            self.last_line.next = self.last_text_line.val();
        }
        if self.sn.val() > self.last_line.val() {
            self.start_line.d.next = 0.into();
        } else {
            self.start_line.d.next = self.sn.val();
        }
        self.heights.next = bit_cast::<16, 10>(self.dl.val());
        self.following.next = self.line_now.q.val() + 1;
        self.doubled.d.next = self.heights.val().get_bit(self.line_now.q.val().index());
        self.at_last_line.d.next = self.line_now.q.val() >= self.last_line.val();
        self.at_last_fixed.d.next =
            self.fixed.q.val() && self.following.val() >= bit_cast::<4, 2>(self.ps.val());

        self.restart.d.next = self.new_frame.val() && !self.ps.val().any();
        self.next_line.d.next = false;
        if self.new_frame.val() {
            self.repeated.d.next = false;
            self.fixed.d.next = self.ps.val().any();
            self.line_now.d.next = 0.into();
            self.raster_now.d.next = 0.into();
        } else if self.next_row.val() {
            self.repeated.d.next = self.doubled.q.val() && !self.repeated.q.val();
            if !self.doubled.q.val() || self.repeated.q.val() {
                self.raster_now.d.next = self.raster_now.q.val() + 1;
                self.restart.d.next = self.raster_now.q.val().all() && self.at_last_fixed.q.val();
                self.next_line.d.next = self.raster_now.q.val().all();
            }
        } else if self.restart.q.val() {
            self.fixed.d.next = false;
            self.line_now.d.next = self.start_line.q.val();
            self.raster_now.d.next = self.sl.val();
        } else if self.next_line.q.val() {
            if self.at_last_line.q.val() {
                self.line_now.d.next = bit_cast::<4, 2>(self.ps.val());
            } else {
                self.line_now.d.next = self.following.val();
            }
        }

        self.line.next = self.line_now.q.val();
        self.raster.next = self.raster_now.q.val();
    }
}
