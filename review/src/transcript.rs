//! The traffic in the datasheets' terms.

use crate::follower::Seen;
use hd667xx_chips::{AnyChip, Command, Field, Instruction, Ram, Registers};
use hd667xx_io::counted;
use hd667xx_model::Outcome;
use hd667xx_script::{Action, Step, hex};
use hd667xx_waveforms::time::{Time, duration, instant};
use hd667xx_waveforms::traffic::Event;

/// Data bytes are listed together up to this many.
const BYTES_TOGETHER: usize = 16;

/// What kind of thing a [`Transfer`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum TransferKind {
    /// An instruction.
    Instruction,
    /// Bytes written to RAM.
    Data,
    /// Bytes read.
    Read,
    /// An edge of RESET*.
    Reset,
    /// Something that the chip ignores.
    Ignored,
}

/// One instruction, a run of data, or another event on the bus.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Transfer {
    /// When it began.
    pub start: Time,
    /// When it ended.
    pub end: Time,
    /// Its kind.
    pub kind: TransferKind,
    /// Its bytes.
    pub bytes: Vec<u8>,
    /// What it means, such as `Power control AMP=1 SLP=0 STB=0`.
    pub text: String,
    /// The script's line.
    pub line: Option<usize>,
}

impl Transfer {
    /// As `decode` prints it, for a capture whose own time at time 0 is `origin`.
    pub fn to_text(&self, origin: i64) -> String {
        let byte = self.bytes.first().filter(|_| self.kind == TransferKind::Instruction);
        let byte = byte.map_or(String::new(), |byte| format!("{byte:02X}"));
        format!("{:>13} s  {byte:2}  {}", instant(self.start, origin), self.text)
    }
}

/// `D=1 CEN=0 LC=0`; a part of a field as `CT4-3=2`.
fn fields(chip: AnyChip, instruction: &Instruction, byte: u8) -> String {
    let places: Vec<_> = instruction.places().collect();
    let words = places.chunk_by(|a, b| a.1 == b.1).map(|bits| {
        let (field, value) =
            (bits[0].1, bits.iter().fold(0, |value, bit| value << 1 | byte >> bit.0 & 1));
        let [high, low] =
            [bits[0].2, bits[bits.len() - 1].2].map(|bit| bit + field.first_bit_number());
        match bits.len() {
            count if count == usize::from(chip.spec().width(field)) => format!(" {field}={value}"),
            1 => format!(" {field}{low}={value}"),
            _ => format!(" {field}{high}-{low}={value}"),
        }
    });
    words.collect()
}

fn instruction(chip: AnyChip, byte: u8, sw: bool) -> String {
    match chip.spec().decode(byte, sw) {
        Command::Nop => "No operation".into(),
        Command::Clear => "Clear display".into(),
        Command::Home => "Return home".into(),
        Command::StartOscillation => "Start oscillation".into(),
        Command::BlinkSync => "Blink synchronisation".into(),
        Command::Write(instruction) => {
            format!("{}{}", instruction.name, fields(chip, instruction, byte))
        }
        Command::AddressHigh(ram, high) => format!("RAM address set (upper) {ram} AD={high:03X}"),
        Command::AddressLow(low) => format!("RAM address set (lower) AD5-0={low:02X}"),
        Command::Undefined => format!("No instruction of the {chip}"),
    }
}

