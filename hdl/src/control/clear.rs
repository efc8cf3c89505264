//! Clear display.

use hd667xx_chips::{CLEAR_CLOCKS, Spec};
use hd667xx_kit::prelude::*;

/// Clear display, which reset also runs (HD66726 "Clear Display" and "Reset Function"). It walks
/// the address counter through DDRAM, one space for each oscillator clock, then homes it.
#[macro_rules_derive(DocumentedBlock!)]
#[derive(Default)]
pub struct Clear {
    pub clock: Signal<In, Clock>,
    pub reset: Signal<In, bool>,
    /// The instruction has come.
    pub start: Signal<In, bool>,
    /// One clock for each period of the oscillator.
    pub tick: Signal<In, bool>,
    /// The chip takes nothing from the host.
    pub busy: Signal<Out, bool>,
    /// Writes a space at the address counter.
    pub write_space: Signal<Out, bool>,
    /// Homes the address counter.
    pub home: Signal<Out, bool>,
    has_ddram: Parameter<bool>,
    last_clock: Parameter<Word<7>>,
    running: DFF<bool>,
    /// Oscillator clocks since the start.
    clocks: DFF<Word<7>>,
    writing: DFF<bool>,
    homing: DFF<bool>,
}

impl Clear {
    pub fn new(spec: &Spec) -> Self {
        Self {
            has_ddram: spec.has_text().into(),
            last_clock: number(CLEAR_CLOCKS - 1),
            ..Default::default()
        }
    }
}

impl Logic for Clear {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, running, clocks, writing, homing);
        self.writing.d.next = false;
        self.homing.d.next = false;
        if self.reset.val() || self.start.val() {
            self.running.d.next = true;
            self.clocks.d.next = 0.into();
            self.homing.d.next = true;
        } else if !self.has_ddram.val() {
            self.running.d.next = false;
        } else if self.running.q.val() && self.tick.val() {
            self.clocks.d.next = self.clocks.q.val() + 1;
            if self.clocks.q.val() == self.last_clock.val() {
                self.running.d.next = false;
                self.homing.d.next = true;
            } else {
                self.writing.d.next = true;
            }
        }
        self.busy.next = self.running.q.val();
        self.write_space.next = self.writing.q.val();
        self.home.next = self.homing.q.val();
    }
}
