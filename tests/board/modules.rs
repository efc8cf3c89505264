//! The Verilog that `verilog --panel`, `--direct` and `--tft` write, as a user's test runs it.

use crate::build::slow_clock;
use crate::drivers::{Drivers, expected};
use crate::tft::module::{Controller, Module, Wires};
use hd667xx_synth::{Build, Glass, Panel, Tft, TftController};
use hd667xx_testbench::prelude::*;

/// Three segments of the first common, in the HD66704's mode of four commons.
const SEGMENTS: &str = "fill ddram 00\n at ddram 0\n data 80 80 00 80\n set NL=2 CT=31 AMP=1 D=1";

fn is_lit(com: usize, seg: usize) -> bool {
    com == 0 && [0, 4, 12].contains(&seg)
}

fn on_module(build: &Build, test: impl AsyncFnOnce(Dut)) {
    let (folder, name) = (tempfile::tempdir().unwrap(), build.module_name());
    let file = folder.path().join("module.v");
    std::fs::write(&file, build.module(false).unwrap()).unwrap();
    let top = Top::verilog(&name, &[file]).clock("clk", build.clock_hz.hz());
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
    on_module(&build, async |dut| {
        let (pins, mut drivers) =
            (dut.record(["d", "cl2", "cl1", "flm", "m", "dispoff_n"]), Drivers::new(panel, 2.01e6));
        show(&dut, "6 frames").await;
        for (time, [d, cl2, cl1, flm, m, on]) in pins.take() {
            drivers.feed(
                time.picoseconds(),
                (d | cl2 << 4 | cl1 << 5 | flm << 6 | m << 7 | on << 8) as u16,
            );
        }
        assert!(drivers.frames.last().unwrap().rows == expected(&panel, (80, 18), 1, is_lit));
    });
}

#[test]
#[ignore = "needs verilator"]
fn slow_so_does_the_direct_one() {
    let mut build = slow_clock(Chip::Hd66704);
    build.glass = Glass::Direct;
    on_module(&build, async |dut| {
        show(&dut, "3 frames").await;
        let pins = dut.record(["com_oe", "com", "seg"]);
        dut.lcd().play("wait 2 frames").await;
        let first_rows = pins.take().into_iter().map(|change| change.1).filter(|pins| pins[0] == 1);
        let mut first_rows = Vec::from_iter(first_rows.map(|[_, com, seg]| (com & 1, seg)));
        first_rows.sort();
        first_rows.dedup();
        assert_eq!(first_rows, [(0, 0x1011), (1, !0x1011 & ((1 << 51) - 1))]);
    });
}

#[test]
#[ignore = "needs verilator"]
fn slow_and_the_tft_one() {
    let (mut build, mut tft) = (slow_clock(Chip::Hd66704), Tft::new(TftController::Ili9341));
    (tft.zoom, tft.ink, tft.paper) = (Some(1), [0xFF; 3], [0; 3]);
    build.tft = Some(tft);
    on_module(&build, async |dut| {
        let pins = dut.record(["tft_sck", "tft_mosi", "tft_cs_n", "tft_dc", "tft_rst_n"]);
        show(&dut, "450 ms").await;
        let mut module = Module::new(Controller::Ili9341);
        for (time, levels) in pins.take() {
            let [sck, mosi, cs_n, dc, reset_n] = levels.map(|level| level == 1);
            module.feed(time.picoseconds(), Wires { sck, mosi, cs_n, dc, reset_n });
        }
        for (com, seg) in (0..18).flat_map(|com| (0..80).map(move |seg| (com, seg))) {
            assert_eq!(module.seen(120 + seg, 111 + com) != Some([0; 3]), is_lit(com, seg));
        }
    });
}
