//! The protocol's CRC, a bit a clock.

use crate::protocol::CRC;
use hd667xx_kit::prelude::*;

/// `sum` is right nine clocks after `add`.
#[macro_rules_derive(DocumentedBlock!)]
#[derive(Default)]
pub struct Checksum {
    pub clock: Signal<In, Clock>,
    pub restart: Signal<In, bool>,
    pub add: Signal<In, bool>,
    pub value: Signal<In, Word<8>>,
    pub sum: Signal<Out, Word<16>>,
    polynomial: Parameter<Word<16>>,
    seed: Parameter<Word<16>>,
    remainder: DFF<Word<16>>,
    shift: DFF<Word<8>>,
    /// A 1 for each bit to come.
    pending: DFF<Word<8>>,
}

impl Checksum {
    pub fn new() -> Self {
        Self {
            polynomial: number(CRC.algorithm.poly),
            seed: number(CRC.algorithm.init),
            ..Default::default()
        }
    }
}

impl Logic for Checksum {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, remainder, shift, pending);
        self.shift.d.next = self.shift.q.val() << 1;
        self.pending.d.next = self.pending.q.val() << 1;
        if self.add.val() {
            self.shift.d.next = self.value.val();
            self.pending.d.next = 0xFF.into();
        }
        if self.restart.val() {
            self.remainder.d.next = self.seed.val();
        } else if self.pending.q.val().get_bit(7) {
            if self.remainder.q.val().get_bit(15) ^ self.shift.q.val().get_bit(7) {
                self.remainder.d.next = (self.remainder.q.val() << 1) ^ self.polynomial.val();
            } else {
                self.remainder.d.next = self.remainder.q.val() << 1;
            }
        }
        self.sum.next = self.remainder.q.val();
    }
}
