//! From the host's pins to bytes (HD66726 table 2; HD66704 table 2).

mod parallel;
mod serial;

use crate::kit::*;
use hd667xx_chips::Spec;
use parallel::ParallelBus;
use serial::SerialBus;

#[macro_rules_derive(Step!)]
#[derive(LogicBlock, Default)]
pub struct HostPort {
    pub clock: Signal<In, Clock>,
    pub reset_n_pin: Signal<In, bool>,
    pub im_pins: Signal<In, Word<3>>,
    pub cs_n_pin: Signal<In, bool>,
    pub rs_pin: Signal<In, bool>,
    pub e_wr_scl_pin: Signal<In, bool>,
    pub rw_rd_sda_pin: Signal<In, bool>,
    pub db_pins: Signal<In, Word<8>>,
    pub single_nibbles: Signal<In, bool>,
    /// What a RAM read would return.
    pub ram_data: Signal<In, Word<8>>,
    /// The scan register that `key_index` selects.
    pub key_data: Signal<In, Word<8>>,

    pub reset: Signal<Out, bool>,
    pub serial_mode: Signal<Out, bool>,
    /// RS and KIN7–0, for the key scanner.
    pub rs_level: Signal<Out, bool>,
    pub kin: Signal<Out, Word<8>>,
    pub key_index: Signal<Out, Word<2>>,
    /// One clock each: an instruction, a data byte, a RAM read.
    pub instruction: Signal<Out, bool>,
    pub data_write: Signal<Out, bool>,
    pub data_read: Signal<Out, bool>,
    /// The last byte written. It stands until the next.
    pub value: Signal<Out, Word<8>>,
    /// The serial bus has sent its two dummies.
    pub past_dummies: Signal<Out, bool>,
    pub steady: Signal<Out, bool>,
    pub db_out: Signal<Out, Word<8>>,
    pub db_oe: Signal<Out, Word<8>>,
    pub sda_out: Signal<Out, bool>,
    pub sda_oe: Signal<Out, bool>,

    few_pins: Parameter<bool>,
    /// From bit 0: RESET*, CS*, RS, E/WR*/SCL, RW/RD*/SDA, then IM0–2.
    control: Synchronizer<8>,
    db: Synchronizer<8>,
    serial: SerialBus,
    parallel: ParallelBus,
    resetting: DFF<bool>,
    is_serial: DFF<bool>,
    parallel_enabled: DFF<bool>,
    got_instruction: DFF<bool>,
    got_data: DFF<bool>,
    gave_data: DFF<bool>,
    latest: DFF<Word<8>>,
    read_data: DFF<Word<8>>,
    reads_ram: Signal<Local, bool>,
    _activity: Activity,
}

impl HostPort {
    pub fn new(spec: &Spec) -> Self {
        Self {
            few_pins: spec.has_few_pins().into(),
            serial: SerialBus::new(spec.readable),
            ..Default::default()
        }
    }
}

impl Logic for HostPort {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, control, db, serial, parallel, resetting, is_serial, parallel_enabled);
        clock!(self, clock, got_instruction, got_data, gave_data, read_data);
        dff_setup!(self, clock, latest);
        self.control.pins.next = (bit_cast::<8, 3>(self.im_pins.val()) << 5)
            .replace_bit(0, self.reset_n_pin.val())
            .replace_bit(1, self.cs_n_pin.val())
            .replace_bit(2, self.rs_pin.val())
            .replace_bit(3, self.e_wr_scl_pin.val())
            .replace_bit(4, self.rw_rd_sda_pin.val());
        self.db.pins.next = self.db_pins.val();
        self.resetting.d.next = !self.control.now.val().get_bit(0);
        self.is_serial.d.next = !self.control.now.val().get_bit(6);
        self.parallel_enabled.d.next =
            self.control.now.val().get_bit(6) && self.control.now.val().get_bit(0);

        self.serial.selected.next = self.is_serial.q.val()
            && !self.resetting.q.val()
            && !self.control.earlier.val().get_bit(1);
        self.serial.scl.next = self.control.now.val().get_bit(3);
        self.serial.scl_earlier.next = self.control.earlier.val().get_bit(3);
        self.serial.sda_earlier.next = self.control.earlier.val().get_bit(4);
        self.serial.read_data.next = self.read_data.q.val();
        self.parallel.reset.next = self.resetting.q.val();
        self.parallel.single_nibbles.next = self.single_nibbles.val();
        self.parallel.rs_earlier.next = self.control.earlier.val().get_bit(2);
        self.parallel.read_data.next = self.read_data.q.val();
        if self.few_pins.val() {
            self.serial.id.next = self.db.earlier.val().get_bit(0);
            self.parallel.four_bit.next = true;
            self.parallel.db_earlier.next = self.db.earlier.val() << 4;
            self.parallel.strobe.next =
                self.parallel_enabled.q.val() && self.control.now.val().get_bit(3);
            self.parallel.is_read.next = false;
        } else {
            self.serial.id.next = self.control.earlier.val().get_bit(5);
            self.parallel.four_bit.next = self.control.earlier.val().get_bit(5);
            self.parallel.db_earlier.next = self.db.earlier.val();
            if !self.parallel_enabled.q.val() || self.control.now.val().get_bit(1) {
                self.parallel.strobe.next = false;
            } else if self.control.earlier.val().get_bit(7) {
                self.parallel.strobe.next = !self.control.now.val().get_bits::<2>(3).all();
            } else {
                self.parallel.strobe.next = self.control.now.val().get_bit(3);
            }
            // With WR* and RD* both low the cycle is a write, so that nothing fights the host.
            if self.control.earlier.val().get_bit(7) {
                self.parallel.is_read.next = self.control.now.val().get_bit(3);
            } else {
                self.parallel.is_read.next = self.control.now.val().get_bit(4);
            }
        }

        self.got_instruction.d.next = (self.serial.wrote.val() && !self.serial.rs.val())
            || (self.parallel.wrote.val() && !self.parallel.rs.val());
        self.got_data.d.next = (self.serial.wrote.val() && self.serial.rs.val())
            || (self.parallel.wrote.val() && self.parallel.rs.val());
        self.gave_data.d.next = (self.serial.read.val() && self.serial.rs.val())
            || (self.parallel.read.val() && self.parallel.rs.val());
        if self.serial.wrote.val() {
            self.latest.d.next = self.serial.value.val();
        } else if self.parallel.wrote.val() {
            self.latest.d.next = self.parallel.value.val();
        }
        if self.is_serial.q.val() {
            self.reads_ram.next = self.serial.rs.val();
        } else {
            self.reads_ram.next = self.control.now.val().get_bit(2);
        }
        if self.reads_ram.val() {
            self.read_data.d.next = self.ram_data.val();
        } else {
            self.read_data.d.next = self.key_data.val();
        }

        self.reset.next = self.resetting.q.val();
        self.serial_mode.next = self.is_serial.q.val();
        self.rs_level.next = self.control.now.val().get_bit(2);
        self.kin.next = self.db.now.val();
        self.key_index.next = self.serial.read_index.val();
        self.instruction.next = self.got_instruction.q.val();
        self.data_write.next = self.got_data.q.val();
        self.data_read.next = self.gave_data.q.val();
        self.value.next = self.latest.q.val();
        self.past_dummies.next = self.serial.past_dummies.val();
        self.steady.next = self.control.steady.val() && self.db.steady.val();
        self.db_out.next = self.parallel.db_out.val();
        self.db_oe.next = self.parallel.db_oe.val();
        self.sda_out.next = self.serial.sda_out.val();
        self.sda_oe.next = self.serial.sda_oe.val();
    }
}
