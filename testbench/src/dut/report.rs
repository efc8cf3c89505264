//! What a test's author is told: why it failed, and what the judges made of each core.

use super::controller::Controller;
use super::judges::{Heard, Lost, Terms};
use super::units::{Frequency, Span, Units};
use crate::{AnySetup, Code, Error};
use hd667xx_chips::Bus;
use hd667xx_io::counted;
use hd667xx_review::{Check, Failure, Pictures, Verdict};
use hd667xx_waveforms::time::{NS, Time};

/// The waveform has every signal around this many failures, and at the end.
const TIMES_KEPT: usize = 2;

/// A core of the design, once it has been judged.
pub struct JudgedCore {
    name: String,
    /// What it took its wiring to be, and how much it heard.
    pub summary: String,
    verdict: Verdict,
    /// What did not fail the test, beside the findings.
    remarks: Vec<String>,
    /// They give a replay the same verdict, with no need for a scoreboard.
    pub terms: Terms,
}

pub struct Report {
    /// That of the test's own code. Each core's verdict has it first.
    pub failure: Option<Failure>,
    pub cores: Vec<JudgedCore>,
}

/// A time as the waveform has it.
pub fn to_the_nanosecond(time: Time) -> Span {
    Span::from_picoseconds(time / NS * NS)
}

fn summary(setup: Option<AnySetup>, Heard { bytes, until }: Heard) -> String {
    let wiring = setup.map_or(
        "its `osc` never ran".into(),
        |AnySetup { bus, id, oscillator_hz, .. }| {
            let id = if bus == Bus::Serial {
                format!(" with ID {}", u8::from(id))
            } else {
                String::new()
            };
            format!("{bus} bus{id}, oscillator {}", oscillator_hz.hz())
        },
    );
    match bytes {
        0 => format!("{wiring}; no byte reached it"),
        _ => format!("{wiring}; {} until {}", counted(bytes, "byte"), to_the_nanosecond(until)),
    }
}

impl Report {
    pub fn has_failed(&self) -> bool {
        self.failure.is_some() || self.cores.iter().any(|core| core.verdict.status().is_err())
    }

    /// When things first went wrong.
    pub fn times(&self) -> Vec<Time> {
        let mut times =
            Vec::from_iter(self.cores.iter().flat_map(|core| core.verdict.failing_times()));
        times.sort_unstable();
        times.truncate(TIMES_KEPT);
        times
    }

    pub fn pictures(&self) -> Option<&Pictures> {
        let own = self.failure.as_ref().and_then(|failure| failure.pictures.as_ref());
        own.or(self.cores.iter().find_map(|core| core.verdict.pictures()))
    }

    /// What failed the test, and then what did not.
    pub fn lines(&self) -> Vec<String> {
        let mut causes = Vec::from_iter(self.failure.iter().map(|failure| failure.what.clone()));
        let mut remarks = Vec::new();
        for JudgedCore { name, verdict, remarks: own, .. } in &self.cores {
            // A finding often explains a difference from the model, so it comes first.
            let failures = verdict.failures.iter().skip(self.failure.iter().len());
            let (differences, others): (Vec<_>, Vec<_>) =
                failures.partition(|failure| failure.check == Check::Lockstep);
            causes.extend(others.iter().map(|failure| failure.what.clone()));
            for finding in &verdict.findings {
                let (fails, time) = (verdict.fails_on(finding), finding.place.time);
                let mut text =
                    finding.to_text_at(&format!("{name} at {}", to_the_nanosecond(time)));
                if fails && self.failure.is_none() && finding.code == Code::BlankDisplay {
                    text += "\n  If the test is meant to end before that, call `allow(Code::BlankDisplay)` on the core.";
                }
                if fails { &mut causes } else { &mut remarks }.push(text);
            }
            causes.extend(differences.iter().map(|failure| format!("{name} {}", failure.what)));
            remarks.extend(own.iter().cloned());
        }
        [causes, remarks].concat()
    }

    /// Adds what the checker and the scoreboard have made of a core by `end`.
    pub fn judge(&mut self, core: &Controller, clock: Frequency, end: Time) -> Result<(), Error> {
        let name = if core.path().is_empty() { core.any_chip().name() } else { core.path() };
        let mut judges = core.judges();
        let (setup, heard, lost) = (judges.catch_up(), judges.heard, judges.lost.clone());
        let (options, mut remarks) = (judges.terms.options.clone(), Vec::new());
        judges.terms.failures.extend(self.failure.clone());
        let mut add = |fails, time, what: String| match fails {
            true => judges.terms.failures.push(Failure::new(Check::Test, time, what)),
            false => remarks.push(what),
        };
        for place in core.0.open_checks.take().iter().filter(|_| self.failure.is_none()) {
            add(true, end, format!("the check in {place} was never awaited to its end"));
        }
        if let Some(place) = core.0.first_write.get().filter(|_| heard.bytes == 0 && lost.is_none())
        {
            let cause =
                format!("nothing that our host wrote in {place} reached it; check the wiring");
            add(true, end, format!("{name}: {cause}"));
        }
        let osc = setup.map(|setup| setup.oscillator_hz);
        if let Some(osc) = osc.filter(|&osc| osc * 16.0 > clock.hertz() * 1.001) {
            let cause = format!(
                "{name}: its `osc` is {} and the clock {clock}, which must be at least 16 times as fast",
                osc.hz()
            );
            add(options.lockstep, end, cause);
        }
        if let Some(Lost { since, cause }) = lost {
            add(options.lockstep || options.strict, since, format!("{name}: {cause}"));
        }

        let (verdict, mut terms) = (judges.finish(end)?, judges.terms.clone());
        (terms.failures, terms.options.lockstep) = (verdict.failures.clone(), false);
        let may_have_misread = verdict.failures.iter().any(|one| one.check == Check::Lockstep)
            || verdict.findings.iter().any(|finding| finding.code == Code::ReadMismatch);
        if may_have_misread && clock < 100.mhz() {
            remarks.push(format!(
                "note: A core samples its bus with the clock, here {clock}. Let each level of a strobe last 15 clocks, and give a read 20 to answer."
            ));
        }
        let summary = format!("{name}: {}", summary(setup, heard));
        self.cores.push(JudgedCore { name: name.into(), summary, verdict, remarks, terms });
        Ok(())
    }
}
