//! Ports and internal signals by name.

use crate::support::*;
use hd667xx_testbench::prelude::*;
use rust_hdl::prelude::*;

async fn drives_and_reads(dut: Dut) {
    assert_eq!(dut.state("phase"), "Resting");
    dut.set("go", true);
    dut.cycles(5).await;
    assert_eq!((dut.get("value"), dut.get("count"), dut.get("value[2:1]")), (5, 5, 0b10));
    assert_eq!((dut.now(), &*dut.state("phase")), (50.ns(), "Counting"));
    // An output that follows an input does so at once, also across the words of a wide port.
    dut.set("wide[149:60]", 0x1234_5678_9ABC_u64);
    dut.set("wide[61]", 1);
    dut.set("wide[3:0]", -2);
    assert_eq!(dut.get("inverse[107:56]"), !0x1_2345_6789_ABE0_u128 & 0xF_FFFF_FFFF_FFFF);
    assert_eq!(dut.get("inverse[3:0]"), 1);
    // The simulator skips a counter's clocks, but none in which a signal that is awaited changes.
    dut.set("go", 0);
    dut.rising("late").await;
    assert_eq!((dut.now(), dut.get("ticks")), (12_340.ns(), 1234));
    dut.rising("odd").await;
    assert_eq!(dut.get("ticks"), 1500);
    dut.until("ticks", 2000).await;
    dut.falling("clk").await;
    assert_eq!(dut.now(), 20_005.ns());
}

#[test]
fn a_block_is_driven_and_read_by_name() {
    Testbench::new("names", counter()).run(drives_and_reads);
}

#[test]
#[ignore = "needs verilator and iverilog"]
fn and_alike_on_both_verilog_engines() {
    for engine in VERILOG_ENGINES {
        Testbench::new("names", counter()).engine(engine).run(drives_and_reads);
    }
}

#[derive(LogicBlock, Default)]
struct Gate {
    pub a: Signal<In, bool>,
    pub y: Signal<Out, bool>,
}

impl Logic for Gate {
    #[hdl_gen]
    fn update(&mut self) {
        self.y.next = !self.a.val();
    }
}

#[hdl_test(Top::block(Gate::default()))]
async fn a_block_needs_no_clock(dut: Dut) {
    dut.clock("a", 1.khz());
    dut.rising("y").await;
    assert_eq!(dut.now(), 500.us());
    dut.set("a", 0);
    assert_eq!(dut.timeout(5.ms(), dut.edge("y")).await, Err(TimedOut(5.ms())));
}

#[test]
fn a_mistake_names_what_exists_and_the_line_that_made_it() {
    type Mistake = fn(&Dut);
    let mistakes: [(Mistake, &str); 10] = [
        (|dut| _ = dut.get("valeu"), "there is no signal valeu; the top has clk, go, wide, value"),
        (|dut| dut.set("value", 1), "`value` is no input; the inputs are clk, go, wide"),
        (|dut| dut.set("go", 2), "2 does not fit `go`, which has 1 bit"),
        (|dut| dut.set("wide[3:0]", -9), "-9 does not fit"),
        (|dut| dut.set("clk", 1), "`clk` is the clock"),
        (|dut| _ = dut.get("value[8]"), "`value` has the bits [7:0]"),
        (|dut| _ = dut.get("wide"), "take it in parts"),
        (|dut| drop(dut.rising("value")), "`value` has 8 bits"),
        (|dut| _ = dut.state("count"), "is no rust-hdl enum"),
        (|dut| _ = dut.lcd(), "holds none of our cores"),
    ];
    for (mistake, words) in mistakes {
        failure(counter(), async |dut| mistake(&dut))
            .says(words)
            .says("in testbench/tests/dut/signals.rs:");
    }
    failure(wrapper(), async |dut| _ = dut.get("display.address.count"))
        .says("display.address has ");
    failure(counter().clock("clock", 1.mhz()), async |_| {}).says("no clock clock; it has clk");
    failure(counter().clock("clk", 0.hz()), async |_| {}).says("outside 1 Hz to 500 MHz");
}

#[hdl_test(counter())]
async fn a_recording_has_every_change(dut: Dut) {
    let recording = dut.record(["go", "value[1]"]);
    dut.wait(15.ns()).await;
    dut.set("go", 1);
    dut.cycles(4).await;
    let expected = [(0.ns(), [0, 0]), (15.ns(), [1, 0]), (30.ns(), [1, 1]), (50.ns(), [1, 0])];
    assert_eq!((recording.take(), recording.take()), (expected.into(), Vec::new()));
}

#[derive(LogicBlock, Default)]
struct Pad {
    pub pin: Signal<InOut, bool>,
    pub pull_low: Signal<In, bool>,
    pub seen: Signal<Out, bool>,
    buffer: TristateBuffer<bool>,
}

impl Logic for Pad {
    #[hdl_gen]
    fn update(&mut self) {
        Signal::<InOut, bool>::link(&mut self.pin, &mut self.buffer.bus);
        self.buffer.write_enable.next = self.pull_low.val();
        self.buffer.write_data.next = false;
        self.seen.next = self.buffer.read_data.val();
    }
}

#[test]
#[ignore = "needs verilator and iverilog"]
fn a_block_with_a_pad_runs_on_the_verilog_engines() {
    failure(Top::block(Pad::default()), async |_| {}).says("buffer brings Verilog of its own");
    for engine in VERILOG_ENGINES {
        Testbench::new("pad", Top::block(Pad::default())).engine(engine).run(async |dut| {
            assert_eq!(dut.get("seen"), 1);
            dut.set("pin", 0);
            assert_eq!(dut.get("seen"), 0);
            dut.release("pin");
            dut.set("pull_low", 1);
            assert_eq!(dut.get("pin"), 0);
        });
    }
}
