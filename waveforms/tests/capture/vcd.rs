//! Dumps.

use super::*;

#[test]
fn sigrok() {
    let read = read(SIGROK_VCD);
    assert_eq!(read.serial(), "110 000 100");
    assert_eq!(read.times(), [0, 41_700, 5 * SECOND]);
    assert_eq!(read.channel("sda"), "DATA IN");
    assert_eq!((read.samples[0].miso, read.samples[2].miso), (Some(false), Some(true)));
    assert_eq!(read.layout.sample_period, Some(41_667));
    assert_eq!(
        read.summary,
        Summary { end: 5 * SECOND + 41_700, resolution: 41_667, notes: vec![] }
    );
}

#[test]
fn timescales() {
    let scales = [("1 fs", 2), ("10ps", 20 * NS), ("\n1\nus\n", 2 * MS), ("1s", 2000 * SECOND)];
    for (scale, time) in scales {
        let file = dump(SERIAL, "#0 1c 1d 1s #2000 0s").replace("1ns", scale);
        assert_eq!(read(file).times(), [0, time]);
    }
}

#[test]
fn changes_at_one_time_merge() {
    assert_eq!(read(dump(SERIAL, "#0 1c 1d 1s #5 0c 1c #9 0s #9 0d")).serial(), "111 100");
    let file = dump(SERIAL, "#0 1c 1d 1s #1000 0s #1001 0d").replace("1ns", "1fs");
    assert_eq!(read(file).serial(), "111 100");
}

#[test]
fn the_first_sample_is_time_zero() {
    let early = read(dump(SERIAL, "$dumpvars 1c 1d 1s $end #70 0s"));
    assert_eq!((early.origin, early.times()), (0, vec![0, 70 * NS]));
    let late = read(dump(SERIAL, "#50 $dumpvars 1c 1d 1s $end $comment 0c $end #70 0s"));
    assert_eq!((late.origin, late.times()), (50_000, vec![0, 20 * NS]));
    assert_eq!(late.serial(), "111 110");
}

#[test]
fn unknown_levels() {
    let read = read(dump(SERIAL, "#0 Uc Ud Us #1 Lc 0d Ls #2 zd #3 xc #4 Hc #5 $dumpoff xs $end"));
    assert_eq!(read.serial(), "111 000 010 110 110 111");
    let known: Vec<_> = read.samples.iter().map(|sample| sample.known).collect();
    assert_eq!(known, [false, true, true, false, true, false]);
    assert!(!super::read(dump("1 e e, 1 a rs, 8 d db", "#0 xe")).samples[0].wires.e_wr_scl);
}

#[test]
fn vectors() {
    let data = |db: &str, changes| read(dump(&format!("1 e E, 1 a RS, {db}"), changes)).data();
    assert_eq!(data("8 d db [7:0]", "#0 b101 d #1 bz0 d #2 b0x d"), [0x05, 0xFE, 0x01]);
    assert_eq!(data("8 d db[0:7]", "#0 b10000010 d"), [0x41]);
    for name in ["db[7:4]", "D4-D7", "db", "lcd_data [3:0]"] {
        assert_eq!(data(&format!("4 d {name}"), "#0 b11 d"), [0x3F], "{name}");
    }
    assert_eq!(data("1 4 db [4], 1 5 db [5], 1 6 db [6], 1 7 db [7]", "#0 14 05 b0 6 17"), [0x9F]);
}

#[test]
fn reals_and_strings_are_skipped() {
    let more = "$var real 64 v scl $end $var string 0 long! state $end $enddefinitions";
    let file = dump(SERIAL, "#0 1c 1d 1s r3.3 v sidle long!").replace("$enddefinitions", more);
    let read = read(file);
    assert_eq!(read.serial(), "111");
    assert!(read.has_note("skipped"));
}

#[test]
fn our_own_dump() {
    let comment = "$comment hd667xx chip=hd66725 bus=serial id=1 osc=32000 $end\n";
    let ports = format!("hd66725 {{, {}, }}", CORE.replace("db_in", "db"));
    let read = read(comment.to_owned() + &dump(&ports, "#0 0n 1s 1e 1w b11011111 i"));
    let Layout { chip, bus, id, oscillator_hz, has_reset, .. } = read.layout;
    assert_eq!((chip, bus, id), (Chip::Hd66725, Bus::Serial, Some(true)));
    assert_eq!((oscillator_hz, has_reset), (Some(32e3), true));
    assert_eq!((read.samples[0].wires.reset_n, read.data()), (false, vec![0xDF]));
}

