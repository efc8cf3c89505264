//! `decode` on the port of an STN panel.

use crate::{Folder, Ran};
use serde_json::Value;
use std::fmt::Write;

const NAMES: [&str; 9] = ["D0", "D1", "D2", "D3", "CL2", "CL1", "FLM", "M", "DISPOFF*"];
const CL2: u16 = 1 << 4;
const CL1: u16 = 1 << 5;
const FLM: u16 = 1 << 6;
const M: u16 = 1 << 7;
const ON: u16 = 1 << 8;
const WIDTH: usize = 24;
const HEIGHT: usize = 16;
const ROW_NS: u64 = 100_000;

/// One row as it is sent. `count` is the number of rows before it.
struct Row {
    frame: usize,
    y: usize,
    count: usize,
    dots: Vec<bool>,
    lines: usize,
    flm: bool,
    m: bool,
    on: bool,
    /// How long it stays on the glass.
    ns: u64,
    /// It is left out.
    skip: bool,
}

fn is_lit(x: usize, y: usize) -> bool {
    x == y || x == 0 || y == 2 && x % 3 == 1
}

fn picture(width: usize, height: usize) -> String {
    let dot = |x, y| if is_lit(x, y) { '#' } else { '.' };
    (0..height).flat_map(|y| (0..width).map(move |x| dot(x, y)).chain(['\n'])).collect()
}

/// The pins, in the order of `NAMES`, from each time in nanoseconds.
struct Scan(Vec<(u64, u16)>);

/// A sound scan with frame inversion, but for what `change` does to each row.
fn scan(frames: usize, change: impl Fn(&mut Row)) -> Scan {
    scan_of((WIDTH, HEIGHT), frames, change)
}

fn scan_of((width, height): (usize, usize), frames: usize, change: impl Fn(&mut Row)) -> Scan {
    let (mut samples, mut latched, mut held, mut stays) = (vec![(0, 0)], 0, 0, ROW_NS);
    for count in 0..frames * height {
        let (frame, y) = (count / height, count % height);
        let dots = (0..width).map(|x| is_lit(x, y)).collect();
        let (flm, m) = (y == 0, frame % 2 == 1);
        let mut row =
            Row { frame, y, count, dots, lines: 4, flm, m, on: true, ns: ROW_NS, skip: false };
        change(&mut row);
        if row.skip {
            continue;
        }
        let flm = if row.flm { FLM } else { 0 };
        for (time, dots) in (latched + 1000..).step_by(500).zip(row.dots.chunks(row.lines)) {
            let pins = held | flm | dots.iter().fold(0, |data, &dot| data << 1 | u16::from(dot));
            samples.extend([(time, pins | CL2), (time + 250, pins)]);
        }
        latched += stays;
        samples.push((latched - 500, held | flm | CL1));
        (held, stays) = (if row.m { M } else { 0 } | if row.on { ON } else { 0 }, row.ns);
        samples.push((latched, held));
    }
    samples.push((latched + stays - 1000, held));
    Scan(samples)
}

impl Scan {
    fn with_pins(self, change: impl Fn(u16) -> u16) -> Scan {
        Scan(self.0.into_iter().map(|(time, pins)| (time, change(pins))).collect())
    }

    fn between(mut self, from: u64, to: u64) -> Scan {
        self.0.retain(|(time, _)| (from..to).contains(time));
        self
    }

    /// A pin with an empty name is left out.
    fn csv(&self, names: [&str; 9]) -> String {
        let pins = || (0..9).filter(|&pin| !names[pin].is_empty());
        let mut text = pins().fold("Time [ns]".to_string(), |text, pin| text + "," + names[pin]);
        for (time, levels) in &self.0 {
            write!(text, "\n{time}").unwrap();
            pins().for_each(|pin| write!(text, ",{}", levels >> pin & 1).unwrap());
        }
        text + "\n"
    }

