//! The commands that simulate and decode.

use super::{DRAWING, HASTY, LIT};
use crate::{BAR, HELLO, Shell, traffic};
use serde_json::json;

/// A table of the serial bus with ID 1, in which `0C` and `48` start 36 rows apart.
fn table(titles: &str, has_times: bool) -> String {
    let mut rows = vec!["1,1,1".to_string()];
    for transfer in [[0x74, 0x0C], [0x76, 0x48]] {
        rows.push("1,1,0".into());
        for bit in transfer.iter().flat_map(|byte| (0..8).rev().map(move |bit| byte >> bit & 1)) {
            rows.extend([format!("0,{bit},0"), format!("1,{bit},0")]);
        }
        rows.extend(["1,1,0", "1,1,1", "1,1,1"].map(String::from));
    }
    let row = |(time, row)| if has_times { format!("{time},{row}\n") } else { format!("{row}\n") };
    format!("{titles}\n{}", String::from_iter(rows.iter().enumerate().map(row)))
}

#[test]
fn run_decode_and_live_take_the_supply_and_the_resistor() {
    let shell = Shell::new().with_files();
    shell.run("run lit.lcd --vcd lit.vcd");
    for command in ["run lit.lcd", "decode lit.vcd", "live lit.lcd"] {
        let is_out_of_range = |options: &str| {
            let ran = shell.run(&format!("{command} {options}"));
            (ran.out + &ran.err).contains("warning[supply-range]")
        };
        assert!(!is_out_of_range("--vcc 3.3") && is_out_of_range("--vcc 6"), "{command}");
        assert!(!is_out_of_range("--vci 3") && is_out_of_range("--vcc 5 --vci 5"), "{command}");
        assert!(!is_out_of_range("--vlcd 9") && is_out_of_range("--vlcd 20"), "{command}");
    }

    // This wait is enough at the typical frequency, and not at the slowest.
    shell.write("close.lcd", "wait 10 ms\ncmd 01\nwait 1900 us\ndata 48");
    shell.run("run close.lcd --vcd close.vcd");
    for command in ["run close.lcd", "decode close.vcd", "live close.lcd"] {
        let is_early = |options: &str| {
            let ran = shell.run(&format!("{command} {options}"));
            (ran.out + &ran.err).contains("[busy-after-clear]")
        };
        assert!(!is_early("") && is_early("--rf 390k"), "{command}");
    }
}

#[test]
fn run_writes_the_signals_inside_the_chip() {
    let shell = Shell::new();
    shell.write("on.lcd", "set AMP=1");
    let has_scopes = |options: &str| {
        shell.run(&format!("run on.lcd --frames 0 --vcd a.vcd {options}"));
        let dump = shell.text("a.vcd");
        ["address", "host"].map(|block| dump.contains(&format!("$scope module {block} ")))
    };
    assert_eq!(has_scopes(""), [false, false]);
    assert_eq!(has_scopes("--internals"), [true, true]);
    assert_eq!(has_scopes("--blocks address"), [true, false]);
}

#[test]
fn waveforms_are_written_and_read_in_every_format() {
    let shell = Shell::new();
    let [vcd, fst, sr] = ["a.vcd", "b.fst", "c.sr"].map(|name| {
        shell.run(&format!("run hello.lcd --frames 0 --vcd {name}"));
        traffic(&shell.run(&format!("decode {name} --json")).json())
    });
    assert!(vcd.contains(&json!(["data", b"Hello"])) && fst == vcd && sr == vcd);
    assert!(shell.bytes("c.sr").starts_with(b"PK") && shell.text("b.gtkw").contains("b.fst"));
}

#[test]
fn glass_writes_a_template_that_run_takes() {
    let shell = Shell::new();
    shell.run("glass --chip hd66704 --out small.svg");
    shell.run("glass --out usual.svg");
    assert_eq!(shell.run("glass").prints("<svg").out.trim(), shell.text("usual.svg").trim());
    assert!(shell.text("small.svg") != shell.text("usual.svg"));
    shell.run("run hello.lcd --glass usual.svg --out a.png");
    shell.exits(2, "run hello.lcd --chip hd66725 --glass usual.svg --out b.png").warns("usual.svg");
}

#[test]
fn every_picture_may_be_drawn_and_turned() {
    let shell = Shell::new().with_files();
    shell.run("run lit.lcd --vcd lit.vcd");
    for command in [
        "run lit.lcd --out a.png",
        "decode lit.vcd --out a.png",
        "send lit.lcd --port simulated --frames 2 --out a.png",
        "live lit.lcd",
    ] {
        let picture = |options: &str| {
            std::fs::remove_file(shell.0.path().join("a.png")).ok();
            shell.types(0, &format!("{command} {options}"), "save a.png\n");
            (shell.size("a.png"), shell.bytes("a.png"))
        };
        let [drawn, turned] = ["--glass module.svg", "--glass module.svg --turn"].map(picture);
        assert_eq!([drawn.0, turned.0], [[900, 400]; 2], "{command}");
        assert!(drawn.1 != turned.1, "{command}");
    }
}

