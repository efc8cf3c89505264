//! Skips the clocks in which nothing happens but that counters count, as in a clock divider.
//!
//! A counter is a register that is only ever compared with constants, read by its upper bits, or
//! loaded with one more or less than itself. Between two of those marks the logic cannot tell its
//! values apart. So if two edges there have only moved counters by one, the next ones will too.

use super::program::{Instruction, Operation, Program, Slot, Use};
use std::collections::HashMap;

#[derive(Clone, Debug)]
pub struct Counter {
    pub slot: Slot,
    /// The logic may tell each of these values from the one below.
    marks: Vec<u64>,
    /// And each multiple of this.
    period: u64,
}

/// Those of an instruction's operands that are constants.
fn constants(instruction: &Instruction, program: &Program) -> [Option<u64>; 3] {
    instruction.from.map(|slot| {
        let (purpose, value) = program.slots[slot as usize];
        (purpose == Use::Constant).then_some(value)
    })
}

impl Counter {
    /// The registers of `program` that are counters.
    pub fn all(program: &Program) -> Vec<Counter> {
        let mut readers = HashMap::<Slot, Vec<&Instruction>>::new();
        let groups = program.clocked.iter().chain(&program.output_groups);
        for instruction in groups.flat_map(|group| &group.code) {
            instruction
                .from
                .iter()
                .for_each(|&slot| readers.entry(slot).or_default().push(instruction));
        }
        let latches = program.clocked.iter().flat_map(|group| &group.latches);
        latches.filter_map(|latch| Counter::of(latch.slot, program, &readers)).collect()
    }

    fn of(
        slot: Slot,
        program: &Program,
        readers: &HashMap<Slot, Vec<&Instruction>>,
    ) -> Option<Self> {
        let reloads = |one: &&Instruction| (one.operation, one.to) == (Operation::Copy, slot + 1);
        let (mut counter, mut counts) =
            (Counter { slot, marks: Vec::new(), period: 1 << 63 }, false);
        for instruction in readers.get(&slot)? {
            let [_, b, c] = constants(instruction, program);
            match instruction.operation {
                Operation::Add | Operation::Subtract
                    if b == Some(1) && readers.get(&instruction.to)?.iter().all(reloads) =>
                {
                    counter.period = counter.period.min(c?.saturating_add(1));
                    counts = true;
                }
                _ if reloads(instruction) => {}
                _ => counter.mark(instruction, program)?,
            }
        }
        // The bits of a vector that are loaded apart are merged in the slot after it.
        (counts && !readers.contains_key(&(slot + 1))).then_some(counter)
    }

    /// Notes which values `reader` tells apart, unless it may be all of them.
    fn mark(&mut self, reader: &Instruction, program: &Program) -> Option<()> {
        let [a, b, _] = constants(reader, program);
        match reader.operation {
            Operation::Equal | Operation::Less => {
                let mark = a.or(b)?;
                self.marks.extend([mark, mark.saturating_add(1)]);
            }
            Operation::ShiftRight => self.period = self.period.min(1 << b?.min(63)),
            _ => return None,
        }
        Some(())
    }

    /// Skips no change of the signal that `code` leaves in `result`.
    pub fn heed(&mut self, code: &[Instruction], result: &[Slot], program: &Program) {
        let slot = self.slot;
        let mut readers = code.iter().filter(|one| one.from.contains(&slot));
        if result.contains(&slot) || readers.any(|reader| self.mark(reader, program).is_none()) {
            self.period = 1;
        }
    }

    /// The least and the greatest value that the logic cannot tell from `value`.
    fn alike(&self, value: u64) -> (u64, u64) {
        let start = value - value % self.period;
        let end = start.saturating_add(self.period - 1);
        self.marks.iter().fold((start, end), |(least, greatest), &mark| match mark <= value {
            true => (least.max(mark), greatest),
            false => (least, greatest.min(mark - 1)),
        })
    }
}

/// The counters' values after each of the last edges that changed nothing else.
#[derive(Clone, Default)]
pub struct Streak(Vec<u64>);

impl Streak {
    #[inline]
    pub fn end(&mut self) {
        self.0.clear();
    }

    /// Notes one more such edge. Moves the counters on by up to `limit` more, and returns how many.
    pub fn extend(&mut self, counters: &[Counter], words: &mut [u64], limit: u64) -> u64 {
        let count = counters.len();
        self.0.extend(counters.iter().map(|counter| words[counter.slot as usize]));
        if self.0.len() < 3 * count {
            return 0;
        }
        let values = |index: usize| [0, 1, 2].map(|edge| self.0[edge * count + index]);
        let room = |(index, counter): (usize, &Counter)| {
            let [first, second, now] = values(index);
            match (second.wrapping_sub(first) as i64, now.wrapping_sub(second) as i64) {
                (0, 0) => u64::MAX,
                (1, 1) if first < now => counter.alike(first).1.saturating_sub(now),
                (-1, -1) if first > now => now.saturating_sub(counter.alike(first).0),
                _ => 0,
            }
        };
        let skipped = counters.iter().enumerate().map(room).fold(limit, u64::min);
        for (index, counter) in counters.iter().enumerate() {
            let [_, second, now] = values(index);
            words[counter.slot as usize] =
                now.wrapping_add(now.wrapping_sub(second).wrapping_mul(skipped));
            words[counter.slot as usize + 1] = words[counter.slot as usize];
        }
        self.0.drain(..if skipped > 0 { 3 * count } else { count });
        skipped
    }
}
