//! A design that runs in `vvp`, behind a pipe.

use crate::circuit::{Circuit, Ran};
use crate::{Error, ToolError};
use std::fmt::Write as _;
use std::io::{self, BufRead, BufReader, Write};
use std::ops::Range;
use std::path::Path;
use std::process::{Child, ChildStdin, ChildStdout, Command, Stdio};

/// Begins each answer of `harness/icarus.vh`.
const ANSWER: &str = "=hd667xx= ";
/// That harness takes this long for an edge, whatever the clock.
const EDGE_NS: u64 = 5;

/// The effort of a question and its answer, and that of an edge for each signal of the design.
const ASKING_EFFORT: u64 = 30_000;
const SIGNAL_EFFORT: u64 = 10;
const EDGE_EFFORT: u64 = 7_000;

/// Whether `vvp` printed this line for an `$error`, a `$fatal` or an assertion. After a `$write` the
/// report begins in mid-line, where only its `FILE:LINE:` tells it from the design's own words.
fn is_raised(line: &str) -> bool {
    let has_place = |report: &str| {
        let place = report.split(": ").next().and_then(|place| place.rsplit_once(':'));
        place.is_some_and(|(_, number)| number.parse::<u32>().is_ok())
    };
    ["ERROR: ", "FATAL: "]
        .iter()
        .any(|mark| line.starts_with(mark) || line.split(mark).skip(1).any(has_place))
}

pub struct Icarus {
    child: Child,
    commands: ChildStdin,
    answers: BufReader<ChildStdout>,
    /// The commands that go with the next question.
    unsent: String,
    /// The last report of each signal, which holds while it is watched: its 1 bits, and its unknown ones.
    values: Vec<Vec<(u64, u64)>>,
    /// What each input is driven with.
    driven: Vec<Vec<u64>>,
    is_watched: Vec<bool>,
    has_changed: bool,
    printed: String,
    /// The simulator's own time at the last answer, in nanoseconds.
    time: u64,
    raised_after: u64,
    error: Option<Error>,
}

impl Icarus {
    pub fn start(program: &Path, words: &[usize]) -> Result<Self, Error> {
        let mut command = Command::new("vvp");
        command.arg("-n").arg(program).stdin(Stdio::piped()).stdout(Stdio::piped());
        let mut child =
            command.spawn().map_err(|error| ToolError::not_started(&command, &error))?;
        let (Some(commands), Some(answers)) = (child.stdin.take(), child.stdout.take()) else {
            return Err(Error::Failed("`vvp` has no pipes".into()));
        };
        Ok(Icarus {
            child,
            commands,
            answers: BufReader::new(answers),
            unsent: String::new(),
            values: words.iter().map(|&count| vec![(0, u64::MAX); count]).collect(),
            driven: words.iter().map(|&count| vec![0; count]).collect(),
            is_watched: vec![false; words.len()],
            has_changed: false,
            printed: String::new(),
            time: 0,
            raised_after: 0,
            error: None,
        })
    }

    fn set_watched(&mut self, signal: usize, is_watched: bool) {
        if std::mem::replace(&mut self.is_watched[signal], is_watched) != is_watched {
            let _ = writeln!(self.unsent, "1 {signal:x} {}", u8::from(is_watched));
        }
    }

    fn note(&mut self, signal: &str, digits: &str) {
        let values = signal.parse().ok().and_then(|signal: usize| self.values.get_mut(signal));
        for (value, digits) in values.into_iter().flatten().zip(digits.as_bytes().rchunks(64)) {
            let word = digits.iter().fold((0, 0), |(ones, unknown), &digit| {
                (ones << 1 | u64::from(digit == b'1'), unknown << 1 | u64::from(digit > b'1'))
            });
            self.has_changed |= std::mem::replace(value, word) != word;
        }
    }

    /// The edges of this run that came before a report, whose second line has its time in picoseconds.
    fn edges_until_report(&mut self) -> Option<u64> {
        let mut line = String::new();
        self.answers.read_line(&mut line).ok()?;
        let time: u64 = line.trim().strip_prefix("Time: ")?.split(' ').next()?.parse().ok()?;
        Some((time / 1000).checked_sub(self.time)? / EDGE_NS)
    }

