//! All that a test has done to its design, so that it can be done again.
#![cfg_attr(not(feature = "prelude"), allow(dead_code, reason = "only a test is replayed"))]

use crate::circuit::Deposit;
use hd667xx_waveforms::time::Time;
use std::fs::File;
use std::io::{BufReader, Read, Seek, Write};

/// It ends after this many stimuli.
pub const LOG_LIMIT: usize = 4_000_000;
/// Beyond this many bytes it goes into a file, so that a long test takes no more memory.
const IN_MEMORY: usize = 1 << 18;
const FIELDS: usize = 5;

#[derive(Clone, Copy)]
pub enum Stimulus {
    Drive { input: usize, index: usize, word: u64 },
    Deposit(Deposit),
    StartWave { input: usize, hertz: f64 },
    StopWave { input: usize },
}

pub struct Entry {
    pub time: Time,
    pub stimulus: Stimulus,
    /// The logic had not yet seen the one before.
    pub is_joined: bool,
}

impl Entry {
    fn fields(&self) -> [u64; FIELDS] {
        let (kind, signal, index, mask, word) = match self.stimulus {
            Stimulus::Drive { input, index, word } => (0, input, index, 0, word),
            Stimulus::Deposit(Deposit { signal, index, mask, word }) => {
                (1, signal, index, mask, word)
            }
            Stimulus::StartWave { input, hertz } => (2, input, 0, 0, hertz.to_bits()),
            Stimulus::StopWave { input } => (3, input, 0, 0, 0),
        };
        [
            self.time,
            (signal as u64) << 3 | kind << 1 | u64::from(self.is_joined),
            index as u64,
            mask,
            word,
        ]
    }

    fn of_fields([time, head, index, mask, word]: [u64; FIELDS]) -> Self {
        let (input, index) = ((head >> 3) as usize, index as usize);
        let stimulus = match head >> 1 & 3 {
            0 => Stimulus::Drive { input, index, word },
            1 => Stimulus::Deposit(Deposit { signal: input, index, mask, word }),
            2 => Stimulus::StartWave { input, hertz: f64::from_bits(word) },
            _ => Stimulus::StopWave { input },
        };
        Entry { time, stimulus, is_joined: head & 1 == 1 }
    }
}

#[derive(Default)]
pub struct Log {
    /// The older entries, and how many bytes of the file they take.
    older: Option<File>,
    older_bytes: u64,
    newer: Vec<u8>,
    count: usize,
    /// It lacks what came from this time on.
    pub cut_at: Option<Time>,
}

impl Log {
    pub fn add(&mut self, entry: &Entry) {
        if self.cut_at.is_none()
            && (self.count == LOG_LIMIT || self.newer.len() > IN_MEMORY && self.spill().is_err())
        {
            self.cut_at = Some(entry.time);
        }
        if self.cut_at.is_none() {
            self.newer.extend_from_slice(entry.fields().map(u64::to_le_bytes).as_flattened());
            self.count += 1;
        }
    }

    fn spill(&mut self) -> std::io::Result<()> {
        let file = match &mut self.older {
            Some(file) => file,
            none => none.insert(tempfile::tempfile()?),
        };
        file.seek(std::io::SeekFrom::Start(self.older_bytes))?;
        file.write_all(&self.newer)?;
        self.older_bytes += self.newer.len() as u64;
        self.newer.clear();
        Ok(())
    }

    pub fn entries(&self) -> impl Iterator<Item = std::io::Result<Entry>> {
        let older: Box<dyn Read> = match self.older.as_ref() {
            Some(mut file) => {
                // If this fails, so does the reading.
                let _ = file.rewind();
                Box::new(BufReader::new(file.take(self.older_bytes)))
            }
            None => Box::new(std::io::empty()),
        };
        let mut bytes = older.chain(&self.newer[..]);
        (0..self.count).map(move |_| {
            let mut fields = [[0; 8]; FIELDS];
            bytes.read_exact(fields.as_flattened_mut())?;
            Ok(Entry::of_fields(fields.map(u64::from_le_bytes)))
        })
    }
}
