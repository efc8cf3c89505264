//! `vvp` behind a pipe: its answers, what the design prints, and how it fails.

use super::affinity::Affinity;
use crate::{Error, ToolError};
use std::io::{self, BufRead, BufReader, Write};
use std::path::Path;
use std::process::{Child, ChildStdin, ChildStdout, Command, Stdio};
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, Weak};
use std::time::Duration;

/// Begins each answer of `harness/icarus.vh`.
const ANSWER: &str = "=hd667xx= ";
/// A question is for a few hundred edges at most. With no answer for this many seconds, the design
/// is in a loop in which no time passes.
const PATIENCE: u64 = 60;

/// Whether `vvp` printed this line for an `$error`, a `$fatal` or an assertion. Only its `FILE:LINE:`
/// tells such a report from the design's own words. After a `$write` it begins in mid-line.
fn is_raised(line: &str) -> bool {
    let has_place = |report: &str| {
        let place = report.split(": ").next().and_then(|place| place.rsplit_once(':'));
        place.is_some_and(|(_, number)| number.parse::<u32>().is_ok())
    };
    ["ERROR: ", "FATAL: "].iter().any(|mark| line.split(mark).skip(1).any(has_place))
}

struct Watchdog {
    child: Mutex<Child>,
    /// It counts each question and each last answer, so it is odd while one is awaited.
    turns: AtomicU64,
    has_bitten: AtomicBool,
}

impl Watchdog {
    fn watch(this: &Weak<Self>) {
        let (mut last, mut seconds) = (0, 0);
        while let Some(watchdog) = this.upgrade() {
            let turns = watchdog.turns.load(Relaxed);
            seconds = if std::mem::replace(&mut last, turns) == turns && turns % 2 == 1 {
                seconds + 1
            } else {
                0
            };
            if seconds == PATIENCE {
                watchdog.has_bitten.store(true, Relaxed);
                watchdog.end_child();
            }
            drop(watchdog);
            std::thread::sleep(Duration::from_secs(1));
        }
    }

    fn end_child(&self) {
        if let Ok(mut child) = self.child.lock() {
            // It may have ended already, which is as good.
            let _ = (child.kill(), child.wait());
        }
    }
}

pub struct Pipe {
    watchdog: Arc<Watchdog>,
    commands: ChildStdin,
    answers: BufReader<ChildStdout>,
    line: Vec<u8>,
    affinity: Affinity,
    /// The next answer will come soon.
    pub is_brief: bool,
    pub printed: String,
    /// When the Verilog raised its error, in femtoseconds.
    pub raised_at: Option<u64>,
}

impl Pipe {
    pub fn open(program: &Path, plusargs: &[String]) -> Result<Self, Error> {
        let mut command = Command::new("vvp");
        command.arg("-n").arg(program).args(plusargs).stdin(Stdio::piped()).stdout(Stdio::piped());
        let mut child =
            command.spawn().map_err(|error| ToolError::not_started(&command, &error))?;
        let (Some(commands), Some(answers)) = (child.stdin.take(), child.stdout.take()) else {
            return Err(Error::Failed("`vvp` has no pipes".into()));
        };
        let affinity = Affinity::of(&child);
        let watchdog = Arc::new(Watchdog {
            child: Mutex::new(child),
            turns: 0.into(),
            has_bitten: false.into(),
        });
        let watched = Arc::downgrade(&watchdog);
        std::thread::spawn(move || Watchdog::watch(&watched));
        let (answers, line, printed) = (BufReader::new(answers), Vec::new(), String::new());
        Ok(Pipe {
            watchdog,
            commands,
            answers,
            line,
            affinity,
            is_brief: false,
            printed,
            raised_at: None,
        })
    }

    /// The second line of a report has its time. One of `$readmemh` has no second line.
    fn time_of_report(&mut self) -> Option<u64> {
        let mut line = String::new();
        self.answers.read_line(&mut line).ok()?;
        line.trim().strip_prefix("Time: ")?.split(' ').next()?.parse().ok()
    }

    /// Sends `commands`, and hands each answer to `take` until that says it was the last.
    pub fn ask(&mut self, commands: &str, mut take: impl FnMut(&str) -> bool) -> io::Result<()> {
        self.watchdog.turns.fetch_add(1, Relaxed);
        self.affinity.during(self.is_brief, || {
            // If it has ended, what it printed says why.
            let _ = self.commands.write_all(commands.as_bytes());
            let _ = self.answers.fill_buf();
        });
        loop {
            self.line.clear();
            if self.answers.read_until(b'\n', &mut self.line)? == 0 {
                return Err(io::Error::other(match self.watchdog.has_bitten.load(Relaxed) {
                    true => format!(
                        "no time has passed for {PATIENCE} s; look for a loop without a register or a delay"
                    ),
                    false => "the Verilog ended the run, as `$finish` does".into(),
                }));
            }
            let line = String::from_utf8_lossy(&self.line);
            // What comes before an answer is from the design's own `$write`.
            let (own, answer) = match line.strip_prefix(ANSWER) {
                Some(answer) => ("", answer),
                None => line.split_once(ANSWER).unwrap_or((&line, "")),
            };
            if !own.is_empty() && is_raised(own) {
                let raised = format!("the Verilog raised {}", own.trim());
                self.raised_at = self.time_of_report();
                return Err(io::Error::other(raised));
            }
            self.printed += own;
            if take(answer.trim_end()) {
                self.watchdog.turns.fetch_add(1, Relaxed);
                return Ok(());
            }
        }
    }
}

impl Drop for Pipe {
    fn drop(&mut self) {
        self.watchdog.end_child();
    }
}

#[test]
fn a_report_is_found_in_mid_line_and_a_mere_word_is_not() {
    assert!(is_raised("six: ERROR: mine.v:12: late\n") && is_raised(".FATAL: a/b.v:3: \n"));
    assert!(!is_raised("count of ERROR: 0\n") && !is_raised("ERROR: only text\n"));
}
