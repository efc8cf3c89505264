//! The five wires of a TFT module.

use super::sequence::Slot;
use hd667xx_kit::prelude::*;

/// Sends one byte after another with no gap, in SPI mode 3. That suits modules without a CS pin too.
#[macro_rules_derive(DocumentedBlock!)]
#[derive(Default)]
pub struct Spi {
    pub clock: Signal<In, Clock>,
    pub enabled: Signal<In, bool>,
    pub slot: Slot<In>,
    pub value: Signal<In, Word<8>>,
    /// One clock: those two have been taken. The next are due 15 clocks later at the soonest.
    pub taken: Signal<Out, bool>,
    /// From bit 0: SCK, MOSI, CS*, DC, RST*.
    pub pins: Signal<Out, Word<5>>,
    /// The clocks of a bit after which SCK rises, and after which the bit has one more.
    last_low: Parameter<Word<8>>,
    before_last: Parameter<Word<8>>,
    timer: DFF<Word<8>>,
    bit_ends: DFF<bool>,
    bit_count: DFF<Word<3>>,
    shift: DFF<Word<8>>,
    clocked: DFF<bool>,
    taking: DFF<bool>,
    /// As the registers power up, SCK and CS* are high and the module is in reset.
    sck_low: DFF<bool>,
    selected: DFF<bool>,
    is_data: DFF<bool>,
    out_of_reset: DFF<bool>,
}

impl Spi {
    pub fn new(cycle: usize) -> Self {
        Self {
            last_low: number(cycle.div_ceil(2) - 1),
            before_last: number(cycle - 2),
            ..Default::default()
        }
    }
}

impl Logic for Spi {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(
            self,
            clock,
            bit_count,
            shift,
            clocked,
            sck_low,
            selected,
            is_data,
            out_of_reset
        );
        clock!(self, clock, timer, bit_ends, taking);
        self.timer.d.next = 0.into();
        if self.enabled.val() {
            self.timer.d.next = self.timer.q.val() + 1;
        }
        self.bit_ends.d.next = self.enabled.val() && self.timer.q.val() == self.before_last.val();
        self.taking.d.next = self.bit_ends.q.val() && self.bit_count.q.val().all();
        if self.bit_ends.q.val() {
            self.timer.d.next = 0.into();
            self.bit_count.d.next = self.bit_count.q.val() + 1;
            self.shift.d.next = self.shift.q.val() << 1;
            self.sck_low.d.next = self.clocked.q.val();
            if self.bit_count.q.val().all() {
                self.shift.d.next = self.value.val();
                self.sck_low.d.next = self.slot.clocked.val();
                self.clocked.d.next = self.slot.clocked.val();
                self.selected.d.next = self.slot.selected.val();
                self.is_data.d.next = self.slot.is_data.val();
                self.out_of_reset.d.next = self.slot.out_of_reset.val();
            }
        } else if self.timer.q.val() == self.last_low.val() {
            self.sck_low.d.next = false;
        }

        self.taken.next = self.taking.q.val();
        self.pins.next = 0.into();
        self.pins.next = self
            .pins
            .val()
            .replace_bit(0, !self.sck_low.q.val())
            .replace_bit(1, self.shift.q.val().get_bit(7))
            .replace_bit(2, !self.selected.q.val())
            .replace_bit(3, self.is_data.q.val())
            .replace_bit(4, self.out_of_reset.q.val());
    }
}
