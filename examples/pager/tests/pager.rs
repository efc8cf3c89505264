//! The pager's tests. `cargo test` runs them on Verilator, and with `HD667XX_ENGINE=icarus` on Icarus.

use hd667xx_testbench::prelude::*;

/// A slow clock keeps the tests short.
fn pager() -> Top {
    Top::verilog("pager", &["rtl/pager.v", "rtl/lcd_host.v"])
        .parameter("CLOCK_HZ", 1_000_000)
        .clock("clk", 1.mhz())
}

async fn pulse(dut: &Dut, input: &str) {
    dut.set(input, 1);
    dut.cycles(1).await;
    dut.set(input, 0);
}

#[hdl_test(pager(), timeout = 100.ms())]
async fn greets(dut: Dut) {
    dut.rising("ready").await;
    dut.lcd().assert_text(&["Pager ready", "0"]).await;
    dut.lcd().assert_picture("tests/greeting.txt").await;
}

#[hdl_test(pager(), timeout = 100.ms())]
async fn counts_calls_at_any_time(dut: Dut) {
    let calls = dut.random(1..10);
    for _ in 0..calls {
        dut.wait(dut.random(0..6000).us()).await;
        pulse(&dut, "call").await;
    }
    dut.until("ready", 1).await;
    assert_eq!(dut.get("host.shown"), calls);
    dut.lcd().assert_text(&["Pager ready", &calls.to_string()]).await;
}

#[hdl_test(pager(), timeout = 100.ms())]
async fn starts_again_after_a_reset(dut: Dut) {
    pulse(&dut, "call").await;
    dut.rising("ready").await;
    pulse(&dut, "rst").await;
    assert_eq!(dut.get("lcd.reset_n"), 0);
    dut.rising("ready").await;
    dut.lcd().assert_text(&["Pager ready", "0"]).await;
}

#[hdl_test(pager(), timeout = 100.ms())]
async fn scans_four_lines_and_leaves_no_dc(dut: Dut) {
    dut.rising("ready").await;
    let frames = dut.lcd().frames(2).await;
    // With the icons that is 34 rows, of 20 oscillator clocks each.
    assert_eq!(frames.period(), 34 * 20 * 20.us());
    assert!(frames.dc(1, 1).abs() < 0.001);
}
