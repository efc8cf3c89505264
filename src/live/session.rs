//! Turns lines into steps, and plays them as time passes.

use super::help;
use super::lines::{self, Lines};
use super::message::Message;
use super::target::{Launcher, Settings, Target};
use super::watcher::Watcher;
use hd667xx_io::Error;
use hd667xx_io::input::InputError;
use hd667xx_review::{Check, Failure, Finding, Verdict};
use hd667xx_script::AnyOverrides;
use hd667xx_script::{Action, AnySetup, Compiler, Script, Step};
use hd667xx_waveforms::time::{MS, Time, US};
use std::collections::{HashMap, HashSet, VecDeque};
use std::path::{Path, PathBuf};

/// A shorter wait is played exactly, like any other step. A longer one is watched.
const LONG_WAIT: Time = 40 * MS;

pub struct Session {
    pub(super) launcher: Launcher,
    pub(super) target: Target,
    pub(super) lines: Lines,
    pub(super) compiler: Compiler,
    pub(super) setup: AnySetup,
    pub(super) watcher: Watcher,
    /// The scripts that it has written, and how many lines it had at the last.
    pub(super) saved: HashSet<PathBuf>,
    pub(super) saved_lines: usize,
    /// The typed lines that were never saved, and that a replay has dropped.
    pub(super) dropped: Vec<String>,
    /// Why the script's file, as it is now, is not being played.
    pub(super) script_error: Option<Error>,
    waiting: VecDeque<Step>,
    /// What these lines read has been told, and they are only being played again.
    replayed_until: usize,
    /// The time that has passed by itself since the last step.
    rested: Time,
    /// The chip has failed, and is left alone until the next line.
    is_stalled: bool,
    /// How often each finding had happened when it was last told.
    known: HashMap<(&'static str, String), u64>,
    /// All that has been told, which counts even after a replay has dropped it.
    findings: Vec<Finding>,
    failures: Vec<Failure>,
    pub(super) messages: Vec<Message>,
    pub(super) is_over: bool,
}

impl Session {
    /// A mistake in the script is told, and the chip then starts without it.
    pub fn open(settings: Settings, file: Option<PathBuf>) -> Result<Self, Error> {
        let read = file.as_deref().map(Lines::read).transpose()?;
        let compile = |lines: &Lines| lines.compile(&settings.overrides, settings.conditions);
        let mut empty = Lines::default();
        let (first, _) = compile(read.as_ref().unwrap_or(&empty)).or_else(|_| compile(&empty))?;
        let (mut launcher, chip) = (Launcher::new(settings, &first)?, first.any_setup().chip);

        // The drawing may suit only the script's chip.
        if read.as_ref().is_some_and(Lines::names_chip) {
            empty.push(&AnyOverrides { chip: Some(chip), ..AnyOverrides::NONE }.to_statements());
        }
        empty.file = file;
        let mut start = |lines: Lines| -> Result<_, Error> {
            let (script, compiler) = Self::compile(&launcher, &lines)?;
            Ok((launcher.start(&script)?, script, compiler, lines))
        };
        let (started, script_error) = match read.map(&mut start) {
            Some(Ok(started)) => (started, None),
            refused => (start(empty)?, refused.and_then(Result::err)),
        };
        let (target, script, compiler, lines) = started;
        let notes =
            launcher.settings.look.read_into(&mut Default::default(), script.any_setup().chip)?;
        let mut watcher = Watcher::default();
        watcher.add(&script.files()[usize::from(lines.file.is_none())..]);
        let mut session = Session {
            launcher,
            target,
            lines,
            compiler,
            setup: script.any_setup(),
            watcher,
            saved: HashSet::new(),
            saved_lines: 0,
            dropped: Vec::new(),
            script_error: None,
            waiting: script.steps().iter().cloned().collect(),
            replayed_until: 0,
            rested: 0,
            is_stalled: false,
            known: HashMap::new(),
            findings: Vec::new(),
            failures: Vec::new(),
            messages: notes.iter().chain(script.notes()).map(Message::note).collect(),
            is_over: false,
        };
        script_error.into_iter().for_each(|error| session.refuse_script(error));
        Ok(session)
    }

    pub(super) fn compile(
        launcher: &Launcher,
        lines: &Lines,
    ) -> Result<(Script, Compiler), InputError> {
        lines.compile(&launcher.overrides(lines.names_chip()), launcher.settings.conditions)
    }

