//! Tells a chip's firmware from noise.
//!
//! Nearly every byte is some instruction, so being legal says little. A byte's odds are how much
//! likelier firmware is to send it than a random source, and a score is the logarithm of their product.
//! So noise reaches n bits about once in 2^n tries. The odds are estimates, and were not counted from
//! real firmware.
//!
//! Noise repeats itself as firmware does. So a byte counts only the first time that it follows another.

mod instructions;
mod text;

use crate::time::Time;
use crate::traffic::Event;
use hd667xx_chips::{AnyChip, Field, Ram};
use instructions::Instructions;
use text::Text;

/// With odds below this, a byte is one that firmware hardly ever sends.
const FAULT: f32 = 1.0 / 12.0;
/// Data with this score is text beyond doubt.
const PLAIN_TEXT_BITS: f32 = 16.0;
/// So many bytes of each kind are enough to tell.
const ENOUGH: u32 = 200;
const LONGEST_RUN: usize = 256;
/// What stands before the first byte of a run, and after the last.
const EDGE: usize = 256;

/// Bytes in a row that the host meant as one kind.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Run {
    /// A pulse on RESET*.
    Reset,
    /// Writes with RS=0.
    Instructions(Vec<u8>),
    /// Writes with RS=1.
    Data(Vec<u8>),
    /// Reads of RAM.
    Reads,
    /// So many reads with RS=0.
    KeyReads(usize),
}

impl Run {
    /// The first runs among `events`. What comes while RESET* is low is in none.
    pub fn all_in(events: &[(Time, Event)]) -> Vec<Run> {
        let (mut runs, mut is_held) = (Vec::new(), false);
        for (_, event) in events {
            match (*event, runs.last_mut()) {
                (Event::Reset(held), _) => {
                    is_held = held;
                    runs.extend(held.then_some(Run::Reset));
                }
                _ if is_held => {}
                (Event::Write(byte), Some(Run::Data(bytes))) if byte.rs => bytes.push(byte.value),
                (Event::Write(byte), _) if byte.rs => runs.push(Run::Data(vec![byte.value])),
                (Event::Write(byte), Some(Run::Instructions(bytes))) => bytes.push(byte.value),
                (Event::Write(byte), _) => runs.push(Run::Instructions(vec![byte.value])),
                (Event::Read(byte), Some(Run::Reads)) if byte.rs => {}
                (Event::Read(byte), _) if byte.rs => runs.push(Run::Reads),
                (Event::Read(_), Some(Run::KeyReads(count))) => *count += 1,
                (Event::Read(_), _) => runs.push(Run::KeyReads(1)),
                _ => {}
            }
            if runs.len() > 2 * ENOUGH as usize {
                break;
            }
        }
        runs
    }
}

/// For each byte that arrives, those that the host may have sent. Miswiring gives one, and a line
/// that is stuck or bridged gives several.
pub struct Origins {
    sent: [u8; 256],
    /// Where each byte's origins begin in `sent`.
    starts: [u16; 257],
}

impl Origins {
    /// Of wires that turn each byte into what `arrives` gives.
    pub fn of(arrives: impl Fn(u8) -> u8) -> Origins {
        let arrived: [u8; 256] = std::array::from_fn(|byte| arrives(byte as u8));
        let mut origins = Origins { sent: [0; 256], starts: [0; 257] };
        arrived.iter().for_each(|&byte| origins.starts[usize::from(byte)] += 1);
        (1..=256).for_each(|byte| origins.starts[byte] += origins.starts[byte - 1]);
        for (sent, &byte) in arrived.iter().enumerate() {
            origins.starts[usize::from(byte)] -= 1;
            origins.sent[usize::from(origins.starts[usize::from(byte)])] = sent as u8;
        }
        origins
    }

    /// What may have been sent for `byte`.
    pub fn get(&self, byte: u8) -> &[u8] {
        let byte = usize::from(byte);
        &self.sent[self.starts[byte].into()..self.starts[byte + 1].into()]
    }
}