/// What one event means while SW is `sw`, without its address.
pub fn describe(chip: AnyChip, seen: &Seen, sw: bool) -> String {
    match seen.event {
        Event::Write(byte) if byte.rs => format!("Write data {:02X}", byte.value),
        Event::Write(byte) => instruction(chip, byte.value, sw),
        Event::Read(byte) if !byte.rs => format!("Key scan data read {:02X}", byte.value),
        Event::Read(_) if seen.answer.is_some_and(|answer| answer.dummy) => "Dummy read".into(),
        Event::Read(byte) => format!("Read data {:02X}", byte.value),
        Event::Reset(held) => if held { "RESET* low" } else { "RESET* high" }.into(),
        Event::OtherId(byte) => format!("Start byte {byte:02X}, for the other ID"),
        Event::BadStartByte(byte, _) => {
            format!("Transfer that begins with {byte:02X}, which is no start byte")
        }
        Event::Ignored(byte) => format!("Ignored byte {byte:02X}"),
        Event::PartialByte(bits) => format!("Partial byte of {}", counted(bits, "bit")),
        Event::LoneNibble(rs, nibble) => format!("Lone nibble {nibble:X} with RS={}", u8::from(rs)),
        Event::Skipped(bits) => {
            format!("{} skipped, which the capture cuts off", counted(bits, "bit"))
        }
        _ => "Nibbles out of step".into(),
    }
}

/// The first of some values, each in so many hexadecimal `digits`.
fn start_of(values: &[u8], digits: usize) -> String {
    let shown = values.iter().take(BYTES_TOGETHER).map(|value| format!("{value:0digits$X}"));
    Vec::from_iter(shown.chain((values.len() > BYTES_TOGETHER).then(|| "…".into()))).join(" ")
}

/// What the host does in `steps`, a line each, to a chip that has these `registers`.
pub fn explain(registers: &Registers, steps: &[Step]) -> Vec<String> {
    let (mut registers, mut lines) = (registers.clone(), Vec::new());
    let chip = registers.any_chip();
    for step in steps {
        match &step.action {
            Action::Write { rs: false, bytes } => lines.extend(bytes.iter().map(|&byte| {
                let meaning = instruction(chip, byte, registers.is_set(Field::Sw));
                registers.follow(byte);
                format!("cmd {byte:02X}  {meaning}")
            })),
            Action::Write { bytes, .. } => {
                let (count, ram) = (counted(bytes.len(), "byte"), registers.ram());
                lines.push(format!("data {}  Write {count} to {ram}", start_of(bytes, 2)));
            }
            Action::Nibbles(rs, nibbles) => lines.push(format!(
                "nibble {} {}  Send {}",
                if *rs { "data" } else { "cmd" },
                start_of(nibbles, 1),
                counted(nibbles.len(), "single nibble")
            )),
            Action::Bits(bits, _) => lines.push(format!("Clock {}", counted(bits.len(), "bit"))),
            Action::Elsewhere(bytes) => {
                lines.push(format!("other {}  Write to another device", start_of(bytes, 2)))
            }
            &Action::Read { rs, dummies, count, .. } => {
                let source = if rs { registers.ram().to_string() } else { "the keys".into() };
                let first =
                    (dummies > 0).then(|| format!(", after {}", counted(dummies, "dummy read")));
                let count = counted(count, "byte");
                lines.push(format!("Read {count} of {source}{}", first.unwrap_or_default()));
            }
            Action::Wait(time) => lines.push(format!("Wait {}", duration(*time))),
            Action::Reset(time) => {
                lines.push(format!("Hold RESET* low for {}, and wait", duration(*time)))
            }
            _ => {}
        }
    }
    lines
}

/// Character codes as text, with a dot for each that ASCII cannot print.
pub fn letters(codes: &[u8]) -> String {
    codes
        .iter()
        .map(|&code| if (0x20..0x7F).contains(&code) { char::from(code) } else { '·' })
        .collect()
}

/// What follows bytes of a RAM that are listed: their text, if they are DDRAM's.
pub fn as_text(ram: Ram, bytes: &[u8]) -> String {
    if ram == Ram::Ddram { format!(" \"{}\"", letters(bytes)) } else { String::new() }
}

/// The byte of an event in a serial transfer that is not for the chip.
fn ignored_byte(event: Event) -> Option<u8> {
    match event {
        Event::OtherId(byte) | Event::BadStartByte(byte, _) | Event::Ignored(byte) => Some(byte),
        _ => None,
    }
}

