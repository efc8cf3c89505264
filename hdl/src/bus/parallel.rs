//! The parallel buses.

use hd667xx_kit::prelude::*;

/// The 68 and 80 buses in 8 and 4 bits (HD66726 "Parallel Data Transfer", figure 33).
#[macro_rules_derive(DocumentedBlock!)]
#[derive(Default)]
pub struct ParallelBus {
    pub clock: Signal<In, Clock>,
    pub reset: Signal<In, bool>,
    /// The overlap of CS* and the strobe.
    pub strobe: Signal<In, bool>,
    /// The cycle is a read.
    pub is_read: Signal<In, bool>,
    pub four_bit: Signal<In, bool>,
    /// One nibble is a whole data write.
    pub single_nibbles: Signal<In, bool>,
    /// RS, one sample before `strobe`.
    pub rs_earlier: Signal<In, bool>,
    /// The data pins, likewise. On a 4-bit bus, the nibble is in the upper half.
    pub db_earlier: Signal<In, Word<8>>,
    /// What a read returns.
    pub read_data: Signal<In, Word<8>>,
    /// `value` has arrived.
    pub wrote: Signal<Out, bool>,
    /// A byte has been read completely.
    pub read: Signal<Out, bool>,
    /// RS of the byte.
    pub rs: Signal<Out, bool>,
    pub value: Signal<Out, Word<8>>,
    pub db_out: Signal<Out, Word<8>>,
    pub db_oe: Signal<Out, Word<8>>,
    /// `strobe`, as old as the earlier samples. So the last one held is from before the edge.
    active: DFF<bool>,
    /// The strobe has just ended.
    ended: DFF<bool>,
    reading: DFF<bool>,
    held_rs: DFF<bool>,
    /// The data pins while the strobe was active.
    held: DFF<Word<8>>,
    /// The next nibble is a byte's lower half.
    lower_next: DFF<bool>,
    /// Instruction nibbles of 0 in a row. The fourth puts the halves back in step.
    zeros: DFF<Word<2>>,
    assembled: DFF<Word<8>>,
    byte_written: DFF<bool>,
    byte_read: DFF<bool>,
    /// The read data on the pins.
    pins: DFF<Word<8>>,
    drive_upper: DFF<bool>,
    drive_lower: DFF<bool>,
    /// This cycle ends a byte.
    completes: Signal<Local, bool>,
}

impl Logic for ParallelBus {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, reading, held_rs, held, lower_next, zeros, assembled);
        clock!(self, clock, active, ended, byte_written, byte_read, pins, drive_upper, drive_lower);
        self.active.d.next = self.strobe.val();
        self.ended.d.next = self.active.q.val() && !self.strobe.val();
        if self.strobe.val() {
            self.reading.d.next = self.is_read.val();
        }
        if self.active.q.val() {
            self.held_rs.d.next = self.rs_earlier.val();
            self.held.d.next = self.db_earlier.val();
        }

        self.completes.next = !self.four_bit.val()
            || self.lower_next.q.val()
            || (self.single_nibbles.val() && self.held_rs.q.val());
        self.byte_written.d.next =
            self.ended.q.val() && self.completes.val() && !self.reading.q.val();
        self.byte_read.d.next = self.ended.q.val() && self.completes.val() && self.reading.q.val();
        if self.ended.q.val() {
            self.lower_next.d.next = !self.completes.val();
            if self.lower_next.q.val() {
                self.assembled.d.next = (self.assembled.q.val() & 0xF0) | (self.held.q.val() >> 4);
            } else {
                self.assembled.d.next = self.held.q.val();
            }
            if self.reading.q.val()
                || self.held_rs.q.val()
                || self.held.q.val().get_bits::<4>(4).any()
            {
                self.zeros.d.next = 0.into();
            } else {
                self.zeros.d.next = self.zeros.q.val() + 1;
                if self.zeros.q.val().all() {
                    self.lower_next.d.next = false;
                }
            }
        }
        if self.reset.val() {
            self.lower_next.d.next = false;
            self.zeros.d.next = 0.into();
        }

        self.drive_upper.d.next = self.strobe.val() && self.is_read.val();
        self.drive_lower.d.next = self.strobe.val() && self.is_read.val() && !self.four_bit.val();
        if !self.strobe.val() || !self.is_read.val() {
            self.pins.d.next = 0.into();
        } else if self.lower_next.q.val() {
            self.pins.d.next = self.read_data.val() << 4;
        } else {
            self.pins.d.next = self.read_data.val();
        }

        self.wrote.next = self.byte_written.q.val();
        self.read.next = self.byte_read.q.val();
        self.rs.next = self.held_rs.q.val();
        self.value.next = self.assembled.q.val();
        self.db_out.next = self.pins.q.val();
        if self.drive_lower.q.val() {
            self.db_oe.next = 0xFF.into();
        } else if self.drive_upper.q.val() {
            self.db_oe.next = 0xF0.into();
        } else {
            self.db_oe.next = 0.into();
        }
    }
}
