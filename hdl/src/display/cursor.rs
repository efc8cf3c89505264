//! Stages 8 and 9 of a dot-matrix row: the cursors (HD66726 "Cursor Control" and "Line-cursor
//! Display").

use crate::kit::*;
use hd667xx_chips::{Field, Spec};

#[macro_rules_derive(Step!)]
#[derive(LogicBlock, Default)]
pub struct Cursor {
    pub clock: Signal<In, Clock>,
    pub enable: Signal<In, bool>,
    /// The row shows text, and the address counter points into DDRAM.
    pub shown: Signal<In, bool>,
    pub address: Signal<In, Word<7>>,
    pub line: Signal<In, Word<4>>,
    pub raster: Signal<In, Word<3>>,
    pub cell_index: Signal<In, Word<5>>,
    pub lc: Signal<In, bool>,
    pub c: Signal<In, bool>,
    pub b: Signal<In, bool>,
    pub black_white: Signal<In, bool>,
    pub blink: Signal<In, bool>,
    pub lit_7: Signal<In, bool>,
    pub lit_9: Signal<Out, bool>,
    /// The HD66704 has 32 addresses to a line, and its line cursor blinks to black.
    long_lines: Parameter<bool>,
    on_line: DFF<bool>,
    underline: DFF<bool>,
    /// At stages 1–6: the dot is in the cursor's column of cells.
    in_cell: DFF<Word<6>>,
    marked_7: DFF<bool>,
    marked_8: DFF<bool>,
    filled_8: DFF<bool>,
    result_9: DFF<bool>,
    cell_matches: Signal<Local, bool>,
    _activity: Activity,
}

impl Cursor {
    pub fn new(spec: &Spec) -> Self {
        Self { long_lines: spec.has(Field::Sb).into(), ..Default::default() }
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
                    && self.line.val().get_bits::<2>(0) == self.address.val().get_bits::<2>(5);
            } else {
                self.on_line.d.next = self.shown.val()
                    && self.line.val().get_bits::<3>(0) == self.address.val().get_bits::<3>(4);
            }
            self.underline.d.next = self.c.val() && self.raster.val().all();
            self.in_cell.d.next =
                (self.in_cell.q.val() << 1).replace_bit(0, self.cell_matches.val());
            self.marked_7.d.next =
                self.on_line.q.val() && (self.lc.val() || self.in_cell.q.val().get_bit(5));

            self.marked_8.d.next = self.marked_7.q.val();
            if self.marked_7.q.val() && self.b.val() && self.blink.val() {
                self.filled_8.d.next = !self.lc.val() || self.long_lines.val();
            } else {
                self.filled_8.d.next =
                    self.lit_7.val() || (self.marked_7.q.val() && self.underline.q.val());
            }

            self.result_9.d.next = self.filled_8.q.val()
                ^ (self.marked_8.q.val()
                    && self.black_white.val()
                    && (self.lc.val() || self.blink.val()));
        }
        self.lit_9.next = self.result_9.q.val();
    }
}