/// The likeliest of the bytes that may have been sent for one that arrived, and the sum of their odds.
fn weigh(byte: u8, origins: Option<&Origins>, odds: impl Fn(u8) -> f32) -> (u8, f32) {
    let Some(origins) = origins else { return (byte, odds(byte)) };
    let (mut best, mut sum) = ((byte, 0.0), 1e-4);
    for &sent in origins.get(byte) {
        let own = odds(sent);
        (best, sum) = (if own > best.1 { (sent, own) } else { best }, sum + own);
    }
    (best.0, sum)
}

/// Follows writes, and adds up their scores in bits.
#[derive(Clone)]
#[non_exhaustive]
pub struct Score {
    /// Of the instructions, and of where the data stands among them.
    pub instruction_bits: f32,
    /// Of what the data holds. Only text says anything.
    pub text_bits: f32,
    /// How many instructions have counted.
    pub instructions: u32,
    /// How many codes of text have.
    pub letters: u32,
    /// How many instructions and runs of data firmware would hardly ever send.
    pub faults: u32,
    /// The display has been on, with its supply.
    pub has_lit: bool,
    /// One of the two address instructions has come without the other.
    pub has_lone_address: bool,
    chip: AnyChip,
    state: Instructions,
    text: Text,
    last_instruction: usize,
    last_letter: usize,
    /// The pairs of bytes that have come, by their hash.
    pairs: [u64; 128],
}

impl Score {
    /// Of no traffic, to a chip that is reset.
    pub fn new(chip: AnyChip) -> Score {
        Score {
            instruction_bits: 0.0,
            text_bits: 0.0,
            instructions: 0,
            faults: 0,
            has_lit: false,
            has_lone_address: false,
            chip,
            state: Instructions::new(chip),
            text: Text::default(),
            letters: 0,
            last_instruction: EDGE,
            last_letter: EDGE,
            pairs: [0; 128],
        }
    }

    /// The score of these runs. With `origins` it is that of what the host may have sent.
    pub fn of(chip: AnyChip, runs: &[Run], origins: Option<&Origins>) -> Score {
        let mut score = Score::new(chip);
        // Data from before the first address may be dots, so it cannot speak against text.
        let runs = match runs {
            [Run::Data(first), rest @ ..]
                if !rest.is_empty()
                    && Score::new(chip).add_data(first, origins) < 2.0
                    && first.len() >= 16 =>
            {
                rest
            }
            _ => runs,
        };
        for run in runs {
            match run {
                Run::Reset => score.state = Instructions::new(chip),
                Run::Instructions(bytes) => _ = score.add_instructions(bytes, origins),
                Run::Data(bytes) => _ = score.add_data(bytes, origins),
                Run::Reads => score.state.follow_data(),
                // Nobody sets an address in order to read keys.
                Run::KeyReads(5..) if score.awaits_data() => score.count(0.05),
                Run::KeyReads(_) => {}
            }
        }
        score
    }

    /// The score of these bytes as text by themselves.
    pub fn of_text(bytes: &[u8]) -> f32 {
        Score::new(AnyChip::USUAL).add_text(bytes, None)
    }

    /// The same state, but with nothing counted yet. So a byte that has come before counts again.
    pub fn afresh(&self) -> Score {
        let (state, text) = (self.state.clone(), self.text.clone());
        let (last_instruction, last_letter) = (self.last_instruction, self.last_letter);
        Score { state, text, last_instruction, last_letter, ..Score::new(self.chip) }
    }

    /// The whole score.
    pub fn bits(&self) -> f32 {
        self.instruction_bits + self.text_bits
    }

    /// The score of a usual instruction. That is about 3 in firmware, and below 0 in noise.
    pub fn bits_each(&self) -> f32 {
        self.instruction_bits / self.instructions.max(1) as f32
    }

