//! Results go to standard output, and findings, errors and progress to standard error.

use hd667xx_io::Error;
use hd667xx_io::input::is_unprintable;
use hd667xx_review::{Listener, Verdict};
use hd667xx_waveforms::picture::Shades;
use indicatif::{ProgressBar, ProgressStyle};
use std::fmt::Display;
use std::io::{self, IsTerminal, Write};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

static LOST_OUTPUT: OnceLock<String> = OnceLock::new();
static READER_HAS_GONE: AtomicBool = AtomicBool::new(false);

/// A reader that has gone away, such as `head`, is no failure: the files are still wanted.
pub fn note_write(result: io::Result<()>) {
    match result {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => {
            READER_HAS_GONE.store(true, Ordering::Relaxed)
        }
        Err(error) => _ = LOST_OUTPUT.set(format!("cannot write to standard output: {error}")),
        Ok(()) => {}
    }
}

/// Whether nothing that is said can arrive any more.
pub fn is_output_closed() -> bool {
    // This tells even while there is nothing to say.
    #[cfg(unix)]
    {
        use rustix::event::{PollFd, PollFlags, Timespec, poll};
        let stdout = io::stdout();
        let mut watched = [PollFd::new(&stdout, PollFlags::empty())];
        let _ = poll(&mut watched, Some(&Timespec::default()));
        if watched[0].revents().intersects(PollFlags::ERR | PollFlags::HUP) {
            return true;
        }
    }
    READER_HAS_GONE.load(Ordering::Relaxed) || LOST_OUTPUT.get().is_some()
}

pub fn finish() -> Result<(), Error> {
    LOST_OUTPUT.get().map_or(Ok(()), |message| Err(Error::Failed(message.clone())))
}

/// Any message may have words from a file or from its name, which a terminal must not obey.
fn as_text(lines: impl Display) -> String {
    let text = lines.to_string().replace("\r\n", "\n");
    text.replace(|character| is_unprintable(character) && !"\n\t".contains(character), "�")
}

pub fn say(line: impl Display) {
    note_write(writeln!(io::stdout(), "{}", as_text(line)));
}

pub fn warn(line: impl Display) {
    // There is nowhere left to report a failure.
    let _ = writeln!(io::stderr(), "{}", as_text(line));
}

pub fn has_colour() -> bool {
    // This also asks the console to obey the codes, which it does not at first.
    #[cfg(windows)]
    if !crossterm::ansi_support::supports_ansi() {
        return false;
    }
    io::stdout().is_terminal() && std::env::var_os("NO_COLOR").is_none()
}

pub fn show_glass(shades: &Shades) {
    note_write(writeln!(io::stdout(), "{}", shades.to_terminal(has_colour()).trim_end()));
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
