//! Stage 0 of the dot pipeline.

use hd667xx_chips::Spec;
use hd667xx_kit::prelude::*;

/// Stage 0 of the dot pipeline: walks a row's cells and their dots, from where horizontal scroll
/// says (HD66724 table 25).
#[macro_rules_derive(DocumentedBlock!)]
#[derive(Default)]
pub struct Columns {
    pub clock: Signal<In, Clock>,
    /// Begins a row.
    pub start: Signal<In, bool>,
    /// Drops the row.
    pub stop: Signal<In, bool>,
    /// SQ if the row scrolls, else 0.
    pub scroll: Signal<In, Word<3>>,
    /// The row is one of the HD66704's segment rows, with four dots to a byte.
    pub segment_row: Signal<In, bool>,
    /// The two indices are those of a dot.
    pub valid: Signal<Out, bool>,
    /// The cell in the row.
    pub cell_index: Signal<Out, Word<5>>,
    /// The dot in the cell.
    pub dot_index: Signal<Out, Word<3>>,
    last_column: Parameter<Word<7>>,
    last_dot: Parameter<Word<3>>,
    running: DFF<bool>,
    /// Dots since the start.
    column: DFF<Word<7>>,
    cell_now: DFF<Word<5>>,
    dot: DFF<Word<3>>,
    cell_ends: Signal<Local, bool>,
}

impl Columns {
    pub fn new(spec: &Spec) -> Self {
        // Without text, any cell that divides the row will do.
        let cell_width = if spec.has_text() { spec.cell_width } else { 8 };
        Self {
            last_column: number(spec.segments - 1),
            last_dot: number(cell_width - 1),
            ..Default::default()
        }
    }
}

impl Logic for Columns {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, running, column, cell_now, dot);
        if self.segment_row.val() {
            self.cell_ends.next = self.dot.q.val() == 3;
        } else {
            self.cell_ends.next = self.dot.q.val() == self.last_dot.val();
        }
        if self.start.val() {
            self.running.d.next = true;
            self.column.d.next = 0.into();
            self.cell_now.d.next = bit_cast::<5, 2>(self.scroll.val().get_bits::<2>(1));
            if self.scroll.val().get_bit(0) {
                self.dot.d.next = 3.into();
            } else {
                self.dot.d.next = 0.into();
            }
        } else if self.running.q.val() {
            self.running.d.next = self.column.q.val() != self.last_column.val();
            self.column.d.next = self.column.q.val() + 1;
            if self.cell_ends.val() {
                self.cell_now.d.next = self.cell_now.q.val() + 1;
                self.dot.d.next = 0.into();
            } else {
                self.dot.d.next = self.dot.q.val() + 1;
            }
        }
        if self.stop.val() {
            self.running.d.next = false;
        }
        self.valid.next = self.running.q.val();
        self.cell_index.next = self.cell_now.q.val();
        self.dot_index.next = self.dot.q.val();
    }
}
