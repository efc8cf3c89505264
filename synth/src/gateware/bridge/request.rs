//! Takes a request into a buffer, and says whether it is whole.

use super::checksum::Checksum;
use super::uart::UartIn;
use crate::protocol::SYNC;
use hd667xx_kit::prelude::*;

#[derive(LogicState, Clone, Copy, Debug, PartialEq)]
enum Phase {
    Listening,
    Number,
    Count,
    /// The words, and then the CRC as one more.
    HighByte,
    LowByte,
    Checking,
    /// Something was wrong. The rest is dropped until the line has been silent for 10 ms.
    Draining,
}

#[macro_rules_derive(DocumentedBlock!)]
#[derive(Default)]
pub struct Request {
    pub clock: Signal<In, Clock>,
    pub rx: Signal<In, bool>,
    /// While this is low, as in a reply, bytes are ignored.
    pub open: Signal<In, bool>,
    pub microsecond: Signal<In, bool>,
    pub index: Signal<In, Word<8>>,
    /// One clock each: a request is whole; something else came.
    pub whole: Signal<Out, bool>,
    pub broken: Signal<Out, bool>,
    pub number: Signal<Out, Word<8>>,
    pub count: Signal<Out, Word<8>>,
    /// The word at `index`, a clock later.
    pub word: Signal<Out, Word<16>>,
    sync_byte: Parameter<Word<8>>,
    uart: UartIn,
    checksum: Checksum,
    buffer: BlockRam<Word<16>, 8>,
    phase: DFF<Phase>,
    sequence_number: DFF<Word<8>>,
    words: DFF<Word<8>>,
    position: DFF<Word<8>>,
    at_end: DFF<bool>,
    high: DFF<Word<8>>,
    /// Microseconds since the last byte.
    silence: DFF<Word<14>>,
    summed: DFF<bool>,
    silent: DFF<bool>,
    sum_is_zero: DFF<bool>,
    is_whole: DFF<bool>,
    is_broken: DFF<bool>,
}

impl Request {
    pub fn new(bit_clocks: u32) -> Self {
        Self {
            sync_byte: number(SYNC),
            uart: UartIn::new(bit_clocks),
            checksum: Checksum::new(),
            ..Default::default()
        }
    }
}

impl Logic for Request {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, phase, sequence_number, words, position, at_end, high, silence);
        clock!(self, clock, uart, checksum, summed, silent, sum_is_zero, is_whole, is_broken);
        self.uart.rx.next = self.rx.val();
        self.checksum.restart.next = self.phase.q.val() == Phase::Listening;
        self.checksum.add.next = self.uart.arrived.val() && self.phase.q.val() != Phase::Listening;
        self.checksum.value.next = self.uart.value.val();
        self.buffer.write_clock.next = self.clock.val();
        self.buffer.write_enable.next =
            self.uart.arrived.val() && self.phase.q.val() == Phase::LowByte;
        self.buffer.write_address.next = self.position.q.val().to_bits();
        self.buffer.write_data.next =
            (bit_cast::<16, 8>(self.high.q.val()) << 8) | bit_cast::<16, 8>(self.uart.value.val());
        self.buffer.read_clock.next = self.clock.val();
        self.buffer.read_address.next = self.index.val().to_bits();

        if self.uart.arrived.val() || self.phase.q.val() == Phase::Listening {
            self.silence.d.next = 0.into();
        } else if self.microsecond.val() {
            self.silence.d.next = self.silence.q.val() + 1;
        }
        self.summed.d.next = self.silence.q.val().get_bit(1) && !self.uart.arrived.val();
        self.silent.d.next = self.silence.q.val() == 10000;
        self.sum_is_zero.d.next = !self.checksum.sum.val().any();
        self.at_end.d.next = self.position.q.val() == self.words.q.val();
        self.is_whole.d.next = false;
        self.is_broken.d.next = false;

        if !self.open.val() {
            self.phase.d.next = Phase::Listening;
        } else if self.uart.arrived.val() {
            self.phase.d.next = Phase::Draining;
            self.high.d.next = self.uart.value.val();
            match self.phase.q.val() {
                Phase::Listening => {
                    if self.uart.value.val() == self.sync_byte.val() {
                        self.phase.d.next = Phase::Number;
                    }
                }
                Phase::Number => {
                    self.sequence_number.d.next = self.uart.value.val();
                    self.phase.d.next = Phase::Count;
                }
                Phase::Count => {
                    self.words.d.next = self.uart.value.val();
                    self.position.d.next = 0.into();
                    self.phase.d.next = Phase::HighByte;
                }
                Phase::HighByte => self.phase.d.next = Phase::LowByte,
                Phase::LowByte => {
                    self.position.d.next = self.position.q.val() + 1;
                    if self.at_end.q.val() {
                        self.phase.d.next = Phase::Checking;
                    } else {
                        self.phase.d.next = Phase::HighByte;
                    }
                }
                _ => self.phase.d.next = Phase::Draining,
            }
        } else if self.phase.q.val() == Phase::Checking && self.summed.q.val() {
            self.is_whole.d.next = self.sum_is_zero.q.val();
            if self.sum_is_zero.q.val() {
                self.phase.d.next = Phase::Listening;
            } else {
                self.phase.d.next = Phase::Draining;
            }
        } else if self.phase.q.val() != Phase::Listening && self.silent.q.val() {
            self.is_broken.d.next = true;
            self.phase.d.next = Phase::Listening;
        }

        self.whole.next = self.is_whole.q.val();
        self.broken.next = self.is_broken.q.val();
        self.number.next = self.sequence_number.q.val();
        self.count.next = self.words.q.val();
        self.word.next = self.buffer.read_data.val();
    }
}
