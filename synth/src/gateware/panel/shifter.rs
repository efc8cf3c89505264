//! One row period on the panel's pins.

use super::geometry::Geometry;
use hd667xx_kit::prelude::*;

#[derive(LogicState, Clone, Copy, Debug, PartialEq)]
enum Phase {
    Resting,
    BeforeLatch,
    Latching,
    AfterLatch,
    Shifting,
}

/// One row period: CL1 latches the row before, then CL2 shifts in the next.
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
    /// The dot that `next_dot` asked for four clocks ago.
    pub dot: Signal<In, bool>,
    pub next_dot: Signal<Out, bool>,
    /// From bit 0: D0–D3, CL2, CL1, FLM, M.
    pub pins: Signal<Out, Word<8>>,
    four_bits: Parameter<bool>,
    d0_leftmost: Parameter<bool>,
    /// Each less two, for the clocks that `expired` takes.
    latch_clocks: Parameter<Word<16>>,
    half_cycle_clocks: Parameter<Word<16>>,
    /// Cycles of CL2 in a row.
    cycles: Parameter<Word<10>>,
    phase: DFF<Phase>,
    timer: DFF<Word<16>>,
    expired: DFF<bool>,
    cycle_count: DFF<Word<10>>,
    finishing: DFF<bool>,
    /// CL2 as it will be, in bit 0, and on its way to the pin while the dots are fetched.
    levels: DFF<Word<9>>,
    /// A 1 for each dot to ask for, from bit 0 up; and for each that is on its way, to bit 3.
    asking: DFF<Word<4>>,
    arriving: DFF<Word<4>>,
    gathered: DFF<Word<4>>,
    was_top_row: DFF<bool>,
    its_polarity: DFF<bool>,
    data: DFF<Word<4>>,
    cl2: DFF<bool>,
    cl1: DFF<bool>,
    flm: DFF<bool>,
    m: DFF<bool>,
}

impl Shifter {
    pub fn new(geometry: &Geometry) -> Self {
        let bits = geometry.panel.data_bits;
        Self {
            four_bits: (bits == 4).into(),
            d0_leftmost: geometry.panel.d0_leftmost.into(),
            latch_clocks: number(geometry.latch_clocks - 2),
            half_cycle_clocks: number(geometry.half_cycle - 2),
            cycles: number(geometry.panel.width / bits),
            ..Default::default()
        }
    }
}

impl Logic for Shifter {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, phase, timer, expired, cycle_count, finishing, levels);
        dff_setup!(self, clock, asking, arriving, gathered);
        dff_setup!(self, clock, was_top_row, its_polarity, data, cl2, cl1, flm, m);
        if self.phase.q.val() == Phase::Shifting {
            self.expired.d.next = self.timer.q.val() == self.half_cycle_clocks.val();
        } else {
            self.expired.d.next = self.timer.q.val() == self.latch_clocks.val();
        }
        if self.expired.q.val() || self.phase.q.val() == Phase::Resting {
            self.timer.d.next = 0.into();
        } else {
            self.timer.d.next = self.timer.q.val() + 1;
        }
        self.finishing.d.next = self.cycle_count.q.val() == self.cycles.val();
        self.levels.d.next =
            (self.levels.q.val() << 1).replace_bit(0, self.levels.q.val().get_bit(0));
        self.asking.d.next = self.asking.q.val() >> 1;
        self.arriving.d.next =
            (self.arriving.q.val() << 1).replace_bit(0, self.asking.q.val().get_bit(0));
        if self.arriving.q.val().get_bit(3) {
            if !self.four_bits.val() {
                self.gathered.d.next = self.gathered.q.val().replace_bit(0, self.dot.val());
            } else if self.d0_leftmost.val() {
                self.gathered.d.next = (self.gathered.q.val() >> 1).replace_bit(3, self.dot.val());
            } else {
                self.gathered.d.next = (self.gathered.q.val() << 1).replace_bit(0, self.dot.val());
            }
        }
        self.cl2.d.next = self.levels.q.val().get_bit(8);
        if self.levels.q.val().get_bit(8) && !self.cl2.q.val() {
            self.data.d.next = self.gathered.q.val();
        }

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
                    self.cycle_count.d.next = 0.into();
                }
                Phase::Shifting => {
                    self.levels.d.next =
                        (self.levels.q.val() << 1).replace_bit(0, !self.levels.q.val().get_bit(0));
                    if !self.levels.q.val().get_bit(0) {
                        self.cycle_count.d.next = self.cycle_count.q.val() + 1;
                        if self.four_bits.val() {
                            self.asking.d.next = 0b1111.into();
                        } else {
                            self.asking.d.next = 0b1000.into();
                        }
                    } else if self.finishing.q.val() {
                        self.phase.d.next = Phase::Resting;
                    }
                }
                _ => self.phase.d.next = Phase::Resting,
            }
        }
        if self.restart.val() {
            self.was_top_row.d.next = false;
        }

        self.next_dot.next = self.asking.q.val().get_bit(0);
        self.pins.next = bit_cast::<8, 4>(self.data.q.val())
            .replace_bit(4, self.cl2.q.val())
            .replace_bit(5, self.cl1.q.val())
            .replace_bit(6, self.flm.q.val())
            .replace_bit(7, self.m.q.val());
    }
}
