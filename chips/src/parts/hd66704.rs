//! HD66704: tables 13 and 14 (drive levels), 15 and 21 (duties), 16–17 (RAM) and 18 (instructions).

use super::*;
use crate::{Bus, BusTiming, Duty, Spec};

pub(crate) const HD66704: Spec = Spec {
    segments: 80,
    commons: 18,
    buses: &[Bus::Serial, Bus::M68x4],
    readable: false,
    oscillator_hz: 32_000,
    reset_clocks: 500,
    strobes_in_reset: false,
    cell_width: 5,
    text_lines: 4,
    text_stride: 0x20,
    graphics_lines: 0,
    rams: &[
        RamMap { ram: Ram::Ddram, pages: 4, length: 20, stride: 0x20 },
        RamMap::flat(Ram::Cgram, 16),
    ],
    ram_select: [Some(Ram::Ddram), Some(Ram::Ddram), Some(Ram::Cgram), Some(Ram::Cgram)],
    address_bits: 7,
    instructions: &[
        DRIVER_OUTPUT,
        POWER,
        CONTRAST_HIGH,
        contrast_1(1, Unused, Unused),
        CONTRAST_LOW,
        Instruction { bits: [flag(Bt), Of(Bs, 1), Of(Bs, 0)], ..BIAS },
        entry_mode(Rom, flag(Sb)),
        CURSOR,
        display_control([flag(D), flag(Bl), flag(Lc)]),
        LINES,
        Instruction { bits: [Unused, Unused, flag(Dl)], ..DOUBLE_HEIGHT },
    ],
    inhibited: &[(Nl, &[3, 7])],
    duties: &[
        Duty::new(2, 180, 0),
        Duty::new(3, 120, 0),
        Duty::new(4, 90, 0),
        Duty::new(4, 90, 0),
        Duty::new(11, 32, 1),
        Duty::new(18, 20, 2),
    ],
    bias_halves: &[10, 8, 6, 4],
    boost_factors: &[2, 3],
    reset_nl: 0b101,
    contrast_step: 10,
    contrast_limit: 250,
    parallel_timing: BusTiming::SLOW_PARALLEL,
};
