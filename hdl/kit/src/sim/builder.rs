//! Writes the code for values of any width, each as a list of words with the lowest first.

use super::program::Operation::{self, *};
use super::program::{Instruction, Program, Slot, Use, mask};
use num_bigint::BigUint;
use std::collections::HashMap;

/// The bits above a value's width are 0.
pub type Words = Vec<Slot>;

#[derive(Default)]
pub struct Builder {
    pub program: Program,
    pub code: Vec<Instruction>,
    constants: HashMap<u64, Slot>,
    /// What the code has worked out on every path to its end.
    pub known: HashMap<(Operation, [Slot; 3]), Slot>,
}

/// The width of each word of a value.
fn word_widths(width: usize) -> impl Iterator<Item = usize> {
    (0..width).step_by(64).map(move |low| (width - low).min(64))
}

fn digits(value: &BigUint, width: usize) -> impl Iterator<Item = u64> {
    value.iter_u64_digits().chain(std::iter::repeat(0)).take(width.div_ceil(64))
}

impl Builder {
    fn slot(&mut self, purpose: Use, initial: u64) -> Slot {
        self.program.slots.push((purpose, initial));
        self.program.slots.len() as Slot - 1
    }

    /// Room for an input, a register or an output, and for its next value.
    pub fn state(&mut self, initial: &BigUint, width: usize) -> Words {
        let pair = |word| (self.slot(Use::State, word), self.slot(Use::Next, word)).0;
        digits(initial, width).map(pair).collect()
    }

    pub fn word(&mut self, value: u64) -> Slot {
        if let Some(&slot) = self.constants.get(&value) {
            return slot;
        }
        let slot = self.slot(Use::Constant, value);
        self.constants.insert(value, slot);
        slot
    }

    pub fn constant(&mut self, value: &BigUint, width: usize) -> Words {
        digits(value, width).map(|word| self.word(word)).collect()
    }

    fn value_of(&self, slot: Slot) -> Option<u64> {
        let (purpose, value) = self.program.slots[slot as usize];
        (purpose == Use::Constant).then_some(value)
    }

    pub fn push(&mut self, operation: Operation, to: Slot, from: [Slot; 3]) {
        self.code.push(Instruction { operation, to, from });
    }

    /// The slot that holds the result, which may be there already.
    pub fn compute(&mut self, operation: Operation, a: Slot, b: Slot, c: Slot) -> Slot {
        match (operation, [a, b, c].map(|slot| self.value_of(slot))) {
            (Read, _) => {}
            (_, [Some(a), Some(b), Some(c)]) => return self.word(operation.apply(a, b, c)),
            (Or | Xor | Insert, [_, Some(0), _]) | (And, [_, Some(u64::MAX), _]) => return a,
            (And | ShiftLeft | ShiftRight, [Some(0), ..]) => return a,
            (Or, [Some(0), ..]) | (Insert, [Some(0), _, Some(0)]) => return b,
            _ => {}
        }
        if let Some(&slot) = self.known.get(&(operation, [a, b, c])) {
            return slot;
        }
        let to = self.slot(Use::Temporary, 0);
        self.push(operation, to, [a, b, c]);
        self.known.insert((operation, [a, b, c]), to);
        to
    }

    pub fn binary(&mut self, operation: Operation, a: Slot, b: Slot) -> Slot {
        self.compute(operation, a, b, b)
    }

    fn with_constant(&mut self, operation: Operation, a: Slot, b: u64, c: u64) -> Slot {
        let (b, c) = (self.word(b), self.word(c));
        self.compute(operation, a, b, c)
    }

    pub fn each(&mut self, operation: Operation, a: &[Slot], b: &[Slot]) -> Words {
        a.iter().zip(b).map(|(&a, &b)| self.binary(operation, a, b)).collect()
    }

    pub fn fold(&mut self, operation: Operation, words: &[Slot]) -> Slot {
        words[1..].iter().fold(words[0], |so_far, &word| self.binary(operation, so_far, word))
    }

    pub fn ones(&mut self, width: usize) -> Words {
        word_widths(width).map(|bits| self.word(mask(bits))).collect()
    }

    pub fn not(&mut self, value: &[Slot], width: usize) -> Words {
        let ones = self.ones(width);
        self.each(Xor, value, &ones)
    }

    /// `width` bits from bit `low` up, of a value that has `whole`.
    pub fn slice(&mut self, value: &[Slot], whole: usize, low: usize, width: usize) -> Words {
        let zero = self.word(0);
        let piece = |(index, bits): (usize, usize)| {
            let start = low.saturating_add(64 * index);
            let (shift, word) = (start % 64, |at: usize| value.get(at).copied().unwrap_or(zero));
            if shift == 0 && (bits == 64 || start.saturating_add(bits) >= whole) {
                return word(start / 64);
            }
            let lower = self.with_constant(ShiftRight, word(start / 64), shift as u64, mask(bits));
            if shift + bits <= 64 {
                return lower;
            }
            let upper =
                self.with_constant(ShiftLeft, word(start / 64 + 1), 64 - shift as u64, mask(bits));
            self.binary(Or, lower, upper)
        };
        word_widths(width).enumerate().map(piece).collect()
    }

