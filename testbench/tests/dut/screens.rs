//! Displays on the ports of a user's top, around a module that is added by itself.

use crate::support::*;
use hd667xx_testbench::prelude::*;

const PORTS: [&str; 5] = ["tft_sck", "tft_mosi", "tft_cs_n", "tft_dc", "tft_rst_n"];
const GREETING: [&str; 2] = ["Pager ready", "0"];

fn tft_top() -> Testbench {
    let top = Top::verilog("tft_top", &["harness/tft_top.v", "harness/lcd_host.v"]);
    Testbench::new("test", top.clock("clk", 12.mhz())).engine(EngineKind::Verilator).timeout(2.s())
}

#[test]
#[ignore = "needs verilator"]
fn a_tft_module_shows_the_text_only_if_it_is_wired_right() {
    tft_top().run(async |dut| {
        let tft = dut.lcd().tft(PORTS);
        dut.rising("ready").await;
        tft.assert_text(&GREETING).await;
        dut.set("call", 1);
        dut.cycles(3).await;
        dut.set("call", 0);
        dut.wait(1.ms()).await;
        assert_eq!(tft.text().await, ["Pager ready", "3"]);
    });
    for (one, other) in [(0, 1), (2, 3), (3, 4)] {
        failure_of(tft_top(), async |dut| {
            let mut ports = PORTS;
            ports.swap(one, other);
            dut.lcd().tft(ports).assert_text(&GREETING).await;
        })
        .says("the TFT module")
        .says("check its wiring");
    }
    let late = async |dut: Dut| _ = (dut.cycles(1).await, dut.lcd().tft(PORTS));
    failure_of(tft_top(), late).says("attach it before the first `await`");
}

#[test]
#[ignore = "needs verilator"]
fn a_signal_inside_our_module_can_be_named_in_mid_run() {
    tft_top().run(async |dut| {
        dut.set("call", 1);
        dut.cycles(7).await;
        dut.set("call", 0);
        dut.rising("ready").await;
        let now = dut.now();
        // The host has written one digit at the start of the second line.
        assert_eq!(
            (dut.get("lcd.lcd.address.counter"), dut.get("calls"), dut.now()),
            (0x11, 7, now)
        );
        dut.lcd().assert_text(&["Pager ready", "7"]).await;
    });
}
