//! What `hd667xx-chips` gained.

use crate::shapes::Auto;
use hd667xx_chips::{
    Activity, Bus, BusTiming, Chip, FAST_BUS_MV, LONGEST_SCL_NS, Limits, Registers, Spec,
    TOP_HEADROOM_MV, VCC_ABSOLUTE_MV, VCC_MV,
};
use std::fmt::Debug;
use std::ops::RangeInclusive;

const _: RangeInclusive<u32> = VCC_MV;
const _: u32 = FAST_BUS_MV;
const _: u32 = LONGEST_SCL_NS;
const _: u32 = TOP_HEADROOM_MV;
const _: u32 = VCC_ABSOLUTE_MV;

plain_variants! { Activity => Running, Sleep, Standby }
implements!(Activity: Clone, Copy, Debug, PartialEq, Eq, Auto);

fields! { Limits =>
    vlcd: RangeInclusive<u32>, vlcd_absolute: u32, vci: RangeInclusive<u32>, vci_over_vcc: u32,
    boosts_vcc: bool, bottom_headroom: (u32, u8), oscillator_hz: RangeInclusive<u32>,
    rests_booster: bool, nop_before_keys: bool, needs_entry_mode: bool,
}
implements!(Limits: Debug, Auto);
functions! {
    Limits::typical_hz: fn(&Limits, f32, u32) -> f32;
    Limits::lowest_hz: fn(&Limits, f32) -> f32;
    Limits::slowest_hz: fn(&Limits) -> u32;
    Limits::microamperes: fn(&Limits, Activity, u16, u8) -> f32;
}

functions! {
    Registers::chip: fn(&Registers) -> Chip;
    Registers::key_scan_clocks: fn(&Registers) -> u32;
}

fields! { Spec =>
    data_pins: u8, rs_is_cs: bool, id_on_db0: bool, has_segment_rows: bool, cgram_in_rows: bool,
    line_cursor_blinks_black: bool, mirroring_nl: Option<u16>, limits: Limits,
}
functions! { const Spec::timing_at: fn(&Spec, Bus, u32) -> BusTiming; }

#[test]
fn the_datasheets_limits() {
    assert_eq!((VCC_MV, VCC_ABSOLUTE_MV), (1800..=5500, 7000));
    assert_eq!([FAST_BUS_MV, TOP_HEADROOM_MV, LONGEST_SCL_NS], [2700, 100, 20_000]);
    let spec = Chip::Hd66724.spec();
    assert_eq!(spec.limits.vlcd_absolute, 7000);
    assert_eq!(spec.timing_at(Bus::Serial, FAST_BUS_MV), spec.timing(Bus::Serial));
}
