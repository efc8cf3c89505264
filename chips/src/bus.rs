//! The host buses and their timing.

use core::fmt;

/// A host interface, as the IM pins select it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Bus {
    /// Clock-synchronised serial.
    Serial,
    /// 68-system bus (E and R/W), 8 bits.
    M68x8,
    /// 68-system bus, 4 bits.
    M68x4,
    /// 80-system bus (WR* and RD*), 8 bits.
    I80x8,
    /// 80-system bus, 4 bits.
    I80x4,
}

impl Bus {
    /// Every bus of the family.
    pub const ALL: [Bus; 5] = [Bus::Serial, Bus::M68x8, Bus::M68x4, Bus::I80x8, Bus::I80x4];

    /// The name used in scripts and options.
    pub const fn name(self) -> &'static str {
        match self {
            Bus::Serial => "serial",
            Bus::M68x8 => "m68-8",
            Bus::M68x4 => "m68-4",
            Bus::I80x8 => "i80-8",
            Bus::I80x4 => "i80-4",
        }
    }

    /// The bus of that name, in any letter case.
    pub fn from_name(name: &str) -> Option<Bus> {
        Bus::ALL.into_iter().find(|bus| bus.name().eq_ignore_ascii_case(name))
    }

    /// The levels of IM2–0. `id` matters only to the serial bus.
    pub const fn mode_pins(self, id: bool) -> u8 {
        match self {
            Bus::Serial => id as u8,
            Bus::M68x8 => 0b010,
            Bus::M68x4 => 0b011,
            Bus::I80x8 => 0b110,
            Bus::I80x4 => 0b111,
        }
    }

    /// Whether a byte travels as two nibbles.
    pub const fn is_four_bit(self) -> bool {
        matches!(self, Bus::M68x4 | Bus::I80x4)
    }

    /// Whether the strobes are E and R/W.
    pub const fn is_m68(self) -> bool {
        matches!(self, Bus::M68x8 | Bus::M68x4)
    }

    /// Whether the strobes are WR* and RD*.
    pub const fn is_i80(self) -> bool {
        matches!(self, Bus::I80x8 | Bus::I80x4)
    }
}

impl fmt::Display for Bus {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// The byte that opens a serial transfer: `01110 ID RS R/W` (HD66726 table 31).
pub const fn start_byte(id: bool, rs: bool, read: bool) -> u8 {
    0x70 | (id as u8) << 2 | (rs as u8) << 1 | read as u8
}

/// Whether a byte is a start byte, for either ID.
pub const fn is_start_byte(byte: u8) -> bool {
    byte & 0xF8 == start_byte(false, false, false)
}

/// Minimum times of a strobe or of SCL, in nanoseconds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct StrobeTiming {
    /// From one pulse to the next.
    pub cycle: u32,
    /// E high, WR* or RD* low, SCL high.
    pub active: u32,
    /// The other level.
    pub idle: u32,
}

/// The limits of one bus at 2.7–5.5 V, in nanoseconds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct BusTiming {
    /// The strobe while writing.
    pub write: StrobeTiming,
    /// The strobe while reading.
    pub read: StrobeTiming,
    /// RS and R/W before the strobe; on the serial bus, CS* before SCL.
    pub select_setup: u32,
    /// RS and R/W after the strobe; on the serial bus, CS* after SCL.
    pub select_hold: u32,
    /// Write data before the edge that takes it.
    pub data_setup: u32,
    /// Write data after that edge.
    pub data_hold: u32,
    /// The longest that the chip takes to present read data.
    pub read_delay: u32,
}

const fn strobe(cycle: u32, active: u32, idle: u32) -> StrobeTiming {
    StrobeTiming { cycle, active, idle }
}

impl BusTiming {
    /// The same on all five chips.
    pub(crate) const SERIAL: BusTiming = BusTiming {
        write: strobe(200, 80, 80),
        read: strobe(500, 230, 230),
        select_setup: 60,
        select_hold: 200,
        data_setup: 40,
        data_hold: 40,
        read_delay: 200,
    };

    /// The HD66726 and HD66741.
    pub(crate) const FAST_PARALLEL: BusTiming = BusTiming {
        write: strobe(380, 70, 150),
        read: strobe(500, 250, 150),
        select_setup: 50,
        select_hold: 20,
        data_setup: 60,
        data_hold: 20,
        read_delay: 200,
    };

    /// The HD66724, HD66725 and HD66704.
    pub(crate) const SLOW_PARALLEL: BusTiming = BusTiming {
        write: strobe(500, 80, 250),
        read: strobe(700, 300, 300),
        select_setup: 60,
        select_hold: 20,
        data_setup: 60,
        data_hold: 20,
        read_delay: 250,
    };

    /// The same three at 1.8–2.7 V.
    pub(crate) const SERIAL_LOW_VOLTAGE: BusTiming = BusTiming {
        write: strobe(500, 230, 230),
        read: strobe(1000, 480, 480),
        data_setup: 100,
        data_hold: 100,
        read_delay: 400,
        ..Self::SERIAL
    };

    /// The HD66741's table for the 80 bus keeps a read delay of 200, against 300 in the three others.
    pub(crate) const FAST_PARALLEL_LOW_VOLTAGE: BusTiming = BusTiming {
        write: strobe(600, 120, 300),
        read: strobe(800, 350, 300),
        read_delay: 300,
        ..Self::FAST_PARALLEL
    };

    pub(crate) const SLOW_PARALLEL_LOW_VOLTAGE: BusTiming = BusTiming {
        write: strobe(800, 150, 300),
        read: strobe(1200, 450, 450),
        read_delay: 400,
        ..Self::SLOW_PARALLEL
    };
}