/// Gathers events into transfers.
#[derive(Default)]
pub struct Transcript {
    /// With the first event, whose address and outcome it has.
    open: Option<(Transfer, Seen)>,
}

impl Transcript {
    /// Takes an event, and returns the transfer that this closes.
    pub fn add(
        &mut self,
        chip: AnyChip,
        seen: &Seen,
        sw: bool,
        line: Option<usize>,
    ) -> Option<Transfer> {
        let (kind, byte) = match seen.event {
            Event::Write(byte) => {
                (if byte.rs { TransferKind::Data } else { TransferKind::Instruction }, Some(byte))
            }
            Event::Read(byte) => (TransferKind::Read, Some(byte)),
            Event::Reset(_) => (TransferKind::Reset, None),
            _ => (TransferKind::Ignored, None),
        };
        if let (Some((open, first)), Event::Ignored(byte)) = (&mut self.open, seen.event)
            && ignored_byte(first.event).is_some()
            && open.bytes.len() < BYTES_TOGETHER
        {
            open.bytes.push(byte);
            open.end = seen.time;
            return None;
        }
        let is_run = matches!(kind, TransferKind::Data | TransferKind::Read);
        let sort = |seen: &Seen| {
            let rs = matches!(seen.event, Event::Write(byte) | Event::Read(byte) if byte.rs);
            (seen.outcome, rs, seen.answer.map(|answer| answer.dummy))
        };
        if let (Some((open, first)), Some(byte)) = (&mut self.open, byte.filter(|_| is_run)) {
            // A pause of several bytes' time starts a new line.
            let follows_on = byte.start.saturating_sub(open.end) <= 16 * (seen.time - byte.start);
            if (open.kind, open.line, sort(first)) == (kind, line, sort(seen))
                && open.bytes.len() < BYTES_TOGETHER
                && follows_on
            {
                open.bytes.push(byte.value);
                open.end = seen.time;
                return None;
            }
        }
        let text = if is_run { String::new() } else { describe(chip, seen, sw) };
        let (start, bytes) = (
            byte.map_or(seen.time, |byte| byte.start),
            Vec::from_iter(byte.map(|byte| byte.value).or(ignored_byte(seen.event))),
        );
        let closed = self.finish();
        self.open = Some((Transfer { start, end: seen.time, kind, bytes, text, line }, *seen));
        closed
    }

    /// Says when the byte began that opened an ignored transfer, which its event does not.
    pub fn backdate(&mut self, start: Time) {
        if let Some((open, first)) = &mut self.open
            && ignored_byte(first.event).is_some()
        {
            open.start = open.start.min(start);
        }
    }

    /// Closes the transfer that is open.
    pub fn finish(&mut self) -> Option<Transfer> {
        let (mut transfer, first) = self.open.take()?;
        let ((ram, address), bytes) = (first.address, hex(&transfer.bytes));
        let letters = || as_text(ram, &transfer.bytes);
        match first.event {
            Event::Write(byte) if byte.rs => {
                transfer.text = format!("Write {ram} {address:03X}: {bytes}{}", letters())
            }
            Event::Read(byte) if !byte.rs => transfer.text = format!("Key scan data read: {bytes}"),
            Event::Read(_) if first.answer.is_some_and(|answer| answer.dummy) => {
                transfer.text = "Dummy read".into()
            }
            Event::Read(_) => {
                transfer.text = format!("Read {ram} {address:03X}: {bytes}{}", letters())
            }
            Event::Ignored(_) => transfer.text = format!("Ignored: {bytes}"),
            _ if transfer.kind == TransferKind::Ignored && transfer.bytes.len() > 1 => {
                transfer.text += &format!(": {bytes}")
            }
            _ => {}
        }
        transfer.text += match first.outcome {
            Outcome::Done => "",
            Outcome::Busy => " (dropped: busy)",
            Outcome::Asleep => " (dropped: asleep)",
            Outcome::NoRam => " (no RAM there)",
        };
        Some(transfer)
    }
}
