//! The command, as shell scripts written against commit d93d6eb use it. Like those scripts, this
//! file is never edited to fit a change.
//!
//! Every run has an empty `PATH`. What needs another tool or a board is followed as far as the
//! complaint that it is missing.

#[path = "released_options/b35f8be/mod.rs"]
mod b35f8be;

use serde_json::{Value, json};
use std::process::Command;

/// A subcommand and its options on each line.
const OPTIONS: &str = include_str!("released_api/options.txt");
const HELLO: &str = "fill segram 00\nat ddram 0\ntext \"Hello\"\nset AMP=1 D=1\n";
/// The fifth row of the glass after `HELLO`, which has the bar of the H.
const BAR: &str = ".#####";

/// What the command printed.
struct Ran {
    out: String,
    err: String,
}

impl Ran {
    #[track_caller]
    fn prints(self, words: &str) -> Self {
        assert!(self.out.contains(words), "no `{words}` in:\n{}", self.out);
        self
    }

    #[track_caller]
    fn warns(self, words: &str) -> Self {
        assert!(self.err.contains(words), "no `{words}` in:\n{}", self.err);
        self
    }

    fn json(self) -> Value {
        serde_json::from_str(&self.out).unwrap()
    }
}

/// A folder to run the command in, with `hello.lcd`.
struct Shell(tempfile::TempDir);

impl Shell {
    fn new() -> Self {
        let shell = Shell(tempfile::tempdir().unwrap());
        shell.write("hello.lcd", HELLO);
        shell
    }

    fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        let path = self.0.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, contents).unwrap();
    }

    #[track_caller]
    fn bytes(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.0.path().join(name)).expect(name)
    }

    #[track_caller]
    fn text(&self, name: &str) -> String {
        String::from_utf8(self.bytes(name)).unwrap()
    }

    #[track_caller]
    fn row(&self, name: &str, row: usize) -> String {
        self.text(name).lines().nth(row).unwrap().into()
    }

    #[track_caller]
    fn exits(&self, status: i32, arguments: &str) -> Ran {
        let output = Command::new(env!("CARGO_BIN_EXE_hd667xx"))
            .args(arguments.split_whitespace())
            .current_dir(self.0.path())
            .env("PATH", "")
            // A cached build would stand in for its missing tool.
            .env("HOME", self.0.path())
            .env("XDG_CACHE_HOME", self.0.path().join("cache"))
            .output()
            .unwrap();
        let [out, err] =
            [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        assert_eq!(output.status.code(), Some(status), "hd667xx {arguments}\n{out}{err}");
        Ran { out, err }
    }

    #[track_caller]
    fn run(&self, arguments: &str) -> Ran {
        self.exits(0, arguments)
    }

    /// It stops for want of one of `tools`, whichever it starts first.
    #[track_caller]
    fn needs(&self, tools: &str, arguments: &str) {
        let err = self.exits(1, arguments).err;
        assert!(tools.split(" or ").any(|tool| err.contains(tool)), "no {tools} in:\n{err}");
    }

    /// Makes a dump of `run` into one of the bus alone, as a logic analyser gives it. A dump that
    /// has `seg` and `com` shows what they did, whatever the font and the frames after its end.
    fn hide_drive_pins(&self, name: &str) {
        self.write(name, self.text(name).replace(" seg [", " a [").replace(" com [", " b ["));
    }

    /// Writes `mine.bin`, a font in which every character has `#.##.#` as its top row.
    fn with_font(self) -> Self {
        self.run("font --out mine.bin");
        let mut image = self.bytes("mine.bin");
        image.iter_mut().step_by(16).for_each(|row| *row = 0b101101);
        self.write("mine.bin", image);
        self
    }
}

fn words(text: &str) -> Vec<&str> {
    text.split(|c: char| !c.is_alphanumeric() && c != '-').collect()
}

/// The kind and the bytes of each transfer in the output of `decode --json`.
fn traffic(decoded: &Value) -> Vec<Value> {
    let transfers = decoded["transfers"].as_array().unwrap();
    transfers.iter().map(|transfer| json!([transfer["kind"], transfer["bytes"]])).collect()
}

#[test]
fn every_subcommand_and_option_is_offered() {
    let shell = Shell::new();
    shell.run("--version").prints("hd667xx ");
    let overview = shell.run("--help").out;
    for line in OPTIONS.lines() {
        let mut listed = line.split(' ');
        let subcommand = listed.next().unwrap();
        assert!(words(&overview).contains(&subcommand), "no {subcommand} in:\n{overview}");
        let help = shell.run(&format!("{subcommand} --help")).out;
        let entries: Vec<_> =
            help.lines().filter(|line| line.trim().starts_with('-')).flat_map(words).collect();
        for option in listed {
            assert!(entries.contains(&option), "no {option} in:\n{help}");
        }
    }
}

