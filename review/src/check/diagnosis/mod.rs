//! Finds the cause that explains a whole capture, or says that there is none to be found.
//!
//! First come the [`facts`] about each wire. Then one [`search`] tries the ways to read them. Its best
//! reading is named only if that is clearly so. The wires are examined a window at a time, so that
//! memory stays bounded.

mod advice;
mod cause;
mod facts;
mod frames;
mod lines;
mod parallel;
mod pulses;
mod reading;
mod reads;
mod search;
mod serial;
mod split;
mod step;
mod unmarked;
mod window;

pub use cause::{Cause, Evidence};
pub use step::begins_within_byte;

use super::finding::keep_moment;
use crate::follower::Seen;
use facts::Facts;
use frames::Frames;
use hd667xx_chips::Bus;
use hd667xx_script::AnySetup;
use hd667xx_waveforms::pins::Wires;
use hd667xx_waveforms::time::Time;
use hd667xx_waveforms::traffic::Event;
use reading::{Sample, is_byte};
use search::{Look, Search};
use window::Window;

/// A window ends between transfers once it has this many samples, and anywhere at twice as many.
const WINDOW: usize = 1 << 17;
/// So many samples of a serial bus show whether its transfers are framed rightly.
const SOUND_START: usize = WINDOW / 16;
/// So many windows get the whole search. So many more are examined, and then only a few.
const MOST_SEARCHES: usize = 2;
const MOST_WINDOWS: usize = 24;

/// The end of a diagnosis.
pub enum Conclusion {
    /// With the time up to which its traffic was mended, unless that is all of it.
    Cause(Evidence, Option<Time>),
    /// With what can be said of the traffic, if it does not look like firmware.
    NoCause(Option<Noise>),
}

/// Traffic that does not look like firmware.
#[derive(Clone)]
pub struct Noise {
    pub at: Time,
    /// Without this, it is taken for firmware unless it has findings.
    pub is_plain: bool,
    pub facts: Vec<String>,
}

/// What the windows so far have shown.
#[derive(Clone, Default)]
struct Tally {
    /// Each with the samples of the windows in which it was the cause.
    causes: Vec<(Evidence, usize)>,
    noise: Option<(Noise, usize)>,
    /// The samples of all windows that were examined or sound, and of those that were not sound.
    weight: usize,
    suspect_weight: usize,
    windows: usize,
    examined: usize,
    searches: usize,
    /// Where the first window ended, if there is another.
    first_end: Option<Time>,
}

#[derive(Clone)]
pub struct Diagnosis {
    setup: AnySetup,
    samples: Vec<Sample>,
    seen: Vec<Seen>,
    undefined: Vec<Sample>,
    tally: Tally,
    /// The capture's resolution, as far as it is known yet.
    pub resolution: Option<Time>,
    pub begins_within_byte: bool,
    pub has_second: bool,
    /// Or else it examines no window.
    pub is_on: bool,
}

impl Diagnosis {
    pub fn new(setup: AnySetup) -> Self {
        Diagnosis {
            setup,
            samples: Vec::new(),
            seen: Vec::new(),
            undefined: Vec::new(),
            tally: Tally::default(),
            resolution: None,
            begins_within_byte: false,
            has_second: false,
            is_on: true,
        }
    }

    /// Takes the wires, once the events of all earlier ones have come.
    #[inline]
    pub fn wires(&mut self, time: Time, wires: Wires) {
        if self.samples.len() >= WINDOW {
            self.end_window_if_idle();
        }
        self.samples.push((time, wires));
    }

    pub fn event(&mut self, seen: &Seen) {
        self.seen.push(*seen);
    }

    /// Takes which of the wires are x from `time` on.
    pub fn undefined(&mut self, time: Time, wires: Wires) {
        self.undefined.push((time, wires));
        if self.undefined.len() > 4 * WINDOW {
            self.undefined.drain(..WINDOW);
        }
    }

