//! `supply-range`.

use super::{ALL, Raises};
use crate::{Folder, files};

const WARNING: Raises = Raises("warning[supply-range]");
const HINT: Raises = Raises("hint[supply-range]");
const ON: &str = "set AMP=1 D=1";

/// A drive that leaves the amplifiers their headroom at any VLCD in range.
fn gentle(chip: &str, boost: u8) -> String {
    let drive = if chip == "hd66741" { "BS=7 CT=44" } else { "CT=20" };
    format!("set {drive} BT={boost} AMP=1 D=1")
}

#[test]
fn an_external_vlcd_must_be_in_range() {
    let ranges = [[3.0, 6.5, 7.0], [3.0, 6.5, 7.0], [4.5, 13.0, 15.0], [3.0, 6.5, 7.0]];
    for (chip, [low, high, absolute]) in
        ALL.into_iter().zip([&ranges[..], &[[4.5, 15.0, 17.0]]].concat())
    {
        let (on, at) = (gentle(chip, 0), |volts: f64| format!("vlcd {volts:.2}"));
        WARNING.saying(&format!("needs {low} V or more"), chip, &at(low - 0.01), &on);
        WARNING.not_for(chip, &at(low), &on);
        WARNING.not_for(chip, &at(high), &on);
        for volts in [high + 0.01, absolute] {
            WARNING.saying(&format!("range, which ends at {high} V"), chip, &at(volts), &on);
        }
        // It does harm with the display off too.
        WARNING.saying(
            &format!("absolute maximum of {absolute} V"),
            chip,
            &at(absolute + 0.01),
            "cmd 00",
        );
    }
}

#[test]
fn a_boosted_vlcd_must_be_in_range() {
    // BT, and the Vci at each end of VLCD's range.
    for (chip, boost, low, high) in [
        ("hd66724", 2, 1.0, 2.16),
        ("hd66725", 2, 1.0, 2.16),
        ("hd66726", 3, 1.125, 3.25),
        ("hd66704", 0, 1.8, 3.25),
        ("hd66741", 2, 0.9, 3.0),
    ] {
        let (on, at) = (gentle(chip, boost), |volts: f64| format!("vci {volts:.3}"));
        WARNING.saying(" V", chip, &at(low - 0.01), &on);
        WARNING.not_for(chip, &at(low), &on);
        WARNING.not_for(chip, &at(high), &on);
        WARNING.saying("operating range", chip, &at(high + 0.01), &on);
    }
}

#[test]
fn a_boost_harms_at_once_but_only_while_the_supply_is_on() {
    WARNING.saying("9 V", "hd66724", "vci 3", "set BT=2 AMP=1\nset BT=1 D=1");
    WARNING.not_for("hd66724", "vci 3", "set BT=2\nset BT=1\nset AMP=1 D=1");
    // Too low a voltage only spoils frames, and this shows none.
    WARNING.not_for("hd66726", "vci 3", "set AMP=1 D=1\nset BT=1");
}

#[test]
fn with_no_supply_stated_only_too_high_a_voltage_is_mentioned_and_strict_passes() {
    HINT.saying("absolute maximum of 7 V", "hd66724", "", "set BT=2 AMP=1 D=1");
    HINT.saying("absolute maximum of 7 V", "hd66704", "", "set BT=1 AMP=1 D=1");
    HINT.saying("16.5 V", "hd66741", "vcc 3.3", "set BT=2 AMP=1 D=1");
    HINT.saying("Vci is 5 V, too much", "hd66726", "vcc 5", "set BT=1 AMP=1 D=1");
    for chip in ALL {
        HINT.not_for(chip, "", "set CT=31 AMP=1 D=1");
    }
    let folder = Folder::new();
    folder.write("a.lcd", "chip hd66724\nfill segram 00\nset BT=2 AMP=1 D=1\n");
    folder.run("run a.lcd --strict").expect(0).says("runs from a Vcc of 3 V");
    folder.run("run a.lcd --strict --vci 3").expect(1).says("Write BT=1");
    folder.run("run a.lcd --strict --vci 2").expect(0);
}

