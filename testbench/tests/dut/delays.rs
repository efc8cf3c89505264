//! Delays are dropped, or under `timed` they are true, alike on both engines.

use crate::support::*;
use hd667xx_testbench::prelude::*;

fn delays() -> Top {
    design("delays.v").clock("clk", 1.mhz())
}

#[track_caller]
fn refused_on_verilator(text: &str, words: &str) {
    let folder = tempfile::tempdir().unwrap();
    let bench = Testbench::new("test", written(&folder, text).timed());
    failure_of(bench.engine(EngineKind::Verilator), async |_| {}).says(words);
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
    refused_on_verilator(
        "module top(input a);\nwire #3 b; assign b = a; endmodule",
        "top.sv:2: Verilator may ignore the delay of a net",
    );
    refused_on_verilator(
        "module top(input a, output b);\nassign #(2, 6) b = a; endmodule",
        "top.sv:2: Verilator gets a delay with a rise and a fall wrong",
    );
}

/// The times are those of a plain bench on Icarus.
#[test]
#[ignore = "needs verilator and iverilog"]
fn a_delay_of_any_length_and_type_is_rounded_to_its_modules_precision() {
    let folder = tempfile::tempdir().unwrap();
    let text = "`timescale 1 ns / 1 ns
        module coarse(output reg up = 0); initial #2.5 up = 1; endmodule
        module own(output reg up = 0); timeunit 1us; timeprecision 10ns; initial #(1:1.234:2) up = 1; endmodule
        `resetall
        module top(input clk, output rounded, declared);
          reg usual = 0, narrow = 0, whole = 0, fraction = 0, literal = 0, later = 0;
          parameter integer LONG = 5000000;
          parameter real LONGER = 6000000.25;
          reg [3:0] few = 15;
          coarse c(rounded);
          own o(declared);
          initial #3.5 usual = 1;
          initial #few narrow = 1;
          initial #LONG whole = 1;
          initial #(LONGER) fraction = 1;
          initial #7ms literal = 1;
          always @(posedge narrow) later <= #(8000000 - $realtime) 1;
        endmodule";
    on_both(
        || written(&folder, text).clock("clk", 10.khz()).timed(),
        async |dut| {
            let names = "rounded usual narrow declared whole fraction literal later";
            let times =
                [3.ns(), 3.5.ns(), 15.ns(), 1230.ns(), 5.ms(), 6_000_000.25.ns(), 7.ms(), 8.ms()];
            for (name, time) in names.split(' ').zip(times) {
                dut.rising(name).await;
                assert_eq!(dut.now(), time, "{name}");
            }
        },
    );
}

#[test]
#[ignore = "needs verilator and iverilog"]
fn time_is_read_and_printed_in_the_modules_unit() {
    let folder = tempfile::tempdir().unwrap();
    let text = r#"module top(input clk, output reg [31:0] exact, rounded, short, output reg [127:0] printed);
          always @(posedge clk) begin
            exact <= $realtime * 1000;
            rounded <= $time;
            short <= $stime;
            $sformat(printed, "%0d%% %0t %0t", $time, $time, $realtime);
          end
        endmodule"#;
    on_both(
        || written(&folder, text).clock("clk", 80.mhz()),
        async |dut| {
            dut.cycles(1).await;
            assert_eq!(["exact", "rounded", "short"].map(|name| dut.get(name)), [12_500, 13, 13]);
            assert_eq!(&dut.get("printed").to_be_bytes(), b"\x0013% 13000 12500");
        },
    );
}

#[test]
#[ignore = "needs verilator and iverilog"]
fn of_two_delays_that_end_together_the_later_one_counts() {
    let folder = tempfile::tempdir().unwrap();
    let text = "module top(input clk, a, output assigned, declared, output reg other = 0);
          assign #2 assigned = a;
          wire #3 late = a;
          assign declared = late;
          always @(a) other <= #1 a;
        endmodule";
    on_both(
        || written(&folder, text).timed(),
        async |dut| {
            for (level, pause) in [1, 0].into_iter().cycle().zip(5..25) {
                dut.wait(pause.ns()).await;
                dut.set("a", level);
                let start = dut.now();
                for (name, delay) in [("assigned", 2), ("declared", 3)] {
                    dut.until(name, level).await;
                    assert_eq!(dut.now(), start + delay.ns(), "{name}");
                }
            }
        },
    );
}

/// Each change of `out` from 100 ns on, with its nanoseconds since then. `a` takes these values, 3 ns apart.
fn changes_on_both(body: &str, values: &[u8], expected: &[(u64, u128)]) {
    let folder = tempfile::tempdir().unwrap();
    let text = format!("module top(input [3:0] a, inout [3:0] out);\n{body}\nendmodule");
    on_both(
        || written(&folder, &text).timed(),
        async |dut| {
            dut.wait(100.ns()).await;
            let recording = dut.record(["out"]);
            for &value in values {
                dut.set("a", value);
                dut.wait(3.ns()).await;
            }
            dut.wait(10.ms()).await;
            let expected = expected.iter().map(|&(time, value)| ((100 + time).ns(), [value]));
            assert_eq!(recording.take()[1..], Vec::from_iter(expected), "{body}");
        },
    );
}

#[test]
#[ignore = "needs verilator and iverilog"]
fn each_branch_and_each_pending_assignment_keeps_its_own_delay_value_and_index() {
    let with_q = |process: &str| format!("reg [3:0] q = 0; assign out = q; {process}");
    for (process, values, expected) in [
        ("always @(a) if (a) q <= #1 7; else q <= #2 0;", &[1, 0][..], &[(1, 7), (5, 0)][..]),
        ("always @(a) case (a) 1: q = #2 7; default: q = #1 0; endcase", &[1, 0], &[(2, 7), (4, 0)]),
        ("always @(a) begin q[0] <= a[0]; q[1] <= #2 a[1]; q[2] <= a[2]; end", &[7], &[(0, 5), (2, 7)]),
        ("always @(a) q <= #10 a;", &[1, 2, 3], &[(10, 1), (13, 2), (16, 3)]),
        ("always @(a) if (a) q[a << 0 +: 1] <= #(a + 4'd15) 1;", &[2, 3], &[(1, 4), (5, 12)]),
        ("always @(a) if (a) {q[0], q[a]} <= #10 3;", &[1, 2], &[(10, 3), (13, 7)]),
        (
            "reg m[0:1]; integer i; initial {m[0], m[1]} = 0; always @(m[0] or m[1]) q = {m[1], m[0]};
             always @(posedge a[0]) for (i = 0; i < 2; i = i + 1) m[i] <= #2 1;",
            &[1],
            &[(2, 3)],
        ),
    ] {
        changes_on_both(&with_q(process), values, expected);
    }
    let skewed = "assign out[3] = a[3]; for (genvar i = 0; i < 2; i++) assign #(i + 1) out[i] = a[i]; buf #3 (out[2], a[2]);";
    changes_on_both(skewed, &[15], &[(0, 8), (1, 9), (2, 11), (3, 15)]);
}

#[test]
#[ignore = "needs verilator and iverilog"]
fn a_loop_over_delayed_bits_is_right_or_refused() {
    let folder = tempfile::tempdir().unwrap();
    let text = "module top(input clk, output reg [3:0] q = 0); integer i;
        always @(posedge clk) for (i = 0; i < 4; i = i + 1) q[i] <= #1 1; endmodule";
    let bench =
        Testbench::new("test", written(&folder, text).timed()).engine(EngineKind::Verilator);
    let ended = bench.try_run(async |dut| {
        dut.wait(12.ns()).await;
        assert_eq!(dut.get("q"), 15);
    });
    if let Err(error) = ended {
        assert!(error.to_string().contains("top.sv:2: this Verilator loses delayed"), "{error}");
    }
}

#[test]
#[ignore = "needs verilator and iverilog"]
fn a_tristate_is_driven_and_released_after_its_delay() {
    changes_on_both("assign #2 out = a[3] ? a : 4'bz;", &[9, 10, 0], &[(2, 9), (5, 10), (8, 15)]);
    changes_on_both(
        "if (1) assign #1 out[2:0] = {a[1] ? 1'b0 : 1'bz, !a[0] ? {2{1'bz}} : 2'd1}; else assign out = 0;",
        &[1, 2, 0],
        &[(1, 13), (4, 11), (7, 15)],
    );
    changes_on_both("assign #1 out = a == 0 ? 'bz : a;", &[1, 0], &[(1, 1), (4, 15)]);
    refused_on_verilator(
        "module top(input a, inout b);\nbufif1 #2 (b, a, a); endmodule",
        "top.sv:2: Verilator may not delay this Z",
    );
}

#[test]
#[ignore = "needs verilator and iverilog"]
fn an_assign_swallows_a_short_pulse_and_may_be_anywhere() {
    changes_on_both("assign #4 out = a;", &[1, 0, 2, 2, 0], &[(10, 2), (16, 0)]);
    changes_on_both("parameter T = 0; assign #T out = ~a;", &[1], &[(0, 14)]);
    changes_on_both(
        "assign #1 unnamed = a[0]; assign #2 {out[3:1], out[0]} = unnamed + 2'd3;",
        &[1],
        &[(3, 4)],
    );
    let gates = "assign out[0] = a[0]; nand #1 n(out[1], a[0], a[1]); xor #(1:2:9) (out[2], a[0], a[2]); buf #4 (out[3], a[0]);";
    changes_on_both(gates, &[3], &[(0, 3), (1, 1), (2, 5), (4, 13)]);
    let tight = "reg [1:0] p = 0, q = 0; assign out = {p, q}; wire held = ~a[0];
        always begin wait(!held)p<=#1 1;q<=#(1:2:3)1;wait(held);end";
    changes_on_both(tight, &[1], &[(1, 4), (2, 5)]);
    let beside_an_oscillator =
        "reg c = 0; initial repeat (999) #6.849 c = ~c; wire late; assign #2.5 late = a[0];
        drain d(a[1], out[0]); endmodule
        module drain(input low, output y); assign #3 y = low ? 1'b0 : 1'bz;";
    changes_on_both(beside_an_oscillator, &[2, 2, 0], &[(3, 14), (9, 15)]);
    refused_on_verilator(
        "module top(input a, output reg b);\nalways @(*) b = #1 a; endmodule",
        "top.sv:2: Verilator gets this delay wrong in `always @*`",
    );
}
