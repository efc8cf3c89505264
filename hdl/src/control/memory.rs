//! The host's side of RAM.

use super::address::{Location, selected_ram};
use hd667xx_chips::{Field, Ram, Spec};
use hd667xx_kit::prelude::*;

const CGRAM2_PAGE: u16 = 4;
pub const SEGRAM_PAGE: u16 = 5;
pub const DDRAM_PAGE: u16 = 6;

/// The host's side of RAM: writes, reads and their dummies (HD66726 figure 24).
///
/// All of a chip's RAMs share one space of 128-byte pages, in which graphics line `n` is page `n`.
/// Block RAM has one read port, so the host and the scan each read a copy of their own.
///
/// # Parameters
///
/// `A` is the number of address bits of the whole space.
#[macro_rules_derive(DocumentedBlock!)]
#[derive(Default)]
pub struct MemoryPort<const A: usize> {
    pub clock: Signal<In, Clock>,
    pub at: Location<In>,
    /// An instruction has moved the address counter.
    pub address_set: Signal<In, bool>,
    /// Writes `value`.
    pub store: Signal<In, bool>,
    /// The host has read a byte.
    pub fetch: Signal<In, bool>,
    /// Writes a space, for a clear.
    pub write_space: Signal<In, bool>,
    pub value: Signal<In, Word<8>>,
    pub serial_mode: Signal<In, bool>,
    /// The serial bus has sent its two dummies. It reports only the bytes after them.
    pub past_dummies: Signal<In, bool>,
    /// Busy, asleep or in standby.
    pub refusing: Signal<In, bool>,
    /// RDM: a read leaves the address counter where it is.
    pub rdm: Signal<In, bool>,
    /// SB: DDRAM takes whole bytes, and not nibbles.
    pub sb: Signal<In, bool>,
    /// Moves the address counter on.
    pub step: Signal<Out, bool>,
    /// A write, for the scan's copy.
    pub write: Signal<Out, bool>,
    pub write_address: Signal<Out, Word<A>>,
    pub write_data: Signal<Out, Word<8>>,
    /// The address is in DDRAM.
    pub in_ddram: Signal<Out, bool>,
    /// One nibble is a whole data write.
    pub single_nibbles: Signal<Out, bool>,
    /// What a read returns; 00 for a dummy.
    pub read_data: Signal<Out, Word<8>>,
    has_sb: Parameter<bool>,
    has_ddram: Parameter<bool>,
    /// By selection: the first page.
    pages: Parameter<Table>,
    ddram_page: Parameter<Word<4>>,
    copy: BlockRam<Word<8>, A>,
    /// The address counter's place in the one space. AD9 and AD8 are 0 wherever a RAM other than
    /// CGRAM exists.
    location: DFF<Word<A>>,
    ddram: DFF<bool>,
    nibble_wide: DFF<bool>,
    writing: DFF<bool>,
    data: DFF<Word<8>>,
    stepping: DFF<bool>,
    /// A parallel bus has had its dummy read.
    primed: DFF<bool>,
    /// A read returns RAM, and not a dummy.
    answering: DFF<bool>,
    answer: DFF<Word<8>>,
    entry: Signal<Local, Word<8>>,
    page: Signal<Local, Word<4>>,
}

impl<const A: usize> MemoryPort<A> {
    pub fn new(spec: &Spec) -> Self {
        Self {
            has_sb: spec.has(Field::Sb).into(),
            has_ddram: spec.has_text().into(),
            pages: Table::of(|selection| match selected_ram(spec, selection).ram {
                Ram::Cgram => 0,
                Ram::Cgram2 => CGRAM2_PAGE,
                Ram::Segram => SEGRAM_PAGE,
                Ram::Ddram => DDRAM_PAGE,
            }),
            ddram_page: number(DDRAM_PAGE),
            copy: BlockRam::zeroed(),
            ..Default::default()
        }
    }
}

impl<const A: usize> Logic for MemoryPort<A> {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, primed);
        clock!(
            self,
            clock,
            location,
            ddram,
            nibble_wide,
            writing,
            data,
            stepping,
            answering,
            answer
        );
        self.entry.next = bit_cast::<8, 2>(self.at.selection.val()) << 4;
        self.page.next = self.pages.val().get_bits::<4>(self.entry.val().index());
        self.ddram.d.next = self.has_ddram.val() && self.page.val() == self.ddram_page.val();
        self.nibble_wide.d.next = self.has_sb.val() && !self.sb.val() && self.ddram.q.val();
        if self.has_ddram.val() {
            self.location.d.next = (bit_cast::<A, 4>(self.page.val()) << 7)
                | (bit_cast::<A, 2>(self.at.address.val().get_bits::<2>(8)) << 7)
                | bit_cast::<A, 7>(self.at.address.val().get_bits::<7>(0));
        } else {
            self.location.d.next = bit_cast::<A, 11>(self.at.address.val());
        }

        self.writing.d.next = (self.store.val() || self.write_space.val()) && self.at.exists.val();
        if self.write_space.val() {
            self.data.d.next = 0x20.into();
        } else if self.nibble_wide.q.val() {
            self.data.d.next = (self.value.val() & 0xF0) | (self.value.val() >> 4);
        } else {
            self.data.d.next = self.value.val();
        }
        self.copy.write_clock.next = self.clock.val();
        self.copy.write_enable.next = self.writing.q.val();
        self.copy.write_address.next = self.location.q.val().to_bits();
        self.copy.write_data.next = self.data.q.val();

        if self.address_set.val() || self.store.val() {
            self.primed.d.next = false;
        } else if self.fetch.val() {
            self.primed.d.next = true;
        }
        self.stepping.d.next = self.store.val()
            || self.write_space.val()
            || (self.fetch.val()
                && !self.rdm.val()
                && (self.serial_mode.val() || self.primed.q.val()));
        self.answering.d.next = self.at.exists.val()
            && !self.refusing.val()
            && (self.past_dummies.val() || (!self.serial_mode.val() && self.primed.q.val()));
        self.copy.read_clock.next = self.clock.val();
        self.copy.read_address.next = self.location.q.val().to_bits();
        if self.answering.q.val() {
            self.answer.d.next = self.copy.read_data.val();
        } else {
            self.answer.d.next = 0.into();
        }

        self.step.next = self.stepping.q.val();
        self.write.next = self.writing.q.val();
        self.write_address.next = self.location.q.val();
        self.write_data.next = self.data.q.val();
        self.in_ddram.next = self.ddram.q.val();
        self.single_nibbles.next = self.nibble_wide.q.val();
        self.read_data.next = self.answer.q.val();
    }
}
