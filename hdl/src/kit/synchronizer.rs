//! Brings pins into the clock domain.

use super::*;

/// Two registers against metastability, and a third that keeps the sample before.
///
/// A strobe's edge shows as `now` differing from `earlier`. Its data is then taken from `earlier`,
/// because the datasheets' hold time is only two clocks.
#[macro_rules_derive(Step!)]
#[derive(LogicBlock, Default)]
pub struct Synchronizer<const N: usize> {
    /// The clock.
    pub clock: Signal<In, Clock>,
    /// The asynchronous pins.
    pub pins: Signal<In, Word<N>>,
    /// The newest safe sample.
    pub now: Signal<Out, Word<N>>,
    /// The one before it.
    pub earlier: Signal<Out, Word<N>>,
    /// No change is on its way through.
    pub steady: Signal<Out, bool>,
    first: DFF<Word<N>>,
    second: DFF<Word<N>>,
    third: DFF<Word<N>>,
    _activity: Activity,
}

impl<const N: usize> Logic for Synchronizer<N> {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, first, second, third);
        self.first.d.next = self.pins.val();
        self.second.d.next = self.first.q.val();
        self.third.d.next = self.second.q.val();
        self.now.next = self.second.q.val();
        self.earlier.next = self.third.q.val();
        self.steady.next =
            self.first.q.val() == self.second.q.val() && self.second.q.val() == self.third.q.val();
    }
}