#[test]
fn a_drawing_names_its_dots_in_every_way() {
    let shell = Shell::new().with_files();
    let picture = |name: &str| {
        let label = r#"xmlns:inkscape="http://www.inkscape.org/namespaces/inkscape" width="900""#;
        let drawing = DRAWING.replacen(r#"width="900""#, label, 1);
        shell.write("a.svg", drawing.replace(r#"id="com4-seg3""#, name));
        shell.run("run lit.lcd --engine model --glass a.svg --out a.png");
        shell.bytes("a.png")
    };
    let lit = picture(r#"id="com4-seg3""#);
    assert!(picture(r#"id="com4-seg0""#) != lit);
    for name in [r#"id="com4-seg3-2""#, r#"id="com4-seg0" inkscape:label="battery com4-seg3""#] {
        assert!(picture(name) == lit, "{name}");
    }
    shell.write("b.svg", DRAWING.replace("com1..40-seg0..95", "com40..1-seg95..0"));
    shell.run("run lit.lcd --engine model --glass b.svg --out b.png");
    assert!(shell.size("b.png") == [900, 400] && shell.bytes("b.png") != lit);
}

#[test]
fn live_answers_each_line_from_a_pipe() {
    let shell = Shell::new().with_files().with_font();
    let lines =
        "at ddram 0\nread 2\ndots\nshow\nregisters\nfindings\nhelp\nsave a.txt\nsave a.pbm\n";
    let ran = shell.types(0, "live lit.lcd", lines).prints("read 48 65").prints(BAR).prints("█");
    assert_eq!(ran.out.lines().filter(|line| *line == "ok").count(), lines.lines().count());
    assert!(shell.row("a.txt", 4).starts_with(BAR) && shell.text("a.pbm").starts_with("P1\n"));

    shell.types(0, "live lit.lcd --engine model --font mine.bin", "dots\n").prints("#.##.#");
    assert!(shell.types(0, "live", "txet\n").out.starts_with("error: "));
    shell.types(0, "live lit.lcd", "quit\nat ddram 0\nexpect 00\n");
    shell.types(1, "live lit.lcd", "at ddram 0\nexpect 00\n");
    shell.types(0, "live", HASTY).prints("warning[busy-after-clear]");
    shell.types(1, "live --strict", HASTY).prints("warning[busy-after-clear]");
    shell.run("live lit.lcd --threshold 2.5").prints("hint[drive-voltage]");

    shell.run("verilog --out mine.v");
    shell.needs("iverilog", "live --engine icarus --verilog mine.v");
}

#[test]
fn live_saves_a_script_with_its_options() {
    let shell = Shell::new();
    shell.types(0, "live --chip hd66725 --id 1 --osc 40kHz", "cmd 0C\nsave a.lcd\n");
    shell.run("run a.lcd --vcd a.vcd");
    let decoded = shell.run("decode a.vcd --json").json();
    assert_eq!(decoded["chip"], "hd66725");
    assert_eq!([&decoded["id"], &decoded["osc_hz"]], [1, 40_000]);

    shell.types(0, "live --bus i80-4", "cmd 0C\nsave! a.lcd\n");
    shell.run("run a.lcd --vcd a.vcd");
    assert_eq!(shell.run("decode a.vcd --json").json()["bus"], "i80-4");
}

#[test]
fn decode_takes_a_unit_of_time() {
    let shell = Shell::new();
    shell.write("a.csv", table("time,scl,sda,cs", true));
    let decoded = shell.run("decode a.csv --id 1 --time-unit 250ns --json").json();
    let start = |index: usize| decoded["transfers"][index]["time_ns"].as_i64().unwrap();
    assert_eq!(start(1) - start(0), 36 * 250);
}

#[test]
fn decode_says_where_its_picture_is_from() {
    let shell = Shell::new().with_files();
    shell.run("run lit.lcd --frames 4 --vcd a.vcd");
    let decoded = shell.run("decode a.vcd --require-pins --json").json();
    assert_eq!(decoded["picture_from"], "pins");
    let current = &decoded["current"];
    assert!(current["final_ua"].is_number() && current["mean_ua"].is_number());
    assert!(current["basis"].is_string());

    shell.hide_drive_pins("a.vcd");
    assert_eq!(shell.run("decode a.vcd --json").json()["picture_from"], "model");
    shell.exits(1, "decode a.vcd --require-pins");
}

#[test]
fn decode_reads_a_panel_port() {
    let (shell, mut table) = (Shell::new(), String::from("cl1,cl2,flm,m,d0,d1,d2,d3\n"));
    // Six frames of 8 by 4 dots. D3 is high for the first four dots of the first row.
    for (frame, row) in (0..6).flat_map(|frame| (0..4).map(move |row| (frame, row))) {
        let (flm, m) = (u8::from(row == 0), frame % 2);
        for (cl1, cl2, d3) in [(0, 1, flm), (0, 0, flm), (0, 1, 0), (0, 0, 0), (1, 0, 0), (0, 0, 0)]
        {
            table += &format!("{cl1},{cl2},{flm},{m},0,0,0,{d3}\n");
        }
    }
    shell.write("a.csv", table);
    let decode = |options: &str| {
        shell.run(&format!("decode a.csv --sample-rate 1680Hz --json {options}")).json()
    };
    let decoded = decode("--panel");
    assert_eq!([&decoded["port"], &decoded["picture"][0]], ["panel", "#......."]);
    assert_eq!([&decoded["width"], &decoded["height"]], [8, 4]);
    assert_eq!(decoded["channels"]["cl1"], "cl1");
    assert_eq!(decoded["frame_hz"].as_f64().unwrap().round(), 70.0);
    assert!(decoded["cl2_hz"].is_number() && decoded["m"].is_string());
    assert!(decoded["dc_checked"].is_boolean());
    assert!(decoded["findings"].is_array() && decoded["notes"].is_array());
    assert_eq!(decode("--d0-leftmost")["picture"][0], "...#....");
}

#[test]
fn compare_tells_alike_from_different() {
    let shell = Shell::new().with_files().with_font();
    shell.write("other.lcd", LIT.replace("Hello", "Hallo"));
    shell.run("run lit.lcd --bus i80-8 --vcd lit.vcd");
    shell.run("compare lit.vcd lit.lcd");
    let usual = shell.exits(1, "compare lit.vcd other.lcd").prints("48 61 6C 6C 6F").out;
    assert!(shell.exits(1, "compare lit.vcd other.lcd --font mine.bin").out != usual);
    shell.exits(2, "compare lit.lcd lit.lcd --chip hd66741").warns("lit.lcd");
}

#[test]
fn compare_takes_an_option_for_both_sides_or_for_each() {
    let shell = Shell::new();
    shell.write("same.lcd", "cmd 0C\ndata 48");
    shell.write("a.csv", table("D0,D1,D2", false));
    shell.write("b.csv", table("time,scl,sda,cs", true));
    shell.run("compare a.csv same.lcd --sample-rate 1MHz --id 1 --map scl=D0,sda=D1,cs=D2");
    shell.exits(2, "compare a.csv same.lcd --sample-rate 1MHz --map scl=D9").warns("D9");
    shell.run("compare b.csv same.lcd --time-unit 1us --id 1 --id 0 --bus serial --bus m68-4");
    shell.exits(1, "compare b.csv b.csv --time-unit 1us --id 1 --id 0");

    // Only the slower chip is still busy.
    shell.write("close.lcd", "cmd 01\nwait 2 ms\ndata 48");
    shell.run("compare close.lcd close.lcd --osc 50kHz");
    shell.exits(1, "compare close.lcd close.lcd --osc 50kHz --osc 30kHz");
}

#[test]
fn regress_takes_seeds_and_shards() {
    let shell = Shell::new();
    shell
        .run("regress --chip hd66704 --filter frame_frequency --engine model --seed 7 --seeds 3")
        .prints("3 passed, 0 failed");
    let list = |options: &str| {
        let listed = shell.run(&format!("regress --list --chip hd66704 {options}")).out;
        Vec::from_iter(listed.lines().map(String::from))
    };
    let [mut all, one, two] = ["", "--shard 1/2", "--shard 2/2"].map(list);
    assert!(one.len().abs_diff(two.len()) <= 1);
    let mut parts = [one, two].concat();
    parts.sort();
    all.sort();
    assert_eq!(parts, all);

    let both = list("--filter frame_frequency --filter lockstep::serial");
    assert!(both.contains(&"hd66704::frame_frequency".into()));
    assert!(both.contains(&"hd66704::lockstep::serial".into()));
}

#[test]
fn regress_writes_and_requires_pictures() {
    let shell = Shell::new();
    shell.write("mine/hello.lcd", HELLO);
    shell.exits(1, "regress mine --require-pictures").prints("0 passed, 1 failed");
    shell.run("regress mine --update");
    assert!(shell.row("mine/hello.txt", 4).starts_with(BAR));
    shell.run("regress mine --require-pictures --lockstep").prints("1 passed, 0 failed");
    shell.write("mine/hello.lcd", HELLO.replace("Hello", "Hallo"));
    shell.exits(1, "regress mine").prints("0 passed, 1 failed");
}

#[test]
fn strict_coverage_reaches_its_tools() {
    Shell::new().needs("verilator or yosys", "coverage --chip hd66704 --strict");
}
