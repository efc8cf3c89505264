//! The icons.

use super::frames::Phases;
use hd667xx_kit::prelude::*;

/// Stages 7–9 of an icon row: gray levels and blinking (HD66726 tables 42–44).
#[macro_rules_derive(DocumentedBlock!)]
#[derive(Default)]
pub struct Icons {
    pub clock: Signal<In, Clock>,
    /// Moves the pipeline on.
    pub enable: Signal<In, bool>,
    /// The icon's byte of SEGRAM.
    pub stored_6: Signal<In, Word<8>>,
    pub dot_index_6: Signal<In, Word<3>>,
    /// COMS2 shows the upper nibble.
    pub coms2: Signal<In, bool>,
    pub phases: Phases<In>,
    pub lit_9: Signal<Out, bool>,
    /// By code: k of the level k/32, or 0 where the code is no gray.
    levels: Parameter<Table>,
    /// The icon's nibble.
    code_7: DFF<Word<4>>,
    /// This segment can show gray.
    gray_column_7: DFF<bool>,
    level_8: DFF<Word<5>>,
    /// The icon is lit, whatever the gray phase.
    plain_8: DFF<bool>,
    result_9: DFF<bool>,
    entry: Signal<Local, Word<8>>,
}

impl Icons {
    pub fn new() -> Self {
        let level = |code: u16| (0..32).find(|&k| hd667xx_chips::gray_code(k) == Some(code as u8));
        Self { levels: Table::of(|code| level(code).unwrap_or(0).into()), ..Default::default() }
    }
}

impl Logic for Icons {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, code_7, gray_column_7, level_8, plain_8, result_9);
        self.entry.next = bit_cast::<8, 4>(self.code_7.q.val()) << 4;
        if self.enable.val() {
            if self.coms2.val() {
                self.code_7.d.next = self.stored_6.val().get_bits::<4>(4);
            } else {
                self.code_7.d.next = self.stored_6.val().get_bits::<4>(0);
            }
            self.gray_column_7.d.next = self.dot_index_6.val() == 0 || self.dot_index_6.val() == 3;

            if self.gray_column_7.q.val() {
                self.level_8.d.next = self.levels.val().get_bits::<5>(self.entry.val().index());
                self.plain_8.d.next = self.code_7.q.val() == 1
                    || (self.code_7.q.val() == 8 && self.phases.blink.val());
            } else {
                self.level_8.d.next = 0.into();
                if !self.code_7.q.val().get_bit(3) {
                    self.plain_8.d.next = self.code_7.q.val().get_bit(0);
                } else if self.code_7.q.val().get_bit(0) {
                    self.plain_8.d.next = self.phases.fast_blink.val();
                } else {
                    self.plain_8.d.next = self.phases.blink.val();
                }
            }

            self.result_9.d.next =
                self.plain_8.q.val() || self.phases.gray.val() < self.level_8.q.val();
        }
        self.lit_9.next = self.result_9.q.val();
    }
}
