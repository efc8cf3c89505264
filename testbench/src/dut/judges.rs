//! The checker and the scoreboard on a core whose bus and oscillator the design decides.
//!
//! Both need those from the start. So the pins are kept until the oscillator has been timed, and
//! are then played to them.

use crate::scoreboard::Scoreboard;
use crate::{Error, Finding, Monitor, Pins, Setup};
use hd667xx_chips::{Bus, Chip};
use hd667xx_font::Font;
use hd667xx_review::check::Clocking;
use hd667xx_review::recorder::{Recorder, Source};
use hd667xx_review::{Code, Options};
use hd667xx_waveforms::picture::Bitmap;
use hd667xx_waveforms::time::{SECOND, Time, duration};
use hd667xx_waveforms::traffic::Event;
use std::path::PathBuf;

/// The oscillator is timed over this many periods, which evens out a fractional divider's.
const PERIODS: usize = 64;
/// With this many changes of the pins and still no oscillator, the nominal one is assumed.
const HISTORY_LIMIT: usize = 200_000;

struct Started {
    setup: Setup,
    recorder: Recorder,
    scoreboard: Scoreboard,
}

/// What the judges make of a test.
#[derive(Default)]
pub struct Judgement {
    /// Its wiring, unless its oscillator never ran.
    pub setup: Option<Setup>,
    /// How many bytes it has taken or given, and when the last.
    pub bytes: (u64, Time),
    pub findings: Vec<Finding>,
    /// The first difference from the reference model, and its time.
    pub difference: Option<(Time, String)>,
    pub pictures: Option<[Bitmap; 2]>,
    /// Why the core could not be judged to the end, and from when.
    pub lost: Option<(Time, String)>,
}

pub struct Judges {
    chip: Chip,
    font: Box<Font>,
    /// The review page to write, and its title.
    page: Option<(PathBuf, String)>,
    known: Option<(Setup, Clocking)>,
    history: Vec<(Time, Pins)>,
    last: Option<Pins>,
    /// The last rising edges of the oscillator, as far back as they have been even.
    rises: Vec<Time>,
    started: Option<Result<Started, Error>>,
    /// The keys, as the key inputs showed them while each strobe was last low.
    keys: [u8; 4],
    /// Why the judging is worth nothing from some time on.
    lost: Option<(Time, String)>,
    /// When the mode pins chose another bus. The judges see nothing after that.
    rewired_at: Option<Time>,
    /// A transfer may have taken place.
    has_traffic: bool,
    /// How many bytes the core has taken or given, and when the last.
    bytes: (u64, Time),
    /// Our own host has had to slow down for the design's clock.
    pub has_slowed_host: bool,
}

/// The bus and the ID that a core's pins select.
fn mode(chip: Chip, pins: &Pins) -> (Bus, bool) {
    let (spec, im) = (chip.spec(), pins.inputs.im);
    let id = if spec.id_on_db0 { pins.inputs.wires.db } else { im } & 1 != 0;
    // The HD66704 has one parallel bus, so it heeds IM1 alone.
    let selected =
        |bus: &Bus| if spec.has_few_pins() { im & 2 != 0 } else { bus.mode_pins(false) == im };
    let parallel = spec.buses.iter().copied().filter(|&bus| bus != Bus::Serial).find(selected);
    parallel.map_or((Bus::Serial, id), |bus| (bus, false))
}

impl Judges {
    pub fn new(chip: Chip, font: &Font, page: Option<(PathBuf, String)>) -> Self {
        let (known, history, last, rises, started, keys, lost, rewired_at, has_traffic, bytes) =
            Default::default();
        Judges {
            chip,
            font: Box::new(*font),
            page,
            known,
            history,
            last,
            rises,
            started,
            keys,
            lost,
            rewired_at,
            has_traffic,
            bytes,
            has_slowed_host: false,
        }
    }

    /// The core's wiring, once it is known.
    pub fn setup(&self) -> Option<Setup> {
        Some(self.started.as_ref()?.as_ref().ok()?.setup)
    }

    /// Takes the wiring as known, so that there is nothing to time.
    pub fn expect(&mut self, setup: Setup, clocking: Clocking) {
        self.known = Some((setup, clocking));
    }

    fn start(&mut self, setup: Setup, clocking: Clocking) {
        let (mut options, mut source) = (Options::default(), Source::default());
        (options.report, source.name) =
            self.page.clone().map_or(Default::default(), |(path, title)| (Some(path), title));
        let recorder = Recorder::new(setup, &self.font, &options, source).map_err(Error::from);
        let scoreboard = Scoreboard::clocked(setup, &self.font, clocking);
        self.started = Some(recorder.map(|mut recorder| {
            recorder.checker.begin_at_power_up();
            Started { setup, recorder, scoreboard }
        }));
        std::mem::take(&mut self.history).iter().for_each(|(time, pins)| self.judge(*time, pins));
    }

