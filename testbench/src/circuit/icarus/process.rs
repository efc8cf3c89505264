//! A design that runs in `vvp`, by the commands of `harness/icarus.vh`.
//!
//! Waiting for an answer takes longer than most edges do, so commands are sent in bunches.

use super::pipe::Pipe;
use super::wrapper::{HISTORY_DELAY, LOOKS};
use crate::Error;
use crate::circuit::{Circuit, Deposit, Ran};
use crate::sim::clock::{Clock, Ticks};
use hd667xx_waveforms::time::Time;
use std::fmt::Write as _;
use std::ops::Range;
use std::path::PathBuf;
use std::sync::Arc;

/// The effort of a question and its answer, and that of an edge for each signal of the design.
const ASKING_EFFORT: u64 = 30_000;
const SIGNAL_EFFORT: u64 = 10;
const EDGE_EFFORT: u64 = 7_000;

const EDGES_AT_ONCE: u64 = 512;
/// Up to this many edges take about as long as waking another processor.
const BRIEF_EDGES: u64 = 16;
/// What a test has read, it will probably read again. So each such value comes with every answer,
/// until it has gone unread for this many.
const UNREAD_ANSWERS: u32 = 4;
/// A bunch must fit the pipe, since `vvp` may be blocked on its own output.
const WRITES_AT_ONCE: usize = 500;

pub struct Compiled {
    pub file: PathBuf,
    pub plusargs: Vec<String>,
    /// Of each signal, or of one element of it.
    pub words: Vec<usize>,
    pub is_writable: Vec<bool>,
}

/// The 1 bits and the unknown ones of each word.
type Words = Vec<(u64, u64)>;

/// A value that is asked for, and not watched.
struct Look {
    signal: usize,
    element: usize,
    words: Words,
    unread: u32,
}

pub struct Icarus {
    compiled: Arc<Compiled>,
    pipe: Pipe,
    clock: Clock,
    /// The commands that go with the next question.
    unsent: String,
    /// The writes among those. Of two to the same bits, the design sees only the last.
    writes: Vec<Deposit>,
    /// Those are deposits, and not inputs.
    are_deposits: bool,
    /// The last report of each signal, which holds while it is watched.
    values: Vec<Words>,
    is_watched: Vec<bool>,
    looks: Vec<Look>,
    /// The signal and the element of each look that `vvp` has in its list.
    listed: Vec<(usize, usize)>,
    /// The edges that `+` would run.
    again: Range<u64>,
    has_changed: bool,
    /// The kernel's time, and the simulator's own at the last answer, in femtoseconds.
    now: Time,
    femtoseconds: u64,
    error: Option<Error>,
}

/// Says whether that changed them.
fn take_digits(words: &mut Words, digits: &str) -> bool {
    let mut changed = false;
    for (value, digits) in words.iter_mut().zip(digits.as_bytes().rchunks(64)) {
        let word = digits.iter().fold((0, 0), |(ones, unknown), &digit| {
            (ones << 1 | u64::from(digit == b'1'), unknown << 1 | u64::from(digit > b'1'))
        });
        changed |= std::mem::replace(value, word) != word;
    }
    changed
}

impl Icarus {
    pub fn start(compiled: Arc<Compiled>, clock: Clock) -> Result<Self, Error> {
        let Ticks { whole, part, parts, .. } = clock.ticks_from(0);
        Ok(Icarus {
            pipe: Pipe::open(&compiled.file, &compiled.plusargs)?,
            clock,
            unsent: format!("p {whole:x} {part:x} {parts:x}\n"),
            writes: Vec::new(),
            are_deposits: false,
            values: compiled.words.iter().map(|&count| vec![(0, u64::MAX); count]).collect(),
            is_watched: vec![false; compiled.words.len()],
            looks: Vec::new(),
            listed: Vec::new(),
            again: 0..0,
            has_changed: false,
            now: 0,
            femtoseconds: 0,
            error: None,
            compiled,
        })
    }

