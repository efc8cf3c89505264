//! Holds the sizes that an FST file declares against its length and our limits.

use std::io::{self, Read, Seek, SeekFrom};

use crate::capture::header::{LARGEST_HEADER, MOST_VARIABLES, too_many};
use crate::input::InputError;

/// The most that one block may unpack to: its times, and the changes of the signals that are read.
const LARGEST_BLOCK: u64 = 256 << 20;

pub fn damaged(problem: impl ToString) -> InputError {
    let problem = problem.to_string();
    InputError::new(format!(
        "the FST file is damaged or unfinished ({}); let the simulation close it, or dump it again",
        problem.trim_end_matches('.')
    ))
}

/// Why a file is refused.
enum Refusal {
    Damaged,
    Limit(&'static str),
}

impl From<io::Error> for Refusal {
    fn from(_: io::Error) -> Self {
        Refusal::Damaged
    }
}

impl From<Refusal> for InputError {
    fn from(refusal: Refusal) -> Self {
        match refusal {
            Refusal::Damaged => damaged("a block does not fit in it"),
            Refusal::Limit(limit) => InputError::new(too_many(limit)),
        }
    }
}

fn at_most(size: u64, most: u64, refusal: Refusal) -> Result<u64, Refusal> {
    if size <= most { Ok(size) } else { Err(refusal) }
}

const BLOCK_LIMIT: Refusal = Refusal::Limit("256 MiB in one block");
const HEADER_LIMIT: Refusal = Refusal::Limit("128 MiB of definitions");

fn word(file: &mut impl Read) -> io::Result<u64> {
    let mut bytes = [0; 8];
    file.read_exact(&mut bytes).map(|()| u64::from_be_bytes(bytes))
}

/// A number of seven bits a byte, lowest first, and how many bits that made.
fn sized_varint(file: &mut impl Read) -> Result<(u64, u32), Refusal> {
    let (mut value, mut byte) = (0, [0]);
    for shift in (0..63).step_by(7) {
        file.read_exact(&mut byte)?;
        value |= u64::from(byte[0] & 0x7F) << shift;
        if byte[0] < 0x80 {
            return Ok((value, shift + 7));
        }
    }
    Err(Refusal::Damaged)
}

fn varint(file: &mut impl Read) -> Result<u64, Refusal> {
    Ok(sized_varint(file)?.0)
}

fn before(place: u64, distance: u64) -> Result<u64, Refusal> {
    place.checked_sub(distance).ok_or(Refusal::Damaged)
}

/// A block of changes.
struct Block {
    /// Where its changes start, and where the index of them does.
    changes: u64,
    index: u64,
    index_length: u64,
    has_signed_index: bool,
    signals: u64,
    /// What its times take in memory.
    times: u64,
}

/// The blocks of changes in a file whose other sizes are sound.
pub struct Sizes(Vec<Block>);

impl Sizes {
    pub fn check(file: &mut (impl Read + Seek)) -> Result<Sizes, InputError> {
        Ok(Sizes(walk(file)?))
    }

