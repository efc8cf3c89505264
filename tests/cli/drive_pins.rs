//! `decode` of a capture that holds a core's drive pins.

use crate::run::HELLO;
use crate::{Folder, Ran, read_project};
use hd667xx_chips::Chip;
use hd667xx_review::{CaptureOptions, Options};
use serde_json::Value;

type Fault<'a> = &'a dyn Fn(u128) -> u128;

/// The dump of a sound core that plays `script`. Its glass is left in `sound.txt`.
fn dump(folder: &Folder, script: &str) -> String {
    folder.write("a.lcd", script).run("run a.lcd --frames 4 --vcd a.vcd --out sound.txt").expect(0);
    folder.text("a.vcd")
}

fn identifier(vcd: &str, name: &str) -> String {
    let words = |line: &str| line.split(' ').map(String::from).collect::<Vec<_>>();
    let mut variables = vcd.lines().map(words).filter(|words| words[0] == "$var");
    variables.find(|words| words[4] == name).unwrap().swap_remove(3)
}

/// The dump with each value of one pin replaced by any text.
fn rewrite(vcd: &str, name: &str, change: impl Fn(&str) -> String) -> String {
    let code = identifier(vcd, name);
    let (header, changes) = vcd.split_once("$enddefinitions").unwrap();
    let lines = changes.lines().map(|line| match line.strip_suffix(&code) {
        Some(level @ ("0" | "1")) => change(level),
        Some(vector) if vector.starts_with('b') && vector.ends_with(' ') => {
            change(vector[1..].trim())
        }
        _ => line.into(),
    });
    format!("{header}$enddefinitions{}\n", lines.collect::<Vec<_>>().join("\n"))
}

/// The dump with one pin's bits changed.
fn broken(vcd: &str, name: &str, change: impl Fn(u128) -> u128) -> String {
    let code = identifier(vcd, name);
    rewrite(vcd, name, |bits| {
        format!("b{:b} {code}", change(u128::from_str_radix(bits, 2).unwrap()))
    })
}

/// The dump as another simulator's: without our comment, our scope's name and these pins.
fn foreign(vcd: &str, without: &[&str]) -> String {
    let vcd = vcd.replacen("hd667xx chip=", "", 1).replace("hd667", "lcd");
    without.iter().fold(vcd, |vcd, name| vcd.replacen(&format!(" {name} "), " spare ", 1))
}

#[track_caller]
fn decode(folder: &Folder, vcd: &str, status: i32) -> Ran {
    folder.write("b.vcd", vcd).run("decode b.vcd --strict --out glass.txt").expect(status)
}

#[test]
fn a_dead_core_draws_a_blank_glass_and_is_a_finding() {
    let folder = Folder::new();
    let sound = dump(&folder, HELLO);
    decode(&folder, &sound, 0).says("drawn from the capture's own drive pins");
    assert_eq!(folder.text("glass.txt"), folder.text("sound.txt"));

    // The H begins with its second column, in the second row: 400 µs after D=1 at 21.18 ms.
    let dead = broken(&sound, "seg", |_| 0);
    decode(&folder, &dead, 1)
        .says("warning[drive-mismatch] b.vcd at 0.02158")
        .says("`seg[1]` was 0 while `com[1]` was selected, and the model expects 1");
    assert!(!folder.text("glass.txt").contains('#'));
    let json: Value = serde_json::from_str(&folder.run("decode b.vcd --json").out).unwrap();
    assert_eq!([&json["picture_from"], &json["findings"][0]["code"]], ["pins", "drive-mismatch"]);

    // A program may give `run` and `decode` the same options, and this one is for `run`.
    let mut options = Options::default();
    options.lockstep = true;
    let (file, given) = (folder.path("b.vcd"), CaptureOptions::default());
    let summary = hd667xx_review::decode(&file, &given, &hd667xx_font::BUILT_IN, &options, &mut ());
    assert!(summary.unwrap().verdict.status().is_ok());

    folder
        .run("decode b.vcd --map seg=none --strict --out glass.txt")
        .expect(0)
        .says("reference model's");
    assert_eq!(folder.text("glass.txt"), folder.text("sound.txt"));
}