    /// The identifiers `0` to `8` are the pins, `v` is the data, and `z` stays low.
    fn vcd(&self, scopes: &str) -> String {
        let mut text = "$timescale 1ns $end\n".to_string();
        for word in scopes.split_whitespace() {
            text += &match (word.strip_suffix('{'), word.split_once('=')) {
                (Some(name), _) => format!("$scope module {name} $end\n"),
                (_, Some((name, "v"))) => format!("$var wire 4 v {name} [3:0] $end\n"),
                (_, Some((name, id))) => format!("$var wire 1 {id} {name} $end\n"),
                _ => "$upscope $end\n".into(),
            };
        }
        text += "$enddefinitions $end\n";
        let has = |id: &str| scopes.contains(&format!("={id}"));
        let pins: Vec<_> = (0..9).filter(|pin| has(&pin.to_string())).collect();
        for (time, levels) in &self.0 {
            writeln!(text, "#{time} {}", if has("z") { "0z" } else { "" }).unwrap();
            pins.iter().for_each(|pin| writeln!(text, "{}{pin}", levels >> pin & 1).unwrap());
            if has("v") {
                writeln!(text, "b{:b} v", levels & 15).unwrap();
            }
        }
        text
    }

    fn strictly(&self) -> Ran {
        decode(&self.csv(NAMES), "--strict")
    }
}

fn decode(capture: &str, options: &str) -> Ran {
    Folder::new().write("capture", capture).run(format!("decode capture {options}").trim())
}

/// Checks that a capture gives the usual picture and no finding, and returns its JSON.
#[track_caller]
fn shows_the_picture(capture: &str, options: &str) -> Value {
    let ran = decode(capture, &format!("--strict --json {options}")).expect(0);
    let json: Value = serde_json::from_str(&ran.out).unwrap();
    assert_eq!(json["picture"], Value::from_iter(picture(WIDTH, HEIGHT).lines()));
    json
}

#[track_caller]
fn finds_only(scan: Scan, code: &str, words: &str) {
    let ran = scan.strictly().expect(1).says(&format!("warning[{code}]")).says(words);
    assert_eq!(ran.err.matches("warning[").count(), 1, "{}", ran.err);
}

#[test]
fn a_sound_scan_gives_its_facts_and_its_picture() {
    let ran = scan(4, |_| {}).strictly().expect(0);
    assert_eq!(ran.err, "");
    let lines: Vec<_> = ran.out.lines().collect();
    assert_eq!(
        lines[0],
        "Panel port: cl1=CL1 cl2=CL2 flm=FLM m=M dispoff=DISPOFF* d0=D0 d1=D1 d2=D2 d3=D3"
    );
    assert_eq!(lines[1], "24 × 16 dots, frames at 625.0 Hz, CL2 at 2.00 MHz, M flips every frame");
    assert_eq!(lines[3..5], ["│█▄                      │", "│█▀▀▄▀  ▀  ▀  ▀  ▀  ▀  ▀ │"]);
}

#[test]
fn the_files_hold_the_last_whole_frame_of_a_large_panel() {
    let capture = scan_of((640, 241), 4, |row| row.dots[5] ^= row.frame != 2);
    let folder = Folder::new();
    folder.write("a.csv", capture.between(100 * ROW_NS + 9000, 900 * ROW_NS).csv(NAMES));
    folder
        .run("decode a.csv --out a.txt --out a.pbm --out a.png --out a.gif")
        .expect(0)
        .says("640 × 241");
    assert!(folder.text("a.txt") == picture(640, 241));
    assert!(
        folder.text("a.pbm")
            == "P1\n640 241\n".to_string() + &picture(640, 241).replace('.', "0").replace('#', "1")
    );
    assert!(
        folder.bytes("a.png").starts_with(b"\x89PNG") && folder.bytes("a.gif").starts_with(b"GIF")
    );
    folder.run("decode a.csv").expect(0).says("└");
}

#[test]
fn a_dot_that_comes_and_goes_is_gray_and_one_that_changed_once_is_not() {
    let png = |lit: fn(usize) -> bool| {
        let folder = Folder::new();
        folder.write("a.csv", scan(12, |row| row.dots[9] = lit(row.frame)).csv(NAMES));
        folder.run("decode a.csv --out a.png").expect(0);
        folder.bytes("a.png")
    };
    let (dark, half) = (png(|_| true), png(|frame| frame % 4 >= 2));
    assert!(half != dark && half != png(|_| false) && half != png(|frame| frame % 4 == 3));
    assert!(half == png(|frame| frame % 4 < 2) && dark == png(|frame| frame > 8));
}

