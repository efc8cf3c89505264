//! The serial bus.

use hd667xx_kit::prelude::*;

#[derive(LogicState, Clone, Copy, Debug, PartialEq)]
enum Phase {
    StartByte,
    Writing,
    Reading,
    Ignoring,
}

/// Clock-synchronised serial transfer (HD66726 "Serial Data Transfer", tables 31 and 32).
///
/// A transfer opens with a start byte: 01110, the ID, RS and R/W. One for another chip is ignored
/// until CS* rises.
#[macro_rules_derive(DocumentedBlock!)]
#[derive(Default)]
pub struct SerialBus {
    pub clock: Signal<In, Clock>,
    /// CS* is low, in serial mode and out of reset.
    pub selected: Signal<In, bool>,
    /// The ID pin.
    pub id: Signal<In, bool>,
    pub scl: Signal<In, bool>,
    /// SCL, one sample before.
    pub scl_earlier: Signal<In, bool>,
    /// SDA, one sample before.
    pub sda_earlier: Signal<In, bool>,
    /// What a read returns.
    pub read_data: Signal<In, Word<8>>,
    /// `value` has arrived.
    pub wrote: Signal<Out, bool>,
    /// A byte past the dummies has been read completely.
    pub read: Signal<Out, bool>,
    /// RS of the start byte.
    pub rs: Signal<Out, bool>,
    pub value: Signal<Out, Word<8>>,
    /// Bytes read since the start byte, modulo 4.
    pub read_index: Signal<Out, Word<2>>,
    /// The two dummies of a read have gone out.
    pub past_dummies: Signal<Out, bool>,
    pub sda_out: Signal<Out, bool>,
    pub sda_oe: Signal<Out, bool>,
    readable: Parameter<bool>,
    phase: DFF<Phase>,
    /// The byte that is coming in or going out.
    shift: DFF<Word<8>>,
    bit_count: DFF<Word<3>>,
    /// The eighth bit has just come.
    full: DFF<bool>,
    /// RS of the start byte.
    data_register: DFF<bool>,
    byte_count: DFF<Word<2>>,
    /// Two bytes have been read.
    primed: DFF<bool>,
    sda: DFF<bool>,
    driving: DFF<bool>,
}

impl SerialBus {
    pub fn new(readable: bool) -> Self {
        Self { readable: readable.into(), ..Default::default() }
    }
}

impl Logic for SerialBus {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(
            self,
            clock,
            phase,
            shift,
            bit_count,
            full,
            data_register,
            byte_count,
            primed,
            sda,
            driving
        );
        self.full.d.next = false;
        if self.scl.val() && !self.scl_earlier.val() {
            self.shift.d.next = (self.shift.q.val() << 1).replace_bit(0, self.sda_earlier.val());
            self.bit_count.d.next = self.bit_count.q.val() + 1;
            self.full.d.next = self.bit_count.q.val().all() && self.selected.val();
        }
        if self.readable.val() && self.phase.q.val() == Phase::Reading {
            if !self.scl.val() && self.scl_earlier.val() {
                self.driving.d.next = true;
                if self.bit_count.q.val().any() {
                    self.sda.d.next = self.shift.q.val().get_bit(7);
                } else {
                    self.shift.d.next = self.read_data.val();
                    self.sda.d.next = self.read_data.val().get_bit(7);
                }
            }
            if self.full.q.val() {
                self.byte_count.d.next = self.byte_count.q.val() + 1;
                self.primed.d.next = self.primed.q.val() || self.byte_count.q.val().get_bit(0);
            }
        }
        if self.full.q.val() && self.phase.q.val() == Phase::StartByte {
            self.data_register.d.next = self.shift.q.val().get_bit(1);
            if self.shift.q.val().get_bits::<5>(3) != 0b01110
                || self.shift.q.val().get_bit(2) != self.id.val()
            {
                self.phase.d.next = Phase::Ignoring;
            } else if self.shift.q.val().get_bit(0) {
                self.phase.d.next = Phase::Reading;
            } else {
                self.phase.d.next = Phase::Writing;
            }
        }
        if !self.selected.val() {
            self.phase.d.next = Phase::StartByte;
            self.bit_count.d.next = 0.into();
            self.byte_count.d.next = 0.into();
            self.primed.d.next = false;
            self.driving.d.next = false;
            self.sda.d.next = false;
        }

        self.wrote.next = self.full.q.val() && self.phase.q.val() == Phase::Writing;
        self.read.next = self.full.q.val() && self.primed.q.val();
        self.rs.next = self.data_register.q.val();
        self.value.next = self.shift.q.val();
        self.read_index.next = self.byte_count.q.val();
        self.past_dummies.next = self.primed.q.val();
        self.sda_out.next = self.sda.q.val();
        self.sda_oe.next = self.driving.q.val();
    }
}
