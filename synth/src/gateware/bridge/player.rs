//! Plays the protocol's words on the chip's serial bus, at 500 kHz.

use crate::protocol::{KEYS, PINS, READ, WRITE};
use hd667xx_kit::prelude::*;

/// Everything happens on the microsecond.
#[macro_rules_derive(DocumentedBlock!)]
#[derive(Default)]
pub struct Player {
    pub clock: Signal<In, Clock>,
    pub ready: Signal<In, bool>,
    pub microsecond: Signal<In, bool>,
    pub offered: Signal<In, bool>,
    pub word: Signal<In, Word<16>>,
    pub sda_in: Signal<In, bool>,
    pub kst_n: Signal<In, Word<4>>,
    /// One clock each: the word has been taken; `value` has been read.
    pub taken: Signal<Out, bool>,
    pub has_read: Signal<Out, bool>,
    pub value: Signal<Out, Word<8>>,
    pub busy: Signal<Out, bool>,
    pub owns_bus: Signal<Out, bool>,
    pub reset_n: Signal<Out, bool>,
    pub cs_n: Signal<Out, bool>,
    pub scl: Signal<Out, bool>,
    pub sda: Signal<Out, bool>,
    pub kin: Signal<Out, Word<8>>,
    /// The words' high bytes.
    pins_code: Parameter<Word<8>>,
    write_code: Parameter<Word<8>>,
    read_code: Parameter<Word<8>>,
    keys_code: Parameter<Word<8>>,
    /// What kind the word is. It stands for several clocks before it is taken.
    is_pins: DFF<bool>,
    is_transfer: DFF<bool>,
    is_keys: DFF<bool>,
    taking: DFF<bool>,
    playing: DFF<bool>,
    steps: DFF<Word<15>>,
    more_steps: DFF<bool>,
    shifting: DFF<bool>,
    reading: DFF<bool>,
    finished_read: DFF<bool>,
    shift: DFF<Word<8>>,
    pins: DFF<Word<3>>,
    scl_low: DFF<bool>,
    data: DFF<bool>,
    keys: Vec<DFF<Word<8>>>,
    keys_low: DFF<Word<8>>,
    code: Signal<Local, Word<8>>,
    strobed: Signal<Local, Word<8>>,
}

impl Player {
    pub fn new() -> Self {
        let [pins_code, write_code, read_code, keys_code] =
            [PINS, WRITE, READ, KEYS].map(|word| number(word >> 8));
        Self { pins_code, write_code, read_code, keys_code, keys: several(4), ..Default::default() }
    }
}

impl Logic for Player {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(
            self,
            clock,
            taking,
            playing,
            steps,
            more_steps,
            shifting,
            reading,
            finished_read
        );
        dff_setup!(self, clock, shift, pins, scl_low, data, keys_low);
        clock!(self, clock, is_pins, is_transfer, is_keys);
        self.code.next = self.word.val().get_bits::<8>(8);
        self.is_pins.d.next = self.code.val() == self.pins_code.val();
        self.is_transfer.d.next =
            self.code.val() == self.write_code.val() || self.code.val() == self.read_code.val();
        self.is_keys.d.next = (self.code.val() & 0xFC) == self.keys_code.val();
        self.taking.d.next = self.microsecond.val() && self.offered.val() && !self.playing.q.val();
        self.more_steps.d.next = self.steps.q.val().any();
        self.finished_read.d.next = false;
        if self.taking.q.val() {
            self.playing.d.next = true;
            self.shifting.d.next = false;
            self.reading.d.next = self.code.val() == self.read_code.val();
            self.shift.d.next = self.word.val().get_bits::<8>(0);
            if self.word.val().get_bit(15) {
                self.steps.d.next = self.word.val().get_bits::<15>(0);
            } else if self.is_transfer.q.val() {
                self.shifting.d.next = true;
                self.steps.d.next = 16.into();
            } else if self.is_pins.q.val() {
                self.pins.d.next = self.word.val().get_bits::<3>(0);
            }
        } else if self.microsecond.val() {
            if !self.more_steps.q.val() {
                self.finished_read.d.next = self.playing.q.val() && self.reading.q.val();
                self.playing.d.next = false;
            } else {
                self.steps.d.next = self.steps.q.val() - 1;
                self.scl_low.d.next = self.shifting.q.val() && !self.scl_low.q.val();
                if self.scl_low.q.val() {
                    self.shift.d.next = (self.shift.q.val() << 1).replace_bit(0, self.sda_in.val());
                } else {
                    self.data.d.next = self.shift.q.val().get_bit(7);
                }
            }
        }
        if !self.ready.val() {
            self.pins.d.next = 0.into();
            self.steps.d.next = 0.into();
            self.scl_low.d.next = false;
        }

        self.strobed.next = 0.into();
        for i in 0..4 {
            self.keys[i].clock.next = self.clock.val();
            self.keys[i].d.next = self.keys[i].q.val();
            if !self.pins.q.val().get_bit(0) {
                self.keys[i].d.next = 0.into();
            } else if self.taking.q.val()
                && self.is_keys.q.val()
                && self.code.val().get_bits::<2>(0).index() == i
            {
                self.keys[i].d.next = self.word.val().get_bits::<8>(0);
            }
            if !self.kst_n.val().get_bit(i) {
                self.strobed.next = self.strobed.val() | self.keys[i].q.val();
            }
        }
        self.keys_low.d.next = self.strobed.val();

        self.taken.next = self.taking.q.val();
        self.has_read.next = self.finished_read.q.val();
        self.value.next = self.shift.q.val();
        self.busy.next = self.playing.q.val();
        self.owns_bus.next = self.pins.q.val().get_bit(0);
        self.reset_n.next = self.pins.q.val().get_bit(1);
        self.cs_n.next = self.pins.q.val().get_bit(2);
        self.scl.next = !self.scl_low.q.val();
        self.sda.next = self.data.q.val();
        self.kin.next = !self.keys_low.q.val();
    }
}
