//! A core that is added by itself skips the clocks in which it rests, and no test can tell.

use crate::support::*;
use hd667xx_testbench::prelude::*;

/// Our core beside a user's copy of it, which gets every clock. Both run on `core_clk`.
const TWINS: &str = "module top(input clk, osc, output ready, output reg differs = 0, output [95:0] seg);
      wire reset_n, rs, wr_n;
      wire [7:0] db;
      wire [139:0] ours, copy;
      reg half = 0, last_osc = 0;
      always @(posedge clk) half <= !half;
      CLOCK
      always @(posedge core_clk) last_osc <= osc;
      lcd_host host(.clk(core_clk), .rst(1'b0), .tick(osc && !last_osc), .digit(4'd0), .*);
      `define PINS(all) .clk(core_clk), .osc(osc), .reset_n(reset_n), .im(3'b110), .cs_n(1'b0), .rs(rs), \
        .e_wr_scl(wr_n), .rw_rd_sda(1'b1), .db_in(db), .seg(all[95:0]), .com(all[137:96]), .m(all[138]), .idle(all[139])
      hd66726 lcd(`PINS(ours));
      mine twin(`PINS(copy));
      always @(negedge core_clk) if (ours !== copy) differs <= 1;
      assign seg = ours[95:0];
    endmodule\n";

fn agrees_with_a_copy(clock: &str, megahertz: u32) {
    let folder = tempfile::tempdir().unwrap();
    let copy =
        hd667xx_hdl::verilog(Chip::Hd66726, &hd667xx_font::BUILT_IN).replace("hd66726", "mine");
    let text = TWINS.replace("CLOCK", clock) + include_str!("../../harness/lcd_host.v") + &copy;
    for engine in VERILOG_ENGINES {
        let top = written(&folder, &text).clock("clk", megahertz.mhz());
        let top = if clock.contains('#') { top.timed() } else { top };
        Testbench::new("test", top).engine(engine).timeout(50.ms()).run(async |dut| {
            // Its edges come together with the clock's.
            dut.clock("osc", 50.khz());
            dut.rising("ready").await;
            let rows = dut.record(["seg"]);
            dut.wait(3.ms()).await;
            assert!(rows.take().len() > 4);
            assert_eq!(dut.get("differs"), 0);
            // The first name inside ends the skipping.
            for _ in 0..50 {
                let before = dut.now();
                dut.rising("lcd.timing.clock").await;
                assert!(dut.now() - before <= 1.us());
            }
        });
    }
}

#[test]
#[ignore = "needs verilator and iverilog"]
fn on_the_tests_own_clock() {
    agrees_with_a_copy("wire core_clk = clk;", 1);
}

#[test]
#[ignore = "needs verilator and iverilog"]
fn on_a_divided_clock() {
    agrees_with_a_copy("wire core_clk = half;", 2);
}

#[test]
#[ignore = "needs verilator and iverilog"]
fn slow_on_the_clock_of_a_pll_model() {
    agrees_with_a_copy("reg core_clk = 0; initial #100 forever #500 core_clk = !core_clk;", 1);
}