    fn exchange(&mut self, edges: &Range<u64>) -> io::Result<u64> {
        let _ = writeln!(self.unsent, "2 {:x} {:x}", edges.start, edges.end);
        self.commands.write_all(std::mem::take(&mut self.unsent).as_bytes())?;
        let mut bytes = Vec::new();
        loop {
            bytes.clear();
            if self.answers.read_until(b'\n', &mut bytes)? == 0 {
                return Err(io::Error::other("the Verilog ended the run, as `$finish` does"));
            }
            let line = String::from_utf8_lossy(&bytes);
            // What comes before an answer is from the design's own `$write`.
            let (own, answer) = line.split_once(ANSWER).unwrap_or((&line, ""));
            if is_raised(own) {
                let raised = format!("the Verilog raised {}", own.trim());
                self.raised_after = self.edges_until_report().unwrap_or(0);
                return Err(io::Error::other(raised));
            }
            self.printed += own;
            match answer.trim_end().split_once(' ') {
                Some(("end", rest)) => {
                    let (edge, time) = rest.split_once(' ').unwrap_or_default();
                    self.time = time.parse().map_err(io::Error::other)?;
                    return edge.parse().map_err(io::Error::other);
                }
                Some((signal, digits)) => self.note(signal, digits),
                None => {}
            }
        }
    }

    /// Sends the commands, and runs `edges`, which may be none. Returns the first that did not run.
    fn ask(&mut self, edges: Range<u64>) -> Result<u64, Error> {
        if let Some(error) = &self.error {
            return Err(error.clone());
        }
        self.exchange(&edges).map_err(|error| {
            self.error.insert(Error::Failed(format!("Icarus stopped in mid-run: {error}"))).clone()
        })
    }
}

impl Circuit for Icarus {
    fn write(&mut self, input: usize, index: usize, word: u64) {
        self.driven[input][index] = word;
        let digits = self.driven[input].iter().rev().map(|word| format!("{word:016x}"));
        let _ = writeln!(self.unsent, "0 {input:x} {}", String::from_iter(digits));
    }

    fn read(&mut self, signal: usize, index: usize) -> Option<u64> {
        let (word, unknown) = self.read_partly(signal, index);
        (unknown == 0).then_some(word)
    }

    fn read_partly(&mut self, signal: usize, index: usize) -> (u64, u64) {
        let was_watched = self.is_watched[signal];
        self.set_watched(signal, true);
        // An error is kept, and reported when time is to move.
        if !self.unsent.is_empty() && self.ask(0..0).is_err() {
            self.unsent.clear();
        }
        self.set_watched(signal, was_watched);
        self.values[signal][index]
    }

    fn watch(&mut self, signals: &[usize]) {
        let mut wanted = vec![false; self.is_watched.len()];
        signals.iter().for_each(|&signal| wanted[signal] = true);
        wanted.into_iter().enumerate().for_each(|(signal, is)| self.set_watched(signal, is));
    }

    fn settle(&mut self) -> Result<bool, Error> {
        if !self.unsent.is_empty() || self.error.is_some() {
            self.ask(0..0)?;
        }
        Ok(std::mem::take(&mut self.has_changed))
    }

    fn run(&mut self, edges: Range<u64>) -> Result<Ran, Error> {
        let answer = self.ask(edges.clone());
        let end = answer.clone().unwrap_or(edges.end.min(edges.start + self.raised_after + 1));
        let each = EDGE_EFFORT + SIGNAL_EFFORT * self.values.len() as u64;
        Ok(Ran {
            end,
            changed: std::mem::take(&mut self.has_changed),
            is_resting: false,
            effort: ASKING_EFFORT + (end - edges.start) * each,
            error: answer.err(),
        })
    }

    fn take_printed(&mut self) -> String {
        std::mem::take(&mut self.printed)
    }
}

impl Drop for Icarus {
    fn drop(&mut self) {
        // It may have ended already, which is as good.
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

#[test]
fn a_report_is_found_in_mid_line_and_a_mere_word_is_not() {
    assert!(is_raised("six: ERROR: mine.v:12: late\n") && is_raised(".FATAL: a/b.v:3: \n"));
    assert!(!is_raised("count of ERROR: 0\n"));
}
