//! The commands for boards, and a board's file.

use super::LIT;
use crate::{BAR, Shell};

/// Every key that an iCE40 board's file may have.
const BOARD: &str = r#"
title = "My board"
note = "Mind the jumper."
loader = "my-loader --fast"
start_ms = 300

[fpga]
device = "up5k"
package = "sg48"

[clock]
pin = 35
mhz = 12
pll_mhz = 24
pll_at_pad = true

[pins]
usb_rx = 6
usb_tx = 9
button_n = "10"
led = ["!37", "", 11]
high = [12]
reset_n = "4 (J1.1)"
cs_n = "2 (J1.2)"
e_wr_scl = "47 (J1.3)"
rw_rd_sda = "45 (J1.4)"
rs = 3
irq_n = 48
db = ["", "", "", "", 13, 18, 19, 20]
im = [21, 23, 25]
kst_n = [26]
port = [27]

[tft]
sck = 31
mosi = 38
cs_n = 43
dc = 42
rst_n = 36
ready_n = 44

[panel]
d = [31, 38, 43, 42]
cl2 = 36
cl1 = 34
flm = 32
m = 28
dispoff_n = 44

[direct]
common = [31, 38, 43, 42]
segment = [36, 34, 32, 28]
"#;

/// Only the keys that a file needs, for an ECP5.
const LEAST_BOARD: &str = r#"
[fpga]
device = "25k"
package = "CABGA381"

[clock]
pin = "G2"
mhz = 25

[pins]
cs_n = "B11"
e_wr_scl = "C11"
rw_rd_sda = "A10"

[tft]
sck = "A11"
mosi = "A9"
dc = "B10"
rst_n = "B9"
"#;

/// Each changes the logic for a TFT module.
const TFT_OPTIONS: [&str; 9] = [
    "--tft st7789",
    "--tft ili9341",
    "--tft st7789 --tft-size 240x240",
    "--tft st7789 --ink FFB000",
    "--tft st7789 --paper 000040",
    "--tft st7789 --spi-clock 8MHz",
    "--tft st7789 --tft-turn",
    "--tft st7789 --tft-invert",
    "--tft st7789 --tft-swap",
];

#[track_caller]
fn all_differ<'a>(options: impl IntoIterator<Item = &'a str>, source: impl Fn(&str) -> String) {
    let mut seen = Vec::new();
    for options in options {
        let verilog = source(options);
        assert!(!seen.contains(&verilog), "{options} changes nothing");
        seen.push(verilog);
    }
}

/// Whether a line of a constraints file has both the signal and the pin.
fn places(constraints: &str, signal: &str, pin: &str) -> bool {
    let has = |line: &str, word| line.split([' ', '"']).any(|one| one == word);
    constraints.lines().any(|line| has(line, signal) && has(line, pin))
}

#[test]
fn verilog_is_flat_or_has_a_display_port() {
    let shell = Shell::new();
    let source = |options: &str| {
        shell.run(&format!("verilog --chip hd66704 --out a.v {options}"));
        shell.text("a.v")
    };
    let modules = |options| source(options).matches("endmodule").count();
    assert!(modules("--flat") < modules(""));
    for (options, module) in [
        ("--flat", "module hd66704 ("),
        ("--panel", "module hd66704_panel ("),
        ("--direct", "module hd66704_direct ("),
        ("--tft st7789", "module hd66704_tft ("),
    ] {
        assert!(source(options).contains(module), "{options}");
    }
    let options = [
        "--panel",
        "--panel 240x128",
        "--panel --clock 25MHz",
        "--panel --osc 40kHz",
        "--panel --zoom 1",
        "--panel --data-bits 1",
        "--panel --d0-leftmost",
        "--panel --inversion 13",
        "--panel --shift-clock 1MHz",
    ];
    all_differ(options.into_iter().chain(TFT_OPTIONS), source);
}

