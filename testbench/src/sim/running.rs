//! A design as it runs: its signals, and what its inputs are driven with.

use crate::Error;
use crate::circuit::{Build, Circuit, Signals};
use hd667xx_waveforms::time::Time;
use std::ops::Range;
use std::sync::Arc;

/// A word that an input took.
#[derive(Clone, Copy)]
#[cfg_attr(not(feature = "prelude"), allow(dead_code, reason = "only a test is replayed"))]
pub struct Stimulus {
    pub time: Time,
    pub input: u32,
    pub index: u32,
    pub word: u64,
}

/// A test that changes its inputs more often has a waveform of this many changes.
pub const LOG_LIMIT: usize = 4_000_000;

pub struct Running {
    pub now: Time,
    pub signals: Arc<Signals>,
    pub circuit: Box<dyn Circuit>,
    /// An input has changed since the kernel last looked.
    pub has_new_input: bool,
    /// Someone wants other signals watched.
    pub wants_other_signals: bool,
    /// What the inputs took, if that is kept for a replay.
    pub log: Option<Vec<Stimulus>>,
    driven: Vec<Vec<u64>>,
}

impl Running {
    pub fn start(build: &Build) -> Result<Self, Error> {
        Ok(Running {
            now: 0,
            signals: build.signals.clone(),
            circuit: (build.start)()?,
            has_new_input: false,
            wants_other_signals: true,
            log: None,
            driven: build.signals.all.iter().map(|signal| vec![0; signal.words()]).collect(),
        })
    }

    /// What a word of an input is driven with.
    #[inline]
    pub fn driven(&self, input: usize, index: usize) -> u64 {
        self.driven[input][index]
    }

    /// Drives a word of an input, and says whether that changed it. The word must fit.
    #[inline]
    pub fn drive(&mut self, input: usize, index: usize, word: u64) -> bool {
        if std::mem::replace(&mut self.driven[input][index], word) == word {
            return false;
        }
        self.circuit.write(input, index, word);
        self.has_new_input = true;
        if let Some(log) = self.log.as_mut().filter(|log| log.len() < LOG_LIMIT) {
            log.push(Stimulus { time: self.now, input: input as u32, index: index as u32, word });
        }
        true
    }

    /// A signal of up to 128 bits, unless it has an X or a Z.
    #[inline]
    pub fn get(&mut self, signal: usize) -> Option<u128> {
        let low = u128::from(self.circuit.read(signal, 0)?);
        match self.driven[signal].len() {
            1 => Some(low),
            _ => Some(u128::from(self.circuit.read(signal, 1)?) << 64 | low),
        }
    }

    /// Adds a signal's words, and says whether all of them are known.
    #[cfg(feature = "prelude")]
    pub fn read(&mut self, signal: usize, words: &mut Vec<u64>) -> bool {
        let mut is_known = true;
        for index in 0..self.driven[signal].len() {
            let word = self.circuit.read(signal, index);
            is_known &= word.is_some();
            words.push(word.unwrap_or(0));
        }
        is_known
    }
}

/// Something on a design's signals that acts without a task: a core's socket, or a recorder.
pub trait Fixture {
    /// Adds the signals whose changes it must see.
    fn watches(&self, signals: &mut Vec<usize>);

    /// Drives the inputs that follow at once from the design's outputs.
    fn respond(&mut self, _design: &mut Running) {}

    /// Looks at the design, which has settled. It may be called when nothing has changed.
    fn observe(&mut self, design: &mut Running) -> Result<(), Error>;

    /// The next time after `now` at which it must observe, whatever happens.
    fn alarm(&self, _now: Time) -> Option<Time> {
        None
    }
}

/// The first time after `now` at which one of `spans` starts or ends.
pub fn next_boundary(spans: &[Range<Time>], now: Time) -> Option<Time> {
    spans.iter().flat_map(|span| [span.start, span.end]).filter(|&time| time > now).min()
}
