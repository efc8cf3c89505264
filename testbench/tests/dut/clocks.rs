//! Several clocks, and what happens at time 0.

use crate::support::*;
use hd667xx_testbench::prelude::*;

#[test]
#[ignore = "needs verilator and iverilog"]
fn clocks_that_rise_together_see_one_anothers_old_values() {
    // At 12 MHz no edge falls on a whole picosecond.
    for megahertz in [100, 12] {
        on_both(
            || design("twoclk.v").clock("clk", megahertz.mhz()),
            async |dut| {
                dut.clock("clk2", (megahertz / 2).mhz());
                dut.rising("clk2").await;
                assert_eq!(["fast", "slow", "n2", "back"].map(|name| dut.get(name)), [2, 1, 2, 1]);
                dut.cycles(40_000).await;
                assert_eq!((dut.get("fast"), dut.get("slow")), (40_002 % 256, 40_001 % 256));
                assert_eq!((dut.sampled("fast"), dut.sampled("clk2")), (40_001 % 256, 0));
            },
        );
    }
}

#[test]
#[ignore = "needs verilator and iverilog"]
fn the_waveform_of_a_failure_has_them_so_too() {
    for engine in VERILOG_ENGINES {
        let failed =
            failure_of(Testbench::new("test", design("twoclk.v")).engine(engine), async |dut| {
                dut.clock("clk2", 50.mhz());
                dut.cycles(2).await;
                dut.set("clk2", 0);
                dut.cycles(4).await;
                panic!("so");
            });
        assert_eq!(failed.changes("slow").last(), Some(&(20, "00000001".into())));
    }
}

#[test]
#[ignore = "needs verilator and iverilog"]
fn at_time_0_a_reset_acts_and_no_clock_has_an_edge() {
    on_both(|| design("handshake.v"), async |dut| assert_eq!(dut.get("state"), 5));
    let folder = tempfile::tempdir().unwrap();
    let text = "module flop(input c, r, output reg [3:0] q); always @(posedge c or posedge r) if (r) q <= 9; else q <= q + 1; endmodule
        module top(input clk, arst_n, sck, output [3:0] q, output reg [3:0] falls = 0);
          flop f(.c(clk), .r(!arst_n), .q(q));
          always @(negedge sck) falls <= falls + 1;
        endmodule";
    on_both(
        || written(&folder, text),
        async |dut| {
            dut.set("arst_n", 1);
            // The design sees only the last of these.
            dut.set("sck", 1);
            dut.set("sck", 0);
            dut.cycles(1).await;
            assert_eq!((dut.get("q"), dut.get("falls")), (10, 0));
        },
    );
}

#[test]
#[ignore = "needs verilator and iverilog"]
fn and_that_is_so_however_they_are_wired() {
    let folder = tempfile::tempdir().unwrap();
    let text = "module flop(input c, r, output reg [3:0] q); always @(posedge c, negedge r) if (!r) q <= 9; endmodule
        module top(input clk, ddr, input [1:0] resets, output [3:0] q, output reg [3:0] edges = 0, output reg seen = 0);
          flop f(clk, resets[1], q);
          wire inverted = ~clk, gated = ~ddr & resets[0];
          reg [3:0] falls = 0, both = 0, held = 7;
          always @(posedge inverted) falls <= falls + 1;
          always @(posedge gated) edges <= edges + 1;
          always @(posedge ddr or negedge ddr) if (ddr) both <= both + 1; else both <= both + 2;
          always @(negedge ddr or negedge resets[0]) if (!resets[0]) held <= 2; else held <= 0;
          always @* if (resets[0]) seen = 1;
        endmodule";
    on_both(
        || written(&folder, text),
        async |dut| {
            let names = ["q", "falls", "edges", "both", "held", "seen"];
            assert_eq!(names.map(|name| dut.get(name)), [9, 0, 0, 0, 2, 0]);
            dut.deposit("f.q", 4);
            assert_eq!(dut.get("q"), 4);
        },
    );
}

#[test]
#[ignore = "needs verilator and iverilog"]
fn and_however_a_process_tests_them() {
    let folder = tempfile::tempdir().unwrap();
    let text = "module top(input clk, sck, cs, rst_n, output reg [3:0] falls = 0, output reg [3:0] a, b, c);
          wire rst = !rst_n;
          always @(negedge sck or posedge cs) if (cs) falls <= 0; else if (!sck) falls <= falls + 1;
          always @(posedge clk or negedge rst_n) if (rst) a <= 1; else a <= 9;
          always @(posedge rst or posedge clk) if (!rst_n) b <= 2; else b <= 9;
          always @(posedge clk or negedge (rst_n)) if (!rst_n) c <= 3; else c <= 9;
        endmodule";
    on_both(
        || written(&folder, text),
        async |dut| {
            assert_eq!(["falls", "a", "b", "c"].map(|name| dut.get(name)), [0, 1, 2, 3]);
        },
    );
}

#[test]
#[ignore = "needs verilator and iverilog"]
fn so_does_a_reset_from_inside_and_one_that_is_x_does_not() {
    let folder = tempfile::tempdir().unwrap();
    let text = "module top(input clk, output reg [3:0] a, b, c, output reg [3:0] d = 0);
          reg por = 1, por_n, unset;
          initial por_n = 0;
          wire tied = 1;
          always @(posedge clk) {por, por_n, unset} <= 3'b010;
          always @(posedge clk or posedge por) if (por) a <= 1; else a <= 9;
          always @(posedge clk or negedge por_n) if (!por_n) b <= 2; else b <= 9;
          always @(posedge clk or posedge tied) if (tied) c <= 3; else c <= 9;
          always @(posedge clk or posedge unset) if (unset) d <= 4; else d <= 9;
        endmodule";
    for timed in [std::convert::identity, Top::timed] {
        on_both(
            || timed(written(&folder, text)),
            async |dut| assert_eq!(["a", "b", "c", "d"].map(|name| dut.get(name)), [1, 2, 3, 0]),
        );
    }
}

#[test]
#[ignore = "needs verilator and iverilog"]
fn a_read_or_a_deposit_between_two_sets_lets_the_design_see_both() {
    let folder = tempfile::tempdir().unwrap();
    let text = "module top(input clk, x, output reg [7:0] sum = 0);
          reg [7:0] step = 1;
          always @(posedge x) sum <= sum + step;
        endmodule";
    on_both(
        || written(&folder, text),
        async |dut| {
            let calls: [&dyn Fn(); 4] =
                [&|| (), &|| _ = dut.get("x"), &|| _ = dut.sampled("x"), &|| {
                    dut.deposit("step", 50)
                }];
            for (between, sum) in calls.into_iter().zip([0, 1, 2, 3]) {
                dut.wait(1.ns()).await;
                dut.set("x", 1);
                between();
                dut.set("x", 0);
                assert_eq!(dut.get("sum"), sum);
            }
        },
    );
}
