//! The hints about rules that the logic does not need.

use super::{ALL, Raises, WITH_KEYS};

#[test]
fn keys_are_stale_until_a_scan_has_run() {
    let hint = Raises("hint[stale-keys]");
    for chip in WITH_KEYS {
        for (rate, scan) in [(0, 32), (3, 256)] {
            let wake = |clocks| {
                format!(
                    "set KF={rate} STB=1\ncmd 03\nwait 10 ms\ncmd 08\nwait {clocks} clocks\nkeys 4"
                )
            };
            hint.not_for(chip, "", &wake(scan));
            hint.saying("after standby", chip, "", &wake(scan - 1));
        }
        hint.saying("in standby", chip, "", "set STB=1\nkeys 4");
        hint.not_for(chip, "", "set SLP=1\nkeys 4\nset SLP=0\nkeys 4");
    }
}

#[test]
fn a_burst_may_fill_a_ram_but_not_overwrite_its_start() {
    let hint = Raises("hint[ram-wrapped]");
    for (chip, start, size) in [
        ("hd66724", "at segram 0", 72),
        ("hd66724", "at ddram 0", 80),
        ("hd66725", "at segram 10", 96),
        ("hd66726", "set I/D=0\nat segram 5", 96),
        ("hd66726", "at cgram 0", 384),
        ("hd66704", "at cgram 0", 16),
        ("hd66741", "at cgram 0", 1280),
    ] {
        let burst = |count: usize| format!("{start}\ndata{}\n", " 11".repeat(count));
        hint.not_for(chip, "", &burst(size));
        hint.saying("overwrote its own start", chip, "", &burst(size + 1));
        // A byte a transfer is a burst too, but the next picture is another.
        hint.saying("own start", chip, "", &(burst(size) + "data 00"));
        hint.not_for(chip, "", &(burst(size) + "wait 10 ms\ndata 00"));
    }
}

#[test]
fn only_the_hd66741_needs_entry_mode_after_power_on() {
    let hint = Raises("hint[entry-mode-unset]");
    for half in ["", "set RDM=0\n"] {
        hint.saying("entry mode", "hd66741", "", &format!("{half}set AMP=1 D=1"));
    }
    hint.not_for("hd66741", "", "set I/D=1 RDM=0\nset AMP=1 D=1");
    hint.not_for("hd66741", "", "set I/D=1 RDM=0\nreset\nset AMP=1 D=1");
    for chip in &ALL[..4] {
        hint.not_for(chip, "", "set AMP=1 D=1");
    }
}

#[test]
fn the_hd66724_and_hd66725_want_no_boost_without_the_supply() {
    let hint = Raises("hint[boost-without-amp]");
    for chip in &ALL[..2] {
        hint.saying("BT stays set", chip, "", "set BT=1 AMP=1\nset AMP=0");
        hint.saying("BT stays set", chip, "", "set BT=1\nwait 2 frames\nset AMP=1");
        hint.not_for(chip, "", "set BT=1\nset AMP=1\nset AMP=0\nset BT=0");
    }
    for chip in &ALL[2..] {
        hint.not_for(chip, "", "set BT=1");
    }
}

#[test]
fn the_hd66724_and_hd66725_want_00_before_a_key_read() {
    let hint = Raises("hint[keys-without-nop]");
    for chip in &ALL[..2] {
        hint.saying("without the instruction 00", chip, "", "cmd 00 0C\nkeys 4");
        hint.saying("without the instruction 00", chip, "", "cmd 00\nkeys 4\nkeys 4");
        hint.not_for(chip, "", "cmd 0C 00\nkeys 4\nscan 00 00 00 00");
    }
    hint.not_for("hd66726", "", "keys 4");
}
