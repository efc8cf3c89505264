//! Holds the traffic of two runs against each other, and the chips that they leave behind.

use crate::check::{Checker, picture};
use crate::follower::{Seen, memory_of, ram_of};
use crate::ram::contents;
use crate::transcript::Transcript;
use crate::{Check, Failure, Place, Verdict};
use hd667xx_chips::{AnyChip, Field, Ram, Registers, opcode};
use hd667xx_model::{Model, Outcome};
use hd667xx_waveforms::picture::Bitmap;
use hd667xx_waveforms::traffic::{Byte, Event};
use std::fmt;
use std::hash::{DefaultHasher, Hash, Hasher};

/// Of a longer traffic only a hash is kept, which tells that it differs but not where.
const MOST_STEPS: usize = 1 << 21;
/// The most bytes that are shown of one transfer, or of one place in RAM.
const BYTES_SHOWN: usize = 16;
/// What the address counter is called among the registers.
const ADDRESS: &str = "Address";

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Kind {
    Instruction,
    Data,
    Read,
    Keys,
    Reset,
}

/// One byte for the chip, or a reset.
#[derive(Clone, Copy)]
struct Step {
    kind: Kind,
    value: u8,
    place: Place,
    outcome: Outcome,
    address: (Ram, u16),
    sw: bool,
}

impl Step {
    /// What counts of it. The keys that were down are not the host's doing.
    fn key(&self) -> (Kind, u8) {
        (self.kind, if self.kind == Kind::Keys { 0 } else { self.value })
    }

    fn seen(&self) -> Seen {
        let Step { kind, value, outcome, address, .. } = *self;
        let byte = Byte { start: 0, rs: matches!(kind, Kind::Data | Kind::Read), value, index: 0 };
        let event = match kind {
            Kind::Instruction | Kind::Data => Event::Write(byte),
            Kind::Read | Kind::Keys => Event::Read(byte),
            Kind::Reset => Event::Reset(true),
        };
        Seen { time: 0, event, outcome, answer: None, address }
    }
}

/// The traffic of a run, without what only its bus or its timing decides.
#[derive(Clone, Default)]
pub struct Steps {
    first: Vec<Step>,
    rest: DefaultHasher,
    count: u64,
    in_reset: bool,
}

impl Steps {
    /// Takes an event that `checker` has just judged.
    pub fn add(&mut self, seen: &Seen, checker: &Checker) {
        if let Event::Reset(held) = seen.event {
            self.in_reset = held;
        }
        let (kind, value, time) = match seen.event {
            // A script always begins with a reset, and a capture may not.
            Event::Reset(true) if self.count > 0 => (Kind::Reset, 0, seen.time),
            _ if self.in_reset || seen.answer.is_some_and(|answer| answer.dummy) => return,
            Event::Write(byte) if byte.rs => {
                let mask = if checker.registers.single_nibble_writes() { 0xF0 } else { 0xFF };
                (Kind::Data, byte.value & mask, byte.start)
            }
            // A driver sends these to put a 4-bit bus in step.
            Event::Write(byte) if byte.value == opcode::NOP => return,
            Event::Write(byte) => (Kind::Instruction, byte.value, byte.start),
            Event::Read(byte) => {
                (if byte.rs { Kind::Read } else { Kind::Keys }, byte.value, byte.start)
            }
            _ => return,
        };
        let (place, sw) = (Place { time, line: checker.line }, checker.registers.is_set(Field::Sw));
        let step = Step { kind, value, place, outcome: seen.outcome, address: seen.address, sw };
        self.count += 1;
        match self.first.len() < MOST_STEPS {
            true => self.first.push(step),
            false => step.key().hash(&mut self.rest),
        }
    }

    pub fn finish(self, chip: AnyChip, checker: &Checker) -> Traffic {
        let (model, registers) = (checker.follower.model.clone(), checker.registers.clone());
        Traffic { chip, steps: self, model, registers }
    }
}

/// What a run sent to a chip, and the reference model after it. [`compare`] takes two.
#[derive(Clone)]
pub struct Traffic {
    chip: AnyChip,
    steps: Steps,
    model: Model,
    registers: Registers,
}

impl fmt::Debug for Traffic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} bytes and resets for {}", self.steps.count, self.chip.with_article())
    }
}

impl Traffic {
    /// How many bytes and resets it has.
    pub fn count(&self) -> u64 {
        self.steps.count
    }

    /// The transfer around a step, and where that step is.
    fn transfer(&self, index: usize) -> Option<(Place, String)> {
        let steps = &self.steps.first;
        let step = steps.get(index)?;
        let is_alike = |other: &&Step| {
            (other.kind, other.outcome) == (step.kind, step.outcome)
                && !matches!(step.kind, Kind::Instruction | Kind::Reset)
        };
        let start =
            index - steps[..index].iter().rev().take(BYTES_SHOWN / 2).take_while(is_alike).count();
        let end = index
            + 1
            + steps[index + 1..].iter().take(BYTES_SHOWN / 2 - 1).take_while(is_alike).count();
        let mut transcript = Transcript::default();
        for step in &steps[start..end] {
            transcript.add(self.chip, &step.seen(), step.sw, None);
        }
        let text = transcript.finish()?.text;
        Some((
            step.place,
            if step.kind == Kind::Instruction {
                format!("{:02X} {text}", step.value)
            } else {
                text
            },
        ))
    }

