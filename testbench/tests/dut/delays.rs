//! Delays are dropped, or under `timed` they are true, alike on both engines.

use crate::support::*;
use hd667xx_testbench::prelude::*;

fn delays() -> Top {
    design("delays.v").clock("clk", 1.mhz())
}

#[test]
#[ignore = "needs verilator and iverilog"]
fn they_are_dropped_and_a_failure_says_so() {
    on_both(delays, async |dut| {
        dut.set("d", 1);
        dut.cycles(1).await;
        assert_eq!(["q1", "q25", "late"].map(|name| dut.get(name)), [1; 3]);
    });
    fails_on_both(
        delays,
        async |_| panic!("so"),
        "Delays were dropped, such as that in tests/dut/designs/delays.v:4",
    );
}

#[test]
#[ignore = "needs verilator and iverilog"]
fn timed_they_have_their_true_length() {
    on_both(
        || delays().timed(),
        async |dut| {
            dut.set("d", 1);
            dut.cycles(1).await;
            assert_eq!(["q1", "q25", "late"].map(|name| dut.get(name)), [0; 3]);
            dut.wait(1.ns()).await;
            assert_eq!((dut.get("q1"), dut.sampled("q1")), (1, 0));
            dut.rising("q25").await;
            assert_eq!(dut.now(), 1025.ns());
            dut.rising("late").await;
            assert_eq!(dut.now(), 1071.ns());
        },
    );
}

#[test]
#[ignore = "needs verilator and iverilog"]
fn a_pll_runs_timed_and_is_refused_otherwise() {
    let pll = || design("pll.v").clock("clk", 1.mhz());
    on_both(
        || pll().timed(),
        async |dut| {
            dut.rising("lock").await;
            assert_eq!((dut.now(), dut.get("count")), (1.us(), 50));
            dut.rising("fast").await;
            assert_eq!((dut.now(), dut.sampled("count"), dut.get("count")), (1010.ns(), 50, 51));
            dut.wait(100.us()).await;
            assert_eq!(dut.get("count"), 5051);
        },
    );
    fails_on_both(
        pll,
        async |_| {},
        "pll.v:4: this delay sets the pace of a loop, so the design cannot run without it; add `.timed()`",
    );
}

#[test]
#[ignore = "needs verilator and iverilog"]
fn the_designs_own_time_is_the_tests() {
    let folder = tempfile::tempdir().unwrap();
    let text = "`timescale 1ps/1fs
        `define LAG #0.4
        module top(input clk, go, output reg [63:0] rose = 0, output reg [63:0] went = 0, output reg [3:0] waited = 0);
          always @(posedge clk) rose <= `LAG $time;
          always @(posedge go) went <= $time;
          initial begin wait (go); repeat (2) @(posedge clk); waited = 9; end
        endmodule";
    for timed in [std::convert::identity, Top::timed] {
        on_both(
            || timed(written(&folder, text).clock("clk", 12.mhz())),
            async |dut| {
                dut.wait(1010.ns()).await;
                dut.set("go", 1);
                dut.wait(200.ns()).await;
                assert_eq!(
                    ["rose", "went", "waited"].map(|name| dut.get(name)),
                    [1_166_667, 1_010_000, 9]
                );
            },
        );
    }
}

#[test]
#[ignore = "needs verilator and iverilog"]
fn an_error_between_two_edges_has_its_time() {
    let folder = tempfile::tempdir().unwrap();
    let top = || {
        written(&folder, "module top(input clk); initial #1234 $error(\"late\"); endmodule").timed()
    };
    fails_on_both(top, async |dut| dut.wait(2.us()).await, "ended at 1.234 µs");
}

#[test]
#[ignore = "needs verilator and iverilog"]
fn each_module_has_its_own_unit() {
    let folder = tempfile::tempdir().unwrap();
    let text = "`timescale 1ps/1ps
        module quick(output reg up = 0); initial #150000 up = 1; endmodule
        `timescale 1us/1ns
        module top(output early, output reg late = 0); quick q(early); initial #2 late = 1; endmodule";
    on_both(
        || written(&folder, text).timed(),
        async |dut| {
            for (name, time) in [("early", 150.ns()), ("late", 2.us())] {
                dut.rising(name).await;
                assert_eq!(dut.now(), time);
            }
        },
    );
    let uneven =
        written(&folder, "module top(input a, output b);\nassign #(2, 6) b = a; endmodule").timed();
    failure_of(Testbench::new("test", uneven).engine(EngineKind::Verilator), async |_| {})
        .says("top.sv:2: Verilator gets a delay with a rise and a fall wrong");
}