    fn is_behind(&self) -> bool {
        !self.unsent.is_empty() || !self.writes.is_empty()
    }

    fn queue_writes(&mut self) {
        for Deposit { signal, index, mask, word } in self.writes.drain(..) {
            let words = self.compiled.words[signal];
            let (element, shift) = (index / words, index % words * 64);
            let _ = writeln!(self.unsent, "w {signal:x} {element:x} {shift:x} {mask:x} {word:x}");
        }
    }

    /// Sends the commands, and returns the first edge that has not run. An error is kept, and reported
    /// when time is to move.
    fn ask(&mut self) -> Option<u64> {
        self.queue_writes();
        self.looks.retain_mut(|look| {
            look.unread += 1;
            look.unread <= UNREAD_ANSWERS
        });
        let wanted = self.looks.iter().map(|look| (look.signal, look.element));
        if !wanted.clone().eq(self.listed.iter().copied()) {
            self.listed = wanted.collect();
            for (slot, (signal, element)) in self.listed.iter().enumerate() {
                let _ = writeln!(self.unsent, "l {slot:x} {signal:x} {element:x}");
            }
            let _ = writeln!(self.unsent, "n {:x}", self.listed.len());
        }
        self.unsent += "?";
        let (mut looks, mut end) = (self.looks.iter_mut(), None);
        let take = |answer: &str| {
            match answer.split_once(' ') {
                Some(("end", rest)) => {
                    let (edge, time) = rest.split_once(' ').unwrap_or_default();
                    (end, self.femtoseconds) = (
                        u64::from_str_radix(edge, 16).ok(),
                        u64::from_str_radix(time, 16).unwrap_or(0),
                    );
                    return true;
                }
                Some(("show", digits)) => {
                    _ = looks.next().map(|look| take_digits(&mut look.words, digits))
                }
                Some((signal, digits)) => {
                    let words =
                        signal.parse().ok().and_then(|signal: usize| self.values.get_mut(signal));
                    self.has_changed |= words.is_some_and(|words| take_digits(words, digits));
                }
                None => {}
            }
            false
        };
        if self.error.is_none()
            && let Err(error) = self.pipe.ask(&self.unsent, take)
        {
            self.error = Some(Error::Failed(format!("Icarus stopped in mid-run: {error}")));
            self.femtoseconds = self.pipe.raised_at.unwrap_or(self.femtoseconds);
        }
        self.unsent.clear();
        end
    }

    fn look(&mut self, signal: usize, element: usize, index: usize) -> (u64, u64) {
        let is_it = |look: &Look| (look.signal, look.element) == (signal, element);
        let known = self.looks.iter_mut().find(|look| is_it(look)).map(|look| look.unread = 0);
        if known.is_none() {
            self.looks.drain(..self.looks.len().saturating_sub(LOOKS - 1));
            self.looks.push(Look {
                signal,
                element,
                words: vec![(0, u64::MAX); self.compiled.words[signal]],
                unread: 0,
            });
        }
        if known.is_none() || self.is_behind() {
            self.ask();
        }
        self.looks.iter().find(|look| is_it(look)).map_or((0, u64::MAX), |look| look.words[index])
    }

    fn add_write(&mut self, new: Deposit, is_deposit: bool) {
        // Whichever came first takes effect first.
        if std::mem::replace(&mut self.are_deposits, is_deposit) != is_deposit
            && !self.writes.is_empty()
        {
            self.ask();
        }
        match self.writes.iter_mut().find(|old| (old.signal, old.index) == (new.signal, new.index))
        {
            Some(old) => {
                (old.word, old.mask) = (old.word & !new.mask | new.word, old.mask | new.mask)
            }
            None => self.writes.push(new),
        }
    }

    fn catch_up(&mut self) {
        if self.is_behind() {
            self.ask();
        }
    }
}

impl Circuit for Icarus {
    fn write(&mut self, input: usize, index: usize, word: u64) {
        self.add_write(Deposit { signal: input, index, mask: u64::MAX, word }, false);
    }

