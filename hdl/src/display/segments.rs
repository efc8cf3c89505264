//! The HD66704's segment rows.

use hd667xx_kit::prelude::*;

/// Stages 7–9 of the HD66704's segment rows (its tables 6 and 7).
///
/// A segment's bit in the lower nibble shows in the lit half of the blink period, and its bit in
/// the upper nibble otherwise. That makes 01 blink, and 10 blink inversely.
#[macro_rules_derive(DocumentedBlock!)]
#[derive(Default)]
pub struct Segments {
    pub clock: Signal<In, Clock>,
    /// Moves the pipeline on.
    pub enable: Signal<In, bool>,
    pub stored_6: Signal<In, Word<8>>,
    pub dot_index_6: Signal<In, Word<3>>,
    /// SB: segments can blink.
    pub sb: Signal<In, bool>,
    pub blink: Signal<In, bool>,
    pub lit_9: Signal<Out, bool>,
    /// At stages 7–9.
    lit: DFF<Word<3>>,
    bit_index: Signal<Local, Word<3>>,
}

impl Logic for Segments {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, lit);
        self.bit_index.next =
            (self.dot_index_6.val() ^ 3).replace_bit(2, !self.sb.val() || !self.blink.val());
        if self.enable.val() {
            self.lit.d.next = (self.lit.q.val() << 1)
                .replace_bit(0, self.stored_6.val().get_bit(self.bit_index.val().index()));
        }
        self.lit_9.next = self.lit.q.val().get_bit(2);
    }
}
