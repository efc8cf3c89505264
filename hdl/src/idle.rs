//! The `idle` output, which lets a simulator skip to the next change of an input.

use hd667xx_kit::prelude::*;

/// Makes the `idle` output wait for the registers that follow an event without a busy flag of their
/// own. No such chain is longer than the 16 clocks counted here; the `idle` proof holds the design
/// to that.
#[macro_rules_derive(DocumentedBlock!)]
#[derive(Default)]
pub struct Settling {
    pub clock: Signal<In, Clock>,
    /// Something has happened.
    pub stirred: Signal<In, bool>,
    /// Nothing has, for 16 clocks.
    pub settled: Signal<Out, bool>,
    restart: DFF<bool>,
    /// Counts up from 0, so that power-up is an event too.
    elapsed: DFF<Word<4>>,
}

impl Logic for Settling {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, restart, elapsed);
        self.restart.d.next = self.stirred.val();
        if self.restart.q.val() {
            self.elapsed.d.next = 0.into();
        } else if !self.elapsed.q.val().all() {
            self.elapsed.d.next = self.elapsed.q.val() + 1;
        }
        self.settled.next = self.elapsed.q.val().all() && !self.restart.q.val();
    }
}