    /// Starts with what the pins have shown so far.
    fn start_as_seen(&mut self) {
        if let Some((setup, clocking)) = self.known {
            return self.start(setup, clocking);
        }
        let (bus, id) = self.last.map_or((Bus::Serial, false), |pins| mode(self.chip, &pins));
        let mut setup = Setup { id, ..Setup::new(self.chip, bus) };
        if let [first, .., last] = self.rises[..] {
            let hertz = (self.rises.len() - 1) as f64 * SECOND as f64 / (last - first) as f64;
            // To what the timing can tell, so that a message reads 50 kHz and not 49.99999996.
            setup.oscillator_hz = (hertz * 100.0).round() / 100.0;
        } else if self.has_traffic {
            let cause = "the core's `osc` input does not run, and every wait of a host is counted in its clocks";
            self.lost = Some((0, cause.into()));
        }
        self.start(setup, Clocking::Captured);
    }

    fn time_oscillator(&mut self, time: Time) {
        if let [first, second, ..] = self.rises[..] {
            let last = self.rises[self.rises.len() - 1];
            if (time - last).abs_diff(second - first) > (second - first) / 8 {
                self.rises = vec![last];
            }
        }
        self.rises.push(time);
        self.rises.drain(..self.rises.len().saturating_sub(PERIODS + 1));
    }

    fn judge(&mut self, time: Time, pins: &Pins) {
        let Some(Ok(Started { setup, recorder, scoreboard })) = &mut self.started else { return };
        let (bus, id) = mode(self.chip, pins);
        let wires = pins.inputs.wires;
        // The HD66704's ID is a data pin, so it only counts in a transfer.
        let is_other = bus != setup.bus || bus == Bus::Serial && id != setup.id && !wires.cs_n;
        if is_other && wires.reset_n && self.rewired_at.is_none() {
            let (was, is) = ((setup.bus, u8::from(setup.id)), (bus, u8::from(id)));
            let cause = format!(
                "at {} the core's mode pins chose the {} bus with ID {}, and its traffic is judged as that of the {} bus with ID {}",
                duration(time),
                is.0,
                is.1,
                was.0,
                was.1
            );
            (self.lost, self.rewired_at) = (Some((time, cause)), Some(time));
        }
        if self.rewired_at.is_some() {
            return recorder.drive(time, &pins.outputs.drive);
        }
        for (strobe, keys) in self.keys.iter_mut().enumerate() {
            if pins.outputs.kst_n >> strobe & 1 == 0 {
                *keys = !wires.db;
            }
        }
        if recorder.wires(time, wires) {
            while let Some(seen) = recorder.next(time) {
                if matches!(seen.event, Event::Write(_) | Event::Read(_)) {
                    self.bytes = (self.bytes.0 + 1, seen.time);
                }
            }
        }
        recorder.drive(time, &pins.outputs.drive);
        scoreboard.observe(time, &Pins { keys: self.keys, ..*pins });
    }

    /// The findings if the test ended at `time`.
    pub fn findings(&self, time: Time) -> Option<Vec<Finding>> {
        let checker = &self.started.as_ref()?.as_ref().ok()?.recorder.checker;
        Some(self.of_the_user(checker.findings(time, None)))
    }

    /// Leaves out what only our own host is to blame for.
    fn of_the_user(&self, mut findings: Vec<Finding>) -> Vec<Finding> {
        findings.retain(|finding| !(self.has_slowed_host && finding.code == Code::SlowScl));
        findings
    }

    /// Ends the judging at `time`, and writes the review page.
    pub fn finish(&mut self, time: Time) -> Result<Judgement, Error> {
        if self.started.is_none() {
            self.start_as_seen();
        }
        let Some(started) = self.started.take() else { return Ok(Judgement::default()) };
        let Started { mut recorder, mut scoreboard, setup } = started?;
        recorder.checker.follower.finish(time, true);
        while recorder.next(time).is_some() {}
        let difference = scoreboard.verdict(self.rewired_at.unwrap_or(time)).err();
        Ok(Judgement {
            setup: (self.known.is_some() || self.rises.len() > 1).then_some(setup),
            bytes: self.bytes,
            findings: self.of_the_user(recorder.finish(time, None, Vec::new())?.findings),
            difference: difference.map(|message| (scoreboard.failed_at.unwrap_or(time), message)),
            pictures: scoreboard.pictures(),
            lost: self.lost.take(),
        })
    }
}

impl Monitor for Judges {
    fn observe(&mut self, time: Time, pins: &Pins) {
        if self.started.is_some() {
            return self.judge(time, pins);
        }
        let before = self.last.replace(*pins).unwrap_or(*pins);
        if pins.inputs.osc && !before.inputs.osc {
            self.time_oscillator(time);
        }
        let (wires, earlier) = (pins.inputs.wires, before.inputs.wires);
        self.has_traffic |=
            time > 0 && wires.reset_n && !wires.cs_n && wires.e_wr_scl != earlier.e_wr_scl;
        // The inputs start as 0, which is no pulse if the test sets them at once.
        if time == 0 {
            self.history.clear();
        }
        let mut same = *pins;
        same.inputs.osc = before.inputs.osc;
        if same != before || self.history.is_empty() {
            self.history.push((time, *pins));
        }
        let is_known =
            self.known.is_some() && time > 0 || self.rises.len() > PERIODS && wires.reset_n;
        if is_known || self.history.len() > HISTORY_LIMIT {
            self.start_as_seen();
        }
    }

    fn wants_oscillator(&self) -> bool {
        self.started.is_none()
    }
}
