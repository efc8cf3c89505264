//! The values just before an edge.

use crate::support::*;
use hd667xx_testbench::prelude::*;

#[test]
#[ignore = "needs verilator and iverilog"]
fn cocotbs_monitor_sees_every_transfer() {
    on_both(
        || design("handshake.v"),
        async |dut| {
            let monitor = dut.spawn(async |dut| {
                let mut seen = 0;
                for _ in 0..20 {
                    dut.rising("clk").await;
                    seen += dut.sampled("valid") & dut.sampled("ready");
                }
                seen
            });
            dut.set("rst_n", 1);
            for _ in 0..5 {
                dut.set("valid", 1);
                dut.cycles(1).await;
                while dut.sampled("ready") == 0 {
                    dut.cycles(1).await;
                }
                dut.set("valid", 0);
                assert_eq!((dut.sampled("valid"), dut.sampled("busy"), dut.get("busy")), (1, 0, 1));
            }
            assert_eq!((monitor.await, dut.get("taken")), (5, 5));
        },
    );
}

async fn samples_a_counter(dut: Dut) {
    dut.set("go", 1);
    dut.cycles(100).await;
    dut.set("go", 0);
    assert_eq!(["value", "ticks", "go", "clk"].map(|name| dut.sampled(name)), [99, 99, 1, 0]);
    // The simulator skips most of these clocks.
    dut.cycles(900).await;
    assert_eq!((dut.sampled("ticks"), dut.sampled("value")), (999, 100));
    dut.rising("late").await;
    assert_eq!((dut.sampled("ticks"), dut.sampled("late"), dut.get("ticks")), (1233, 0, 1234));
    dut.falling("clk").await;
    assert_eq!((dut.sampled("ticks"), dut.sampled("clk")), (1234, 1));
    dut.wait(7.ns()).await;
    dut.set("wide[3:0]", 15);
    assert_eq!(
        ["ticks", "inverse[3:0]"].map(|name| (dut.sampled(name), dut.get(name))),
        [(1235, 1235), (15, 0)]
    );
}

#[test]
fn a_block_is_sampled() {
    Testbench::new("sampled", counter()).run(samples_a_counter);
    failure(counter(), async |dut| _ = dut.sampled("go")).says("before the first edge");
}

#[test]
#[ignore = "needs verilator and iverilog"]
fn and_alike_on_both_verilog_engines() {
    on_both(counter, samples_a_counter);
    let memory = async |dut: Dut| _ = (dut.cycles(1).await, dut.sampled("mem[0]"));
    fails_on_both(|| design("ranges.sv"), memory, "read it with `get` before the edge");
}

#[test]
fn so_is_a_chip_even_on_the_model() {
    for engine in [EngineKind::Rtl, EngineKind::Model] {
        Testbench::new("sampled", Chip::Hd66726).engine(engine).run(async |dut| {
            dut.lcd().play(HELLO).await;
            dut.rising("com[3]").await;
            assert_eq!((dut.sampled("com"), dut.get("com")), (4, 8));
        });
    }
}