    /// Refuses a file in which these signals unpack to too much.
    pub fn check_signals(
        &self,
        file: &mut (impl Read + Seek),
        signals: &[usize],
    ) -> Result<(), InputError> {
        Ok(self.0.iter().try_for_each(|block| block.check_signals(file, signals))?)
    }
}

fn walk(file: &mut (impl Read + Seek)) -> Result<Vec<Block>, Refusal> {
    let (size, mut end, mut blocks) = (file.seek(SeekFrom::End(0))?, 0, Vec::new());
    while end < size {
        let mut kind = [0];
        file.seek(SeekFrom::Start(end))?;
        file.read_exact(&mut kind)?;
        let length = at_most(word(file)?, size - end - 1, Refusal::Damaged)?;
        before(length, 8)?;
        end += 1 + length;
        match kind[0] {
            1 | 5 | 8 => blocks.push(Block::read(file, end, kind[0] == 8)?),
            // The times without a dump.
            2 => drop(at_most(varint(file)?, length, Refusal::Damaged)?),
            // The widths of the signals.
            3 => {
                before(length, 24)?;
                let unpacked = at_most(word(file)?, LARGEST_HEADER, HEADER_LIMIT)?;
                at_most(
                    word(file)?,
                    unpacked.min(MOST_VARIABLES as u64),
                    Refusal::Limit("1000000 variables"),
                )?;
            }
            // The definitions, of which type 7 is packed twice.
            4 | 6 | 7 => {
                before(length, 32 - 16 * u64::from(kind[0] != 7))?;
                at_most(word(file)?.max(length), LARGEST_HEADER, HEADER_LIMIT)?;
                if kind[0] == 7 {
                    at_most(varint(file)?, LARGEST_HEADER, HEADER_LIMIT)?;
                }
            }
            0 if length == 329 => {}
            255 => {}
            _ => return Err(Refusal::Damaged),
        }
        at_most(blocks.len() as u64, MOST_VARIABLES as u64, Refusal::Limit("1000000 blocks"))?;
    }
    Ok(blocks)
}

impl Block {
    /// Reads the one whose length has just been read, and which ends at `end`.
    fn read(
        file: &mut (impl Read + Seek),
        end: u64,
        has_signed_index: bool,
    ) -> Result<Block, Refusal> {
        // Two times and a size come before the first values.
        let first_values = file.seek(SeekFrom::Current(24))?;
        let room = before(end, first_values)?;
        at_most(varint(file)?, LARGEST_BLOCK, BLOCK_LIMIT)?;
        let packed = at_most(varint(file)?, room, Refusal::Damaged)?;
        varint(file)?;
        file.seek(SeekFrom::Current(packed as i64))?;
        let signals = at_most(varint(file)?, MOST_VARIABLES as u64, Refusal::Damaged)?;
        let changes = file.stream_position()?;

        let time_sizes = file.seek(SeekFrom::Start(before(end, 24)?))?;
        let unpacked = at_most(word(file)?, LARGEST_BLOCK, BLOCK_LIMIT)?;
        let packed = at_most(word(file)?, room, Refusal::Damaged)?;
        // Each time is kept with an index.
        let times = 12 * at_most(word(file)?, unpacked, Refusal::Damaged)?;
        let index_end = file.seek(SeekFrom::Start(before(time_sizes, packed + 8)?))?;
        let index_length = at_most(word(file)?, 10 * signals, Refusal::Damaged)?;
        let index = before(index_end, index_length)?;
        before(index, changes)?;
        Ok(Block { changes, index, index_length, has_signed_index, signals, times })
    }

    /// For each signal, how far after `self.changes` its own are, or 0 if it has none.
    fn read_index(&self, file: &mut (impl Read + Seek)) -> Result<Vec<u64>, Refusal> {
        file.seek(SeekFrom::Start(self.index))?;
        let mut index = file.take(self.index_length);
        let (mut offsets, mut offset, mut alias) = (Vec::new(), 0, 0);
        while index.limit() > 0 {
            let (value, bits) = sized_varint(&mut index)?;
            let is_negative = self.has_signed_index && value >> (bits - 1) == 1;
            let (count, is_odd) = (value >> 1, value & 1 == 1);
            if is_odd && !is_negative && count > 0 {
                offset = at_most(offset + count, self.index - self.changes, Refusal::Damaged)?;
                offsets.push(offset);
            } else if is_odd || value == 0 && !self.has_signed_index {
                if !self.has_signed_index {
                    alias = before(varint(&mut index)?, 1)?;
                } else if is_negative {
                    alias = (1 << (bits - 1)) - count - 1;
                }
                offsets.push(*offsets.get(alias as usize).ok_or(Refusal::Damaged)?);
            } else {
                let total = at_most(offsets.len() as u64 + count, self.signals, Refusal::Damaged)?;
                offsets.resize(total as usize, 0);
            }
        }
        Ok(offsets)
    }

    fn check_signals(
        &self,
        file: &mut (impl Read + Seek),
        signals: &[usize],
    ) -> Result<(), Refusal> {
        let (offsets, mut total) = (self.read_index(file)?, self.times);
        for &offset in
            signals.iter().filter_map(|&signal| offsets.get(signal)).filter(|&&at| at > 0)
        {
            file.seek(SeekFrom::Start(self.changes + offset))?;
            // Changes that were not packed say 0, and take what they take in the file.
            let next = offsets.iter().copied().filter(|&other| other > offset).min();
            let stored = next.unwrap_or(self.index - self.changes) - offset;
            total = total.saturating_add(varint(file)?.max(stored));
        }
        at_most(total, LARGEST_BLOCK, BLOCK_LIMIT).map(drop)
    }
}
