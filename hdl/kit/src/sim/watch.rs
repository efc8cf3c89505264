//! Notices a change of any signal, though the program works out only registers and outputs.

use super::builder::Words;
use super::program::{Instruction, Program, execute};

/// The way to read one signal.
pub struct Probe {
    pub code: Vec<Instruction>,
    /// Where the code leaves it.
    pub result: Words,
    /// The clocked groups whose registers it reads.
    groups: u64,
}

impl Probe {
    pub fn new(code: Vec<Instruction>, result: Words, program: &Program) -> Self {
        let mut read = Vec::from_iter(code.iter().flat_map(|one| one.from).chain(result.clone()));
        read.sort_unstable();
        let mut groups = 0;
        for (bit, group) in program.clocked.iter().enumerate() {
            let is_read = group.latches.iter().any(|latch| read.binary_search(&latch.slot).is_ok());
            groups |= u64::from(is_read) << bit;
        }
        Probe { code, result, groups }
    }
}

#[derive(Clone, Default)]
pub struct Watch {
    /// Each signal, and where its words begin in `values`.
    signals: Vec<(usize, usize)>,
    values: Vec<u64>,
    /// The clocked groups that can change any of them.
    pub groups: u64,
    /// The values are from before an input changed.
    pub has_new_input: bool,
}

impl Watch {
    pub fn new(signals: impl Iterator<Item = usize>, probes: &[Probe]) -> Self {
        let mut watch = Watch { has_new_input: true, ..Watch::default() };
        for signal in signals {
            watch.signals.push((signal, watch.values.len()));
            watch.values.extend(probes[signal].result.iter().map(|_| 0));
            watch.groups |= probes[signal].groups;
        }
        watch
    }

    /// Reads the signals anew, or those that the groups `ran` can have changed. Says whether any has.
    pub fn look(
        &mut self,
        ran: Option<u64>,
        probes: &[Probe],
        words: &mut [u64],
        memory: &mut [u64],
    ) -> bool {
        let mut changed = false;
        for &(signal, start) in &self.signals {
            let Probe { code, result, groups } = &probes[signal];
            if ran.is_none_or(|ran| ran & groups != 0) {
                execute(code, words, memory);
                for (value, &slot) in self.values[start..].iter_mut().zip(result) {
                    changed |= std::mem::replace(value, words[slot as usize]) != *value;
                }
            }
        }
        changed
    }
}
