//! The exporter gives Rust's meaning to what rust-hdl's own generator gets wrong.

use hd667xx_kit::export;
use rust_hdl::prelude::*;

#[derive(LogicBlock, Default)]
struct Traps {
    pub clk: Signal<In, Clock>,
    pub a: Signal<In, Bits<4>>,
    pub b: Signal<In, Bits<4>>,
    pub wraps: Signal<Out, bool>,
    pub masked: Signal<Out, bool>,
    pub inverse: Signal<Out, bool>,
    pub widened: Signal<Out, Bits<6>>,
    pub chosen: Signal<Out, Bits<4>>,
}

impl Logic for Traps {
    #[hdl_gen]
    fn update(&mut self) {
        self.wraps.next = (self.a.val() + 1) == 0;
        self.masked.next = self.a.val() & self.b.val() == self.b.val();
        self.inverse.next = !self.a.val() == 0;
        self.widened.next = bit_cast::<6, 4>(self.a.val() + self.b.val());
        self.chosen.next = self.a.val();
        if self.chosen.val().any() {
            self.chosen.next = self.b.val();
        }
    }
}

#[test]
fn operands_are_sized_and_grouped_as_in_rust() {
    let text = export(&Traps::default(), "traps").unwrap().verilog;
    for line in [
        "wraps = (a + 4'h1) == 4'h0;",
        "masked = (a & b) == b;",
        "inverse = ~a == 4'h0;",
        "widened = {2'h0, a + b};",
        "chosen = (|a) ? b : a;",
    ] {
        assert!(text.contains(line), "no `{line}` in\n{text}");
    }
}

#[derive(LogicBlock, Default)]
struct Latch {
    pub clk: Signal<In, Clock>,
    pub open: Signal<In, bool>,
    pub held: Signal<Out, bool>,
}

impl Logic for Latch {
    #[hdl_gen]
    fn update(&mut self) {
        if self.open.val() {
            self.held.next = true;
        }
    }
}

#[test]
fn a_latch_and_a_bad_name_are_refused() {
    assert_eq!(
        export(&Latch::default(), "latch").unwrap_err().to_string(),
        "held is not assigned on every path"
    );
    assert!(export(&Traps::default(), "a; b").is_err());
}
