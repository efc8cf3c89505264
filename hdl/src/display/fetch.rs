//! Stages 1–7 of the dot pipeline.

use super::font::FontRom;
use super::source::RamRow;
use crate::control::{DDRAM_PAGE, SEGRAM_PAGE};
use hd667xx_chips::Spec;
use hd667xx_font::Font;
use hd667xx_kit::prelude::*;

/// Stages 1–7 of the dot pipeline: from a cell and a dot to the stored byte and its bit (HD66726
/// tables 8–12, 16 and 40; HD66704 tables 5 and 10–12).
///
/// A register's name ends in its stage: the clocks since `cell_index` and `dot_index`. Graphics and
/// icons are read as text would be, with the cell's own number for a code.
#[macro_rules_derive(DocumentedBlock!)]
#[derive(Default)]
pub struct Fetch<const A: usize> {
    pub clock: Signal<In, Clock>,
    /// Moves the pipeline on.
    pub enable: Signal<In, bool>,
    /// The host's writes.
    pub write: Signal<In, bool>,
    pub write_address: Signal<In, Word<A>>,
    pub write_data: Signal<In, Word<8>>,
    pub write_is_ddram: Signal<In, bool>,
    pub cell_index: Signal<In, Word<5>>,
    pub dot_index: Signal<In, Word<3>>,
    pub row: RamRow<In>,
    /// The row shows characters.
    pub text: Signal<In, bool>,
    /// An icon row or a segment row.
    pub marks: Signal<In, bool>,
    /// The DDRAM line that a segment row shows.
    pub tail_line: Signal<In, Word<2>>,
    /// The bank of the font.
    pub bank: Signal<In, bool>,
    /// The characters are mirrored.
    pub mirrored: Signal<In, bool>,
    /// The byte that holds the dot.
    pub stored_6: Signal<Out, Word<8>>,
    pub dot_index_6: Signal<Out, Word<3>>,
    /// The dot.
    pub lit_7: Signal<Out, bool>,
    has_text: Parameter<bool>,
    /// DDRAM has 32 addresses to a line, and not 16.
    long_lines: Parameter<bool>,
    has_segment_rows: Parameter<bool>,
    cgram_in_rows: Parameter<bool>,
    /// The bit of a cell's first dot.
    leftmost_bit: Parameter<Word<3>>,
    ddram_page: Parameter<Word<4>>,
    segram_page: Parameter<Word<4>>,
    /// The characters' codes. With 16 cells to a line, a scrolled row wraps there.
    ddram: BlockRam<Word<8>, 7>,
    /// The scan's copy of all RAMs.
    ram: BlockRam<Word<8>, A>,
    font: FontRom,
    /// The dot's index at stages 1–6, three bits each.
    dots: DFF<Word<18>>,
    cell_1: DFF<Word<5>>,
    /// The character's code.
    code_2: DFF<Word<8>>,
    code_3: DFF<Word<8>>,
    code_4: DFF<Word<8>>,
    /// Where in RAM the cell starts, with `column_3`.
    page_3: DFF<Word<4>>,
    column_3: DFF<Word<7>>,
    /// At stages 3–5: the byte comes from the font.
    from_font: DFF<Word<3>>,
    address_4: DFF<Word<A>>,
    byte_6: DFF<Word<8>>,
    bit_index_6: DFF<Word<3>>,
    bit_7: DFF<bool>,
    /// One byte of RAM holds all of the cell's dots in this row, and not just one.
    byte_is_cell: Signal<Local, bool>,
    nibble: Signal<Local, Word<7>>,
    /// The character is in CGRAM.
    is_custom: Signal<Local, bool>,
    column: Signal<Local, Word<7>>,
}

impl<const A: usize> Fetch<A> {
    pub fn new(spec: &Spec, font: &Font) -> Self {
        Self {
            has_text: spec.has_text().into(),
            long_lines: (spec.text_stride == 32).into(),
            has_segment_rows: spec.has_segment_rows.into(),
            cgram_in_rows: spec.cgram_in_rows.into(),
            leftmost_bit: number(spec.cell_width.saturating_sub(1)),
            ddram_page: number(DDRAM_PAGE),
            segram_page: number(SEGRAM_PAGE),
            ddram: BlockRam::zeroed(),
            ram: BlockRam::zeroed(),
            font: FontRom::new(font),
            ..Default::default()
        }
    }
}

