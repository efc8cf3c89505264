//! Whether a run passed, and why not. Its status, text, JSON, JUnit and page all come from here.

use crate::{Finding, Place};
use hd667xx_io::{Error, counted};
use hd667xx_waveforms::picture::Bitmap;
use hd667xx_waveforms::time::Time;
use std::path::PathBuf;

/// What a run is held to, beside the findings.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Check {
    /// A script's `expect`.
    Expect,
    /// A script's `scan`.
    Scan,
    /// The pins against the reference model.
    Lockstep,
    /// The glass against a stored picture.
    Picture,
    /// A capture must have drive pins that can be checked.
    RequirePins,
    /// The chip must go on answering, and scan as a sound one does.
    Chip,
    /// A test's own code.
    Test,
    /// A line that was typed must be one that can be done.
    Input,
    /// Two runs that are compared must have the same transfers.
    Transfers,
    /// They must leave the same registers and RAM.
    EndState,
}

impl Check {
    /// The name that the page and the JSON give it.
    pub const fn name(self) -> &'static str {
        match self {
            Check::Expect => "expect",
            Check::Scan => "scan",
            Check::Lockstep => "lockstep",
            Check::Picture => "picture",
            Check::RequirePins => "require-pins",
            Check::Chip => "chip",
            Check::Test => "test",
            Check::Input => "input",
            Check::Transfers => "transfers",
            Check::EndState => "end-state",
        }
    }
}

/// Two pictures of the glass that should have been alike.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Pictures {
    /// As it should have been.
    pub expected: Bitmap,
    /// As it was.
    pub actual: Bitmap,
}

/// A check that failed.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Failure {
    /// Which one.
    pub check: Check,
    /// Where.
    pub place: Place,
    /// What was wrong. The first line stands by itself.
    pub what: String,
    /// The glass, if that is what differed.
    pub pictures: Option<Pictures>,
}

impl Failure {
    /// One that belongs to no line of a script.
    pub fn new(check: Check, time: Time, what: impl Into<String>) -> Self {
        Failure { check, place: Place { time, line: None }, what: what.into(), pictures: None }
    }

    /// The one for a glass that is `actual` at `time`, unless that is the picture called `name`.
    pub fn of_picture(
        (name, expected): &(String, Bitmap),
        actual: &Bitmap,
        time: Time,
    ) -> Option<Self> {
        (expected != actual).then(|| {
            Failure::new(Check::Picture, time, format!("the glass differs from {name}"))
                .showing(Pictures { expected: expected.clone(), actual: actual.clone() })
        })
    }

    /// Adds the pictures that differ, and draws them below its words.
    pub fn showing(self, pictures: Pictures) -> Self {
        let what = format!("{}\n{}", self.what, pictures.expected.difference(&pictures.actual));
        Failure { what, pictures: Some(pictures), ..self }
    }
}

/// All that was found wrong with a run. Only a [`Recorder`](crate::Recorder),
/// [`decode_panel`](crate::decode_panel) and a [`Comparison`](crate::Comparison) make one.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Verdict {
    /// The checks that failed.
    pub failures: Vec<Failure>,
    /// A cause that explains the rest and what follows from it, then findings in time order, then hints.
    pub findings: Vec<Finding>,
    /// What was skipped or assumed.
    pub notes: Vec<String>,
    /// A finding that is more than a hint fails the run too.
    pub is_strict: bool,
    /// The script or the capture, or else a name for the run.
    pub file: PathBuf,
    /// A capture's own time at time 0.
    pub origin: i64,
}

impl Verdict {
    /// The findings that are more than hints.
    pub fn warnings(&self) -> impl Iterator<Item = &Finding> {
        self.findings.iter().filter(|finding| !finding.code.is_hint())
    }

    /// Whether this finding fails the run.
    pub fn fails_on(&self, finding: &Finding) -> bool {
        self.is_strict && !finding.code.is_hint()
    }

    fn failing_findings(&self) -> impl Iterator<Item = &Finding> {
        self.findings.iter().filter(|finding| self.fails_on(finding))
    }

    /// `Ok` if the run passed, and otherwise the command's last line.
    pub fn status(&self) -> Result<(), Error> {
        Err(Error::Failed(match (self.failures.len(), self.failing_findings().count()) {
            (0, 0) => return Ok(()),
            (0, findings) => format!("{}, and --strict allows none", counted(findings, "finding")),
            (failures, _) => format!("{failures} of the run's checks failed"),
        }))
    }

    /// The times of all that fails the run, the earliest first.
    pub fn failing_times(&self) -> Vec<Time> {
        let places = self.failures.iter().map(|failure| failure.place);
        let places = places.chain(self.failing_findings().map(|finding| finding.place));
        let mut times = Vec::from_iter(places.map(|place| place.time));
        times.sort_unstable();
        times
    }

    /// The first pictures that differed.
    pub fn pictures(&self) -> Option<&Pictures> {
        self.failures.iter().find_map(|failure| failure.pictures.as_ref())
    }

    pub(crate) fn failure_texts(&self) -> impl Iterator<Item = String> {
        self.failures.iter().map(|Failure { place, what, .. }| match place.line {
            Some(_) => format!("{}: {what}", place.to_text(&self.file, self.origin)),
            None => what.clone(),
        })
    }

    /// All that fails the run, in words. It is empty if the run passed.
    pub fn causes(&self) -> Vec<String> {
        let findings = self.failing_findings().map(|one| one.to_text(&self.file, self.origin));
        self.failure_texts().chain(findings).collect()
    }

    /// The notes, the findings and the failures, as the command prints them.
    pub fn messages(&self) -> Vec<String> {
        let mut messages = Vec::from_iter(self.notes.iter().map(|note| format!("note: {note}")));
        for finding in &self.findings {
            messages.push(finding.to_text(&self.file, self.origin));
            messages.extend(finding.but_for.iter().map(|picture| {
                let picture = picture.to_terminal();
                format!("  With this fixed, the display would show:\n{}", picture.trim_end())
            }));
        }
        messages.extend(self.failure_texts());
        messages
    }
}
