//! Brings pins into the clock domain.

use crate::DocumentedBlock;
use macro_rules_attribute::macro_rules_derive;
use rust_hdl::prelude::*;

/// Two registers against metastability, and a third that keeps the sample before.
///
/// A strobe's edge shows as `now` differing from `earlier`. Its data is then taken from `earlier`,
/// because the datasheets' hold time is only two clocks.
#[macro_rules_derive(DocumentedBlock!)]
#[derive(Default)]
pub struct Synchronizer<T: Synth> {
    /// The clock.
    pub clock: Signal<In, Clock>,
    /// The asynchronous pin, or pins.
    pub pin: Signal<In, T>,
    /// The newest safe sample.
    pub now: Signal<Out, T>,
    /// The sample of one clock earlier.
    pub earlier: Signal<Out, T>,
    /// No change is on its way through.
    pub steady: Signal<Out, bool>,
    first: DFF<T>,
    second: DFF<T>,
    third: DFF<T>,
}

impl<T: Synth> Logic for Synchronizer<T> {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, first, second, third);
        self.first.d.next = self.pin.val();
        self.second.d.next = self.first.q.val();
        self.third.d.next = self.second.q.val();
        self.now.next = self.second.q.val();
        self.earlier.next = self.third.q.val();
        self.steady.next =
            self.first.q.val() == self.second.q.val() && self.second.q.val() == self.third.q.val();
    }
}

/// Whether a register of a block of the type `kind` may go metastable, or guards against that.
pub fn is_async_register(kind: &str, register: &str) -> bool {
    let own = std::any::type_name::<Synchronizer<bool>>().trim_end_matches("bool>");
    kind.starts_with(own) && ["first", "second"].contains(&register)
}
