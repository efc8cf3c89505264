//! The simulator does what rust-hdl's own scheduler does, or refuses the design.

use hd667xx_kit::Simulator;
use rand::rngs::StdRng;
use rand::{RngExt, SeedableRng};
use rust_hdl::prelude::*;

mod designs;
use designs::{Dividers, Everything};

#[test]
fn every_operation_and_memory_agrees_with_rust_hdl() {
    let (mut theirs, mut random) = (Everything::new(), StdRng::seed_from_u64(1));
    let mut ours = Simulator::new(&theirs).unwrap();
    let [a, b, n, go] = ["a", "b", "n", "go"].map(|name| ours.input(name).unwrap());
    for clock in 0..3000 {
        // Long runs of ones and zeros make the carries that cross a word.
        let mut wide = || match random.random_range(0..3) {
            0 => random.random::<u128>() >> 28,
            1 => (1u128 << random.random_range(0..=100)) - 1,
            _ => 1 << random.random_range(0..100),
        };
        let (x, y) = (wide(), wide());
        // Inputs that stand still let the blocks rest.
        if random.random_bool(0.6) {
            let (count, on) = (random.random_range(0..90u8), random.random::<bool>());
            (theirs.a.next, theirs.b.next) = (x.to_bits(), y.to_bits());
            (theirs.n.next, theirs.go.next) = (count.to_bits(), on);
            for (pin, value) in [(a, x), (b, y), (n, count.into()), (go, on.into())] {
                ours.set(pin, value);
            }
        }
        for level in [false, true] {
            theirs.clk.next = level.into();
            assert!(simulate(&mut theirs, 100));
            if level {
                ours.run(1);
            }
            for (name, value) in theirs.outputs() {
                assert_eq!(ours.get(ours.signal(name).unwrap()), value, "{name} at clock {clock}");
            }
        }
    }
}

#[test]
fn skipping_the_clocks_of_counters_changes_no_output_at_any_clock() {
    let (mut theirs, mut random) = (Dividers::default(), StdRng::seed_from_u64(2));
    let mut ours = Simulator::new(&theirs).unwrap();
    let hold = ours.input("hold").unwrap();
    let mut stops = 0;
    for _ in 0..60 {
        theirs.hold.next = random.random_bool(0.3);
        ours.set(hold, theirs.hold.next);
        let mut left = random.random_range(1..1500);
        while left > 0 {
            let (ran, before) = (ours.run(left), theirs.seen.val());
            for clock in 1..=ran {
                for level in [false, true] {
                    theirs.clk.next = level.into();
                    assert!(simulate(&mut theirs, 100));
                }
                assert!(clock == ran || theirs.seen.val() == before, "it ran past a change");
            }
            for (name, value) in theirs.signals() {
                assert_eq!(ours.get(ours.signal(name).unwrap()), value, "{name}");
            }
            (left, stops) = (left - ran, stops + 1);
        }
    }
    assert!(stops > 300, "{stops}");
}

/// It would take days, clock by clock.
#[derive(LogicBlock, Default)]
struct Slow {
    pub clk: Signal<In, Clock>,
    pub late: Signal<Out, bool>,
    count: DFF<Bits<48>>,
}

impl Logic for Slow {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clk, count);
        self.count.d.next = self.count.q.val() + 1;
        self.late.next = self.count.q.val().get_bit(45);
    }
}

#[test]
fn a_counter_alone_takes_no_time() {
    let mut slow = Simulator::new(&Slow::default()).unwrap();
    assert_eq!([slow.run(u64::MAX), slow.run(5), slow.run(u64::MAX)], [1 << 45, 5, (1 << 45) - 5]);
    assert_eq!(slow.get(slow.signal("count").unwrap()), 1 << 46);
}

#[test]
fn a_wrong_name_gets_the_names_that_exist() {
    let design = Simulator::new(&Everything::new()).unwrap();
    let message = |result: Result<_, hd667xx_kit::ExportError>| result.unwrap_err().to_string();
    assert_eq!(
        design.input("sum").unwrap_err().to_string(),
        "sum is no input; the inputs are a, b, n, go"
    );
    assert_eq!(
        message(design.signal("machine.stat")),
        "there is no signal machine.stat; machine has go, busy, state"
    );
    assert!(message(design.signal("nothing.at.all")).contains("the top has a, b, n, go, sum"));
    let state = design.signals().iter().find(|signal| signal.path == "machine.state").unwrap();
    assert!(state.is_register && state.states == ["Idle", "Busy", "AllDone"]);
}

#[derive(LogicBlock, Default)]
struct Loop {
    pub clk: Signal<In, Clock>,
    pub y: Signal<Out, bool>,
    inverse: Signal<Local, bool>,
}

impl Logic for Loop {
    #[hdl_gen]
    fn update(&mut self) {
        self.inverse.next = !self.y.val();
        self.y.next = self.inverse.val();
    }
}

#[derive(LogicBlock, Default)]
struct Pad {
    pub clk: Signal<In, Clock>,
    pub pin: Signal<InOut, bool>,
    buffer: TristateBuffer<bool>,
}

impl Logic for Pad {
    #[hdl_gen]
    fn update(&mut self) {
        Signal::<InOut, bool>::link(&mut self.pin, &mut self.buffer.bus);
        self.buffer.write_enable.next = false;
        self.buffer.write_data.next = false;
    }
}

#[derive(LogicBlock)]
struct OtherEdge {
    pub clk: Signal<In, Clock>,
    pub y: Signal<Out, bool>,
    rom: SyncROM<bool, 1>,
}

impl Logic for OtherEdge {
    #[hdl_gen]
    fn update(&mut self) {
        self.rom.clock.next = !self.clk.val();
        self.rom.address.next = 0.into();
        self.y.next = self.rom.data.val();
    }
}

#[test]
fn what_it_would_get_wrong_is_refused_by_name() {
    let other_edge =
        OtherEdge { clk: Signal::default(), y: Signal::default(), rom: [true].into_iter().into() };
    for (result, words) in [
        (Simulator::new(&Loop::default()), "y depends on itself"),
        (Simulator::new(&Pad::default()), "buffer brings Verilog of its own"),
        (Simulator::new(&other_edge), "rom.clock is not clk itself"),
    ] {
        let message = result.err().unwrap().to_string();
        assert!(message.contains(words), "no `{words}` in: {message}");
    }
}