#[test]
fn every_stuck_pin_is_named_on_every_chip() {
    let folder = Folder::new();
    for chip in Chip::ALL {
        let sound =
            dump(&folder, &read_project(&format!("tests/cases/pictures/{}-1.lcd", chip.name())));
        let picture = folder.text("sound.txt");
        let has = |dot, seg| picture.lines().any(|row| row.as_bytes()[seg] == dot);
        let seg = (0..chip.spec().segments).rfind(|&seg| has(b'#', seg) && has(b'.', seg)).unwrap();
        let com = picture.lines().position(|row| row.contains('#')).unwrap();
        let faults: [(&str, Fault, String); 10] = [
            ("seg", &|bits| bits & !(1 << seg), format!("`seg[{seg}]` was 0")),
            (
                "seg",
                &|bits| if bits == 0 { 0 } else { bits | 1 << seg },
                format!("`seg[{seg}]` was 1"),
            ),
            ("m", &|_| 0, "`m` was 0".into()),
            ("m", &|_| 1, "`m` was 1".into()),
            ("com", &|_| 0, "`com` selected nothing".into()),
            (
                "com",
                &|bits| bits & !(1 << com),
                format!("`com` selected nothing, and the model expects `com[{com}]`"),
            ),
            ("com", &|bits| if bits == 0 { 0 } else { bits | 1 << com }, format!("`com[{com}]`")),
            ("frame", &|_| 0, "`frame` was 0".into()),
            ("drive", &|_| 0, "`drive` was 0".into()),
            ("amp", &|_| 0, "`amp` was 0".into()),
        ];
        for (pin, fault, words) in faults {
            decode(&folder, &broken(&sound, pin, fault), 1)
                .says("warning[drive-mismatch]")
                .says(&words);
        }
    }
}

#[test]
fn a_pin_with_no_level_and_a_wrong_n_line_count_are_mismatches() {
    let folder = Folder::new();
    let sound = dump(&folder, HELLO);
    let code = identifier(&sound, "seg");
    let floating = rewrite(&sound, "seg", |bits| format!("b0z{} {code}", &bits[2..]));
    decode(&folder, &floating, 1).says("`seg[94]` was X or Z");

    // The host asks for 14 rows, and the core flips after 13.
    let script = |nw| format!("chip hd66741\nfill cgram 00\nset B/C=1 NW={nw} EOR=1 AMP=1 D=1");
    let (asked, done) = (dump(&folder, &script(13)), dump(&folder, &script(12)));
    let start = |vcd: &str| vcd.find(&format!("\n1{}\n", identifier(vcd, "drive"))).unwrap();
    decode(&folder, &asked, 0);
    decode(&folder, &format!("{}{}", &asked[..start(&asked)], &done[start(&done)..]), 1)
        .says("flips every 14 rows");
}

#[test]
fn seg_and_com_are_enough_and_their_widths_name_the_chip() {
    let folder = Folder::new();
    let all = ["osc", "frame", "m", "drive", "amp", "contrast", "bias", "boost"];
    for chip in Chip::ALL {
        let script = read_project(&format!("tests/cases/pictures/{}-2.lcd", chip.name()));
        let bare =
            foreign(&dump(&folder, &format!("set D=1\nwait 1.5 frames\nreset\n{script}")), &all);
        let ran = folder.write("b.vcd", &bare).run("decode b.vcd --out glass.txt").expect(0);
        let ran = ran
            .says(&format!("took the chip for an {chip}"))
            .says("taken to be right: `m`, `drive`");
        assert!(!ran.err.contains("drive-mismatch"), "{}", ran.err);
        assert_eq!(folder.text("glass.txt"), folder.text("sound.txt"), "{chip}");
        decode(&folder, &broken(&bare, "seg", |_| 0), 1).says("warning[drive-mismatch]");
    }
}