    /// Plays `lines` from power-on. If they have a mistake, all stays as it was.
    fn restart(&mut self, lines: Lines) -> Result<(), Error> {
        let given = &mut self.launcher.settings.overrides.chip;
        if let Some(file) = given.and_then(hd667xx_script::file_of_chip) {
            *given = Some(hd667xx_script::load_chip(file)?);
        }
        let (script, compiler) = Self::compile(&self.launcher, &lines)?;
        if script.any_setup().chip != self.setup.chip {
            self.launcher
                .settings
                .look
                .read_into(&mut Default::default(), script.any_setup().chip)?;
        }
        self.target = self.launcher.start(&script)?;
        self.watcher.add(&script.files()[usize::from(lines.file.is_none())..]);
        (self.lines, self.compiler, self.setup) = (lines, compiler, script.any_setup());
        self.messages.extend(script.notes().iter().map(Message::note));
        self.waiting = script.steps().iter().cloned().collect();
        (self.replayed_until, self.rested, self.is_stalled) = (0, 0, false);
        Ok(())
    }

    /// Plays the script again if it has been saved, and says whether it has.
    pub fn follow_file(&mut self) -> bool {
        let Some(file) = self.lines.file.clone().filter(|_| self.watcher.is_saved()) else {
            return false;
        };
        let unsaved = self.unsaved();
        match Lines::read(&file).map_err(Error::from).and_then(|lines| self.restart(lines)) {
            Ok(()) => {
                let without =
                    if unsaved.is_empty() { "" } else { ", without the lines that were typed" };
                self.messages
                    .push(Message::Answer(format!("replaying {}{without}", file.display())));
                self.known.clear();
                self.dropped.extend(unsaved);
                (self.saved_lines, self.script_error) = (0, None);
            }
            Err(error) => self.refuse_script(error),
        }
        true
    }

    fn refuse_script(&mut self, error: Error) {
        self.messages.push(Message::Mistake(error.to_string()));
        self.script_error = Some(error);
    }

    /// The lines that were typed, unless they have all been saved.
    pub(super) fn unsaved(&self) -> Vec<String> {
        let is_unsaved = self.lines.typed_since(self.saved_lines).next().is_some();
        self.lines.typed().filter(|_| is_unsaved).cloned().collect()
    }

    /// Takes a line. Its steps wait for [`Session::advance`].
    pub fn enter(&mut self, line: &str) {
        let count = self.lines.count();
        self.is_stalled = false;
        let done = match self.command(line) {
            Some(done) => done,
            None if lines::setting(line).is_some() => self.change_setting(line),
            None => self.add_statement(line),
        };
        if let Err(error) = done {
            self.messages.push(Message::Mistake(match error {
                // The line is the one that was just typed.
                Error::Input(error) if error.line.is_some_and(|line| line > count) => error.message,
                Error::Input(InputError { line: Some(line), message, .. }) => {
                    format!("{}: {message}", self.lines.place(line))
                }
                error => error.to_string(),
            }));
        }
        if self.lines.count() == count {
            self.lines.push("");
        }
    }

    fn change_setting(&mut self, line: &str) -> Result<(), Error> {
        let mut lines = self.lines.clone();
        let played = self.waiting.front().map_or(lines.count(), |step| step.line.saturating_sub(1));
        let told_until = self.replayed_until.max(played);
        lines.push(line);
        self.restart(lines)?;
        self.replayed_until = told_until;
        let given = lines::statements_for(
            Path::new(""),
            self.launcher.overrides(true),
            self.launcher.settings.conditions,
        );
        if let Some(given) =
            given.iter().find(|given| lines::setting(given) == lines::setting(line))
        {
            self.messages.push(Message::note(format!(
                "an option or the board says `{given}`, and that counts"
            )));
        }
        Ok(())
    }

    pub(super) fn add_statement(&mut self, line: &str) -> Result<(), Error> {
        let (mut compiler, count) =
            (self.compiler.clone().suggesting(help::words()), self.lines.count());
        let steps = compiler.more_from(line, self.lines.folder());
        let steps = steps.and_then(|steps| {
            steps.iter().find_map(|step| self.target.refusal(step)).map_or(Ok(steps), Err)
        });
        let steps = steps.map_err(|error| error.at_line(count + 1))?;
        // A saved script needs the time that the user took. More than two frames change no finding.
        if self.rested > 0 && !steps.is_empty() {
            let is_long = self.rested >= self.two_frames();
            self.lines.push(&if is_long {
                "wait 2 frames".into()
            } else {
                format!("wait {} us", self.rested.div_ceil(US))
            });
            self.rested = 0;
        }
        self.lines.push(line);
        let line = self.lines.count();
        self.waiting.extend(steps.into_iter().map(|step| Step { line, ..step }));
        self.messages.extend(compiler.take_notes().iter().map(Message::note));
        self.compiler = compiler;
        Ok(())
    }