#[test]
fn demo() {
    let shell = Shell::new().with_font();
    let plain = shell.run("demo --chip hd66704").prints("█").out;
    assert!(shell.bytes("hd667xx-demo/hd66704.png").starts_with(b"\x89PNG"));
    assert!(shell.bytes("hd667xx-demo/hd66704.gif").starts_with(b"GIF89a"));
    assert!(shell.text("hd667xx-demo/hd66704.html").starts_with("<!doctype html>"));

    let own = shell
        .run("demo --chip hd66704 --bus m68-4 --engine model --font mine.bin --out pictures")
        .prints("pictures/hd66704.png");
    assert!(plain.lines().take(9).ne(own.out.lines().take(9)));
    assert_eq!(shell.run("decode pictures/hd66704.vcd --json").json()["bus"], "m68-4");
}

#[test]
fn run_shows_and_writes_the_glass() {
    let shell = Shell::new().with_font();
    shell.run("run hello.lcd").prints("█");
    shell.run("run hello.lcd --out a.txt --out a.pbm --out a.png --out a.gif --report a.html");
    assert!(shell.row("a.txt", 4).starts_with(BAR));
    assert!(shell.text("a.pbm").starts_with("P1\n96 42\n"));
    assert!(shell.bytes("a.png").starts_with(b"\x89PNG"));
    assert!(shell.bytes("a.gif").starts_with(b"GIF89a"));
    assert!(shell.text("a.html").starts_with("<!doctype html>"));

    shell.run("run hello.lcd --engine model --out b.txt");
    shell.run("run hello.lcd --engine rtl --lockstep --strict --out c.txt");
    assert_eq!([shell.text("b.txt"), shell.text("c.txt")], [(); 2].map(|()| shell.text("a.txt")));
    shell.run("run hello.lcd --font mine.bin --out d.txt");
    assert!(shell.row("d.txt", 1).starts_with("#.##.#"));
}

#[test]
fn run_takes_every_chip_and_bus() {
    let shell = Shell::new();
    shell.write("on.lcd", "set AMP=1");
    for (chip, bus, size) in [
        ("hd66724", "m68-8", "72 26"),
        ("hd66725", "i80-4", "96 26"),
        ("HD66726", "i80-8", "96 42"),
        ("hd66704", "m68-4", "80 18"),
        ("hd66741", "serial", "128 80"),
    ] {
        shell.run(&format!("run on.lcd --chip {chip} --bus {bus} --out a.pbm --vcd a.vcd"));
        assert_eq!(shell.row("a.pbm", 1), size);
        assert_eq!(shell.run("decode a.vcd --json").json()["bus"], bus);
    }
}

#[test]
fn run_sets_the_id_and_the_oscillator() {
    let shell = Shell::new();
    shell.run("run hello.lcd --id 1 --osc 100kHz --vcd a.vcd");
    assert!(shell.text("a.gtkw").contains("a.vcd"));
    let decoded = shell.run("decode a.vcd --json").json();
    assert_eq!([&decoded["id"], &decoded["osc_hz"]], [1, 100_000]);
}

#[test]
fn the_exit_status_tells_failures_from_bad_input() {
    let shell = Shell::new();
    shell.write("reads.lcd", format!("{HELLO}at ddram 0\nread 2\nexpect 00\n"));
    shell.exits(1, "run reads.lcd").prints("read 48 65").warns("reads.lcd:7");
    shell.write("typo.lcd", "cmd 0C\ntxet \"Hi\"");
    shell.exits(2, "run typo.lcd").warns("typo.lcd:2");
    shell.exits(2, "run hello.lcd --chip hd44780").warns("hd44780");
}

#[test]
fn run_and_decode_share_the_options_of_the_glass() {
    let shell = Shell::new();
    shell.write("lit.lcd", format!("set BS=2 BT=2 CT=20\n{HELLO}"));
    shell.run("run lit.lcd --frames 0 --vcd lit.vcd");
    shell.hide_drive_pins("lit.vcd");
    for command in ["run lit.lcd", "decode lit.vcd"] {
        // At 1/34 duty and 1/6 bias from 9 V, this contrast suits a glass of 1.64 V.
        let suits = |options: &str| {
            !shell.run(&format!("{command} {options}")).err.contains("hint[drive-voltage]")
        };
        assert!(suits("--threshold 1.64") && !suits("--threshold 2.5"), "{command}");
        assert!(suits("--threshold 1.64 --vci 3") && !suits("--threshold 1.64 --vci 2.2V"));
        assert!(suits("--threshold 1.64 --vlcd 9") && !suits("--threshold 1.64 --vlcd 5"));

        let waveform = |options: &str| {
            shell.run(&format!("{command} --vcd out.vcd {options}"));
            shell.text("out.vcd")
        };
        let usual = waveform("");
        assert!(waveform("--frames 2 --dot 1,1") == usual, "{command}");
        assert!(waveform("--dot 4,3") != usual, "{command}");
        assert!(waveform("--frames 4").len() > usual.len(), "{command}");
    }
}

