//! One row period on the panel's pins: CL1 latches the row before, then CL2 shifts in the next.

use super::geometry::{Geometry, LATCH_CLOCKS};
use hd667xx_kit::prelude::*;

#[derive(LogicState, Clone, Copy, Debug, PartialEq)]
enum Phase {
    Resting,
    BeforeLatch,
    Latching,
    AfterLatch,
    Shifting,
}

#[macro_rules_derive(DocumentedBlock!)]
#[derive(Default)]
pub struct Shifter {
    pub clock: Signal<In, Clock>,
    /// The scan starts anew. A top row that the last scan left unlatched must not raise FLM.
    pub restart: Signal<In, bool>,
    pub begin_row: Signal<In, bool>,
    /// Of the row that is about to be shifted.
    pub is_top_row: Signal<In, bool>,
    pub polarity: Signal<In, bool>,
    pub dot: Signal<In, bool>,
    pub is_last_dot: Signal<In, bool>,
    pub next_dot: Signal<Out, bool>,
    /// From bit 0: D0–D3, CL2, CL1, FLM, M.
    pub pins: Signal<Out, Word<8>>,
    four_bits: Parameter<bool>,
    d0_leftmost: Parameter<bool>,
    /// Each less two, for the clocks that `expired` takes.
    latch_clocks: Parameter<Word<16>>,
    half_dot_clocks: Parameter<Word<16>>,
    /// Half dots within a cycle of CL2: where it falls, and the last, where it rises.
    falling_half: Parameter<Word<3>>,
    rising_half: Parameter<Word<3>>,
    phase: DFF<Phase>,
    timer: DFF<Word<16>>,
    expired: DFF<bool>,
    half: DFF<Word<3>>,
    finishing: DFF<bool>,
    stepping: DFF<bool>,
    gathered: DFF<Word<4>>,
    was_top_row: DFF<bool>,
    its_polarity: DFF<bool>,
    data: DFF<Word<4>>,
    cl2: DFF<bool>,
    cl1: DFF<bool>,
    flm: DFF<bool>,
    m: DFF<bool>,
    with_dot: Signal<Local, Word<4>>,
}

impl Shifter {
    pub fn new(geometry: &Geometry) -> Self {
        let bits = geometry.panel.data_bits;
        Self {
            four_bits: (bits == 4).into(),
            d0_leftmost: geometry.panel.d0_leftmost.into(),
            latch_clocks: number(LATCH_CLOCKS - 2),
            half_dot_clocks: number(geometry.half_dot - 2),
            falling_half: number(bits - 1),
            rising_half: number(2 * bits - 1),
            ..Default::default()
        }
    }
}

impl Logic for Shifter {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, phase, timer, expired, half, finishing, stepping, gathered);
        dff_setup!(self, clock, was_top_row, its_polarity, data, cl2, cl1, flm, m);
        if self.phase.q.val() == Phase::Shifting {
            self.expired.d.next = self.timer.q.val() == self.half_dot_clocks.val();
        } else {
            self.expired.d.next = self.timer.q.val() == self.latch_clocks.val();
        }
        if self.expired.q.val() || self.phase.q.val() == Phase::Resting {
            self.timer.d.next = 0.into();
        } else {
            self.timer.d.next = self.timer.q.val() + 1;
        }
        if !self.four_bits.val() {
            self.with_dot.next = 0.into();
            self.with_dot.next = self.with_dot.val().replace_bit(0, self.dot.val());
        } else if self.d0_leftmost.val() {
            self.with_dot.next = (self.gathered.q.val() >> 1).replace_bit(3, self.dot.val());
        } else {
            self.with_dot.next = (self.gathered.q.val() << 1).replace_bit(0, self.dot.val());
        }

        self.stepping.d.next = false;
        if self.begin_row.val() {
            self.phase.d.next = Phase::BeforeLatch;
            self.flm.d.next = self.was_top_row.q.val();
        } else if self.expired.q.val() {
            match self.phase.q.val() {
                Phase::BeforeLatch => {
                    self.phase.d.next = Phase::Latching;
                    self.cl1.d.next = true;
                }
                Phase::Latching => {
                    self.phase.d.next = Phase::AfterLatch;
                    self.cl1.d.next = false;
                    self.m.d.next = self.its_polarity.q.val();
                }
                Phase::AfterLatch => {
                    self.phase.d.next = Phase::Shifting;
                    self.flm.d.next = false;
                    self.was_top_row.d.next = self.is_top_row.val();
                    self.its_polarity.d.next = self.polarity.val();
                    self.half.d.next = 0.into();
                    self.finishing.d.next = false;
                }
                Phase::Shifting => {
                    self.half.d.next = (self.half.q.val() + 1) & self.rising_half.val();
                    if self.half.q.val().get_bit(0) && !self.finishing.q.val() {
                        self.gathered.d.next = self.with_dot.val();
                        self.finishing.d.next = self.is_last_dot.val();
                        self.stepping.d.next = true;
                    }
                    if self.half.q.val() == self.rising_half.val() {
                        self.data.d.next = self.with_dot.val();
                        self.cl2.d.next = true;
                    } else if self.half.q.val() == self.falling_half.val() {
                        self.cl2.d.next = false;
                        if self.finishing.q.val() {
                            self.phase.d.next = Phase::Resting;
                        }
                    }
                }
                _ => self.phase.d.next = Phase::Resting,
            }
        }
        if self.restart.val() {
            self.was_top_row.d.next = false;
        }

        self.next_dot.next = self.stepping.q.val();
        self.pins.next = bit_cast::<8, 4>(self.data.q.val())
            .replace_bit(4, self.cl2.q.val())
            .replace_bit(5, self.cl1.q.val())
            .replace_bit(6, self.flm.q.val())
            .replace_bit(7, self.m.q.val());
    }
}
