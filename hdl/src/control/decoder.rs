//! The instruction decoder.

use super::settings::Power;
use crate::bus::Access;
use hd667xx_chips::{Field, Spec, opcode};
use hd667xx_kit::prelude::*;

bundle! {
    /// An instruction, for the fields that standby accepts, that sleep accepts, and for the rest.
    pub struct FieldWrite {
        in_standby: bool,
        in_sleep: bool,
        awake: bool,
    }
}

/// Drops what a busy or sleeping chip drops, and picks out the instructions that are no register
/// writes (HD66726 table 30, "Power Control"). Every output is a pulse of one clock.
#[macro_rules_derive(DocumentedBlock!)]
#[derive(Default)]
pub struct Decoder {
    pub clock: Signal<In, Clock>,
    pub access: Access<In>,
    /// The byte that the host wrote.
    pub value: Signal<In, Word<8>>,
    /// A clear is running.
    pub busy: Signal<In, bool>,
    pub power: Power<In>,
    pub write: FieldWrite<Out>,
    /// Clear display.
    pub clear: Signal<Out, bool>,
    /// Return home.
    pub home: Signal<Out, bool>,
    /// Restarts the blink period.
    pub blink_sync: Signal<Out, bool>,
    /// Sets the RAM and the upper address.
    pub address_high: Signal<Out, bool>,
    /// Sets the lower address.
    pub address_low: Signal<Out, bool>,
    /// A data write.
    pub store: Signal<Out, bool>,
    /// A data read.
    pub fetch: Signal<Out, bool>,
    has_text: Parameter<bool>,
    has_blink_sync: Parameter<bool>,
    /// The upper address instruction counts with DB5=0 too.
    selects_ram: Parameter<bool>,
    clear_code: Parameter<Word<8>>,
    home_code: Parameter<Word<8>>,
    /// Bits 7–3 of the instruction that restarts the blink period.
    sync_code: Parameter<Word<5>>,
    any_mode: DFF<bool>,
    unless_standby: DFF<bool>,
    only_awake: DFF<bool>,
    clearing: DFF<bool>,
    homing: DFF<bool>,
    syncing: DFF<bool>,
    high: DFF<bool>,
    low: DFF<bool>,
    storing: DFF<bool>,
    fetching: DFF<bool>,
    /// Not busy, asleep or in standby.
    accepts: Signal<Local, bool>,
}

impl Decoder {
    pub fn new(spec: &Spec) -> Self {
        Self {
            has_text: spec.has_text().into(),
            has_blink_sync: spec.has(Field::Bl).into(),
            selects_ram: spec.ram_select[0].is_some().into(),
            clear_code: number(opcode::CLEAR),
            home_code: number(opcode::HOME),
            sync_code: number(opcode::BLINK_SYNC >> 3),
            ..Default::default()
        }
    }
}

impl Logic for Decoder {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, any_mode, unless_standby, only_awake, clearing, homing, syncing);
        clock!(self, clock, high, low, storing, fetching);
        self.accepts.next = !self.busy.val() && !self.power.slp.val() && !self.power.stb.val();
        self.any_mode.d.next = self.access.instruction.val() && !self.busy.val();
        self.unless_standby.d.next =
            self.access.instruction.val() && !self.busy.val() && !self.power.stb.val();
        self.only_awake.d.next = self.access.instruction.val() && self.accepts.val();
        self.storing.d.next = self.access.data_write.val() && self.accepts.val();
        self.fetching.d.next = self.access.data_read.val() && self.accepts.val();

        self.clearing.d.next = false;
        self.homing.d.next = false;
        self.syncing.d.next = false;
        self.high.d.next = false;
        self.low.d.next = false;
        if self.only_awake.q.val() {
            self.clearing.d.next = self.has_text.val() && self.value.val() == self.clear_code.val();
            self.homing.d.next = self.has_text.val() && self.value.val() == self.home_code.val();
            self.syncing.d.next = self.has_blink_sync.val()
                && self.value.val().get_bits::<5>(3) == self.sync_code.val();
            self.high.d.next = self.value.val().get_bits::<2>(6) == 0b10
                && (self.selects_ram.val() || self.value.val().get_bit(5));
            self.low.d.next = self.value.val().get_bits::<2>(6) == 0b11;
        }

        self.write.in_standby.next = self.any_mode.q.val();
        self.write.in_sleep.next = self.unless_standby.q.val();
        self.write.awake.next = self.only_awake.q.val();
        self.clear.next = self.clearing.q.val();
        self.home.next = self.homing.q.val();
        self.blink_sync.next = self.syncing.q.val();
        self.address_high.next = self.high.q.val();
        self.address_low.next = self.low.q.val();
        self.store.next = self.storing.q.val();
        self.fetch.next = self.fetching.q.val();
    }
}