#[test]
fn channels_are_found_by_their_usual_names_or_by_the_map() {
    let scan = scan(4, |_| {});
    for names in [
        [
            "lcd_d0",
            "lcd_d1",
            "lcd_d2",
            "lcd_d3",
            "lcd_cp",
            "lcd_lp",
            "lcd_frame",
            "lcd_df",
            "/DISPOFF",
        ],
        ["DB0", "DB1", "DB2", "DB3", "XSCL", "Load", "YD", "FR", "disp_off_n"],
        ["d[0]", "d[1]", "d[2]", "d[3]", "panel_xck", "o_cl1", "flm_o", "AC", "dispoff_n"],
    ] {
        assert_eq!(shows_the_picture(&scan.csv(names), "")["channels"]["dispoff"], names[8]);
    }
    let plain = scan.csv(["D0", "D1", "D2", "D3", "D4", "D5", "D6", "D7", "D8"]);
    shows_the_picture(&plain, "--map cl2=D4,cl1=D5,flm=D6,m=D7");
    shows_the_picture(&plain, "--map cl2=4,cl1=5,flm=6,m=none,dispoff=D8,d=D0-D3");
    let mirrored = scan.csv(["D3", "D2", "D1", "D0", "CL2", "CL1", "FLM", "M", ""]);
    shows_the_picture(&mirrored, "--d0-leftmost");
}

#[test]
fn our_own_tops_give_the_host_bus_unless_the_panel_is_asked_for() {
    let core = "core{ cs_n=z1 e_wr_scl=z2 rw_rd_sda=z3 m=z frame=z }";
    let exported = format!("top{{ d=v cl2=4 cl1=5 flm=6 m=7 dispoff_n=8 {core} }}");
    let pins: String = (0..9).map(|pin| format!("panel_{pin}={pin} ")).collect();
    for scopes in [exported, format!("top{{ {pins} {core} }}")] {
        let capture = scan(4, |_| {}).vcd(&scopes);
        decode(&capture, "")
            .expect(0)
            .says("serial bus: scl=top.core.e_wr_scl")
            .says("`--panel` decodes that");
        assert_eq!(shows_the_picture(&capture, "--panel")["m"], "flips every frame");
    }
    let no_m = scan(4, |_| {}).vcd(&format!("top{{ d=v cl2=4 cl1=5 flm=6 {core} }}"));
    decode(&no_m, "--panel --strict").expect(0).says("DC was not checked: no channel is M");
}

#[test]
fn a_panel_may_have_one_data_line() {
    let scan = scan(4, |row| row.lines = 1);
    shows_the_picture(&scan.csv(["DATA", "", "", "", "CL2", "CL1", "FLM", "M", ""]), "");
    scan.strictly().expect(0).says("only D0 moves").says("--map \"d=D0\"");
    shows_the_picture(&scan.csv(NAMES), "--map d=D0");
}

#[test]
fn sound_inversion_raises_nothing() {
    type Level = fn(&Row) -> bool;
    let cases: [(Level, &str); 6] = [
        (|row| row.count / 16 % 2 == 1, "flips every frame"),
        (|row| row.count / 32 % 2 == 1, "flips every 32 rows"),
        (|row| (row.count + 1) / 16 % 2 == 1, "flips every frame"),
        (|row| (row.y / 5 + row.frame) % 2 == 1, "times a frame, and each row alternates"),
        (|row| (row.y / 4 + row.frame) % 2 == 1, "times a frame, and each row alternates"),
        (|row| (row.count / 15 + row.frame) % 2 == 1, "flips every 15 rows and every frame"),
    ];
    for (level, words) in cases {
        let ran = scan(100, |row| row.m = level(row)).strictly().expect(0).says(words);
        assert_eq!(ran.err, "");
    }
    // With an odd height a row keeps its polarity for up to 8 frames, and still balances.
    for (lines, frames) in [(8, 4), (8, 100), (7, 5), (3, 30)] {
        let ran = scan_of((8, 17), frames, |row| row.m = row.count / lines % 2 == 1).strictly();
        assert_eq!(ran.expect(0).says(&format!("M flips every {lines} rows\n")).err, "");
    }
    scan(100, |row| row.m = row.count / 13 % 2 == 1)
        .strictly()
        .expect(0)
        .says("a little DC: one frame in 13");
}