#[test]
fn the_mode_pins_give_the_bus() {
    for bus in Bus::ALL {
        let read = read(dump(CORE, &format!("#0 bx m 1s #5 b{:b} m", bus.mode_pins(true))));
        assert_eq!((read.layout.bus, read.layout.id), (bus, (bus == Bus::Serial).then_some(true)));
    }
    let small = |changes| read(dump(&format!("u_hd66704 {{, {CORE}, }}"), changes));
    let serial = small("#0 b1 m b11111110 i 0s 1a");
    assert_eq!((serial.layout.chip, serial.layout.id), (Chip::Hd66704, Some(false)));
    assert!(!serial.samples[0].wires.rs);
    let parallel = small("#0 b10 m b101 i 0s 1a");
    assert_eq!((parallel.layout.bus, parallel.data()), (Bus::M68x4, vec![0xF5]));
    assert!(parallel.samples[0].wires.cs_n);
    refused(dump(CORE, "#0 bx m"), "`--bus serial` or `--bus m68-8`");
    refused(dump(CORE, "#0 b100 m"), "`im` is 100");
}

#[test]
fn a_core_drives_the_wire_while_enabled() {
    let serial = read(dump(CORE, "#0 b0 m 0s 1e 1w 0p 0q #1 1q #2 0q"));
    assert_eq!(serial.serial(), "110 100 110");
    let parallel = read(dump(CORE, "#0 b10 m b0 i b10101010 O b0 E #1 b11110000 E"));
    assert_eq!(parallel.data(), [0x00, 0xA0]);
}

#[test]
fn the_oscillator_is_measured() {
    let cycles: String = (1..99).map(|half| format!("#{} {}o ", half * 10_000, half % 2)).collect();
    let read = read(dump(CORE, &format!("#0 b0 m 0o {cycles}")));
    assert_eq!((read.layout.oscillator_hz, read.samples.len()), (Some(50e3), 1));
}

#[test]
fn resolution_from_the_gaps() {
    let of = |times: &[u64]| {
        let stamps: String = times.iter().map(|time| format!("#{time} ")).collect();
        read(dump(SERIAL, &stamps)).summary.resolution
    };
    let at_24_mhz =
        |samples: &[u64]| of(&samples.iter().map(|n| (n * 125 + 1) / 3).collect::<Vec<_>>());
    assert!(at_24_mhz(&[0, 1, 2, 3, 7, 1000, 24_000_001]).abs_diff(41_667) < 100);
    assert!(at_24_mhz(&[0, 12, 25, 37, 50, 99, 1000]).abs_diff(41_667) < 100);
    assert_eq!(of(&[0, 1000, 2_001_500]), 500 * NS);
    assert_eq!(of(&[0, 2, 6, 16]), 2 * NS);
    assert_eq!(of(&[0, 1, 100]), NS);
    assert_eq!(of(&[0]), NS);
}

#[test]
fn a_cut_loses_only_its_word() {
    let whole = dump("1 c scl, 1 d sda, 1 s cs, 1 sx other", "#0 1c 1d 1s #100 0c");
    for tail in ["#2", "#", "0", "0s", "b10", "b1 ", "$comment never ends"] {
        let read = read(whole.clone() + tail);
        assert_eq!((&*read.serial(), read.summary.end), ("111 011", 100 * NS), "{tail}");
        assert!(read.has_note("cut off in line 8"), "{tail}");
    }
    refused(&whole[..60], "ends before `$enddefinitions`");
}

#[test]
fn mistakes_have_lines() {
    refused(dump(SERIAL, "#5 1c\n#4 0c"), "line 7: the time goes backwards");
    refused(dump(SERIAL, "#5\r\n1?"), "line 7: `?` is an identifier that no");
    refused(dump(SERIAL, "#5x"), "line 6: `5x` after `#` is no time");
    refused(dump(SERIAL, "#0 b2 c"), "no binary value");
    refused(dump(SERIAL, "#0 #18446744073709551615"), "106 days");
    refused(dump(SERIAL, ""), "before its first sample");
    refused(dump("wide c scl", ""), "line 2: `wide` is no width");
    refused(dump(SERIAL, "").replace("1ns", "1 week"), "is no timescale");
    refused(dump(SERIAL, "").replace("scl $end", "scl"), "line 2: this `$var` has no `$end`");
}