    /// Puts `part` at bit `low` of `value`, which is 0 there.
    pub fn insert(&mut self, value: &mut [Slot], low: usize, part: &[Slot], width: usize) {
        let (first, shift) = (low / 64, low % 64);
        let distance = self.word(shift as u64);
        for ((index, &word), bits) in (first..).zip(part).zip(word_widths(width)) {
            value[index] = self.compute(Insert, value[index], word, distance);
            if shift + bits > 64 {
                let spilt = self.with_constant(ShiftRight, word, 64 - shift as u64, u64::MAX);
                value[index + 1] = self.binary(Or, value[index + 1], spilt);
            }
        }
    }

    /// `Add` or `Subtract`.
    pub fn sum(&mut self, operation: Operation, a: &[Slot], b: &[Slot], width: usize) -> Words {
        let (masks, mut carry, mut result) = (self.ones(width), None, Words::new());
        for (index, ((&a, &b), &mask)) in a.iter().zip(b).zip(&masks).enumerate() {
            let partial = self.compute(operation, a, b, mask);
            let word = carry.map_or(partial, |carry| self.compute(operation, partial, carry, mask));
            if index + 1 < masks.len() {
                let wraps =
                    [[a, partial], [partial, word]].map(|[before, after]| match operation {
                        Add => self.binary(Less, after, before),
                        _ => self.binary(Less, before, after),
                    });
                carry = Some(self.fold(Or, &wraps));
            }
            result.push(word);
        }
        result
    }

    pub fn equal(&mut self, a: &[Slot], b: &[Slot]) -> Slot {
        let words = self.each(Equal, a, b);
        self.fold(And, &words)
    }

    pub fn less(&mut self, a: &[Slot], b: &[Slot]) -> Slot {
        let lowest = self.binary(Less, a[0], b[0]);
        a.iter().zip(b).skip(1).fold(lowest, |below, (&a, &b)| {
            let (equal, less) = (self.binary(Equal, a, b), self.binary(Less, a, b));
            self.compute(Choose, equal, below, less)
        })
    }

    /// A shift's distance in one word, and small enough not to wrap in [`Builder::shift`].
    pub fn distance(&mut self, value: &[Slot], width: usize) -> Slot {
        if width <= 32 {
            return value[0];
        }
        let limit = self.constant(&BigUint::from(u32::MAX), width);
        let is_near = self.less(value, &limit);
        self.compute(Choose, is_near, value[0], limit[0])
    }

    /// The low `width` bits of a `ShiftLeft` or `ShiftRight` by a distance that is worked out.
    pub fn shift(&mut self, way: Operation, value: &[Slot], distance: Slot, width: usize) -> Words {
        let back = if way == ShiftLeft { ShiftRight } else { ShiftLeft };
        let (all, zero, masks) = (self.word(u64::MAX), self.word(0), self.ones(width));
        let mut result = vec![zero; masks.len()];
        for (to, &mask) in masks.iter().enumerate() {
            for (from, &word) in value.iter().enumerate().filter(|&(_, &word)| word != zero) {
                let apart =
                    if way == ShiftLeft { to.checked_sub(from) } else { from.checked_sub(to) };
                // A word is shifted by what is left of the distance, or back by what it falls
                // short. The wrong one of the two wraps, and so shifts every bit out.
                let piece = match apart.map(|words| self.word(64 * words as u64)) {
                    None => continue,
                    Some(offset) if offset == zero => self.compute(way, word, distance, mask),
                    Some(offset) => {
                        let pieces = [(way, distance, offset), (back, offset, distance)];
                        let pieces = pieces.map(|(way, a, b)| {
                            let rest = self.compute(Subtract, a, b, all);
                            self.compute(way, word, rest, mask)
                        });
                        self.fold(Or, &pieces)
                    }
                };
                result[to] = self.binary(Or, result[to], piece);
            }
        }
        result
    }

    /// Adds a memory. Each word of its values has a run of its own; the result says where they start.
    pub fn memory<'a>(
        &mut self,
        depth: usize,
        width: usize,
        contents: impl IntoIterator<Item = (&'a usize, &'a BigUint)>,
    ) -> Words {
        let (start, runs) = (self.program.memory.len(), width.div_ceil(64));
        self.program.memory.resize(start + runs * depth, 0);
        for (address, value) in contents {
            for (run, word) in digits(value, width).enumerate() {
                self.program.memory[start + run * depth + address] = word;
            }
        }
        (0..runs).map(|run| self.word((start + run * depth) as u64)).collect()
    }

    pub fn read(&mut self, memory: &[Slot], address: Slot) -> Words {
        memory.iter().map(|&start| self.binary(Read, start, address)).collect()
    }
}