    /// Whether it has turned the display on, and has no fault.
    pub fn works(&self) -> bool {
        self.has_lit && self.faults == 0
    }

    /// Whether it has text beyond doubt, and no fault.
    pub fn is_plain_text(&self) -> bool {
        self.text_bits >= PLAIN_TEXT_BITS && self.faults == 0
    }

    /// Whether an address has just been set, so that data is due.
    pub fn awaits_data(&self) -> bool {
        self.state.data_odds() > 1.0
    }

    fn is_new(&mut self, is_data: bool, before: usize, byte: usize) -> bool {
        let pair = (usize::from(is_data) << 18 | before << 9 | byte) as u32;
        let hash = (pair.wrapping_mul(0x9E37_79B1) >> 19) as usize;
        let (word, bit) = (&mut self.pairs[hash / 64], 1 << (hash % 64));
        std::mem::replace(word, *word | bit) & bit == 0
    }

    fn count(&mut self, odds: f32) {
        self.instruction_bits += odds.log2();
        self.faults += u32::from(odds < FAULT);
    }

    /// Takes instructions, and returns their score.
    pub fn add_instructions(&mut self, bytes: &[u8], origins: Option<&Origins>) -> f32 {
        let before = self.instruction_bits;
        for &byte in bytes.iter().take(LONGEST_RUN) {
            let last = std::mem::replace(&mut self.last_instruction, byte.into());
            let (sent, odds) = weigh(byte, origins, |sent| self.state.odds(sent));
            if self.instructions < ENOUGH && self.is_new(false, last, byte.into()) {
                // A value in a sweep says nothing either way.
                self.instructions += u32::from(odds != 1.0);
                self.count(if last == usize::from(byte) { odds.min(1.0) } else { odds });
            }
            self.state.follow(sent);
            self.has_lit |=
                [Field::D, Field::Amp].iter().all(|&on| self.state.registers.is_set(on));
        }
        self.instruction_bits - before
    }

    /// Takes a run of data, and returns its score.
    pub fn add_data(&mut self, bytes: &[u8], origins: Option<&Origins>) -> f32 {
        let (before, last) = (self.bits(), std::mem::replace(&mut self.last_instruction, EDGE));
        let counts = self.instructions < ENOUGH && self.is_new(false, last, EDGE);
        self.has_lone_address |= self.state.has_half_address();
        self.last_letter = if last == EDGE { self.last_letter } else { EDGE };
        let is_text = self.chip.spec().has_text()
            && self.state.open_ram() == Some(Ram::Ddram)
            && self.add_text(bytes, origins) >= PLAIN_TEXT_BITS;
        if counts {
            self.count(self.state.data_odds() * self.state.length_odds(bytes.len(), is_text));
        }
        self.state.follow_data();
        self.bits() - before
    }

    fn add_text(&mut self, bytes: &[u8], origins: Option<&Origins>) -> f32 {
        let before = self.text_bits;
        if self.last_letter == EDGE {
            self.text.begin_run();
        }
        for byte in bytes.iter().take(LONGEST_RUN) {
            let last = std::mem::replace(&mut self.last_letter, usize::from(*byte));
            let sent = origins.map_or(std::slice::from_ref(byte), |origins| origins.get(*byte));
            let counts = self.letters < ENOUGH
                && last != usize::from(*byte)
                && self.is_new(true, last, usize::from(*byte));
            self.letters += u32::from(counts);
            self.text_bits += self.text.add(sent, counts);
        }
        self.text_bits - before
    }
}

/// A fault sets off the whole search for a cause, which takes as long as to decode 50 MB.
#[test]
fn data_that_runs_round_ddram_twice_is_a_fault_unless_it_is_text() {
    let faults =
        |line: &[u8]| Score::of(AnyChip::USUAL, &[Run::Data(line.repeat(30))], None).faults;
    assert_eq!([faults(b"A line of text. "), faults(b"\x7E\x81\xA5\x81\xBD\x99\xFF\0")], [0, 1]);
}
