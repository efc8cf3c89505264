//! The oscillator's range, its resistor, and its start.

use super::{ALL, Raises};
use crate::Folder;

#[test]
fn the_oscillator_must_be_in_range() {
    let hint = Raises("hint[oscillator-range]");
    for chip in ALL {
        let (low, high) = if chip == "hd66741" { (50.0, 150.0) } else { (15.0, 100.0) };
        for (inside, outside) in [(low, low - 0.1), (high, high + 0.1)] {
            hint.not_for(chip, &format!("osc {inside}kHz"), "cmd 00");
            hint.saying(
                &format!("{low} to {high} kHz"),
                chip,
                &format!("osc {outside}kHz"),
                "cmd 00",
            );
        }
        hint.not_for(chip, "rf 390k", "cmd 00");
        hint.saying("runs at", chip, "rf 2M", "cmd 00");
    }
}

#[test]
fn a_resistor_gives_the_typical_frequency_at_its_vcc() {
    let folder = Folder::new();
    folder.write("a.lcd", "cmd 0C");
    for (chip, flags, hertz) in [
        ("hd66724", "--rf 620k", 32_000.0),
        ("hd66725", "--rf 390k --vcc 1.8", 40_000.0),
        ("hd66726", "--rf 390kΩ", 48_000.0),
        ("hd66726", "--rf 0.18M --vcc 5", 98_000.0),
        ("hd66704", "--rf 750000 --vcc 2.2", 27_000.0),
        ("hd66741", "--rf 330K", 86_000.0),
    ] {
        folder.run(&format!("run a.lcd --chip {chip} {flags} --vcd a.vcd")).expect(0);
        // Without the resistor, `decode` measures the pin.
        let json = folder.run(&format!("decode a.vcd --chip {chip} --json")).expect(0).out;
        let json: serde_json::Value = serde_json::from_str(&json).unwrap();
        let measured = json["osc_hz"].as_f64().unwrap();
        assert!((measured / hertz - 1.0).abs() < 0.002, "{chip} {flags}: {measured}");
    }
}

#[test]
fn with_a_resistor_waits_must_suit_the_slowest_chip() {
    let (busy, early) = (Raises("warning[busy-after-clear]"), Raises("warning[early-after-reset]"));
    // The datasheets' resistor, with the lowest frequency that they give for it.
    for (chip, board, kilohertz) in [
        ("hd66724", "rf 620k", 25.0),
        ("hd66725", "rf 620k", 25.0),
        ("hd66726", "rf 390k", 38.0),
        ("hd66704", "rf 620k", 25.0),
    ] {
        let clear = |microseconds: f64| format!("cmd 01\nwait {microseconds:.0} us\ncmd 0C");
        busy.not_for(chip, board, &clear(85e3 / kilohertz + 1.0));
        busy.saying(
            "Write",
            chip,
            board,
            &(clear(85e3 / kilohertz - 20.0) + "\n").replace("cmd 0C", "data 41"),
        );
        busy.not_for(chip, board, "clear\ndata 41\ncmd 01\nwait 85 clocks\ndata 41");
    }
    for chip in ALL {
        early.not_for(chip, "rf 390k", "reset\ncmd 0C");
        // Firmware that waits for the typical chip.
        let folder = Folder::new();
        folder.write("a.lcd", "cmd 0C");
        let (osc, slower) = if chip == "hd66741" { (69, "334k") } else { (38, "400k") };
        let rf = if chip == "hd66741" { "330k" } else { "390k" };
        folder
            .run(&format!("run a.lcd --chip {chip} --osc {osc}kHz --engine model --vcd a.vcd"))
            .expect(0);
        let raises =
            |rf| folder.run(&format!("decode a.vcd --chip {chip} --rf {rf}")).err.contains(early.0);
        assert_eq!(
            [raises(rf), raises(slower)],
            [chip != "hd66726" && chip != "hd66741", true],
            "{chip}"
        );
    }
}

#[test]
fn no_instruction_may_follow_start_oscillation_within_10_ms() {
    let warning = Raises("warning[oscillator-not-settled]");
    for chip in ALL {
        let wake = |wait, then| {
            format!("cmd 09\nwait 1 ms\ncmd 03\nwait {wait}\ncmd {then}\nwait 10 ms\ncmd 08")
        };
        for instruction in ["0D", "08", "00"] {
            warning.not_for(chip, "", &wake("10 ms", instruction));
            warning.saying("9.9", chip, "", &wake("9.9 ms", instruction));
        }
        // While it runs, there is nothing to settle.
        warning.not_for(chip, "", "cmd 03 0C");
    }
}

#[test]
fn a_captured_oscillator_counts_beside_the_resistor() {
    let folder = Folder::new();
    folder.write(
        "a.lcd",
        "chip hd66724\nfill segram 00\nset AMP=1 D=1\ncmd 01\nwait 2.3 ms\ndata 41",
    );
    folder.run("run a.lcd --vcd a.vcd").expect(0);
    let ran = folder.run("decode a.vcd --rf 390k").expect(0).says("busy-after-clear");
    assert!(!ran.says("would give about 48000 Hz").err.contains("drive-mismatch"));
}
