//! The frame store between the chip's pins and the panel, whose rows come in another order.

use hd667xx_kit::prelude::*;

/// Two banks: the chip's frame goes into one while the panel shows the frame before.
///
/// At each oscillator clock it copies the pins, finds the selected common, and writes the row. A
/// mark for each row says whether the frame selected it at all.
#[macro_rules_derive(DocumentedBlock!)]
#[derive(Default)]
pub struct FrameStore<const S: usize, const C: usize> {
    pub clock: Signal<In, Clock>,
    pub tick: Signal<In, bool>,
    pub seg: Signal<In, Bits<S>>,
    pub com: Signal<In, Bits<C>>,
    pub frame: Signal<In, bool>,
    pub swap: Signal<In, bool>,
    pub column: Signal<In, Word<7>>,
    pub row: Signal<In, Word<7>>,
    /// The dot there, three clocks later.
    pub lit: Signal<Out, bool>,
    last_common: Parameter<Word<7>>,
    dots: BlockRam<Word<16>, 11>,
    marks: BlockRam<bool, 8>,
    bank: DFF<bool>,
    segments: DFF<Bits<S>>,
    commons: DFF<Bits<C>>,
    first_row: DFF<bool>,
    /// These three reach many registers, so each comes straight from one.
    copying: DFF<bool>,
    searching: DFF<bool>,
    writing: DFF<bool>,
    candidate: DFF<Word<7>>,
    found: DFF<bool>,
    found_row: DFF<Word<7>>,
    word_index: DFF<Word<3>>,
    word: DFF<Word<16>>,
    marked: DFF<bool>,
    dot: DFF<bool>,
    low_word: Signal<Local, Word<16>>,
}

impl<const S: usize, const C: usize> FrameStore<S, C> {
    pub fn new() -> Self {
        Self { last_common: number(C - 1), ..Default::default() }
    }
}

impl<const S: usize, const C: usize> Logic for FrameStore<S, C> {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(
            self, clock, bank, segments, commons, first_row, copying, searching, writing, candidate
        );
        dff_setup!(self, clock, found, found_row, word_index, word, marked, dot);
        self.bank.d.next = self.bank.q.val() ^ self.swap.val();
        self.copying.d.next = self.tick.val();

        if self.copying.q.val() {
            self.segments.d.next = self.seg.val();
            self.commons.d.next = self.com.val();
            self.first_row.d.next = self.frame.val();
            self.searching.d.next = true;
            self.candidate.d.next = 0.into();
            self.found.d.next = false;
        } else {
            if self.searching.q.val() {
                self.commons.d.next = self.commons.q.val() >> 1;
                self.candidate.d.next = self.candidate.q.val() + 1;
                self.searching.d.next = self.candidate.q.val() != self.last_common.val();
                if self.commons.q.val().get_bit(0) {
                    self.found.d.next = true;
                    self.found_row.d.next = self.candidate.q.val();
                }
            }
            if self.found.q.val() {
                self.found.d.next = false;
                self.writing.d.next = true;
            }
            if self.writing.q.val() {
                self.segments.d.next = self.segments.q.val() >> 16;
                self.word_index.d.next = self.word_index.q.val() + 1;
                self.writing.d.next = !self.word_index.q.val().all();
            }
        }

        self.marks.write_clock.next = self.clock.val();
        self.marks.write_enable.next =
            self.searching.q.val() && (self.first_row.q.val() || self.commons.q.val().get_bit(0));
        self.marks.write_address.next =
            bit_cast::<8, 7>(self.candidate.q.val()).replace_bit(7, self.bank.q.val()).to_bits();
        self.marks.write_data.next = self.commons.q.val().get_bit(0);
        self.dots.write_clock.next = self.clock.val();
        self.dots.write_enable.next = self.writing.q.val();
        self.dots.write_address.next = ((bit_cast::<11, 7>(self.found_row.q.val()) << 3)
            | bit_cast::<11, 3>(self.word_index.q.val()))
        .replace_bit(10, self.bank.q.val())
        .to_bits();
        self.low_word.next = 0.into();
        for i in 0..16 {
            self.low_word.next =
                self.low_word.val().replace_bit(i, self.segments.q.val().get_bit(i));
        }
        self.dots.write_data.next = self.low_word.val();

        self.marks.read_clock.next = self.clock.val();
        self.marks.read_address.next =
            bit_cast::<8, 7>(self.row.val()).replace_bit(7, !self.bank.q.val()).to_bits();
        self.dots.read_clock.next = self.clock.val();
        self.dots.read_address.next = ((bit_cast::<11, 7>(self.row.val()) << 3)
            | bit_cast::<11, 3>(self.column.val().get_bits::<3>(4)))
        .replace_bit(10, !self.bank.q.val())
        .to_bits();
        self.word.d.next = self.dots.read_data.val();
        self.marked.d.next = self.marks.read_data.val();
        self.dot.d.next = self.marked.q.val()
            && self.word.q.val().get_bit(self.column.val().get_bits::<4>(0).index());
        self.lit.next = self.dot.q.val();
    }
}
