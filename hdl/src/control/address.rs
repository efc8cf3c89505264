//! The address counter.

use hd667xx_chips::{RamMap, Spec};
use hd667xx_kit::prelude::*;

bundle! {
    /// Where the address counter points.
    pub struct Location {
        /// DB5 and DB4 of the upper address instruction, which select the RAM.
        selection: Word<2>,
        address: Word<11>,
        /// There is RAM at the address.
        exists: bool,
    }
}

/// The address counter (HD66726 tables 25–29). It skips the gaps of the selected RAM and wraps
/// within it. An address is a page and a column.
///
/// Each step towards the next address has a register to itself: bytes come at least 16 clocks
/// apart, and this keeps every path short.
#[macro_rules_derive(DocumentedBlock!)]
#[derive(Default)]
pub struct AddressCounter {
    pub clock: Signal<In, Clock>,
    /// Goes to the start of the first RAM.
    pub home: Signal<In, bool>,
    /// Takes the RAM and the upper address from `value`.
    pub set_high: Signal<In, bool>,
    /// Takes the lower address from `value`.
    pub set_low: Signal<In, bool>,
    pub value: Signal<In, Word<8>>,
    /// Moves to the next address.
    pub step: Signal<In, bool>,
    /// I/D: upwards.
    pub increment: Signal<In, bool>,
    pub at: Location<Out>,
    /// The address bits that this chip has.
    width_mask: Parameter<Word<11>>,
    /// By RAM: the address bits that are the column.
    column_masks: Parameter<Table>,
    /// By RAM: the last column of a page.
    last_columns: Parameter<Table>,
    /// The RAM that is selected.
    ram: DFF<Word<2>>,
    /// The address.
    counter: DFF<Word<11>>,
    column_mask: DFF<Word<11>>,
    last_column: DFF<Word<11>>,
    /// There is RAM at the address.
    valid: DFF<bool>,
    /// The next step leaves the page upwards.
    carries: DFF<bool>,
    /// The next step leaves the page downwards.
    borrows: DFF<bool>,
    /// The address, with the gap after it filled if it carries.
    base: DFF<Word<11>>,
    /// `base` after a step.
    moved: DFF<Word<11>>,
    stepping: DFF<bool>,
    entry: Signal<Local, Word<8>>,
    column: Signal<Local, Word<11>>,
    /// 1 or −1.
    delta: Signal<Local, Word<11>>,
}

/// The RAM that a selection stands for.
pub(super) fn selected_ram(spec: &Spec, selection: u16) -> RamMap {
    let ram = spec.ram_select[usize::from(selection & 3)];
    ram.and_then(|ram| spec.ram(ram)).unwrap_or(spec.rams[0])
}

impl AddressCounter {
    pub fn new(spec: &Spec) -> Self {
        let column_mask =
            |map: RamMap| if map.pages == 1 { spec.address_mask() } else { map.stride - 1 };
        Self {
            width_mask: number(spec.address_mask()),
            column_masks: Table::of(|selection| column_mask(selected_ram(spec, selection))),
            last_columns: Table::of(|selection| selected_ram(spec, selection).length - 1),
            ..Default::default()
        }
    }
}

impl Logic for AddressCounter {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, ram, counter);
        clock!(
            self,
            clock,
            column_mask,
            last_column,
            valid,
            carries,
            borrows,
            base,
            moved,
            stepping
        );
        self.entry.next = bit_cast::<8, 2>(self.ram.q.val()) << 4;
        self.column_mask.d.next = self.column_masks.val().get_bits::<11>(self.entry.val().index());
        self.last_column.d.next = self.last_columns.val().get_bits::<11>(self.entry.val().index());
        self.column.next = self.counter.q.val() & self.column_mask.q.val();
        self.valid.d.next = self.column.val() <= self.last_column.q.val();
        self.carries.d.next = self.increment.val() && self.column.val() == self.last_column.q.val();
        self.borrows.d.next = !self.increment.val() && !self.column.val().any();
        if self.carries.q.val() {
            self.base.d.next = self.counter.q.val() | self.column_mask.q.val();
        } else {
            self.base.d.next = self.counter.q.val();
        }
        if self.increment.val() {
            self.delta.next = 1.into();
        } else {
            self.delta.next = 0x7FF.into();
        }
        self.moved.d.next = (self.base.q.val() + self.delta.val()) & self.width_mask.val();

        self.stepping.d.next = self.step.val();
        if self.home.val() {
            self.ram.d.next = 0.into();
            self.counter.d.next = 0.into();
        } else if self.set_high.val() {
            self.ram.d.next = self.value.val().get_bits::<2>(4);
            self.counter.d.next = ((bit_cast::<11, 8>(self.value.val()) << 6)
                & self.width_mask.val())
                | (self.counter.q.val() & 0x3F);
        } else if self.set_low.val() {
            self.counter.d.next =
                (self.counter.q.val() & 0x7C0) | (bit_cast::<11, 8>(self.value.val()) & 0x3F);
        } else if self.stepping.q.val() {
            if self.borrows.q.val() {
                self.counter.d.next =
                    (self.moved.q.val() & !self.column_mask.q.val()) | self.last_column.q.val();
            } else {
                self.counter.d.next = self.moved.q.val();
            }
        }

        self.at.selection.next = self.ram.q.val();
        self.at.address.next = self.counter.q.val();
        self.at.exists.next = self.valid.q.val();
    }
}
