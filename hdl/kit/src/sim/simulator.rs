//! The simulator for any design.

use super::builder::Words;
use super::counters::{Counter, Streak};
use super::program::{Group, Groups, Instruction, OUTPUT_GROUPS, Program, execute, mask};
use super::schedule::schedule;
use crate::error::{Result, fail};
use crate::netlist::{self, Names, SignalInfo};
use rust_hdl::prelude::Block;
use std::sync::Arc;

/// An input of a [`Simulator`]'s design.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct InputId(usize);

/// Any signal of a [`Simulator`]'s design.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SignalId(usize);

/// Among the groups that a latch wakes, this stands for none and says that it is no counter.
const NO_COUNTER: Groups = 1 << (OUTPUT_GROUPS - 1);

struct Compiled {
    program: Program,
    counters: Vec<Counter>,
    signals: Vec<SignalInfo>,
    /// For each signal, the code that works it out, and where that leaves it.
    probes: Vec<(Vec<Instruction>, Words)>,
}

/// A rust-hdl design with one clock, run from its netlist. A clone goes on from the same state.
///
/// It takes what [`export`](crate::export) takes, but of the blocks with Verilog of their own only
/// `DFF`, `RAM`, `SyncROM` and `ROM`. The inputs start as 0.
#[derive(Clone)]
pub struct Simulator {
    compiled: Arc<Compiled>,
    words: Vec<u64>,
    memory: Vec<u64>,
    awake: Groups,
    streak: Streak,
}

/// Runs the groups of the set `awake`, then gives their latches the new values all at once.
/// Returns what the changes wake.
#[inline]
fn run_groups(groups: &[Group], awake: u64, words: &mut [u64], memory: &mut [u64]) -> Groups {
    let members = || {
        let rests = std::iter::successors(Some(awake), |rest| Some(rest & rest.wrapping_sub(1)));
        rests.take_while(|&rest| rest != 0).map(|rest| &groups[rest.trailing_zeros() as usize])
    };
    members().for_each(|group| execute(&group.code, words, memory));
    let mut woken = 0;
    for group in members() {
        for latch in &group.latches {
            let next = words[latch.slot as usize + 1];
            let changed = std::mem::replace(&mut words[latch.slot as usize], next) != next;
            woken |= if changed { latch.wakes } else { 0 };
        }
    }
    woken
}

/// The place of a signal, or the names that the nearest block has.
fn find(signals: &[SignalInfo], path: &str) -> Result<usize> {
    let paths = || signals.iter().map(|signal| &*signal.path);
    if let Some(index) = paths().position(|one| one == path) {
        return Ok(index);
    }
    // It may be a block itself.
    let inside = format!("{path}.");
    let mut blocks = inside.match_indices('.').map(|(end, _)| &inside[..=end]).rev();
    let block = blocks.find(|block| paths().any(|one| one.starts_with(block)));
    let mut names: Vec<&str> = paths()
        .filter_map(|one| one.strip_prefix(block.unwrap_or_default())?.split('.').next())
        .collect();
    names.dedup();
    let place = block.map_or("the top", |block| block.trim_end_matches('.'));
    fail(format!("there is no signal {path}; {place} has {}", names.join(", ")))
}

impl Simulator {
    /// The design as it powers up.
    pub fn new(design: &impl Block) -> Result<Self> {
        Self::watching(design, &[])
    }

