//! Direct drive: the RMS and DC voltage on each segment of a bare glass.

use crate::rig::{Extra, Rig, quick};
use hd667xx_chips::{Bus, Chip};
use hd667xx_synth::{Build, Glass};

fn rig(chip: Chip) -> Rig {
    let mut build = quick(chip);
    build.glass = Glass::Direct;
    Rig::new(&build, Bus::Serial)
}

/// In units of the supply. A released common sits halfway, between its resistors.
fn volts(pins: &Extra, common: usize, segment: usize) -> f64 {
    let level = if pins.common_enable >> common & 1 != 0 {
        f64::from(u8::from(pins.common_level))
    } else {
        0.5
    };
    level - (pins.segments >> segment & 1) as f64
}

/// The RMS and the mean on each segment of `commons` commons, over two frames of `frame_clocks`.
fn measure(rig: &Rig, frame_clocks: u32, commons: usize) -> Vec<Vec<(f64, f64)>> {
    let span = rig.sim.setup().clocks(2 * frame_clocks);
    rig.wait(2 * span);
    let start = rig.sim.now();
    rig.wait(span);
    let changes = rig.take_changes();
    let ends = changes.iter().skip(1).map(|change| change.0).chain([start + span]);
    let held: Vec<_> = changes
        .iter()
        .zip(ends)
        .map(|((from, pins), to)| (to.saturating_sub(start.max(*from)) as f64 / span as f64, pins))
        .collect();
    let mean = |common, segment, power| {
        held.iter()
            .map(|(share, pins)| share * volts(pins, common, segment).powi(power))
            .sum::<f64>()
    };
    (0..commons)
        .map(|common| {
            (0..51)
                .map(|segment| (mean(common, segment, 2).sqrt(), mean(common, segment, 1)))
                .collect()
        })
        .collect()
}

/// At 1/2 bias a lit segment sees 1 while selected and 1/2 otherwise, and an unlit one 0 and 1/2.
fn check(measured: &[Vec<(f64, f64)>], live: f64, is_lit: impl Fn(usize, usize) -> bool) {
    let rows = measured.len() as f64;
    for (common, segments) in measured.iter().enumerate() {
        for (segment, &(rms, dc)) in segments.iter().enumerate() {
            let expected =
                (live * (f64::from(u8::from(is_lit(common, segment))) + (rows - 1.0) / 4.0) / rows)
                    .sqrt();
            assert!(
                (rms - expected).abs() < 2e-3 && dc.abs() < 1e-4,
                "common {common}, segment {segment}: {rms} RMS for {expected}, {dc} DC"
            );
        }
    }
}

#[test]
fn the_hd66704_drives_two_to_four_commons_and_ct_sets_the_dead_time() {
    let rig = rig(Chip::Hd66704);
    // Common n lights every fourth segment from segment n.
    rig.play(&format!(
        "at ddram 0\n data {}",
        ["80 ", "40 ", "20 ", "10 "].map(|byte| byte.repeat(20)).concat()
    ));
    for (nl, row_clocks, ct) in [(0, 180.0, 31), (1, 120.0, 20), (2, 90.0, 0)] {
        rig.play(&format!("set NL={nl} CT={ct} D=1"));
        let live = 1.0 - 2.0 * f64::from(31 - ct) / row_clocks;
        check(&measure(&rig, 360, nl + 2), live, |common, segment| segment % 4 == common);
    }
    rig.play("set CMS=1 CT=31");
    check(&measure(&rig, 360, 4), 1.0, |common, segment| segment % 4 == 3 - common);
}

#[test]
fn icon_mode_drives_two_commons() {
    let rig = rig(Chip::Hd66724);
    rig.play(&format!("at segram 0\n data {}\n set NL=0 CT=26 D=1", "01 10 11 00 ".repeat(18)));
    check(&measure(&rig, 400, 2), 1.0 - 25.0 / 200.0, |common, segment| {
        [[true, false, true, false], [false, true, true, false]][common][segment % 4]
    });
}

#[test]
fn every_pin_rests_low_in_sleep_and_beyond_a_quarter_duty() {
    let rig = rig(Chip::Hd66704);
    for statement in ["set NL=4 CT=31 D=1", "set NL=2 SLP=1"] {
        rig.play(&format!("fill ddram F0\n {statement}"));
        check(&measure(&rig, 360, 4), 0.0, |_, _| true);
    }
}

#[test]
fn the_hd66741_has_no_duty_for_it() {
    let mut build = Build::new(Chip::Hd66741);
    build.glass = Glass::Direct;
    assert!(build.verilog().unwrap_err().message.contains("use the panel port"));
}
