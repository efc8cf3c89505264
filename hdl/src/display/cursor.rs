//! The cursors.

use super::source::RamRow;
use crate::control::CursorStyle;
use hd667xx_chips::Spec;
use hd667xx_kit::prelude::*;

/// Stages 8 and 9 of a dot-matrix row: the cursors (HD66726 "Cursor Control" and "Line-cursor
/// Display").
#[macro_rules_derive(DocumentedBlock!)]
#[derive(Default)]
pub struct Cursor {
    pub clock: Signal<In, Clock>,
    /// Moves the pipeline on.
    pub enable: Signal<In, bool>,
    /// The row shows text, and the address counter points into DDRAM.
    pub shown: Signal<In, bool>,
    /// The address counter.
    pub address: Signal<In, Word<7>>,
    pub row: RamRow<In>,
    /// The dot's cell, at stage 0.
    pub cell_index: Signal<In, Word<5>>,
    pub style: CursorStyle<In>,
    /// The half of the blink period in which the cursor shows.
    pub blink: Signal<In, bool>,
    /// The dot without a cursor.
    pub lit_7: Signal<In, bool>,
    /// The dot with it.
    pub lit_9: Signal<Out, bool>,
    /// DDRAM has 32 addresses to a line, and not 16.
    long_lines: Parameter<bool>,
    line_blinks_black: Parameter<bool>,
    /// The row is in the cursor's line.
    on_line: DFF<bool>,
    /// The row is that of the underline cursor.
    underline: DFF<bool>,
    /// At stages 1–6: the dot is in the cursor's column of cells.
    in_cell: DFF<Word<6>>,
    /// The dot is under the cursor.
    marked_7: DFF<bool>,
    marked_8: DFF<bool>,
    filled_8: DFF<bool>,
    result_9: DFF<bool>,
    cell_matches: Signal<Local, bool>,
}

impl Cursor {
    pub fn new(spec: &Spec) -> Self {
        Self {
            long_lines: (spec.text_stride == 32).into(),
            line_blinks_black: spec.line_cursor_blinks_black.into(),
            ..Default::default()
        }
    }
}

impl Logic for Cursor {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(
            self, clock, on_line, underline, in_cell, marked_7, marked_8, filled_8, result_9
        );
        if self.long_lines.val() {
            self.cell_matches.next = self.cell_index.val() == self.address.val().get_bits::<5>(0);
        } else {
            self.cell_matches.next =
                self.cell_index.val().get_bits::<4>(0) == self.address.val().get_bits::<4>(0);
        }
        if self.enable.val() {
            if self.long_lines.val() {
                self.on_line.d.next = self.shown.val()
                    && self.row.line.val().get_bits::<2>(0) == self.address.val().get_bits::<2>(5);
            } else {
                self.on_line.d.next = self.shown.val()
                    && self.row.line.val().get_bits::<3>(0) == self.address.val().get_bits::<3>(4);
            }
            self.underline.d.next = self.style.c.val() && self.row.raster.val().all();
            self.in_cell.d.next =
                (self.in_cell.q.val() << 1).replace_bit(0, self.cell_matches.val());
            self.marked_7.d.next =
                self.on_line.q.val() && (self.style.lc.val() || self.in_cell.q.val().get_bit(5));

            self.marked_8.d.next = self.marked_7.q.val();
            if self.marked_7.q.val() && self.style.b.val() && self.blink.val() {
                self.filled_8.d.next = !self.style.lc.val() || self.line_blinks_black.val();
            } else {
                self.filled_8.d.next =
                    self.lit_7.val() || (self.marked_7.q.val() && self.underline.q.val());
            }

            self.result_9.d.next = self.filled_8.q.val()
                ^ (self.marked_8.q.val()
                    && self.style.black_white.val()
                    && (self.style.lc.val() || self.blink.val()));
        }
        self.lit_9.next = self.result_9.q.val();
    }
}
