//! `hd667xx-kit`, without its prelude.

use crate::Fallible;
use crate::shapes::Auto;
use hd667xx_kit::prelude::macro_rules_derive;
use hd667xx_kit::{
    DocumentedBlock, ExportError, Exported, InputId, SignalId, SignalInfo, Simulator, bundle,
    export, export_modules,
};
use rust_hdl::prelude::*;
use std::fmt::Debug;

same!(ExportError, hd667xx_hdl::ExportError);
same!(Exported, hd667xx_hdl::Exported);
fn call_export(design: &impl Block, name: &str) -> Result<Exported, ExportError> {
    export(design, name)
}
fn call_export_modules(design: &impl Block, name: &str) -> Result<String, ExportError> {
    export_modules(design, name)
}

implements!(InputId: Clone, Copy, Debug, PartialEq, Eq, Auto);

implements!(SignalId: Clone, Copy, Debug, PartialEq, Eq, Auto);

fields! { SignalInfo =>
    path: String, width: usize, states: Vec<String>, is_output: bool, is_register: bool,
    is_exported: bool,
}
implements!(SignalInfo: Clone, Debug, PartialEq, Eq, Auto);

implements!(Simulator: Clone, Auto);
functions! {
    Simulator::new: fn(&dyn Block) -> Result<Simulator, ExportError>;
    Simulator::clock: fn(&Simulator) -> Option<&str>;
    Simulator::signals: fn(&Simulator) -> &[SignalInfo];
    Simulator::input: fn(&Simulator, &str) -> Result<InputId, ExportError>;
    Simulator::signal: fn(&Simulator, &str) -> Result<SignalId, ExportError>;
    Simulator::set_word: fn(&mut Simulator, InputId, usize, u64);
    Simulator::get: fn(&mut Simulator, SignalId) -> u128;
    Simulator::word: fn(&mut Simulator, SignalId, usize) -> u64;
    Simulator::watch: fn(&mut Simulator, &[SignalId]);
    Simulator::settle: fn(&mut Simulator) -> bool;
    Simulator::is_resting: fn(&Simulator) -> bool;
    Simulator::work: fn(&Simulator) -> u64;
    Simulator::run: fn(&mut Simulator, u64) -> u64;
    Simulator::advance: fn(&mut Simulator, u64) -> (u64, bool);
}
fn simulator_set(it: &mut Simulator, input: InputId, value: impl Into<u128>) {
    Simulator::set(it, input, value)
}

bundle! {
    /// What a counter tells.
    struct Count {
        /// The clocks so far.
        value: Bits<4>,
    }
}

/// Counts its clocks.
#[macro_rules_derive(DocumentedBlock!)]
#[derive(Default)]
struct Counter {
    pub clk: Signal<In, Clock>,
    pub told: Count<Out>,
    count: DFF<Bits<4>>,
}

impl Logic for Counter {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clk, count);
        self.count.d.next = self.count.q.val() + 1;
        self.told.value.next = self.count.q.val();
    }
}

#[macro_rules_derive(DocumentedBlock!)]
#[derive(Default)]
struct Adder<const N: usize> {
    pub heard: Count<In>,
    pub more: Signal<In, Bits<4>>,
    pub sum: Signal<Out, Bits<4>>,
}

impl<const N: usize> Logic for Adder<N> {
    #[hdl_gen]
    fn update(&mut self) {
        self.sum.next = self.heard.value.val() + self.more.val();
    }
}

#[macro_rules_derive(DocumentedBlock!)]
#[derive(Default)]
struct Both {
    pub clk: Signal<In, Clock>,
    pub more: Signal<In, Bits<4>>,
    /// The count and some more.
    pub sum: Signal<Out, Bits<4>>,
    counter: Counter,
    adder: Adder<4>,
}

impl Logic for Both {
    #[hdl_gen]
    fn update(&mut self) {
        self.counter.clk.next = self.clk.val();
        Count::join(&mut self.counter.told, &mut self.adder.heard);
        self.adder.more.next = self.more.val();
        self.sum.next = self.adder.sum.val();
    }
}

fn count_link(outer: &mut Count<In>, inner: &mut Count<In>) {
    Count::link(outer, inner)
}

#[test]
fn documented_blocks_are_simulated_and_exported() -> Fallible {
    let mut both = Simulator::new(&Both::default())?;
    both.set(both.input("more")?, 2_u8);
    for _ in 0..5 {
        both.run(1);
    }
    assert_eq!(both.get(both.signal("sum")?), 7);
    let verilog = export_modules(&Both::default(), "both")?;
    assert!(verilog.contains("module both (") && verilog.contains("The count and some more."));
    assert!(verilog.contains("Counts its clocks."));
    Ok(())
}