    fn end_window_if_idle(&mut self) {
        let (time, wires) = self.samples[self.samples.len() - 1];
        let is_idle = match self.setup.bus {
            Bus::Serial => wires.cs_n,
            _ => self.seen.last().is_some_and(|seen| seen.time == time && is_byte(&seen.event)),
        };
        if is_idle || self.samples.len() >= 2 * WINDOW {
            let tally = std::mem::take(&mut self.tally);
            let mut tally = self.with_window(tally);
            tally.first_end.get_or_insert(time);
            (self.tally, self.begins_within_byte) = (tally, false);
            self.samples.drain(..self.samples.len() - 1);
            self.seen.clear();
            self.undefined
                .drain(..self.undefined.partition_point(|one| one.0 < time).saturating_sub(1));
        }
    }

    fn with_window(&self, mut tally: Tally) -> Tally {
        if self.is_on {
            tally.add(&self.window());
        }
        tally
    }

    fn window(&self) -> Window<'_> {
        Window {
            setup: self.setup,
            samples: &self.samples,
            seen: &self.seen,
            frames: None,
            undefined: &self.undefined,
            resolution: self.resolution,
            begins_within_byte: self.begins_within_byte,
            has_second: self.has_second,
        }
    }

    /// Whether the open window is text for this chip, with no trouble and no fault.
    pub fn is_plain_text(&self) -> bool {
        let window = self.window();
        !window.is_troubled() && window.own_score().is_plain_text()
    }

    /// What it comes to if the traffic ends here.
    pub fn conclusion(&self) -> Conclusion {
        let tally = self.with_window(self.tally.clone());
        // A reading is of the whole capture, so any window that it does not fit speaks against it.
        let holds = |(evidence, weight): &(Evidence, usize)| {
            2 * weight
                >= if evidence.undone.is_empty() { tally.suspect_weight } else { tally.weight }
        };
        match (tally.causes.into_iter().filter(holds).max_by_key(|one| one.1), tally.noise) {
            (Some((evidence, _)), _) => Conclusion::Cause(evidence, tally.first_end),
            (None, noise) => {
                Conclusion::NoCause(noise.filter(|one| 2 * one.1 >= tally.weight).map(|one| one.0))
            }
        }
    }
}

/// The cause of a window's troubles, or else what there is to say of traffic that is no firmware.
fn examine(
    window: &Window,
    is_troubled: bool,
    only: Option<&[Cause]>,
) -> Result<Evidence, Option<Noise>> {
    let AnySetup { chip, bus, .. } = window.setup;
    let frames = (bus == Bus::Serial).then(|| Frames::cut(window.samples, chip.spec().timing(bus)));
    let window = &Window { frames: frames.as_ref(), ..*window };
    let transfers =
        frames.iter().flat_map(|frames| frames.selected().map(|frame| frames.is_sound(frame)));
    let (sound, all) =
        transfers.fold((0, 0), |(sound, all), is_sound| (sound + usize::from(is_sound), all + 1));
    let is_unheard = !window.seen.iter().any(|seen| is_byte(&seen.event));

    let (facts, of_capture) = (Facts::new(window), pulses::cause(window, sound < all));
    let is_certain = |evidence: &Evidence| matches!(evidence.cause, Cause::TimeUnit(_));
    if let Some(evidence) = of_capture
        .clone()
        .filter(is_certain)
        .or_else(|| facts.undefined_level())
        .or_else(|| window.resolution.and(facts.bridged_to_control()))
    {
        return Ok(evidence);
    }
    let of_wires =
        frames.as_ref().and_then(|frames| serial::risky_edge(window, frames)).or(of_capture);
    let dead_end = window.resolution.and_then(|_| facts.dead_end());
    if let Some(stuck @ Evidence { cause: Cause::StuckData, .. }) = dead_end {
        return Ok(stuck);
    }
    let searched = Search::new(window, &facts).run(is_troubled || is_unheard, only);
    if let Some(stuck @ Evidence { cause: Cause::Stuck(line, _), .. }) = dead_end.clone() {
        // Its signal may be on another line.
        let is_moved = |found: &Evidence| matches!(found.undone[..], [Cause::Swapped(a, b)] if a == line || b == line);
        return Ok(searched.ok().filter(is_moved).unwrap_or(stuck));
    }
    let mut late = None;
    let is_addressed =
        !window.seen.iter().any(|seen| matches!(seen.event, Event::BadStartByte(..)));
    let look = match searched {
        Ok(Evidence { cause: cause @ Cause::Late(..), .. }) => {
            late = Some(cause.explain(&window.setup, false).0);
            Look::Noise
        }
        Ok(found) if found.also.is_none() && found.cause.is_plain(bus) => return Ok(found),
        // Lost or stray pulses make nonsense that a looser reading may fit.
        Ok(found) => return Ok(of_wires.unwrap_or(found)),
        // Stray bits after whole bytes have a finding of their own, and do not spoil those.
        Err(Look::Firmware)
            if window.own_score().works() && facts.padding().is_none() && is_addressed =>
        {
            Look::Firmware
        }
        Err(_) if 2 * sound < all && all >= 3 => Look::Noise,
        Err(_) if facts.padding().is_some() || facts.writes_one_value() => Look::Noise,
        Err(look) => look,
    };

    let found = dead_end.filter(|_| look == Look::Noise || is_unheard).or(of_wires).or_else(|| {
        (look != Look::Noise)
            .then(|| reads::busy_polls(window).or_else(|| reads::only_dummy_reads(window)))?
    });
    found.ok_or_else(|| {
        let at = window.seen.iter().find(|seen| !matches!(seen.event, Event::Reset(_)))?.time;
        let framing = (sound < all).then(|| {
            format!("{}% of the transfers are a start byte and whole bytes", 100 * sound / all)
        });
        let facts =
            || framing.into_iter().chain(late).chain(facts.remarkable(frames.as_ref())).collect();
        (look != Look::Firmware).then(|| Noise {
            at,
            is_plain: look == Look::Noise,
            facts: facts(),
        })
    })
}

