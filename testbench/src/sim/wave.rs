//! A square wave on an input.

use super::clock::Clock;
use hd667xx_waveforms::time::{SECOND, Time};

/// It is high from its start.
pub struct Wave {
    pub input: usize,
    /// The time of its next edge.
    pub next: Time,
    hertz: f64,
    /// Its edges, if whole numbers can give them. They then meet those of a related clock for ever.
    exact: Option<Clock>,
    start: Time,
    edges: u64,
}

impl Wave {
    pub fn new(input: usize, hertz: f64, start: Time) -> Self {
        let exact = ((hertz * 1e3).round() / 1e3 == hertz).then(|| Clock::of_hertz(hertz));
        Wave { input, next: start, hertz, exact, start, edges: 0 }
    }

    /// Takes its next edge, and returns the level after it.
    pub fn step(&mut self) -> u64 {
        self.edges += 1;
        let rounded = || (self.edges as f64 * (SECOND / 2) as f64 / self.hertz).ceil() as Time;
        self.next = self.start + self.exact.map_or_else(rounded, |clock| clock.time_of(self.edges));
        self.edges % 2
    }
}