    pub(super) fn two_frames(&self) -> Time {
        self.setup.frames(self.compiler.registers().duty(), 2)
    }

    /// Plays the steps that wait, for about `time`. What is left of that passes with no traffic.
    pub fn advance(&mut self, time: Time) {
        self.attempt(|session| {
            let left = session.play_for(time)?;
            if session.waiting.is_empty() && left > 0 {
                session.rested = session.rested.saturating_add(session.target.watch(left)?);
            }
            Ok(())
        });
    }

    /// Plays all the steps that wait, as fast as it can.
    pub fn catch_up(&mut self) {
        self.attempt(|session| session.play_for(Time::MAX).map(drop));
    }

    fn attempt(&mut self, work: impl FnOnce(&mut Self) -> Result<(), Error>) {
        if let Some(Err(error)) = (!self.is_stalled).then(|| work(self)) {
            self.fail(Check::Chip, error.to_string());
            self.waiting.clear();
            self.is_stalled = true;
        }
        if self.waiting.front().is_none_or(|step| step.line > self.replayed_until) {
            self.tell_findings(
                self.target.view(|recorder| recorder.findings_so_far(self.target.now())),
            );
        }
    }

    /// Returns the time that is left.
    fn play_for(&mut self, mut time: Time) -> Result<Time, Error> {
        while time > 0
            && let Some(mut step) = self.waiting.pop_front()
        {
            if let Action::Wait(wait @ LONG_WAIT..) = step.action {
                let passed = self.target.watch(wait.min(time))?;
                (time, step.action) =
                    (time.saturating_sub(passed), Action::Wait(wait.saturating_sub(passed)));
                self.waiting.push_front(step);
                continue;
            }
            let (start, outcome) = (self.target.now(), self.target.play(&step)?);
            time = time.saturating_sub(self.target.now() - start);
            let Some(outcome) = outcome.filter(|_| step.line > self.replayed_until) else {
                continue;
            };
            let text =
                format!("{}: {}", self.lines.place(step.line), outcome.to_text(&step.action));
            match outcome.expected {
                None => self.messages.push(Message::Answer(text)),
                Some(_) if outcome.failed() => self.fail(Check::Expect, text),
                Some(_) => {}
            }
        }
        Ok(time)
    }

    /// Cuts the long waits that are still to come.
    pub fn skip_waits(&mut self) {
        for step in &mut self.waiting {
            if let Action::Wait(time) = &mut step.action {
                *time = LONG_WAIT.min(*time);
            }
        }
    }

    pub fn is_playing(&self) -> bool {
        !self.waiting.is_empty()
    }

    pub(super) fn in_words(&self, finding: &Finding) -> String {
        finding.to_text_at(
            &finding.place.line.map_or("at the start".into(), |line| self.lines.place(line)),
        )
    }

    /// Tells those that are new, or that have happened again.
    pub(super) fn tell_findings(&mut self, findings: Vec<Finding>) {
        for finding in findings {
            let known = self.known.entry((finding.code.name(), finding.what.clone())).or_default();
            if std::mem::replace(known, finding.count) < finding.count {
                self.messages.push(Message::Finding(self.in_words(&finding)));
                if !self.findings.iter().any(|earlier| earlier.code == finding.code) {
                    self.findings.push(finding);
                }
            }
        }
    }

    /// Counts a failure, which the caller tells.
    pub(super) fn count_failure(&mut self, check: Check, what: &str) {
        self.failures.push(Failure::new(check, self.target.now(), what));
    }

    fn fail(&mut self, check: Check, what: String) {
        self.count_failure(check, &what);
        self.messages.push(Message::Failure(what));
    }

    /// Lets go of a board, and gives the verdict on all that has been played, replays included.
    pub fn end(&mut self) -> Verdict {
        if let Some(Err(error)) = (!self.is_stalled).then(|| self.target.release()) {
            self.fail(Check::Chip, error.to_string());
        }
        let mut verdict = self.target.verdict();
        self.findings.retain(|told| verdict.findings.iter().all(|last| last.code != told.code));
        verdict.findings.append(&mut self.findings);
        verdict.failures = std::mem::take(&mut self.failures);
        verdict
    }
}