impl<const A: usize> Logic for Fetch<A> {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, dots, cell_1, code_2, code_3, code_4, page_3, column_3, from_font);
        dff_setup!(self, clock, address_4, byte_6, bit_index_6, bit_7);
        self.ddram.write_clock.next = self.clock.val();
        self.ddram.write_enable.next = self.write.val() && self.write_is_ddram.val();
        self.ddram.write_address.next = self.write_address.val().get_bits::<7>(0).to_bits();
        self.ddram.write_data.next = self.write_data.val();
        self.ram.write_clock.next = self.clock.val();
        self.ram.write_enable.next = self.write.val();
        self.ram.write_address.next = self.write_address.val().to_bits();
        self.ram.write_data.next = self.write_data.val();

        self.ddram.read_clock.next = self.clock.val();
        if self.long_lines.val() {
            self.ddram.read_address.next = ((bit_cast::<7, 4>(self.row.line.val()) << 5)
                | bit_cast::<7, 5>(self.cell_index.val()))
            .to_bits();
        } else {
            self.ddram.read_address.next = ((bit_cast::<7, 4>(self.row.line.val()) << 4)
                | bit_cast::<7, 4>(self.cell_index.val().get_bits::<4>(0)))
            .to_bits();
        }
        self.ram.read_clock.next = self.clock.val();
        self.ram.read_address.next = self.address_4.q.val().to_bits();
        self.font.clock.next = self.clock.val();
        self.font.bank.next = self.bank.val();
        self.font.code.next = self.code_4.q.val();
        self.font.raster.next = self.row.raster.val();

        if self.marks.val() {
            self.byte_is_cell.next = self.has_segment_rows.val();
        } else {
            self.byte_is_cell.next = self.cgram_in_rows.val();
        }
        self.nibble.next = bit_cast::<7, 4>(self.code_2.q.val().get_bits::<4>(0));
        self.is_custom.next = !self.code_2.q.val().get_bits::<2>(5).any()
            && (self.bank.val() || !self.code_2.q.val().get_bits::<4>(4).any());
        if self.byte_is_cell.val() {
            self.column.next = self.column_3.q.val();
        } else {
            self.column.next =
                self.column_3.q.val() + bit_cast::<7, 3>(self.dots.q.val().get_bits::<3>(6));
        }

        if self.enable.val() {
            self.dots.d.next = (self.dots.q.val() << 3) | bit_cast::<18, 3>(self.dot_index.val());
            self.cell_1.d.next = self.cell_index.val();
            if self.text.val() {
                self.code_2.d.next = self.ddram.read_data.val();
            } else {
                self.code_2.d.next = bit_cast::<8, 5>(self.cell_1.q.val());
            }

            self.code_3.d.next = self.code_2.q.val();
            self.from_font.d.next = (self.from_font.q.val() << 1)
                .replace_bit(0, self.text.val() && !self.is_custom.val());
            if !self.has_text.val() {
                self.page_3.d.next = self.row.line.val();
                self.column_3.d.next = self.nibble.val() << 3;
            } else if self.byte_is_cell.val() {
                if self.marks.val() {
                    self.page_3.d.next = self.ddram_page.val();
                    self.column_3.d.next = (bit_cast::<7, 2>(self.tail_line.val()) << 5)
                        | bit_cast::<7, 5>(self.code_2.q.val().get_bits::<5>(0));
                } else {
                    self.page_3.d.next = 0.into();
                    self.column_3.d.next = bit_cast::<7, 3>(self.row.raster.val())
                        .replace_bit(3, self.code_2.q.val().get_bit(0));
                }
            } else {
                self.column_3.d.next = (self.nibble.val() << 2) + (self.nibble.val() << 1);
                if self.marks.val() {
                    self.page_3.d.next = self.segram_page.val();
                } else if self.text.val() {
                    self.page_3.d.next = bit_cast::<4, 1>(self.code_2.q.val().get_bits::<1>(4))
                        .replace_bit(1, self.code_2.q.val().get_bit(7));
                } else {
                    self.page_3.d.next = self.row.line.val();
                }
            }

            self.code_4.d.next = self.code_3.q.val();
            self.address_4.d.next =
                (bit_cast::<A, 4>(self.page_3.q.val()) << 7) | bit_cast::<A, 7>(self.column.val());

            if self.from_font.q.val().get_bit(2) {
                self.byte_6.d.next = bit_cast::<8, 6>(self.font.dots.val());
            } else {
                self.byte_6.d.next = self.ram.read_data.val();
            }
            if self.mirrored.val() {
                self.bit_index_6.d.next = self.dots.q.val().get_bits::<3>(12);
            } else if self.byte_is_cell.val() || self.from_font.q.val().get_bit(2) {
                self.bit_index_6.d.next =
                    self.leftmost_bit.val() - self.dots.q.val().get_bits::<3>(12);
            } else {
                self.bit_index_6.d.next = self.row.raster.val();
            }

            self.bit_7.d.next = self.byte_6.q.val().get_bit(self.bit_index_6.q.val().index());
        }

        self.stored_6.next = self.byte_6.q.val();
        self.dot_index_6.next = self.dots.q.val().get_bits::<3>(15);
        self.lit_7.next = self.bit_7.q.val();
    }
}