    fn has_unseen_input(&self) -> bool {
        !self.writes.is_empty()
    }

    fn deposit(&mut self, deposit: Deposit) -> bool {
        let is_writable = self.compiled.is_writable[deposit.signal];
        if is_writable {
            self.add_write(deposit, true);
        }
        if self.writes.len() > WRITES_AT_ONCE {
            self.ask();
        }
        is_writable
    }

    fn read(&mut self, signal: usize, index: usize) -> Option<u64> {
        let (word, unknown) = self.read_partly(signal, index);
        (unknown == 0).then_some(word)
    }

    fn read_partly(&mut self, signal: usize, index: usize) -> (u64, u64) {
        if self.is_watched[signal] {
            self.catch_up();
            return self.values[signal][index];
        }
        let words = self.compiled.words[signal];
        self.look(signal, index / words, index % words)
    }

    fn read_before(&mut self, signal: usize, index: usize) -> Result<(u64, u64), Error> {
        let word = self.look(signal, 1, index);
        if u128::from(self.femtoseconds) >= u128::from(self.now) * 1000 + u128::from(HISTORY_DELAY)
        {
            return Err(Error::Failed("Icarus no longer has the values from before this edge, after hundreds of `set` and `get`; call `sampled` first".into()));
        }
        Ok(word)
    }

    fn watch(&mut self, signals: &[usize]) {
        let mut wanted = vec![false; self.is_watched.len()];
        signals.iter().for_each(|&signal| wanted[signal] = true);
        for (signal, (&is, was)) in wanted.iter().zip(&self.is_watched).enumerate() {
            if is != *was {
                let _ = writeln!(self.unsent, "o {signal:x} {}", u8::from(is));
            }
        }
        self.is_watched = wanted;
    }

    fn settle(&mut self) -> Result<bool, Error> {
        self.catch_up();
        self.error.clone().map_or(Ok(std::mem::take(&mut self.has_changed)), Err)
    }

    fn run(&mut self, edges: Range<u64>) -> Result<Ran, Error> {
        let (first, end) = (edges.start, edges.end.min(edges.start + EDGES_AT_ONCE));
        let Ticks { time, remainder, .. } = self.clock.ticks_from(first);
        self.queue_writes();
        let count = end - first;
        if self.again == (first..end) {
            self.unsent += "+";
        } else {
            let _ = writeln!(self.unsent, "r {first:x} {count:x} {time:x} {remainder:x}");
        }
        self.pipe.is_brief = count <= BRIEF_EDGES;
        let end = self.ask().unwrap_or_else(|| {
            self.clock.edge_after(self.femtoseconds / 1000).clamp(first + 1, end)
        });
        (self.now, self.again) = (self.clock.time_of(end - 1), end..end + count);
        let each = EDGE_EFFORT + SIGNAL_EFFORT * self.values.len() as u64;
        Ok(Ran {
            end,
            changed: std::mem::take(&mut self.has_changed),
            is_resting: false,
            effort: ASKING_EFFORT + (end - first) * each,
            error: self.error.clone(),
        })
    }

    fn move_to(&mut self, time: Time) {
        self.now = time;
        // Of moves with nothing between them, only the last matters.
        if self.unsent.starts_with("m ") && self.unsent.lines().count() == 1 {
            self.unsent.clear();
        }
        let _ = writeln!(self.unsent, "m {time:x}");
    }

    fn elapse(&mut self, until: Time) -> Option<Time> {
        loop {
            let _ = writeln!(self.unsent, "u {until:x}");
            self.ask();
            self.now = self.femtoseconds.div_ceil(1000);
            if std::mem::take(&mut self.has_changed) || self.error.is_some() {
                return Some(self.now);
            } else if self.now >= until {
                return None;
            }
        }
    }

    fn take_printed(&mut self) -> String {
        std::mem::take(&mut self.pipe.printed)
    }
}
