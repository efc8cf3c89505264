//! Walks one direction of the panel, and says which of the chip's dots is there.

use super::geometry::Span;
use hd667xx_kit::prelude::*;

#[macro_rules_derive(DocumentedBlock!)]
#[derive(Default)]
pub struct Axis {
    pub clock: Signal<In, Clock>,
    pub restart: Signal<In, bool>,
    pub step: Signal<In, bool>,
    /// The chip's pin.
    pub pin: Signal<Out, Word<7>>,
    /// These two follow a clock later: the picture covers this place; it is the panel's last.
    pub covered: Signal<Out, bool>,
    pub last: Signal<Out, bool>,
    last_place: Parameter<Word<9>>,
    margin: Parameter<Word<9>>,
    last_repeat: Parameter<Word<3>>,
    pins: Parameter<Word<9>>,
    place: DFF<Word<9>>,
    repeat_count: DFF<Word<3>>,
    source: DFF<Word<9>>,
    past_margin: DFF<bool>,
    before_end: DFF<bool>,
    at_last: DFF<bool>,
}

impl Axis {
    pub fn new(span: Span, zoom: usize) -> Self {
        Self {
            last_place: number(span.panel - 1),
            margin: number(span.margin),
            last_repeat: number(zoom - 1),
            pins: number(span.source),
            ..Default::default()
        }
    }
}

impl Logic for Axis {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, place, repeat_count, source, past_margin, before_end, at_last);
        self.past_margin.d.next = self.place.q.val() >= self.margin.val();
        self.before_end.d.next = self.source.q.val() < self.pins.val();
        self.at_last.d.next = self.place.q.val() == self.last_place.val();
        if self.restart.val() {
            self.place.d.next = 0.into();
            self.repeat_count.d.next = 0.into();
            self.source.d.next = 0.into();
        } else if self.step.val() {
            self.place.d.next = self.place.q.val() + 1;
            if self.past_margin.q.val() {
                self.repeat_count.d.next = self.repeat_count.q.val() + 1;
                if self.repeat_count.q.val() == self.last_repeat.val() {
                    self.repeat_count.d.next = 0.into();
                    self.source.d.next = self.source.q.val() + 1;
                }
            }
        }
        self.pin.next = self.source.q.val().get_bits::<7>(0);
        self.covered.next = self.past_margin.q.val() && self.before_end.q.val();
        self.last.next = self.at_last.q.val();
    }
}
