//! Which line of a test waits for what.

use super::running::Running;
use hd667xx_waveforms::time::{Time, duration};
use std::panic::Location;
use std::task::Waker;

/// A message names this many waits.
const NAMED: usize = 8;

#[cfg_attr(not(feature = "prelude"), allow(dead_code, reason = "only `Dut` uses all of it"))]
pub enum Awaited {
    Time(Time),
    /// A change of a core's pins, which its socket watches.
    Pins {
        what: &'static str,
        is_stateful: bool,
    },
    Signal {
        signal: usize,
        what: String,
    },
    /// Something that only another task can do.
    Task(&'static str),
}

pub struct Wait {
    place: &'static Location<'static>,
    awaited: Awaited,
    since: Time,
    /// Unless it is the scheduler's own.
    waker: Option<Waker>,
    is_foreground: bool,
}

impl Wait {
    pub fn new(place: &'static Location<'static>, awaited: Awaited, since: Time) -> Self {
        Wait { place, awaited, since, waker: None, is_foreground: false }
    }
}

/// What the waits ask of the kernel.
#[derive(Default)]
pub struct Outlook {
    pub timer: Option<Time>,
    pub watching: bool,
    pub has_stateful_condition: bool,
    pub longest_foreground_timer: Time,
}

#[derive(Default)]
pub struct Waits {
    /// In the order of their numbers.
    list: Vec<(u64, Wait)>,
    added: u64,
}

impl Waits {
    pub fn add(&mut self, wait: Wait) -> u64 {
        self.added += 1;
        self.list.push((self.added, wait));
        self.added
    }

    fn place_of(&self, number: u64) -> Option<usize> {
        self.list.binary_search_by_key(&number, |entry| entry.0).ok()
    }

    pub fn remove(&mut self, number: u64) {
        if let Some(place) = self.place_of(number) {
            self.list.remove(place);
        }
    }

    pub fn renew(&mut self, number: u64, waker: Option<&Waker>, is_foreground: bool) {
        if let Some(place) = self.place_of(number) {
            let wait = &mut self.list[place].1;
            (wait.waker, wait.is_foreground) = (waker.cloned(), is_foreground);
        }
    }

    pub fn wake(&mut self) {
        self.list.iter_mut().filter_map(|(_, wait)| wait.waker.take()).for_each(Waker::wake);
    }

    /// `signals` become those that are waited for.
    pub fn outlook(&self, now: Time, signals: &mut Vec<usize>) -> Outlook {
        let mut outlook = Outlook::default();
        signals.clear();
        for (_, wait) in &self.list {
            match wait.awaited {
                // One that is over belongs to a future that is kept, but no longer polled.
                Awaited::Time(end) if end > now => {
                    outlook.timer = Some(outlook.timer.map_or(end, |timer| timer.min(end)));
                    let length = if wait.is_foreground { end - wait.since } else { 0 };
                    outlook.longest_foreground_timer = outlook.longest_foreground_timer.max(length);
                }
                Awaited::Pins { is_stateful, .. } => {
                    outlook.watching = true;
                    outlook.has_stateful_condition |= is_stateful;
                }
                Awaited::Signal { signal, .. } => {
                    outlook.watching = true;
                    signals.push(signal);
                }
                Awaited::Time(_) | Awaited::Task(_) => {}
            }
        }
        outlook
    }

    /// A line for each wait, with those of the main task first.
    pub fn describe(&self, design: &mut Running) -> String {
        let mut waits = Vec::from_iter(self.list.iter().map(|entry| &entry.1));
        waits.sort_by_key(|wait| !wait.is_foreground);
        let mut text = String::new();
        for Wait { place, awaited, since, .. } in waits.iter().take(NAMED) {
            let what = match awaited {
                Awaited::Time(end) => format!("the time {}", duration(*end)),
                Awaited::Pins { what, .. } | Awaited::Task(what) => (*what).into(),
                Awaited::Signal { signal, what } => {
                    format!(
                        "{what}; `{}` is {}",
                        design.signals.all[*signal].info.path.clone(),
                        shown(design, *signal)
                    )
                }
            };
            let (file, line, waited) = (place.file(), place.line(), duration(design.now - since));
            text += &format!("\n  {file}:{line} has waited {waited} for {what}");
        }
        if waits.len() > NAMED {
            text += &format!("\n  and {} more", waits.len() - NAMED);
        }
        text
    }
}

fn shown(design: &mut Running, signal: usize) -> String {
    if !design.signals.all[signal].is_plain() {
        return "a memory or a parameter".into();
    }
    let Some(value) = design.get(signal) else { return "X or Z".into() };
    let info = &design.signals.all[signal].info;
    match usize::try_from(value).ok().and_then(|value| info.states.get(value)) {
        Some(state) => state.clone(),
        None if info.width > 128 => "wider than 128 bits".into(),
        None if value > 9 => format!("{value:#x}"),
        None => value.to_string(),
    }
}