#[test]
fn jitter_and_coarse_samples_raise_nothing() {
    shows_the_picture(&scan(4, |row| row.ns += row.count as u64 % 3 * 1000).csv(NAMES), "");
    // Rows of 5.1 µs at 4.3 million samples a second, in a table with no times.
    let scan = scan(4, |row| row.ns = 5100).between(ROW_NS, u64::MAX);
    let mut table = NAMES.join(",");
    for time in (ROW_NS..scan.0[scan.0.len() - 1].0).step_by(232) {
        let pins = scan.0[scan.0.partition_point(|sample| sample.0 <= time) - 1].1;
        table = table
            + "\n"
            + &Vec::from_iter((0..9).map(|pin| (pins >> pin & 1).to_string())).join(",");
    }
    shows_the_picture(&table, "--sample-rate 4.31MHz");
}

#[test]
fn anything_may_happen_while_dispoff_is_low() {
    let capture = scan(14, |row| {
        row.on = matches!(row.frame, 2..=5 | 8..=11);
        row.skip = row.frame < 7 && row.y >= 12 || row.frame == 12 && row.y > 3;
        row.ns = if row.frame < 7 { ROW_NS / 2 } else { ROW_NS };
        if !row.on {
            row.ns *= 1 + 900 * u64::from(row.y == 2);
            row.dots.truncate(4 * row.y);
            row.m = false;
        }
    });
    let json = shows_the_picture(&capture.csv(NAMES), "");
    assert_eq!(json["dc_checked"], true);
    assert!(json["notes"][0].as_str().unwrap().contains("DISPOFF* is low at the end"));
}

#[test]
fn uneven_rows_are_found() {
    let uneven = |change: fn(&mut Row), words| finds_only(scan(6, change), "uneven-rows", words);
    uneven(|row| row.ns += u64::from(row.count == 40) * 10_000, "from 100 µs to 110 µs apart");
    uneven(|row| row.ns *= if row.y == 15 { 4 } else { 1 }, "from 100 µs to 400 µs apart");
    uneven(
        |row| row.dots.truncate(if row.count == 40 { 20 } else { 24 }),
        "5 pulses of CL2, after one with 6.\n",
    );
    uneven(|row| row.skip = row.count == 40, "A frame has 15 rows, after one with 16");
    uneven(|row| row.flm &= row.frame < 3, "at least 64 rows");
    uneven(|row| row.flm = row.y < 2, "two rows are selected at once");
}

#[test]
fn dc_is_found() {
    let dc = |frames, change: fn(&mut Row), words| {
        finds_only(scan(frames, change), "dc-on-glass", words)
    };
    dc(3, |row| row.m = true, "M is stuck");
    dc(40, |row| row.m &= row.frame < 30, "M is stuck");
    dc(
        4,
        |row| row.m = row.count / 4 % 2 == 1,
        "every 4 rows of 16, so a row has the same polarity in every frame",
    );
    dc(4, |row| row.m = row.count / 3 % 2 == 1, "in two frames of three");
    dc(4, |row| row.m = row.y / 5 % 2 == 1, "Row 1 has the same polarity in all 3 frames");
    dc(40, |row| row.m |= row.y == 6 && row.frame > 25, "Row 7 has one polarity more often");
    dc(40, |row| row.m = row.frame % 3 == 0, "has one polarity more often");
    dc(6, |row| row.ns *= if row.count == 50 { 500 } else { 1 }, "stands still for 50 ms");
    dc(6, |row| row.ns *= if row.count == 95 { 12 } else { 1 }, "stands still for 1.199 ms");
    let mut early = scan(4, |_| {});
    early.0.iter_mut().for_each(|(time, pins)| (*time, *pins) = (*time + 300 * ROW_NS, *pins | ON));
    early.0.insert(0, (0, ON));
    finds_only(early, "dc-on-glass", "stands still for 30.1 ms");
}

