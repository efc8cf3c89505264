//! Results go to standard output, and findings, errors and progress to standard error.

use hd667xx_io::Error;
use hd667xx_review::{Listener, Verdict};
use hd667xx_waveforms::picture::Shades;
use indicatif::{ProgressBar, ProgressStyle};
use std::fmt::Display;
use std::io::{self, IsTerminal, Write};
use std::sync::OnceLock;
use std::time::{Duration, Instant};

static LOST_OUTPUT: OnceLock<String> = OnceLock::new();

/// A reader that has gone away, such as `head`, is no failure: the files are still wanted.
pub fn note_write(result: io::Result<()>) {
    if let Some(error) = result.err().filter(|error| error.kind() != io::ErrorKind::BrokenPipe) {
        LOST_OUTPUT.get_or_init(|| format!("cannot write to standard output: {error}"));
    }
}

pub fn finish() -> Result<(), Error> {
    LOST_OUTPUT.get().map_or(Ok(()), |message| Err(Error::Failed(message.clone())))
}

pub fn say(line: impl Display) {
    note_write(writeln!(io::stdout(), "{line}"));
}

pub fn warn(line: impl Display) {
    // There is nowhere left to report a failure.
    let _ = writeln!(io::stderr(), "{line}");
}

pub fn has_colour() -> bool {
    io::stdout().is_terminal() && std::env::var_os("NO_COLOR").is_none()
}

pub fn show_glass(shades: &Shades) {
    say(shades.to_terminal(has_colour()).trim_end());
}

/// `Ok` unless `failures` is more than 0.
pub fn none_failed(failures: usize, what: &str) -> Result<(), Error> {
    if failures == 0 { Ok(()) } else { Err(Error::Failed(format!("{failures} {what}"))) }
}

/// Prints a run's notes, findings and failures, and says whether it passed.
pub fn conclude(verdict: &Verdict) -> Result<(), Error> {
    verdict.messages().iter().for_each(warn);
    verdict.status()
}

/// A progress bar that appears only in a terminal, and only once a job has taken a while.
pub struct Progress {
    started: Instant,
    bar: OnceLock<ProgressBar>,
}

impl Progress {
    const PATIENCE: Duration = Duration::from_millis(500);

    pub fn new() -> Self {
        Progress { started: Instant::now(), bar: OnceLock::new() }
    }

    pub fn set(&self, done: u64, total: u64) {
        if self.started.elapsed() > Self::PATIENCE {
            let style = || {
                ProgressStyle::with_template("{wide_bar} {percent:>3}% {eta:>4}")
                    .unwrap_or(ProgressStyle::default_bar())
            };
            self.bar
                .get_or_init(|| ProgressBar::new(total).with_style(style()))
                .set_position(done.min(total));
        }
    }

    /// Does some printing with the bar out of the way.
    pub fn aside(&self, print: impl FnOnce()) {
        match self.bar.get() {
            Some(bar) => bar.suspend(print),
            None => print(),
        }
    }
}

/// Shows only the progress.
impl Listener for Progress {
    fn progress(&mut self, done: u64, total: u64) {
        self.set(done, total);
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.bar.get().into_iter().for_each(ProgressBar::finish_and_clear);
    }
}
