//! The timing generator.

use crate::control::Power;
use hd667xx_chips::Spec;
use hd667xx_kit::prelude::*;

/// The timing generator: oscillator clocks and row periods (HD66726 table 34).
#[macro_rules_derive(DocumentedBlock!)]
#[derive(Default)]
pub struct Timing {
    pub clock: Signal<In, Clock>,
    pub osc_pin: Signal<In, bool>,
    pub power: Power<In>,
    /// NL: the duty.
    pub nl: Signal<In, Word<4>>,
    /// One clock for each rising edge of the oscillator.
    pub tick: Signal<Out, bool>,
    /// The glass is to be driven.
    pub scanning: Signal<Out, bool>,
    /// A row starts.
    pub advance: Signal<Out, bool>,
    /// No edge of the oscillator is on its way through.
    pub steady: Signal<Out, bool>,
    /// By NL: the oscillator clocks of a row, less one.
    last_clocks: Parameter<Table>,
    osc: Synchronizer<bool>,
    ticking: DFF<bool>,
    running: DFF<bool>,
    /// A row has begun since the scan did.
    started: DFF<bool>,
    last_clock: DFF<Word<9>>,
    /// Oscillator clocks in this row. It ends at `last_clock` or more, so that a shorter duty takes
    /// effect within it.
    clocks: DFF<Word<9>>,
    advancing: DFF<bool>,
    entry: Signal<Local, Word<8>>,
}

impl Timing {
    pub fn new(spec: &Spec) -> Self {
        Self { last_clocks: Table::of(|nl| spec.duty(nl).row_clocks - 1), ..Default::default() }
    }
}

impl Logic for Timing {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, started, clocks);
        clock!(self, clock, osc, ticking, running, last_clock, advancing);
        self.osc.pin.next = self.osc_pin.val();
        self.ticking.d.next =
            self.osc.now.val() && !self.osc.earlier.val() && !self.power.stb.val();
        self.running.d.next = self.power.d.val() && !self.power.slp.val() && !self.power.stb.val();
        self.entry.next = bit_cast::<8, 4>(self.nl.val()) << 4;
        self.last_clock.d.next = self.last_clocks.val().get_bits::<9>(self.entry.val().index());

        self.advancing.d.next = self.ticking.q.val()
            && self.running.q.val()
            && (!self.started.q.val() || self.clocks.q.val() >= self.last_clock.q.val());
        if !self.running.q.val() || self.advancing.q.val() {
            self.started.d.next = self.running.q.val();
            self.clocks.d.next = 0.into();
        } else if self.ticking.q.val() {
            self.clocks.d.next = self.clocks.q.val() + 1;
        }

        self.tick.next = self.ticking.q.val();
        self.scanning.next = self.running.q.val();
        self.advance.next = self.advancing.q.val();
        self.steady.next =
            self.osc.steady.val() && !self.ticking.q.val() && !self.advancing.q.val();
    }
}
