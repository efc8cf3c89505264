//! A chip's parameters.

use crate::limits::{FAST_BUS_MV, Limits};
use crate::{Bus, BusTiming, Command, Field, Instruction, LINE_ROWS, Ram, RamMap, opcode};

/// What one value of NL selects.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Duty {
    /// Rows in a frame.
    pub rows: u16,
    /// Oscillator clocks in a row.
    pub row_clocks: u16,
    /// Lines of text or graphics. The other rows are icons or segments.
    pub lines: u16,
}

impl Duty {
    pub(crate) const fn new(rows: u16, row_clocks: u16, lines: u16) -> Self {
        Duty { rows, row_clocks, lines }
    }

    /// Oscillator clocks in a frame.
    pub const fn frame_clocks(self) -> u32 {
        self.rows as u32 * self.row_clocks as u32
    }
}

/// The datasheet's figures for one chip.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Spec {
    pub(crate) name: &'static str,
    /// Segment pins.
    pub segments: usize,
    /// Common pins.
    pub commons: usize,
    /// Columns of dots in a line of RAM. The glass shows the first of them.
    pub ram_columns: usize,
    /// The buses that it has.
    pub buses: &'static [Bus],
    /// Whether RAM can be read back.
    pub readable: bool,
    /// Its data pins: 8, or 4, which are then DB3–0.
    pub data_pins: u8,
    /// One pin is CS* on the serial bus and RS on the parallel bus, which has no chip select.
    pub rs_is_cs: bool,
    /// The serial bus takes its ID from DB0, and not from IM0.
    pub id_on_db0: bool,
    /// The nominal oscillator frequency.
    pub oscillator_hz: u32,
    /// Oscillator clocks to wait after reset.
    pub reset_clocks: u32,
    /// Whether the key strobes go on while RESET* is low.
    pub strobes_in_reset: bool,
    /// Dots across a character, or 0 without text.
    pub cell_width: usize,
    /// Lines that DDRAM holds.
    pub text_lines: u16,
    /// Addresses from the start of one DDRAM line to the next.
    pub text_stride: u16,
    /// Lines that graphics RAM holds.
    pub graphics_lines: u16,
    /// The lines of DDRAM that are not shown as text drive segments, one common each.
    pub has_segment_rows: bool,
    /// A byte of CGRAM is a raster row of a character, as in the font, and not a column of dots.
    pub cgram_in_rows: bool,
    /// The blinking line cursor turns its line black, and not blank.
    pub line_cursor_blinks_black: bool,
    /// The NL that mirrors the second line's characters, so that it can go on from the first.
    pub mirroring_nl: Option<u16>,
    /// Its RAMs.
    pub rams: &'static [RamMap],
    /// The RAM that each value of DB5 and DB4 selects in the upper address instruction.
    pub ram_select: [Option<Ram>; 4],
    /// Bits in the address counter.
    pub address_bits: u8,
    /// The instructions that write fields.
    pub instructions: &'static [Instruction],
    /// Field values that the datasheet forbids.
    pub inhibited: &'static [(Field, &'static [u16])],
    /// By NL. A larger NL acts as the last.
    pub duties: &'static [Duty],
    /// By BS: twice the `a` of a bias of 1/a. A larger BS acts as the last.
    pub bias_halves: &'static [u8],
    /// By BT: the boost factor. A larger BT acts as the last.
    pub boost_factors: &'static [u8],
    /// Its supplies, oscillator and current.
    pub limits: Limits,
    pub(crate) scans_keys: bool,
    pub(crate) reset_nl: u16,
    /// The contrast resistor's step and its largest value, in hundredths of R.
    pub(crate) contrast_step: u16,
    pub(crate) contrast_limit: u16,
    pub(crate) parallel_timing: BusTiming,
}

fn clamped<T: Copy>(table: &[T], index: u16) -> T {
    table[usize::from(index).min(table.len() - 1)]
}

impl Spec {
    /// Bits in `field`; 0 if the chip lacks it.
    pub fn width(&self, field: Field) -> u8 {
        let places = self.instructions.iter().flat_map(Instruction::places);
        places.filter(|place| place.1 == field).map(|place| place.2 + 1).max().unwrap_or(0)
    }

    /// Whether the chip has `field`.
    pub fn has(&self, field: Field) -> bool {
        self.instructions.iter().any(|instruction| instruction.holds(field))
    }

    /// The fields that the chip has.
    pub fn fields(&self) -> impl Iterator<Item = Field> {
        Field::ALL.iter().copied().filter(|&field| self.has(field))
    }

    /// The value of `field` after reset.
    pub const fn reset_value(&self, field: Field) -> u16 {
        match field {
            Field::Nl => self.reset_nl,
            Field::Increment => 1,
            _ => 0,
        }
    }

    /// Whether it has DDRAM and a font, and with them clear and home.
    pub const fn has_text(&self) -> bool {
        self.text_lines > 0
    }