#[test]
fn a_short_capture_says_what_it_cannot_show() {
    scan(2, |_| {}).strictly().expect(0).says("DC was not checked: the capture has too few");
    let part = scan(2, |_| {}).between(5 * ROW_NS, 25 * ROW_NS).strictly().expect(0);
    part.says("no whole frame").says("24 × 8 dots");
    scan(7, |row| row.m = row.frame % 3 == 0).strictly().says("DC was not checked");
    // The capture begins within the data of row 1.
    let cut = scan(2, |_| {}).between(2100, u64::MAX);
    assert!(shows_the_picture(&cut.csv(NAMES), "")["frame_hz"].is_null());
}

#[test]
fn a_blank_glass_is_explained() {
    let blank = |change: fn(u16) -> u16, words| {
        finds_only(scan(4, |_| {}).with_pins(change), "blank-display", words)
    };
    blank(|pins| pins & !ON, "DISPOFF* is never high");
    blank(|pins| pins & !FLM, "FLM is never high in 64 rows");
    blank(
        |pins| if pins & CL1 != 0 { pins & !FLM } else { pins },
        "FLM is never high as CL1 falls",
    );
    blank(|pins| pins & !CL1, "CL1 never falls");
    blank(|pins| pins & !CL2, "CL2 never falls");
    blank(|pins| pins & !15, "No dot is lit");
    let no_flm = scan(4, |_| {}).with_pins(|pins| pins & !FLM).csv(NAMES);
    decode(&no_flm, "--out a.png").expect(1).says("no picture for --out");
}

#[test]
fn bad_options_and_missing_channels_are_refused() {
    let (scan, mut names) = (scan(3, |_| {}), NAMES);
    for (options, words) in [
        ("--script a.lcd", "leave out --script"),
        ("--vcd a.vcd --report a.html --require-pins", "leave out --vcd, --report, --require-pins"),
        ("--out a.jpg", "use .png"),
        ("--map cl1=nothing", "no such channel"),
        ("--map cl1=M,m=M", "already cl1"),
        ("--map cl1=CL1,scl=M", "a panel's roles are"),
        ("--map d=D0-D2", "1 or 4 lines"),
    ] {
        decode(&scan.csv(NAMES), options).expect(2).says(words);
    }
    decode(&scan.csv(NAMES), "--chip hd66741").expect(0).says("ignored --chip");
    (names[2], names[6]) = ("", "what");
    decode(&scan.csv(names), "")
        .expect(2)
        .says("no channel for flm, d2 of the panel port")
        .says("`what`");
    decode(&scan_of((4, 1025), 2, |_| {}).csv(NAMES), "").expect(2).says("larger than the limit");
}

#[test]
fn noise_on_the_pins_is_survived() {
    use rand::{RngExt, SeedableRng};
    for seed in 0..40 {
        let mut random = rand::rngs::StdRng::seed_from_u64(seed);
        let (mut time, stuck) = (0, random.random::<u16>() & random.random::<u16>() | ON);
        let samples = (0..1 + seed * seed).map(|_| {
            time += 1 << random.random_range(0..=seed);
            (time, random.random::<u16>() | stuck)
        });
        let ran = decode(&Scan(samples.collect()).csv(NAMES), "--out a.png");
        assert!(matches!(ran.status, 0 | 1), "seed {seed}: {}", ran.err);
    }
}

#[test]
fn inverted_clocks_and_data_lines_that_float_or_stick_are_named() {
    let inverted = |pin| scan(4, |_| {}).with_pins(|pins| pins ^ pin).strictly().expect(1);
    inverted(CL1).says("warning[panel-wiring]").says("CL1 is high while the dots shift in");
    inverted(CL2).says("warning[panel-wiring]").says("CL2 rests high");
    let stuck = scan(4, |_| {}).with_pins(|pins| pins & !4);
    stuck.strictly().says("D2 never moves");
    let dump = stuck.vcd("top{ d0=0 d1=1 d2=2 d3=3 cl2=4 cl1=5 flm=6 m=7 dispoff_n=8 }");
    decode(&dump.replace("\n02\n", "\nz2\n"), "--strict").expect(1).says("Nothing drives D2 ");
}
