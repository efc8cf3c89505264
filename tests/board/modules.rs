//! The Verilog that `verilog --panel`, `--direct` and `--tft` write, as a user's test runs it.

use crate::build::slow_clock;
use hd667xx_synth::{Build, Glass};
use hd667xx_testbench::prelude::*;

/// Three segments of the first common, in the HD66704's mode of four commons.
const SEGMENTS: &str = "fill ddram 00\n at ddram 0\n data 80 80 00 80\n set NL=2 CT=31 AMP=1 D=1";

fn lit() -> Bitmap {
    Bitmap::from_fn(80, 18, |com| if com == 0 { 0x1011 } else { 0 })
}

/// `describe` tells the top of its display.
fn on_module(build: &Build, describe: impl FnOnce(Top) -> Top, test: impl AsyncFnOnce(Dut)) {
    let (folder, name) = (tempfile::tempdir().unwrap(), build.module_name());
    let file = folder.path().join("module.v");
    std::fs::write(&file, build.module(false).unwrap()).unwrap();
    let top = describe(Top::verilog(&name, &[file]).clock("clk", build.clock_hz.hz()));
    let bench = Testbench::new(&name, top).engine(EngineKind::Verilator).timeout(1.s());
    bench.keep_below(env!("CARGO_TARGET_TMPDIR")).run(test);
}

/// Lights the segments at a pace that 12 MHz allows, and waits.
async fn show(dut: &Dut, wait: &str) {
    let lcd = dut.lcd();
    lcd.connect(Bus::Serial);
    let pace = Pace { stretch: 3.0, ..Pace::fastest(&lcd.setup().await) };
    lcd.host().await.set_pace(pace);
    lcd.play(format!("reset\n {SEGMENTS}\n wait {wait}")).await;
}

#[test]
#[ignore = "needs verilator"]
fn the_panel_module_shows_the_picture_on_its_named_pins() {
    let (mut build, panel) = (slow_clock(Chip::Hd66704), Panel::new(80, 18));
    build.glass = Glass::Panel(panel);
    on_module(
        &build,
        |top| top.panel(panel),
        async |dut| {
            let panel = dut.lcd().panel(["d", "cl2", "cl1", "flm", "m", "dispoff_n"]);
            show(&dut, "4 frames").await;
            assert!(panel.picture().await == lit());
        },
    );
}

#[test]
#[ignore = "needs verilator"]
fn slow_so_does_the_direct_one() {
    let mut build = slow_clock(Chip::Hd66704);
    build.glass = Glass::Direct;
    on_module(
        &build,
        |top| top,
        async |dut| {
            show(&dut, "3 frames").await;
            let pins = dut.record(["com_oe", "com", "seg"]);
            dut.lcd().play("wait 2 frames").await;
            let first_rows =
                pins.take().into_iter().map(|change| change.1).filter(|pins| pins[0] == 1);
            let mut first_rows = Vec::from_iter(first_rows.map(|[_, com, seg]| (com & 1, seg)));
            first_rows.sort();
            first_rows.dedup();
            assert_eq!(first_rows, [(0, 0x1011), (1, !0x1011 & ((1 << 51) - 1))]);
        },
    );
}

#[test]
#[ignore = "needs verilator"]
fn slow_and_the_tft_one() {
    let (mut build, mut tft) = (slow_clock(Chip::Hd66704), Tft::new(TftController::Ili9341));
    (tft.zoom, tft.ink, tft.paper) = (Some(1), [0xFF, 0, 0], [0, 0, 0xFF]);
    (tft.width, tft.turned, tft.inverted, tft.swapped) = (240, true, true, true);
    build.tft = Some(tft);
    on_module(
        &build,
        |top| top.tft(tft),
        async |dut| {
            let module = dut.lcd().tft(["tft_sck", "tft_mosi", "tft_cs_n", "tft_dc", "tft_rst_n"]);
            show(&dut, "4 frames").await;
            assert!(module.picture().await == lit());
        },
    );
}