    fn register_values(&self) -> impl Iterator<Item = (&'static str, String)> {
        let (ram, address) = ram_of(self.model.address());
        let fields = self
            .chip
            .spec()
            .fields()
            .map(|field| (field.name(), self.registers.get(field).to_string()));
        fields.chain([(ADDRESS, format!("{ram} {address:03X}"))])
    }

    /// None if it was never written, which is noise on a real chip.
    fn stored(&self, ram: Ram, address: u16) -> Option<u8> {
        self.model.stored(memory_of(ram), address)
    }

    fn shows_cursor(&self) -> bool {
        [Field::C, Field::B, Field::BlackWhite].iter().any(|&field| self.registers.is_set(field))
    }
}

/// How two runs differ. Each pair has the first one's side first.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Comparison {
    /// Whether they have the same transfers, and leave the same registers and RAM.
    pub is_alike: bool,
    /// The first transfer that differs, with its place. A side that has ended has none. Both have
    /// none if they differ only after their first 2,097,152 bytes.
    pub transfer: Option<[Option<(Place, String)>; 2]>,
    /// The registers that end up different.
    pub registers: Vec<(&'static str, [String; 2])>,
    /// The runs of RAM that end up different, each with its RAM and first address.
    pub ram: Vec<(Ram, u16, [String; 2])>,
    /// The glass as the reference model draws it, in the frame in which blinking begins.
    pub pictures: [Bitmap; 2],
    has_cursor: bool,
}

impl Comparison {
    fn ends_alike(&self) -> bool {
        self.registers.is_empty() && self.ram.is_empty()
    }

    /// The same for only what the runs leave behind. The address counter counts if a cursor shows it.
    pub fn of_end_state(mut self) -> Self {
        self.registers.retain(|(name, _)| *name != ADDRESS || self.has_cursor);
        Comparison { is_alike: self.ends_alike(), transfer: None, ..self }
    }

    /// It fails unless they are alike. The findings of the two runs are not in it, since they do not count.
    pub fn verdict(&self) -> Verdict {
        let checks = [
            (self.transfer.is_some(), Check::Transfers, "the transfers differ"),
            (!self.ends_alike(), Check::EndState, "the registers or the RAM end up different"),
        ];
        let failed = checks.into_iter().filter(|&(has_failed, ..)| has_failed);
        Verdict {
            failures: failed.map(|(_, check, what)| Failure::new(check, 0, what)).collect(),
            findings: Vec::new(),
            notes: Vec::new(),
            is_strict: false,
            file: "compare".into(),
            origin: 0,
        }
    }
}

/// Compares the traffic of two runs on the same kind of chip.
pub fn compare(one: &Traffic, other: &Traffic) -> Comparison {
    let sides = [one, other];
    let registers = one.register_values().zip(other.register_values());
    let registers: Vec<_> =
        registers.filter(|(a, b)| a != b).map(|(a, b)| (a.0, [a.1, b.1])).collect();
    let mut ram = Vec::new();
    for map in one.chip.spec().rams {
        let differs =
            |&address: &u16| one.stored(map.ram, address) != other.stored(map.ram, address);
        let addresses: Vec<_> = map.addresses().filter(differs).collect();
        // A byte or two that are alike do not end a run.
        for run in addresses.chunk_by(|a, b| b - a <= 3) {
            let whole: Vec<_> = (run[0]..=run[run.len() - 1]).collect();
            let shown = |part: &[u16]| {
                (map.ram, part[0], sides.map(|side| contents(&side.model, map.ram, part)))
            };
            ram.extend(whole.chunks(BYTES_SHOWN).map(shown));
        }
    }
    let ends_alike = registers.is_empty() && ram.is_empty();

    let pairs = || one.steps.first.iter().zip(&other.steps.first);
    let rest = |side: &Traffic| (side.steps.count, side.steps.rest.finish());
    let index = (pairs().position(|(a, b)| a.key() != b.key()))
        .or((rest(one) != rest(other)).then(|| pairs().count()))
        // The same bytes can end differently if one side's chip was busy.
        .or(pairs().position(|(a, b)| a.outcome != b.outcome).filter(|_| !ends_alike));
    Comparison {
        is_alike: ends_alike && index.is_none(),
        has_cursor: sides.iter().any(|side| side.shows_cursor()),
        transfer: index.map(|index| sides.map(|side| side.transfer(index))),
        registers,
        ram,
        pictures: sides.map(|side| picture(side.chip, &side.model)),
    }
}
