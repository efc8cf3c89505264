//! What a test's author is told: why it failed, and what the judges made of each core.

use super::controller::Controller;
use super::judges::Judgement;
use super::units::{Frequency, Span, Units};
use crate::{Code, Error, Setup};
use hd667xx_chips::Bus;
use hd667xx_waveforms::picture::Bitmap;
use hd667xx_waveforms::time::{NS, Time};

/// The waveform has every signal around this many failures, and at the end.
const TIMES_KEPT: usize = 2;

/// What else fails a test.
#[derive(Clone, Copy)]
pub struct Demands {
    pub is_strict: bool,
    pub in_lockstep: bool,
}

pub struct Report {
    demands: Demands,
    /// The test's own code has failed, or has been stopped.
    was_cut_short: bool,
    causes: Vec<String>,
    /// What did not fail it.
    remarks: Vec<String>,
    /// A line for each core.
    pub cores: Vec<String>,
    /// When things went wrong.
    pub times: Vec<Time>,
    pub pictures: Option<[Bitmap; 2]>,
}

/// A time as the waveform has it.
pub fn to_the_nanosecond(time: Time) -> Span {
    Span::from_picoseconds(time / NS * NS)
}

/// What a core took its wiring to be, and how much it heard.
fn summary(setup: Option<Setup>, (bytes, last): (u64, Time)) -> String {
    let wiring =
        setup.map_or("its `osc` never ran".into(), |Setup { bus, id, oscillator_hz, .. }| {
            let id = if bus == Bus::Serial {
                format!(" with ID {}", u8::from(id))
            } else {
                String::new()
            };
            format!("{bus} bus{id}, oscillator {}", oscillator_hz.hz())
        });
    match bytes {
        0 => format!("{wiring}; no byte reached it"),
        _ => format!("{wiring}; {bytes} byte(s) until {}", to_the_nanosecond(last)),
    }
}

impl Report {
    /// `failure` is that of the test's own code.
    pub fn new(failure: Option<String>, demands: Demands) -> Self {
        let (remarks, cores, times, pictures) = Default::default();
        Report {
            demands,
            was_cut_short: failure.is_some(),
            causes: Vec::from_iter(failure),
            remarks,
            cores,
            times,
            pictures,
        }
    }

    pub fn has_failed(&self) -> bool {
        !self.causes.is_empty()
    }

    pub fn lines(&self) -> Vec<String> {
        [&self.causes[..], &self.remarks].concat()
    }

    fn add(&mut self, fails: bool, time: Time, text: String) {
        self.times.extend((fails && self.times.len() < TIMES_KEPT).then_some(time));
        if fails { &mut self.causes } else { &mut self.remarks }.push(text);
    }

    /// Adds what the checker and the scoreboard have made of a core by `end`.
    pub fn judge(&mut self, core: &Controller, clock: Frequency, end: Time) -> Result<(), Error> {
        let Judgement { setup, bytes, findings, difference, pictures, lost } =
            core.0.judges.borrow_mut().finish(end)?;
        let Demands { is_strict, in_lockstep } = self.demands;
        let name = if core.path().is_empty() { core.chip().name() } else { core.path() };
        self.cores.push(format!("{name}: {}", summary(setup, bytes)));
        for place in if self.was_cut_short { Vec::new() } else { core.0.open_checks.take() } {
            self.add(true, end, format!("the check in {place} was never awaited to its end"));
        }
        if let Some(place) = core.0.first_write.get().filter(|_| bytes.0 == 0 && lost.is_none()) {
            self.add(
                true,
                end,
                format!(
                    "{name}: nothing that our host wrote in {place} reached it; check the wiring"
                ),
            );
        }
        if let Some(osc) =
            setup.map(|setup| setup.oscillator_hz).filter(|&osc| osc * 16.0 > clock.hertz() * 1.001)
        {
            let cause = format!(
                "{name}: its `osc` is {} and the clock {clock}, which must be at least 16 times as fast",
                osc.hz()
            );
            self.add(in_lockstep, end, cause);
        }
        if let Some((time, cause)) = lost {
            self.add(in_lockstep || is_strict, time, format!("{name}: {cause}"));
        }

        let findings = Vec::from_iter(
            findings.iter().filter(|finding| !core.0.allowed.borrow().contains(&finding.code)),
        );
        for finding in &findings {
            let fails = is_strict && !finding.code.is_hint();
            let mut text =
                finding.to_text_at(&format!("{name} at {}", to_the_nanosecond(finding.place.time)));
            if fails && !self.was_cut_short && finding.code == Code::BlankDisplay {
                text += "\n  If the test is meant to end before that, call `allow(Code::BlankDisplay)` on the core.";
            }
            self.add(fails, finding.place.time, text);
        }
        let difference = difference.filter(|_| in_lockstep);
        let may_have_misread = difference.is_some()
            || findings.iter().any(|finding| finding.code == Code::ReadMismatch);
        if let Some((time, cause)) = difference {
            self.add(true, time, format!("{name} {cause}"));
        }
        if may_have_misread && clock < 100.mhz() {
            self.remarks.push(format!(
                "note: A core samples its bus with the clock, here {clock}. Let each level of a strobe last 15 clocks, and give a read 20 to answer."
            ));
        }
        self.pictures =
            self.pictures.take().or(core.0.pictures.take()).or(pictures.filter(|_| in_lockstep));
        Ok(())
    }
}