#[test]
fn a_vector_that_is_dumped_bit_by_bit_reads_alike() {
    let folder = Folder::new();
    let sound = dump(&folder, HELLO);
    for (name, map) in [("seg [N]", ""), ("SEGN", ""), ("column [N]", " --map seg=column")] {
        let declare = |bit: usize| {
            format!("$var wire 1 seg{bit} {} $end\n", name.replace('N', &bit.to_string()))
        };
        let each = |bits: &str| {
            bits.chars()
                .rev()
                .enumerate()
                .map(|(bit, level)| format!("{level}seg{bit}\n"))
                .collect()
        };
        let blasted = rewrite(&sound, "seg", each).replacen(" seg ", " spare ", 1);
        let blasted = blasted.replacen(
            "$upscope",
            &((0..96).map(declare).collect::<String>() + "$upscope"),
            1,
        );
        folder
            .write("b.vcd", blasted)
            .run(&format!("decode b.vcd --strict --out glass.txt{map}"))
            .expect(0)
            .says("own drive pins");
        assert_eq!(folder.text("glass.txt"), folder.text("sound.txt"), "{name}");
    }
}

#[test]
fn what_could_not_be_compared_is_said() {
    let folder = Folder::new();
    let sound = foreign(&dump(&folder, HELLO), &[]);
    folder
        .write("b.vcd", &sound)
        .run("decode b.vcd --chip hd66741")
        .says("did not use `seg`")
        .says("128 bits");
    folder.run("decode b.vcd --chip hd66741 --map seg=seg").expect(2).says("the 96 bits");

    folder
        .run("run a.lcd --frames 0 --vcd short.vcd")
        .expect(0)
        .says("no whole frame after the last write");
    folder.run("decode short.vcd").says("no whole frame after the last write");

    let running = broken(&broken(&sound, "reset_n", |_| 1), "amp", |_| 1);
    decode(&folder, &running, 0).says("not held against the reference model");

    for unchecked in ["short.vcd", "b.vcd", "a.vcd --map seg=none", "a.vcd --map m=none"] {
        folder
            .run(&format!("decode {unchecked} --require-pins"))
            .expect(1)
            .says("--require-pins needs");
    }
    folder.run("decode a.vcd --require-pins").expect(0);

    let stuck = broken(&broken(&sound, "reset_n", |_| 1), "seg", |bits| bits | 1);
    decode(&folder, &stuck, 1).says("`seg[0]` was 1");

    let racing = dump(&folder, &format!("{HELLO}cmd 01\nwait 84.2 clocks\ntext \"Hi\""));
    let ran = decode(&folder, &racing, 1).says("busy-after-clear").says("were not compared");
    assert!(!ran.err.contains("drive-mismatch"), "{}", ran.err);

    // What `decode` writes of a bare bus has the model's drive pins, which prove nothing.
    folder.write("b.vcd", sound).run("decode b.vcd --map com=none --vcd c.vcd").expect(0);
    folder.run("decode c.vcd --json").says("\"picture_from\": \"model\"");
}

/// The manual's example, with the half periods of `clk` and `osc` in nanoseconds.
fn simulate(folder: &Folder, (clk, osc): (f64, f64), edit: (&str, &str)) {
    let example = read_project("examples/verilog/pager.v");
    assert!(example.contains(edit.0), "the example no longer has `{}`", edit.0);
    folder.write("pager.v", example.replace(edit.0, edit.1));
    folder.run("verilog --chip hd66726 --out hd66726.v").expect(0);
    let periods = format!("-Ppager.CLK_NS={clk} -Ppager.OSC_NS={osc}");
    folder.tool("iverilog", &format!("{periods} -o pager.vvp pager.v hd66726.v")).expect(0);
    folder.tool("vvp", "-n pager.vvp").expect(0);
}