#[test]
fn vci_must_suit_the_booster() {
    for (chip, boost, inside, outside, words) in [
        ("hd66724", 1, "vcc 2, vci 2", "vcc 2, vci 2.01", "too much"),
        ("hd66725", 1, "vcc 3, vci 3", "vcc 3, vci 3.01", "too much"),
        ("hd66724", 0, "vci 3", "vci 3.01", "too much"),
        ("hd66725", 1, "vcc 5, vci 3", "vcc 5, vci 3.01", "too much"),
        ("hd66726", 1, "vcc 3, vci 3", "vcc 3, vci 3.01", "too much"),
        ("hd66726", 1, "vci 4", "vci 4.01", "too much"),
        ("hd66704", 0, "vci 1.8", "vci 1.79", "too little"),
        ("hd66704", 0, "vcc 3, vci 3", "vcc 3, vci 2.99", "has no Vci pin"),
        ("hd66704", 0, "vcc 5, vlcd 5", "vcc 5, vlcd 4.99", "below Vcc"),
        ("hd66741", 0, "vcc 3, vci 4", "vcc 3, vci 4.01", "too much"),
    ] {
        WARNING.not_for(chip, inside, &gentle(chip, boost));
        WARNING.saying(words, chip, outside, &gentle(chip, boost));
    }
    // At these ends VLCD is out of range too, so only the words differ.
    for (chip, inside, outside, words) in [
        ("hd66726", "vci 1", "vci 0.99", "too little"),
        ("hd66741", "vci 5.5", "vci 5.51", "too much"),
    ] {
        let lines = super::raised("supply-range", chip, inside, ON);
        assert!(!lines.concat().contains(words), "{lines:?}");
        WARNING.saying(words, chip, outside, ON);
    }
}

#[test]
fn vcc_must_be_in_range() {
    for chip in ALL {
        for (inside, outside) in [("vcc 1.8", "vcc 1.79"), ("vcc 5.5", "vcc 5.51")] {
            WARNING.not_for(chip, inside, "cmd 00");
            WARNING.saying("Vcc is", chip, outside, "cmd 00");
        }
        WARNING.saying("outside the chip's range", chip, "vcc 7", "cmd 00");
        WARNING.saying("absolute maximum of 7 V", chip, "vcc 7.01", "cmd 00");
    }
}

#[test]
fn the_amplifiers_need_their_headroom() {
    // VLCD − V1 is VLCD × VR / (a + VR), and V4 is 2 VLCD / (a + VR).
    for (chip, drive, least, between) in [
        ("hd66724", "BS=5 CT=31", 4.1, "VLCD and V1"),
        ("hd66725", "BS=3 CT=31", 5.1, "VLCD and V1"),
        ("hd66726", "BS=0 CT=31", 8.1, "VLCD and V1"),
        ("hd66704", "BS=0 CT=31", 5.1, "VLCD and V1"),
        ("hd66741", "BS=7 CT=63", 8.1, "VLCD and V1"),
        ("hd66741", "BS=0 CT=44", 7.7, "V4 and GND"),
    ] {
        let on = format!("set {drive} AMP=1 D=1");
        WARNING.not_for(chip, &format!("vlcd {least}"), &on);
        WARNING.saying(between, chip, &format!("vlcd {:.2}", least - 0.05), &on);
    }
}

#[test]
fn our_own_scripts_state_their_supply_and_keep_within_it() {
    for file in [files("script/demos", "lcd"), files("examples/display-tests", "lcd")].concat() {
        assert!(crate::read(&file).contains("\nvci "), "{file:?}");
        let mut command = Folder::new().command(crate::HD667XX, "run --engine model");
        let ran = crate::finish(command.arg(&file).current_dir(file.parent().unwrap()));
        assert_eq!(ran.expect(0).err, "", "{file:?}");
    }
}
