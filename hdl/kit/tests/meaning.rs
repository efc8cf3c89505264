//! The exporter keeps the meaning of a user's design, or refuses it.

use hd667xx_kit::export;
use rust_hdl::prelude::*;

/// A block with a clock, an input `a`, an output `y` and these parts.
macro_rules! design {
    ($name:ident { $($part:ident: $type:ty),* } $($update:tt)*) => {
        #[derive(LogicBlock, Default)]
        struct $name {
            pub clk: Signal<In, Clock>,
            pub a: Signal<In, bool>,
            pub y: Signal<Out, bool>,
            $($part: $type,)*
        }

        impl Logic for $name {
            $($update)*
        }
    };
}

#[track_caller]
fn refusal(design: impl Block) -> String {
    export(&design, "top").map(|exported| exported.verilog).unwrap_err().to_string()
}

/// A clock of half the rate.
#[derive(LogicBlock, Default)]
struct Halver {
    pub clk: Signal<In, Clock>,
    pub slow: Signal<Out, Clock>,
}

impl Logic for Halver {
    fn update(&mut self) {}

    fn hdl(&self) -> Verilog {
        Verilog::Custom("always @(posedge clk) slow <= ~slow;".into())
    }
}

design! { Divided { halver: Halver, held: DFF<bool> }
    #[hdl_gen]
    fn update(&mut self) {
        self.halver.clk.next = self.clk.val();
        self.held.clock.next = self.halver.slow.val();
        self.held.d.next = self.a.val();
        self.y.next = self.held.q.val();
    }
}

design! { Inverted { held: DFF<bool> }
    #[hdl_gen]
    fn update(&mut self) {
        self.held.clock.next = !self.clk.val();
        self.held.d.next = self.a.val();
        self.y.next = self.held.q.val();
    }
}

design! { Unclocked { held: DFF<bool> }
    #[hdl_gen]
    fn update(&mut self) {
        self.held.d.next = self.a.val();
        self.y.next = self.held.q.val();
    }
}

#[test]
fn a_register_on_any_other_clock_is_refused() {
    for message in
        [refusal(Divided::default()), refusal(Inverted::default()), refusal(Unclocked::default())]
    {
        assert!(message.starts_with("the register held is not clocked by clk"), "{message}");
    }
}

design! { Remembers { ram: RAM<bool, 2> }
    #[hdl_gen]
    fn update(&mut self) {
        self.ram.read_clock.next = self.clk.val();
        self.ram.write_clock.next = self.clk.val();
        self.ram.read_address.next = 1.into();
        self.ram.write_address.next = 1.into();
        self.ram.write_enable.next = true;
        self.ram.write_data.next = self.a.val();
        self.y.next = self.ram.read_data.val();
    }
}

#[test]
fn a_users_ram_keeps_the_read_that_meets_a_write() {
    let theirs = export(&Remembers::default(), "top").unwrap().verilog;
    assert!(theirs.contains("mem[write_address]") && !theirs.contains("no_rw_check"));
}

design! { LooksAhead { held: DFF<bool> }
    #[hdl_gen]
    fn update(&mut self) {
        self.held.clock.next = self.clk.val();
        self.held.d.next = self.a.val();
        self.y.next = self.held.d.val();
    }
}

design! { Compares { low: DFF<Signed<4>>, high: DFF<Signed<4>> }
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clk, low, high);
        self.y.next = signed_bit_cast::<5, 4>(self.low.q.val()) < signed_bit_cast::<5, 4>(self.high.q.val());
    }
}

design! { Guarded { count: DFF<Bits<2>> }
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clk, count);
        self.count.d.next = self.count.q.val() + 1;
        match self.count.q.val().index() {
            1 if self.a.val() => self.y.next = true,
            1 => self.y.next = false,
            _ => self.y.next = self.a.val(),
        }
    }
}

#[derive(LogicBlock, Default)]
struct Vendor {
    pub boot: Signal<In, bool>,
}