#[test]
#[ignore = "needs iverilog"]
fn slow_a_sound_core_in_icarus_raises_nothing_at_any_clk() {
    let folder = Folder::new();
    // 800 kHz, 12 MHz and 500 MHz, and pins that reach the glass one after another.
    let skewed = ("assign seg = core_seg;", "assign #3 seg = core_seg;");
    // And all of them a clock late, with the core's own `frame` still in the dump.
    let registered = (
        "assign seg = core_seg;",
        "reg [95:0] seg_out = 0; reg [41:0] com_out = 0; reg m_out = 0;\n always @(posedge clk) {seg_out, com_out, m_out} <= {core_seg, com, m};",
    );
    for (clocks, edit) in
        [((625.0, 10_000.0), registered), ((41.667, 1000.0), skewed), ((1.0, 17.3), ("", ""))]
    {
        simulate(&folder, clocks, edit);
        let ran = folder
            .run("decode pager.vcd --strict --require-pins --out glass.txt")
            .expect(0)
            .says("own drive pins");
        assert!(!ran.err.contains("not compared"), "{}", ran.err);
        assert_eq!(crate::manual::text_on(&folder.text("glass.txt"))[0], "Hi");
    }
}

#[test]
#[ignore = "needs iverilog"]
fn a_design_that_ties_off_the_segments_of_a_sound_core_is_caught() {
    let folder = Folder::new();
    simulate(&folder, (625.0, 10_000.0), ("assign seg = core_seg;", "assign seg = 0;"));
    folder
        .run("decode pager.vcd --strict --out glass.txt")
        .expect(1)
        .says("`seg[1]` was 0")
        .says("`pager.seg`");
    assert!(!folder.text("glass.txt").contains('#'));
    folder.run("decode pager.vcd --strict --map seg=lcd.seg").expect(0);

    for (wrapper, status, words) in [
        ("assign seg = core_seg; wire [95:0] seg_pad = 0;", 1, "`pager.seg_pad`"),
        ("assign seg = core_seg; wire amp = 0;", 1, "`amp` was 0"),
        (
            "assign seg = core_seg; wire [40:0] com_out = com;",
            0,
            "did not use `pager.com_out`, of 41 bits",
        ),
    ] {
        simulate(&folder, (625.0, 10_000.0), ("assign seg = core_seg;", wrapper));
        folder.run("decode pager.vcd --strict").expect(status).says(words);
    }
}

#[test]
fn pins_that_may_not_be_those_of_the_glass_do_not_satisfy_require_pins() {
    let folder = Folder::new();
    let sound = dump(&folder, HELLO);
    let [seg, com] = ["seg", "com"].map(|pin| identifier(&sound, pin));
    let in_top = |variables: &[&str]| {
        let variables = variables.iter().map(|variable| format!("$var wire {variable} $end\n"));
        let top = format!("$scope module top $end\n{}$scope", variables.collect::<String>());
        let closed = sound.replacen("$enddefinitions", "$upscope $end\n$enddefinitions", 1);
        folder.write("b.vcd", closed.replacen("$scope", &top, 1));
    };
    let decode = "decode b.vcd --strict --require-pins";
    let (same_seg, same_com) = (format!("96 {seg} seg"), format!("42 {com} com"));
    for (variables, words, map) in [
        (&["1 top1 seg"][..], "did not use `top.seg`, of 1 bit:", "seg=hd66726.seg"),
        (&["96 top1 columns"], "did not use `top.columns`", "seg=hd66726.seg"),
        (&["42 top1 rows"], "did not use `top.rows`", "com=hd66726.com"),
        (&[&same_seg, &same_com], "`top.hd66726.m` is further in", "m=hd66726.m"),
    ] {
        in_top(variables);
        folder.run(decode).expect(1).says(words).says("--require-pins needs");
        folder.run(&format!("{decode} --map {map}")).expect(0);
    }
    // Another name for the very same wires is no cause for doubt.
    in_top(&[&format!("96 {seg} columns")]);
    folder.run(decode).expect(0);
}

#[test]
fn a_dump_without_a_timescale_is_told_so() {
    let folder = Folder::new();
    let sound = foreign(&dump(&folder, "wait 1 ms"), &[]);
    let (before, after) = sound.split_once("$timescale").unwrap();
    let slow = format!("{before}$timescale 1 ms $end{}", after.split_once("$end").unwrap().1);
    decode(&folder, &slow, 2).says("b.vcd: `osc` has a period of").says("`timescale");
}
