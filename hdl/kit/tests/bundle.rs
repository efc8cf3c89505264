//! A bundle carries each of its signals, in simulation and in Verilog.

use hd667xx_kit::export;
use hd667xx_kit::prelude::*;

bundle! {
    struct Pair {
        low: bool,
        high: bool,
    }
}

#[macro_rules_derive(DocumentedBlock!)]
#[derive(Default)]
struct Source {
    pub clock: Signal<In, Clock>,
    pub a: Signal<In, bool>,
    pub pair: Pair<Out>,
    first: DFF<bool>,
    second: DFF<bool>,
}

impl Logic for Source {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, first, second);
        self.first.d.next = self.a.val();
        self.second.d.next = self.first.q.val();
        self.pair.low.next = self.first.q.val();
        self.pair.high.next = self.second.q.val();
    }
}

#[macro_rules_derive(DocumentedBlock!)]
#[derive(Default)]
struct Sink {
    pub clock: Signal<In, Clock>,
    pub pair: Pair<In>,
    pub rose: Signal<Out, bool>,
    seen: DFF<bool>,
}

impl Logic for Sink {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, seen);
        self.seen.d.next = self.pair.low.val() && !self.pair.high.val();
        self.rose.next = self.seen.q.val();
    }
}

#[macro_rules_derive(DocumentedBlock!)]
#[derive(Default)]
struct Top {
    pub clk: Signal<In, Clock>,
    pub a: Signal<In, bool>,
    pub rose: Signal<Out, bool>,
    source: Source,
    sink: Sink,
}

impl Logic for Top {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clk, source, sink);
        self.source.a.next = self.a.val();
        Pair::join(&mut self.source.pair, &mut self.sink.pair);
        self.rose.next = self.sink.rose.val();
    }
}

#[test]
fn a_joined_bundle_carries_both_signals() {
    let mut top = hd667xx_kit::Simulator::new(&Top::default()).unwrap();
    let rose = [false, true, true, true, false].map(|a| {
        top.set(top.input("a").unwrap(), a);
        top.run(1);
        top.get(top.signal("rose").unwrap()) != 0
    });
    assert_eq!(rose, [false, false, true, false, false]);
    let verilog = export(&Top::default(), "top").unwrap().verilog;
    assert!(verilog.contains("sink_seen <= source_first & ~source_second;"), "{verilog}");
}
