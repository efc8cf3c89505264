//! The place in RAM of each row.

use super::rows::RowStart;
use crate::control::Scroll;
use hd667xx_chips::Spec;
use hd667xx_kit::prelude::*;

bundle! {
    /// The line of RAM that a row shows, and the raster row within it.
    pub struct RamRow {
        line: Word<4>,
        raster: Word<3>,
    }
}

/// Which line and raster row of RAM a dot-matrix row shows: vertical scroll, fixed lines and double
/// height (HD66726 tables 5 and 41; HD66741 "partial smooth scroll").
#[macro_rules_derive(DocumentedBlock!)]
#[derive(Default)]
pub struct SourceRow {
    pub clock: Signal<In, Clock>,
    pub start: RowStart<In>,
    /// GR: graphics, and not text.
    pub gr: Signal<In, bool>,
    pub scroll: Scroll<In>,
    pub row: RamRow<Out>,
    last_text_line: Parameter<Word<4>>,
    last_graphics_line: Parameter<Word<4>>,
    line_now: DFF<Word<4>>,
    raster_now: DFF<Word<3>>,
    /// The raster row is being shown for the second time.
    repeated: DFF<bool>,
    /// The line is one of those at the top that do not scroll.
    fixed: DFF<bool>,
    /// The first line that scrolls.
    start_line: DFF<Word<4>>,
    /// The line has double height.
    doubled: DFF<bool>,
    at_last_line: DFF<bool>,
    at_last_fixed: DFF<bool>,
    /// Goes to the start of the scrolled part.
    restart: DFF<bool>,
    next_line: DFF<bool>,
    last_line: Signal<Local, Word<4>>,
    /// By line: it has double height.
    heights: Signal<Local, Word<16>>,
    following: Signal<Local, Word<4>>,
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
        if self.scroll.sn.val() > self.last_line.val() {
            self.start_line.d.next = 0.into();
        } else {
            self.start_line.d.next = self.scroll.sn.val();
        }
        self.heights.next = bit_cast::<16, 10>(self.scroll.dl.val());
        self.following.next = self.line_now.q.val() + 1;
        self.doubled.d.next = self.heights.val().get_bit(self.line_now.q.val().index());
        self.at_last_line.d.next = self.line_now.q.val() >= self.last_line.val();
        self.at_last_fixed.d.next =
            self.fixed.q.val() && self.following.val() >= bit_cast::<4, 2>(self.scroll.ps.val());

        self.restart.d.next = self.start.new_frame.val() && !self.scroll.ps.val().any();
        self.next_line.d.next = false;
        if self.start.new_frame.val() {
            self.repeated.d.next = false;
            self.fixed.d.next = self.scroll.ps.val().any();
            self.line_now.d.next = 0.into();
            self.raster_now.d.next = 0.into();
        } else if self.start.next_row.val() {
            self.repeated.d.next = self.doubled.q.val() && !self.repeated.q.val();
            if !self.doubled.q.val() || self.repeated.q.val() {
                self.raster_now.d.next = self.raster_now.q.val() + 1;
                self.restart.d.next = self.raster_now.q.val().all() && self.at_last_fixed.q.val();
                self.next_line.d.next = self.raster_now.q.val().all();
            }
        } else if self.restart.q.val() {
            self.fixed.d.next = false;
            self.line_now.d.next = self.start_line.q.val();
            self.raster_now.d.next = self.scroll.sl.val();
        } else if self.next_line.q.val() {
            if self.at_last_line.q.val() {
                self.line_now.d.next = bit_cast::<4, 2>(self.scroll.ps.val());
            } else {
                self.line_now.d.next = self.following.val();
            }
        }

        self.row.line.next = self.line_now.q.val();
        self.row.raster.next = self.raster_now.q.val();
    }
}