#[test]
fn synth_takes_a_tft_module_a_filter_and_fixed_straps() {
    let shell = Shell::new();
    let options = ["", "--filter", "--bus m68-4", "--id 1"];
    all_differ(options.into_iter().chain(TFT_OPTIONS), |options| {
        shell.needs("yosys", &format!("synth --chip hd66704 --board cu --out build {options}"));
        shell.text("build/hd66704.v")
    });
}

#[test]
fn synth_shows_each_board_as_a_file_that_it_takes() {
    let shell = Shell::new();
    for board in ["cu", "cu-v2", "icebreaker", "ulx3s"] {
        let file = shell.run(&format!("synth --board {board} --show-board")).prints("[fpga]").out;
        shell.write("mine.toml", file);
        shell.needs("yosys", "synth --chip hd66704 --board mine.toml --out build --tft st7789");
    }
}

#[test]
fn a_board_file_gives_the_pins_and_the_loader() {
    let shell = Shell::new();
    shell.write("mine.toml", BOARD);
    let synth = "synth --chip hd66704 --board mine.toml --out build";
    for (options, signal, pin) in [
        ("--tft st7789", "tft_sck", "31"),
        ("--panel", "panel_4", "36"),
        ("--direct", "segment_0", "36"),
    ] {
        shell.needs("yosys", &format!("{synth} {options}"));
        let constraints = shell.text("build/hd66704.pcf");
        assert!(places(&constraints, "cs_n", "2"), "{constraints}");
        assert!(places(&constraints, signal, pin), "{constraints}");
    }
    let wiring = shell.text("build/wiring.md");
    assert!(["My board", "Mind the jumper.", "J1.2"].iter().all(|words| wiring.contains(words)));
    shell.exits(1, &format!("{synth} --load")).warns("my-loader");

    shell.write("least.toml", LEAST_BOARD);
    let synth = "synth --chip hd66704 --board least.toml --out least --tft ili9341";
    shell.needs("yosys", synth);
    assert!(places(&shell.text("least/hd66704.lpf"), "cs_n", "B11"));
    shell.exits(2, &format!("{synth} --load")).warns("loader");
}

#[test]
fn a_board_file_takes_every_device() {
    let shell = Shell::new();
    let ice40 = ["hx8k", "hx4k", "lp8k", "lp4k", "up5k", "u4k"];
    let ecp5 = ["12k", "25k", "45k", "85k", "um-45k", "um5g-85k"];
    for device in ice40.into_iter().chain(ecp5) {
        shell.write("mine.toml", LEAST_BOARD.replace("25k", device));
        shell.run("synth --board mine.toml --show-board").prints(device);
    }
}

#[test]
fn send_reads_the_glass_back() {
    let shell = Shell::new().with_files().with_font();
    shell.run("send lit.lcd --port simulated --out a.txt --frames 2 --lockstep --strict");
    assert!(shell.row("a.txt", 4).starts_with(BAR));
    shell.run("send lit.lcd --port simulated --font mine.bin --out b.txt");
    assert!(shell.row("b.txt", 1).starts_with("#.##.#"));
    shell.write("dark.lcd", "data 41");
    shell.run("send dark.lcd --port simulated").warns("warning[blank-display]");
    shell.exits(1, "send dark.lcd --port simulated --strict").warns("warning[blank-display]");
}

#[test]
fn regress_and_live_reach_a_board() {
    let shell = Shell::new();
    shell.write("mine/lit.lcd", LIT);
    shell.run("regress mine --port simulated").prints("1 passed, 0 failed");
    shell.run("regress --port simulated --chip hd66704 --list").prints("hd66704::board::");
    shell.types(0, "live mine/lit.lcd --port simulated", "at ddram 0\nread 2\n").prints("48 65");
    for command in ["regress", "live"] {
        shell.exits(2, &format!("{command} --port ./absent-port --timeout 1")).warns("absent-port");
    }
}
