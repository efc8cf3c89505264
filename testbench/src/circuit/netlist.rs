//! Any rust-hdl design in the kit's `Simulator`.

use super::shape::{Bounds, Shape};
use super::{Build, Circuit, Deposit, Ran, Role, Signal, Signals};
use crate::Error;
use hd667xx_hdl::{InputId, SignalId, Simulator};
use hd667xx_waveforms::time::Time;
use std::ops::Range;

/// The effort of one block's logic for one clock.
const BLOCK_EFFORT: u64 = 40;
/// With more watched signals than this, it is quicker to take every clock for a change.
const MANY: usize = 400;

/// The design's signals. The simulator has none for the clock, so that is added as the first.
/// The memories come last.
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
    let memories = simulator.memories().iter().map(|memory| {
        let unpacked = vec![Bounds { left: 0, right: memory.depth as i64 - 1 }];
        Signal::shaped(&memory.path, Shape { unpacked, ..Shape::vector(memory.width) }, Role::Inner)
    });
    let all = clock.into_iter().chain(others).chain(memories).collect();
    Signals { all, clock: simulator.clock().map(|_| 0), ..Signals::default() }
}

pub fn build(mut simulator: Simulator) -> Build {
    simulator.mark_time();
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
    Build::new(signals, move |_| Ok(netlist.clone()))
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

impl Netlist {
    /// If a signal is a memory: its place among those, and the address and the index of a word.
    fn in_memory(&self, signal: usize, index: usize) -> Option<(usize, usize, usize)> {
        let memory = signal.checked_sub(self.ids.len())?;
        let words = self.simulator.memories()[memory].width.div_ceil(64);
        Some((memory, index / words, index % words))
    }
}

impl Circuit for Netlist {
    fn write(&mut self, input: usize, index: usize, word: u64) {
        if let Some(input) = self.inputs[input] {
            self.simulator.set_word(input, index, word);
        }
    }

    fn deposit(&mut self, Deposit { signal, index, mask, word }: Deposit) -> bool {
        let word = self.read(signal, index).unwrap_or(0) & !mask | word;
        match self.in_memory(signal, index) {
            Some((memory, address, index)) => {
                self.simulator.set_memory_word(memory, address, index, word)
            }
            None => self.ids[signal].is_some_and(|id| self.simulator.deposit(id, index, word)),
        }
    }

    fn read_before(&mut self, signal: usize, index: usize) -> Result<(u64, u64), Error> {
        Ok((self.ids[signal].map_or(0, |id| self.simulator.word_before(id, index)), 0))
    }

    fn move_to(&mut self, _: Time) {
        self.simulator.mark_time();
    }

    fn read(&mut self, signal: usize, index: usize) -> Option<u64> {
        if let Some((memory, address, index)) = self.in_memory(signal, index) {
            return self.simulator.memory_word(memory, address, index);
        }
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
        if !self.clock_is_high {
            self.simulator.mark_time();
        }
        Ok(Ran {
            end,
            changed: changed || self.watches_clock,
            is_resting: self.simulator.is_resting(),
            effort: (self.simulator.work() - before) * BLOCK_EFFORT,
            error: None,
        })
    }
}
