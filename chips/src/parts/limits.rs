//! Each datasheet's absolute maximum ratings, its DC, booster and clock characteristics, and the
//! table of total current on its first pages.

use crate::bus::BusTiming;
use crate::limits::{Limits, VCC_MV};

/// The table of pins has the range of Vci, and figure 62 the resistors.
pub(super) const HD66724: Limits = Limits {
    vlcd: 3000..=6500,
    vlcd_absolute: 7000,
    vci: 0..=3000,
    vci_over_vcc: 0,
    boosts_vcc: false,
    bottom_headroom: (100, 1),
    oscillator_hz: 15_000..=100_000,
    rests_booster: true,
    nop_before_keys: true,
    needs_entry_mode: false,
    rf: &[
        (390, [40, 45, 48, 50, 51]),
        (510, [33, 36, 38, 40, 41]),
        (560, [30, 33, 35, 36, 37]),
        (620, [28, 30, 32, 33, 33]),
        (680, [26, 29, 30, 31, 31]),
        (750, [24, 27, 28, 29, 29]),
    ],
    rf_spread: (25, 32),
    currents: &[(2, 14, 12), (26, 20, 17)],
    sleep_current: 11,
    low_voltage_parallel: BusTiming::SLOW_PARALLEL_LOW_VOLTAGE,
};

/// Note 16 has the range of Vci, and figure 63 the resistors.
pub(super) const HD66726: Limits = Limits {
    vlcd: 4500..=13_000,
    vlcd_absolute: 15_000,
    vci: 1000..=4000,
    rests_booster: false,
    nop_before_keys: false,
    rf: &[
        (180, [73, 84, 92, 96, 98]),
        (240, [67, 67, 73, 78, 81]),
        (300, [50, 56, 60, 62, 63]),
        (330, [46, 52, 56, 58, 59]),
        (390, [40, 45, 48, 50, 51]),
        (470, [34, 37, 40, 42, 43]),
    ],
    rf_spread: (38, 48),
    currents: &[(2, 20, 10), (42, 25, 15)],
    sleep_current: 15,
    low_voltage_parallel: BusTiming::FAST_PARALLEL_LOW_VOLTAGE,
    ..HD66724
};

/// Table 29 has the same resistors.
pub(super) const HD66704: Limits = Limits {
    vci: VCC_MV,
    boosts_vcc: true,
    rests_booster: false,
    nop_before_keys: false,
    currents: &[(4, 15, 15), (18, 20, 15)],
    ..HD66724
};

/// Figure 10 has the rules for Vci, and note 11 the resistors.
pub(super) const HD66741: Limits = Limits {
    vlcd: 4500..=15_000,
    vlcd_absolute: 17_000,
    vci: 0..=5500,
    vci_over_vcc: 1000,
    bottom_headroom: (1400, 2),
    oscillator_hz: 50_000..=150_000,
    needs_entry_mode: true,
    rf: &[
        (200, [86, 111, 130, 140, 148]),
        (270, [70, 86, 100, 108, 113]),
        (300, [64, 79, 92, 98, 102]),
        (330, [60, 74, 86, 91, 95]),
        (360, [57, 69, 79, 84, 87]),
        (390, [54, 64, 74, 78, 81]),
        (430, [49, 59, 67, 71, 74]),
        (470, [46, 54, 61, 65, 67]),
    ],
    rf_spread: (69, 86),
    currents: &[(56, 27, 16), (64, 27, 18), (72, 32, 18), (80, 35, 20)],
    ..HD66726
};
