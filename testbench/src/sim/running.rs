//! A design as it runs: its signals, and what its inputs are driven with.

use super::clock::Clock;
use super::log::{Entry, Log, Stimulus};
use crate::Error;
use crate::circuit::{Build, Circuit, Role, Signals};
use hd667xx_waveforms::time::Time;
use std::ops::Range;
use std::sync::Arc;

pub struct Running {
    pub now: Time,
    pub signals: Arc<Signals>,
    pub circuit: Box<dyn Circuit>,
    /// An input has changed since the kernel last looked.
    pub has_new_input: bool,
    /// Someone wants other signals watched.
    pub wants_other_signals: bool,
    /// What the inputs took, if that is kept for a replay.
    pub log: Option<Log>,
    #[cfg(feature = "prelude")]
    pub start_whole: Option<Arc<crate::circuit::Start>>,
    driven: Vec<Vec<u64>>,
}

impl Running {
    pub fn start(build: &Build, clock: Clock) -> Result<Self, Error> {
        Ok(Running {
            now: 0,
            signals: build.signals.clone(),
            circuit: (build.start)(clock)?,
            // So that an error in its start-up is heard.
            has_new_input: true,
            wants_other_signals: true,
            log: None,
            #[cfg(feature = "prelude")]
            start_whole: build.start_whole.clone(),
            driven: build.signals.all.iter().map(|signal| vec![0; signal.words()]).collect(),
        })
    }

    /// What a word of an input is driven with.
    #[inline]
    pub fn driven(&self, input: usize, index: usize) -> u64 {
        self.driven[input][index]
    }

    /// Notes what is about to be done, if a log is kept.
    #[inline]
    pub fn note(&mut self, stimulus: Stimulus) {
        if let Some(log) = &mut self.log {
            log.add(&Entry {
                time: self.now,
                stimulus,
                is_joined: self.circuit.has_unseen_input(),
            });
        }
    }

    /// Drives a word of an input, and says whether that changed it. The word must fit.
    #[inline]
    pub fn drive(&mut self, input: usize, index: usize, word: u64) -> bool {
        let changes = self.driven[input][index] != word;
        if changes {
            self.note(Stimulus::Drive { input, index, word });
            self.drive_unnoted(input, index, word);
        }
        changes
    }

    /// The same for a wave, which a replay makes by itself.
    #[inline]
    pub fn drive_unnoted(&mut self, input: usize, index: usize, word: u64) {
        self.driven[input][index] = word;
        self.circuit.write(input, index, word);
        self.has_new_input = true;
    }

    /// Writes a register or a memory once. Says whether the signal is one.
    #[cfg(feature = "prelude")]
    pub fn deposit(&mut self, deposit: crate::circuit::Deposit) -> bool {
        self.note(Stimulus::Deposit(deposit));
        self.has_new_input = true;
        self.signals.all[deposit.signal].role.is_known_to_engine() && self.circuit.deposit(deposit)
    }

    /// A word of any signal with its X and Z bits as 0, and which bits those are.
    #[inline]
    #[cfg_attr(
        not(feature = "prelude"),
        allow(dead_code, reason = "only a test names a parameter")
    )]
    pub fn read_partly(&mut self, signal: usize, index: usize) -> (u64, u64) {
        match self.signals.all[signal].role {
            Role::Parameter(number) => (self.signals.parameters[number][index], 0),
            _ => self.circuit.read_partly(signal, index),
        }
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