#[test]
fn strict_makes_a_finding_fail() {
    let shell = Shell::new();
    shell.write("hasty.lcd", "cmd 01\ndata 48");
    for command in ["run hasty.lcd --vcd hasty.vcd", "decode hasty.vcd"] {
        shell.run(command).warns("warning[busy-after-clear]");
        shell.exits(1, &format!("{command} --strict")).warns("warning[busy-after-clear]");
    }
    let finding = &shell.run("decode hasty.vcd --json").json()["findings"][0];
    assert_eq!([&finding["code"], &finding["hint"]], [&json!("busy-after-clear"), &json!(false)]);
    assert!(finding["time_ns"].is_i64() && finding["count"].is_u64());
    assert!(finding["what"].is_string() && finding["fix"].is_string());
}

#[test]
fn decode_gives_the_traffic_the_glass_and_a_script() {
    let shell = Shell::new().with_font();
    shell.run("run hello.lcd --vcd a.vcd --out run.txt");
    shell
        .run("decode a.vcd --out decoded.txt --script replay.lcd --report a.html")
        .prints("0C  Power control AMP=1 SLP=0 STB=0")
        .prints("Write DDRAM 000: 48 65 6C 6C 6F \"Hello\"");
    assert!(shell.text("a.html").starts_with("<!doctype html>"));
    shell.run("run replay.lcd --out replayed.txt");
    assert_eq!(shell.text("decoded.txt"), shell.text("run.txt"));
    assert_eq!(shell.text("replayed.txt"), shell.text("run.txt"));

    shell.hide_drive_pins("a.vcd");
    let decoded = shell.run("decode a.vcd --font mine.bin --json").json();
    assert!(decoded["picture"][1].as_str().unwrap().starts_with("#.##.#"));
    assert!(decoded["notes"].is_array());
    let first = &decoded["transfers"][0];
    assert!(first["time_ns"].as_i64().unwrap() <= first["end_ns"].as_i64().unwrap());
    assert!(first["text"].is_string());
}

#[test]
fn decode_reads_a_table_with_no_times_and_unusual_names() {
    let (shell, mut table) = (Shell::new(), String::from("D0,D1,D2\n1,1,1\n"));
    // The start bytes have ID 1.
    for transfer in [[0x74, 0x0C], [0x76, 0x48]] {
        table += "1,1,0\n";
        for bit in transfer.iter().flat_map(|byte| (0..8).rev().map(move |bit| byte >> bit & 1)) {
            table += &format!("0,{bit},0\n1,{bit},0\n");
        }
        table += "1,1,0\n1,1,1\n1,1,1\n";
    }
    shell.write("a.csv", table);
    let decoded = shell
        .run(
            "decode a.csv --chip hd66725 --bus serial --id 1 --osc 40kHz --sample-rate 1MHz \
             --map scl=D0,sda=D1 --map cs=D2 --json",
        )
        .json();
    assert_eq!([&decoded["chip"], &decoded["bus"]], ["hd66725", "serial"]);
    assert_eq!([&decoded["id"], &decoded["osc_hz"]], [1, 40_000]);
    assert_eq!(decoded["channels"], json!({"scl": "D0", "sda": "D1", "cs": "D2"}));
    assert_eq!(traffic(&decoded), [json!(["instruction", [0x0C]]), json!(["data", [0x48]])]);
    let start = |index: usize| decoded["transfers"][index]["time_ns"].as_i64().unwrap();
    assert_eq!(start(1) - start(0), 36_000);
}

#[test]
fn verilog() {
    let shell = Shell::new().with_font();
    shell.run("verilog --out default.v");
    assert!(shell.text("default.v").contains("module hd66726 ("));
    shell.run("verilog --chip hd66704 --out ip/rtl/lcd.v --core ip/lcd.core");
    assert!(shell.text("ip/rtl/lcd.v").contains("module hd66704 ("));
    let core = shell.text("ip/lcd.core");
    assert!(core.starts_with("CAPI=2:"));
    assert!(core.contains("hd667xx:lcd:hd66704") && core.contains("rtl/lcd.v"));
    shell.run("verilog --font mine.bin --out mine.v");
    assert!(shell.text("mine.v") != shell.text("default.v"));
}

#[test]
fn font() {
    let shell = Shell::new();
    shell.run("font --out built-in.bin");
    shell.run("font --out sheet.png");
    shell.run("font sheet.png --out art.txt");
    shell.run("font art.txt --chip hd66704 --out back.bin");
    assert_eq!(shell.bytes("built-in.bin").len(), 8192);
    assert!(shell.bytes("back.bin") == shell.bytes("built-in.bin"));
    shell.exits(2, "font --chip hd66741 --out none.bin").warns("HD66741");
}

