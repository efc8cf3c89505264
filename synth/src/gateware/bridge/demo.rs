//! A script in ROM that plays after reset, until it ends, or a request or a host arrives.

use crate::protocol::NOTHING;
use hd667xx_kit::prelude::*;

pub const DEMO_WORDS: usize = 1 << 11;

#[macro_rules_derive(DocumentedBlock!)]
pub struct Demo {
    pub clock: Signal<In, Clock>,
    pub ready: Signal<In, bool>,
    pub stop: Signal<In, bool>,
    pub taken: Signal<In, bool>,
    pub offered: Signal<Out, bool>,
    pub word: Signal<Out, Word<16>>,
    words: Parameter<Word<11>>,
    rom: SyncROM<Word<16>, 11>,
    index: DFF<Word<11>>,
    playing: DFF<bool>,
}

impl Demo {
    pub fn new(words: &[u16]) -> Self {
        let padded = words.iter().copied().chain(std::iter::repeat(NOTHING)).take(DEMO_WORDS);
        Self {
            clock: Signal::default(),
            ready: Signal::default(),
            stop: Signal::default(),
            taken: Signal::default(),
            offered: Signal::default(),
            word: Signal::default(),
            words: number(words.len()),
            rom: padded.map(|word| Word::from(u64::from(word))).into(),
            index: DFF::default(),
            playing: DFF::default(),
        }
    }
}

impl Default for Demo {
    fn default() -> Self {
        Self::new(&[])
    }
}

impl Logic for Demo {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, index, playing);
        clock!(self, clock, rom);
        if !self.ready.val() {
            self.index.d.next = 0.into();
            self.playing.d.next = self.words.val().any();
        } else if self.stop.val() || self.index.q.val() == self.words.val() {
            self.playing.d.next = false;
        } else if self.taken.val() {
            self.index.d.next = self.index.q.val() + 1;
        }
        self.rom.address.next = self.index.q.val().to_bits();
        self.offered.next = self.playing.q.val();
        self.word.next = self.rom.data.val();
    }
}
