//! The UART: eight data bits, no parity, one stop bit.

use hd667xx_kit::prelude::*;

#[macro_rules_derive(DocumentedBlock!)]
#[derive(Default)]
pub struct UartIn {
    pub clock: Signal<In, Clock>,
    pub rx: Signal<In, bool>,
    /// One clock: `value` has arrived. A byte with a bad stop bit is dropped.
    pub arrived: Signal<Out, bool>,
    pub value: Signal<Out, Word<8>>,
    bit_clocks: Parameter<Word<7>>,
    line: Synchronizer<bool>,
    timer: DFF<Word<7>>,
    /// Counts down through the start bit, the data and the stop bit.
    bits_left: DFF<Word<4>>,
    shift: DFF<Word<8>>,
    done: DFF<bool>,
}

impl UartIn {
    pub fn new(bit_clocks: u32) -> Self {
        Self { bit_clocks: number(bit_clocks - 1), ..Default::default() }
    }
}

impl Logic for UartIn {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, timer, bits_left, shift, done);
        clock!(self, clock, line);
        self.line.pin.next = self.rx.val();
        self.done.d.next = false;
        if !self.bits_left.q.val().any() {
            self.timer.d.next = self.bit_clocks.val() >> 1;
            if self.line.earlier.val() && !self.line.now.val() {
                self.bits_left.d.next = 10.into();
            }
        } else if self.timer.q.val().any() {
            self.timer.d.next = self.timer.q.val() - 1;
        } else {
            self.timer.d.next = self.bit_clocks.val();
            self.bits_left.d.next = self.bits_left.q.val() - 1;
            if self.bits_left.q.val() == 1 {
                self.done.d.next = self.line.now.val();
            } else {
                self.shift.d.next = (self.shift.q.val() >> 1).replace_bit(7, self.line.now.val());
            }
        }
        self.arrived.next = self.done.q.val();
        self.value.next = self.shift.q.val();
    }
}

#[macro_rules_derive(DocumentedBlock!)]
#[derive(Default)]
pub struct UartOut {
    pub clock: Signal<In, Clock>,
    pub send: Signal<In, bool>,
    pub value: Signal<In, Word<8>>,
    pub tx: Signal<Out, bool>,
    pub busy: Signal<Out, bool>,
    bit_clocks: Parameter<Word<7>>,
    timer: DFF<Word<7>>,
    bits_left: DFF<Word<4>>,
    sending: DFF<bool>,
    /// Inverted, so that the line is high from power-up on.
    low_bits: DFF<Word<9>>,
}

impl UartOut {
    pub fn new(bit_clocks: u32) -> Self {
        Self { bit_clocks: number(bit_clocks - 1), ..Default::default() }
    }
}

impl Logic for UartOut {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, timer, bits_left, sending, low_bits);
        if self.send.val() {
            self.low_bits.d.next = !(bit_cast::<9, 8>(self.value.val()) << 1);
            self.timer.d.next = self.bit_clocks.val();
            self.bits_left.d.next = 9.into();
            self.sending.d.next = true;
        } else if self.timer.q.val().any() {
            self.timer.d.next = self.timer.q.val() - 1;
        } else if self.bits_left.q.val().any() {
            self.low_bits.d.next = self.low_bits.q.val() >> 1;
            self.timer.d.next = self.bit_clocks.val();
            self.bits_left.d.next = self.bits_left.q.val() - 1;
        } else {
            self.sending.d.next = false;
        }
        self.tx.next = !self.low_bits.q.val().get_bit(0);
        self.busy.next = self.sending.q.val();
    }
}