#[test]
fn regress_runs_the_built_in_tests() {
    let shell = Shell::new().with_font();
    let listed = shell.run("regress --list --chip hd66704 --chip hd66741 --filter lockstep").out;
    assert!(listed.contains("hd66704::lockstep::serial\n"));
    assert!(listed.contains("hd66741::lockstep::i80-8\n"));
    assert!(!listed.contains("hd66726") && !listed.contains("frame_frequency"));

    shell
        .run(
            "regress --chip hd66704 --filter frame_frequency --seed 7 --engine model \
             --font mine.bin --jobs 1 --junit results.xml",
        )
        .prints("on model, seed 7")
        .prints("1 passed, 0 failed");
    assert!(shell.text("results.xml").contains("frame_frequency"));
    // The whole plan takes minutes.
    shell.needs("iverilog", "regress --plan --chip hd66741 --engine icarus");
}

#[test]
fn regress_runs_a_folder_of_scripts() {
    let shell = Shell::new();
    shell.write("mine/good.lcd", HELLO);
    shell.write("mine/noisy.lcd", "data 41");
    shell.run("run mine/good.lcd --out mine/good.txt");
    shell.run("regress mine").prints("2 passed, 0 failed");
    shell
        .exits(1, "regress mine --strict --bus i80-8 --seed 5 --keep kept --junit results.xml")
        .prints("warning[blank-display]")
        .prints("1 passed, 1 failed");
    assert_eq!(shell.text("results.xml").matches("<failure").count(), 1);
    assert_eq!(shell.run("decode kept/hd66726-noisy.lcd-5.vcd --json").json()["bus"], "i80-8");
}

#[test]
fn other_engines_and_own_verilog_reach_their_tools() {
    let shell = Shell::new();
    shell.run("verilog --out mine.v");
    shell.write("cells.v", "module cell; endmodule\n");
    for command in ["demo", "run hello.lcd", "regress --filter frame_frequency"] {
        let own = "--verilog mine.v --verilog cells.v";
        shell.needs("verilator", &format!("{command} --engine verilator {own}"));
        shell.needs("iverilog", &format!("{command} --engine icarus {own}"));
        shell.exits(2, &format!("{command} --engine icarus --verilog absent.v")).warns("absent.v");
    }
}

#[test]
fn synth_writes_its_sources_before_it_needs_yosys() {
    let shell = Shell::new().with_font();
    shell.write("on.lcd", "set AMP=1 D=1");
    let source = |options: &str| {
        shell.needs("yosys", &format!("synth --chip hd66704 --out build {options}"));
        shell.text("build/hd66704.v")
    };
    let mut seen = vec![source("--board cu-v2 --seed 3")];
    assert!(seen[0].contains("module hd66704_board ("));
    assert!(shell.text("build/wiring.md").contains("cu-v2"));
    assert!(shell.text("build/hd66704.pcf").contains("set_io"));
    for options in [
        "--demo",
        "--demo on.lcd",
        "--osc 40kHz",
        "--font mine.bin",
        "--panel 240x128",
        "--data-bits 1",
        "--d0-leftmost",
        "--zoom 1",
        "--inversion 13",
        "--shift-clock 1MHz",
        "--direct",
    ] {
        let verilog = source(&format!("--board cu {options}"));
        assert!(!seen.contains(&verilog), "{options} changes nothing");
        seen.push(verilog);
    }
    assert!(shell.text("build/wiring.md").contains("glass: segment 1"));
    shell.needs("yosys", "synth --chip hd66741 --core-size");
}

#[test]
fn send_reaches_the_port() {
    let send = "send hello.lcd --port ./absent-port --chip hd66725 --osc 40kHz --timeout 1";
    Shell::new().exits(2, send).warns("./absent-port");
}

#[test]
fn the_sign_off_reaches_its_tools() {
    let shell = Shell::new();
    shell.needs("yosys or iverilog", "prove --chip hd66704 --chip hd66741");
    shell.needs("verilator", "coverage --chip hd66704 --seed 2");
    shell.needs("yosys or verilator", "mutate --chip hd66704 --faults 10 --seed 2");
}

/// It measures for a long time before it needs a tool, so `--help` ends it once the options
/// before it are parsed.
#[test]
fn bench_takes_its_options() {
    let shell = Shell::new();
    shell.run("bench --python venv/bin/python --capture 1000 --help");
    shell.exits(2, "bench --capture many --help").warns("--capture");
}

#[test]
fn completions() {
    let shell = Shell::new();
    for name in ["bash", "zsh", "fish", "elvish", "powershell"] {
        shell.run(&format!("completions {name}")).prints("decode").prints("sample-rate");
    }
}