impl Tally {
    fn add(&mut self, window: &Window) {
        let (weight, is_troubled) = (window.samples.len(), window.is_troubled());
        let standing =
            self.causes.iter().map(|one| &one.0.undone[..]).find(|undone| !undone.is_empty());
        let is_suspect = is_troubled
            || standing.is_some()
            || self.noise.is_some()
            || window.undefined.iter().any(|one| one.1.to_bits() != 0)
            || window.setup.bus != Bus::Serial && pulses::has_stray_pulse(window.samples);
        self.windows += 1;
        // A long capture with no trouble is sound if its start is.
        let is_sound = || {
            weight >= WINDOW
                && matches!(examine(&window.start(SOUND_START), false, None), Err(None))
        };
        if !is_suspect && (self.windows > 1 || window.setup.bus == Bus::Serial && is_sound()) {
            self.weight += weight;
            return;
        } else if self.examined >= MOST_WINDOWS && !self.windows.is_power_of_two() {
            return;
        }
        let may_search = self.searches < MOST_SEARCHES
            && self.noise.is_none()
            && (self.windows == 1 || is_troubled);
        let only = standing.or((!may_search).then_some(&[Cause::OtherStep]));
        let found = examine(window, is_troubled, only);
        self.searches += usize::from(only.is_none());
        (self.examined, self.weight) = (self.examined + 1, self.weight + weight);
        self.suspect_weight += if found.is_ok() || is_troubled { weight } else { 0 };
        let mut new = match found {
            Ok(evidence) => evidence,
            Err(noise) => {
                return noise
                    .into_iter()
                    .for_each(|noise| self.noise.get_or_insert((noise, 0)).1 += weight);
            }
        };
        let kind = |evidence: &Evidence| std::mem::discriminant(&evidence.cause);
        match self.causes.iter_mut().find(|(old, _)| kind(old) == kind(&new)) {
            Some((old, total)) => {
                new.times.into_iter().for_each(|time| keep_moment(&mut old.times, time));
                (old.count, *total) = (old.count + new.count, *total + weight);
            }
            None => {
                // Only the first window begins with a chip whose state is known.
                new.mended.take_if(|_| self.first_end.is_some());
                self.causes.push((new, weight));
            }
        }
    }
}
