//! Divides the clock, for the chip's oscillator and the bridge's microsecond.

use hd667xx_kit::prelude::*;

/// Divides the clock.
#[macro_rules_derive(DocumentedBlock!)]
#[derive(Default)]
pub struct Divider {
    pub clock: Signal<In, Clock>,
    /// A square wave.
    pub wave: Signal<Out, bool>,
    /// One clock as it rises.
    pub tick: Signal<Out, bool>,
    before_last: Parameter<Word<17>>,
    middle: Parameter<Word<17>>,
    count: DFF<Word<17>>,
    wrapping: DFF<bool>,
    halfway: DFF<bool>,
    level: DFF<bool>,
}

impl Divider {
    pub const LARGEST: u32 = 1 << 17;

    pub fn new(divisor: u32) -> Self {
        Self {
            before_last: number(divisor - 2),
            middle: number(divisor / 2 - 2),
            ..Default::default()
        }
    }
}

impl Logic for Divider {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, count, wrapping, halfway, level);
        self.wrapping.d.next = self.count.q.val() == self.before_last.val();
        self.halfway.d.next = self.count.q.val() == self.middle.val();
        self.count.d.next = self.count.q.val() + 1;
        if self.wrapping.q.val() {
            self.count.d.next = 0.into();
            self.level.d.next = true;
        } else if self.halfway.q.val() {
            self.level.d.next = false;
        }
        self.wave.next = self.level.q.val();
        self.tick.next = self.wrapping.q.val();
    }
}
