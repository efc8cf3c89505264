//! Any rust-hdl design in the kit's `Simulator`.

use super::{Build, Circuit, Ran, Role, Signal, Signals};
use crate::Error;
use hd667xx_hdl::{InputId, SignalId, Simulator};
use std::ops::Range;

/// The effort of one block's logic for one clock.
const BLOCK_EFFORT: u64 = 40;
/// With more watched signals than this, it is quicker to take every clock for a change.
const MANY: usize = 400;

/// The design's signals. The simulator has none for the clock, so that is added as the first.
pub fn signals(simulator: &Simulator) -> Signals {
    let clock = simulator.clock().map(|name| Signal::new(name, 1, Role::Input));
    let others = simulator.signals().iter().map(|info| {
        let role = match simulator.input(&info.path) {
            Ok(_) => Role::Input,
            Err(_) if info.is_output => Role::Output,
            Err(_) => Role::Inner,
        };
        let mut signal = Signal::new(&info.path, info.width, role);
        (signal.info.states, signal.info.is_register) = (info.states.clone(), info.is_register);
        signal
    });
    let all = clock.into_iter().chain(others).collect();
    Signals { all, clock: simulator.clock().map(|_| 0), idle: None }
}

pub fn build(simulator: Simulator) -> Build {
    let signals = signals(&simulator);
    let paths = || signals.all.iter().map(|signal| &*signal.info.path);
    let netlist = Netlist {
        ids: simulator.clock().map(|_| None).into_iter().chain(simulator.ids().map(Some)).collect(),
        inputs: paths().map(|path| simulator.input(path).ok()).collect(),
        simulator,
        clock_is_high: false,
        watches_clock: false,
        watches_many: false,
        has_changed: false,
    };
    Build::new(signals, move || Ok(netlist.clone()))
}

#[derive(Clone)]
struct Netlist {
    simulator: Simulator,
    /// `None` for the clock.
    ids: Vec<Option<SignalId>>,
    inputs: Vec<Option<InputId>>,
    clock_is_high: bool,
    watches_clock: bool,
    watches_many: bool,
    /// An input changed a signal that was watched then.
    has_changed: bool,
}

impl Circuit for Netlist {
    fn write(&mut self, input: usize, index: usize, word: u64) {
        if let Some(input) = self.inputs[input] {
            self.simulator.set_word(input, index, word);
        }
    }

    fn read(&mut self, signal: usize, index: usize) -> Option<u64> {
        Some(
            self.ids[signal].map_or(self.clock_is_high.into(), |id| self.simulator.word(id, index)),
        )
    }

    fn watch(&mut self, signals: &[usize]) {
        let ids = Vec::from_iter(signals.iter().filter_map(|&signal| self.ids[signal]));
        self.watches_clock = ids.len() < signals.len();
        self.has_changed |= self.simulator.settle();
        self.watches_many = ids.len() > MANY;
        self.simulator.watch(if self.watches_many { &[] } else { &ids });
    }

    fn settle(&mut self) -> Result<bool, Error> {
        Ok(self.simulator.settle() | std::mem::take(&mut self.has_changed) | self.watches_many)
    }

    fn run(&mut self, edges: Range<u64>) -> Result<Ran, Error> {
        let edges = if self.watches_clock { edges.start..edges.start + 1 } else { edges };
        let before = self.simulator.work();
        let steps = self.watches_many && !self.simulator.is_resting() && Ran::rises(&edges) > 0;
        let (rises, changed) = self.simulator.advance(if steps { 1 } else { Ran::rises(&edges) });
        let changed = changed || steps;
        let end = if changed { Ran::after(&edges, rises) } else { edges.end };
        self.clock_is_high = end % 2 == 1;
        Ok(Ran {
            end,
            changed: changed || self.watches_clock,
            is_resting: self.simulator.is_resting(),
            effort: (self.simulator.work() - before) * BLOCK_EFFORT,
            error: None,
        })
    }
}