    /// Whether it has COMS1, COMS2 and SEGRAM.
    pub fn has_icons(&self) -> bool {
        self.ram(Ram::Segram).is_some()
    }

    /// Whether it scans keys in serial mode.
    pub fn has_keys(&self) -> bool {
        self.scans_keys
    }

    /// Whether it has the HD66704's pins: one for RS and CS*, DB3–0 for data, and ID on DB0.
    pub const fn has_few_pins(&self) -> bool {
        self.rs_is_cs && self.data_pins == 4 && self.id_on_db0
    }

    /// Lines of eight rows at its largest duty.
    pub fn lines(&self) -> usize {
        self.duty(u16::MAX).lines.into()
    }

    /// Characters across the glass.
    pub fn columns(&self) -> usize {
        self.segments.checked_div(self.cell_width).unwrap_or(0)
    }

    /// The addresses of `ram`, if the chip has it.
    pub fn ram(&self, ram: Ram) -> Option<RamMap> {
        self.rams.iter().copied().find(|map| map.ram == ram)
    }

    /// The bits that the address counter has.
    pub const fn address_mask(&self) -> u16 {
        (1 << self.address_bits) - 1
    }

    /// Where line `line` of graphics starts. Each byte is a column of dots, bit 0 at the top.
    pub fn graphics_line(&self, line: u16) -> Option<(Ram, u16)> {
        let cgram = self.ram(Ram::Cgram).filter(|_| line < self.graphics_lines)?;
        Some(if cgram.pages == 1 {
            (Ram::Cgram, line * self.ram_columns as u16)
        } else if line < cgram.pages {
            (Ram::Cgram, line * cgram.stride)
        } else {
            (Ram::Cgram2, 0)
        })
    }

    /// The width and height of graphics RAM, in dots.
    pub fn graphics_size(&self) -> (usize, usize) {
        (self.ram_columns, usize::from(self.graphics_lines) * LINE_ROWS)
    }

    /// What a value of NL selects.
    pub fn duty(&self, nl: u16) -> Duty {
        clamped(self.duties, nl)
    }

    /// The `a` of the bias 1/a that a value of BS selects.
    pub fn bias(&self, bs: u16) -> f32 {
        f32::from(clamped(self.bias_halves, bs)) / 2.0
    }

    /// The factor that a value of BT selects.
    pub fn boost(&self, bt: u16) -> u8 {
        clamped(self.boost_factors, bt)
    }

    /// The contrast resistor VR, in units of R, that a value of CT selects.
    pub fn contrast_resistor(&self, ct: u16) -> f32 {
        let hundredths = 320u16.saturating_sub(ct.saturating_mul(self.contrast_step));
        f32::from(hundredths.min(self.contrast_limit)) / 100.0
    }

    /// The limits of `bus` at this Vcc, in millivolts.
    pub const fn timing_at(&self, bus: Bus, vcc_mv: u32) -> BusTiming {
        match bus {
            _ if vcc_mv >= FAST_BUS_MV => self.timing(bus),
            Bus::Serial => BusTiming::SERIAL_LOW_VOLTAGE,
            _ => self.limits.low_voltage_parallel,
        }
    }

    /// The limits of `bus` at 2.7–5.5 V.
    pub const fn timing(&self, bus: Bus) -> BusTiming {
        match bus {
            Bus::Serial => BusTiming::SERIAL,
            _ => self.parallel_timing,
        }
    }

    /// What `byte` means while SW is `sw`.
    pub fn decode(&self, byte: u8, sw: bool) -> Command {
        match byte {
            opcode::NOP => Command::Nop,
            opcode::CLEAR if self.has_text() => Command::Clear,
            opcode::HOME if self.has_text() => Command::Home,
            opcode::START_OSCILLATION => Command::StartOscillation,
            0xC0.. => Command::AddressLow(byte & 0x3F),
            0x80.. => match self.ram_select[usize::from(byte >> 4 & 3)] {
                Some(ram) => Command::AddressHigh(ram, u16::from(byte) << 6 & self.address_mask()),
                None => Command::Undefined,
            },
            _ if byte & 0xF8 == opcode::BLINK_SYNC && self.has(Field::Bl) => Command::BlinkSync,
            _ => self
                .instructions
                .iter()
                .find(|row| byte & row.mask == row.code && row.sw.is_none_or(|bank| bank == sw))
                .map_or(Command::Undefined, Command::Write),
        }
    }

    /// The two instructions that point the address counter at `address` of `ram`.
    pub fn address_bytes(&self, ram: Ram, address: u16) -> Option<[u8; 2]> {
        let select = self.ram_select.iter().position(|&selected| selected == Some(ram))? as u8;
        let high = ((address & self.address_mask()) >> 6) as u8;
        Some([0x80 | select << 4 | high, 0xC0 | address as u8 & 0x3F])
    }
}