impl Logic for Vendor {
    fn update(&mut self) {}

    fn hdl(&self) -> Verilog {
        Verilog::Wrapper(Wrapper { code: "BOOT b(boot);".into(), cores: String::new() })
    }
}

design! { Wraps { vendor: Vendor }
    #[hdl_gen]
    fn update(&mut self) {
        self.vendor.boot.next = self.a.val();
        self.y.next = self.a.val();
    }
}

#[test]
fn what_would_come_out_differently_is_refused_by_name() {
    for (message, words) in [
        (refusal(LooksAhead::default()), "held$d is read"),
        (refusal(Compares::default()), "put its result in a local signal"),
        (refusal(Guarded::default()), "two arms for 1"),
        (refusal(Wraps::default()), "vendor is a black box or a wrapper"),
    ] {
        assert!(message.contains(words), "no `{words}` in: {message}");
    }
}

/// It calls itself a `dff`, and takes the falling edge.
#[derive(LogicBlock, Default)]
struct Falling {
    pub d: Signal<In, bool>,
    pub q: Signal<Out, bool>,
    pub clock: Signal<In, Clock>,
}

impl Logic for Falling {
    fn update(&mut self) {}

    fn hdl(&self) -> Verilog {
        Verilog::Custom("always @(negedge clock) q <= d;".into())
    }

    fn timing(&self) -> Vec<TimingInfo> {
        DFF::<bool>::default().timing()
    }
}

design! { Late { held: Falling }
    #[hdl_gen]
    fn update(&mut self) {
        self.held.clock.next = self.clk.val();
        self.held.d.next = self.a.val();
        self.y.next = self.held.q.val();
    }
}

#[test]
fn a_register_with_verilog_of_its_own_keeps_it() {
    assert!(export(&Late::default(), "top").unwrap().verilog.contains("@(negedge clock) q <= d"));
}

mod inner {
    use rust_hdl::prelude::*;

    #[derive(LogicState, Clone, Copy, Debug, PartialEq)]
    pub enum State {
        Done,
        Idle,
    }

    #[derive(LogicBlock, Default)]
    pub struct Inner {
        pub clk: Signal<In, Clock>,
        pub go: Signal<In, bool>,
        pub idle: Signal<Out, bool>,
        state: DFF<State>,
    }

    impl Logic for Inner {
        #[hdl_gen]
        fn update(&mut self) {
            dff_setup!(self, clk, state);
            if self.go.val() {
                self.state.d.next = State::Idle;
            }
            self.idle.next = self.state.q.val() == State::Idle;
        }
    }
}

#[derive(LogicState, Clone, Copy, Debug, PartialEq)]
enum State {
    Idle,
    Done,
}

design! { Outer { state: DFF<State>, inner: inner::Inner }
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clk, state);
        self.inner.clk.next = self.clk.val();
        self.inner.go.next = !self.a.val();
        if self.inner.idle.val() {
            self.state.d.next = State::Done;
        }
        self.y.next = self.state.q.val() == State::Idle;
    }
}

#[test]
fn two_enums_of_one_name_keep_their_own_values() {
    let verilog = export(&Outer::default(), "top").unwrap().verilog;
    for line in ["y = state == 1'h0;", "inner_idle = inner_state == 1'h1;"] {
        assert!(verilog.contains(line), "no `{line}` in\n{verilog}");
    }
}

design! { ReadsBack { inner: inner::Inner }
    #[hdl_gen]
    fn update(&mut self) {
        self.inner.clk.next = self.clk.val();
        self.inner.go.next = false;
        self.y.next = self.inner.go.val();
        self.inner.go.next = self.a.val();
    }
}

#[test]
fn a_blocks_input_is_read_as_it_settles() {
    let mut design = ReadsBack::default();
    design.a.next = true;
    assert!(simulate(&mut design, 10) && design.y.val());
    assert!(export(&design, "top").unwrap().verilog.contains("assign y = a;"));
}