    /// The same, but [`Simulator::run`] also stops for a change of the signals at `paths`.
    pub fn watching(design: &dyn Block, paths: &[&str]) -> Result<Self> {
        let netlist = netlist::in_blocks(design)?;
        let names = Names::of(&netlist);
        let (nets, signals): (Vec<_>, Vec<_>) = names.signals(&netlist).into_iter().unzip();
        let watched = paths.iter().map(|path| Ok(nets[find(&signals, path)?]));
        let mut compiler = schedule(&netlist, &names, &watched.collect::<Result<Vec<_>>>()?)?;
        let mut probes = Vec::new();
        for net in nets {
            let words = compiler.net(net)?;
            probes.push((compiler.finish(), words));
        }
        let mut program = compiler.builder.program;
        let counters = Counter::all(&program);
        for latch in program.clocked.iter_mut().flat_map(|group| &mut group.latches) {
            if counters.iter().all(|counter| counter.slot != latch.slot) {
                latch.wakes |= NO_COUNTER;
            }
        }
        let (mut words, mut memory) =
            (Vec::from_iter(program.slots.iter().map(|slot| slot.1)), program.memory.clone());
        let awake = program.all_groups();
        run_groups(
            &program.output_groups,
            (awake >> OUTPUT_GROUPS) as u64,
            &mut words,
            &mut memory,
        );
        let compiled = Arc::new(Compiled { program, counters, signals, probes });
        Ok(Simulator { compiled, words, memory, awake, streak: Streak::default() })
    }

    /// Every port, register and named wire, but for the clock.
    pub fn signals(&self) -> &[SignalInfo] {
        &self.compiled.signals
    }

    /// The input of this name.
    pub fn input(&self, name: &str) -> Result<InputId> {
        let names = Vec::from_iter(self.compiled.program.inputs.iter().map(|pin| &*pin.name));
        match names.iter().position(|&input| input == name) {
            Some(index) => Ok(InputId(index)),
            None => fail(format!("{name} is no input; the inputs are {}", names.join(", "))),
        }
    }

    /// The signal at this path, such as `seg` or `lcd.address.counter`.
    pub fn signal(&self, path: &str) -> Result<SignalId> {
        find(self.signals(), path).map(SignalId)
    }

    /// Drives an input, with as many of the low bits of `value` as it has.
    pub fn set(&mut self, input: InputId, value: impl Into<u128>) {
        let (pin, value) = (&self.compiled.program.inputs[input.0], value.into());
        for (low, latch) in (0..).step_by(64).zip(&pin.words) {
            let word = value.unbounded_shr(low as u32) as u64 & mask(pin.width - low);
            if std::mem::replace(&mut self.words[latch.slot as usize], word) != word {
                self.awake |= latch.wakes;
                self.streak.end();
            }
        }
    }

    /// Adds the values of `signals` to `words`, each in as many as it needs, with the lowest first.
    pub fn read(&mut self, signals: &[SignalId], words: &mut Vec<u64>) {
        for signal in signals {
            let (code, slots) = &self.compiled.probes[signal.0];
            // Most are registers, or copies of them.
            if !code.is_empty() {
                execute(code, &mut self.words, &mut self.memory);
            }
            for &slot in slots {
                words.push(self.words[slot as usize]);
            }
        }
    }

    /// A signal's value now, or its low 128 bits.
    pub fn get(&mut self, signal: SignalId) -> u128 {
        let (code, slots) = &self.compiled.probes[signal.0];
        execute(code, &mut self.words, &mut self.memory);
        let word = |index: usize| slots.get(index).map_or(0, |&slot| self.words[slot as usize]);
        u128::from(word(1)) << 64 | u128::from(word(0))
    }

    /// Runs up to `limit` rising edges of the clock, and stops after one that changes an output.
    /// Returns how many it ran.
    ///
    /// Clocks in which no register changes take no time. Nor do most of those in which only counters
    /// count, as long as they are compared with constants or read by their upper bits.
    pub fn run(&mut self, limit: u64) -> u64 {
        let Simulator { compiled, words, memory, awake, streak } = self;
        let Program { clocked, output_groups, .. } = &compiled.program;
        let mut clocks = 0;
        while clocks < limit && *awake != 0 {
            clocks += 1;
            let woken = run_groups(clocked, *awake as u64, words, memory);
            let outputs = ((*awake | woken) >> OUTPUT_GROUPS) as u64;
            *awake = Groups::from((woken & !NO_COUNTER) as u64);
            if outputs != 0 && run_groups(output_groups, outputs, words, memory) != 0 {
                streak.end();
                return clocks;
            } else if woken & NO_COUNTER != 0 {
                streak.end();
            } else if *awake != 0 {
                clocks += streak.extend(&compiled.counters, words, limit - clocks);
            }
        }
        limit
    }
}
