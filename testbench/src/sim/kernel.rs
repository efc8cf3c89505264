//! Simulated time for any design: its clock, the square waves on its inputs, and its fixtures.
//!
//! The clock first rises after one period. An input that is set at time t is seen by the first edge
//! after t. While the design rests, time jumps to the next change of an input.
//!
//! In a design with many clocks, a wave whose edge meets the clock's changes together with it.

use super::clock::Clock;
use super::log::Stimulus;
use super::running::{Fixture, Running};
use super::wave::Wave;
use crate::Error;
use crate::circuit::{Build, Ran, Signals};
use hd667xx_waveforms::time::{MS, Time};
use std::cell::RefCell;
use std::rc::Rc;

/// Even the fastest oscillator leaves a core idle once in a row.
const RESTLESS_LIMIT: u64 = 10_000;
/// The scheduler is asked at least this often whether to go on, in edges and in effort.
const EDGES_AT_ONCE: u64 = 4_096;
const EFFORT_AT_ONCE: u64 = 10_000_000;
/// The effort of one step of the kernel, and of one look by a fixture.
const STEP_EFFORT: u64 = 400;
const FIXTURE_EFFORT: u64 = 2_000;
/// A timed design runs by itself for at most this long at once, and that counts as this much effort.
const DELAYS_AT_ONCE: Time = MS / 100;
const DELAYS_EFFORT: u64 = 200;
/// The same for one with no clock, whose steps last that long.
const CLOCKLESS_EFFORT: u64 = 200_000;
/// A response may cause another. After this many the design and its fixtures are in a loop.
const RESPONSE_LIMIT: usize = 16;

pub struct Kernel {
    pub design: Running,
    pub clock: Clock,
    pub skips_idle: bool,
    /// Logic that never rests is an error, and not just slow.
    pub requires_idle: bool,
    /// Clocks since the logic rested or a task moved a pin.
    pub restless: u64,
    pub clocks_run: u64,
    /// The sum of [`Ran::effort`], and of the kernel's own.
    pub effort: u64,
    /// What the design prints is passed on.
    pub echoes: bool,
    waves: Vec<Wave>,
    fixtures: Vec<Rc<RefCell<dyn Fixture>>>,
    /// The signals that tasks wait for.
    awaited: Vec<usize>,
    watches_clock: bool,
    /// No engine watches one, so every step counts as a change.
    watches_memory: bool,
    is_resting: bool,
    /// The even edges rise.
    next_edge: u64,
    next_alarm: Time,
}

impl Kernel {
    pub fn new(build: &Build, clock: Clock) -> Result<Self, Error> {
        Ok(Kernel {
            design: Running::start(build, clock)?,
            clock,
            waves: Vec::new(),
            skips_idle: true,
            requires_idle: false,
            restless: 0,
            clocks_run: 0,
            effort: 0,
            echoes: true,
            fixtures: Vec::new(),
            awaited: Vec::new(),
            watches_clock: false,
            watches_memory: false,
            is_resting: false,
            next_edge: 2,
            next_alarm: Time::MAX,
        })
    }

    pub fn attach(&mut self, fixture: Rc<RefCell<dyn Fixture>>) {
        self.fixtures.push(fixture);
        self.design.wants_other_signals = true;
    }

    pub fn start_wave(&mut self, input: usize, hertz: f64) {
        self.design.note(Stimulus::StartWave { input, hertz });
        let mut wave = Wave::new(input, hertz, self.design.now);
        self.design.drive_unnoted(input, 0, wave.step());
        self.waves.push(wave);
    }

    #[cfg(feature = "prelude")]
    pub fn stop_wave(&mut self, input: usize) {
        if let Some(place) = self.waves.iter().position(|wave| wave.input == input) {
            self.waves.remove(place);
            self.design.note(Stimulus::StopWave { input });
        }
    }

    /// Makes `signals` those that tasks wait for.
    pub fn await_signals(&mut self, signals: &[usize]) {
        // `!=` would call `memcmp`, which takes as long as a clock for two empty lists on some processors.
        if !self.awaited.iter().eq(signals) {
            self.awaited = signals.into();
            self.design.wants_other_signals = true;
        }
    }

    /// Whether no signal can change until a task sets an input.
    pub fn is_still(&self) -> bool {
        self.is_resting && self.waves.is_empty()
    }

    fn watch(&mut self) -> Result<(), Error> {
        let mut signals = self.awaited.clone();
        self.fixtures.iter().for_each(|fixture| fixture.borrow().watches(&mut signals));
        signals.extend(self.design.signals.idle);
        signals.sort_unstable();
        signals.dedup();
        self.watches_clock =
            self.design.signals.clock.is_some_and(|clock| signals.contains(&clock));
        let all = &self.design.signals.all;
        let memory =
            signals.iter().map(|&signal| &all[signal]).find(|signal| signal.shape.is_array());
        if let Some(memory) = memory.filter(|_| self.design.signals.is_timed) {
            return Err(Error::Failed(format!(
                "`{}` is a memory, whose changes a timed design does not report; read it after a wait",
                memory.info.path
            )));
        }
        self.watches_memory = memory.is_some();
        signals.retain(|&signal| all[signal].is_plain());
        self.design.circuit.watch(&signals);
        if self.watches_clock {
            self.wake();
        }
        Ok(())
    }

    fn wake(&mut self) {
        if std::mem::take(&mut self.is_resting) {
            self.next_edge = self.clock.edge_after(self.design.now);
        }
    }

    /// Lets new inputs take effect, and the fixtures respond and observe. They do so if a watched
    /// signal has `changed`, or does now. Returns whether they did.
    pub fn settle(&mut self, mut changed: bool) -> Result<bool, Error> {
        changed |= self.design.wants_other_signals;
        for _ in 0..RESPONSE_LIMIT {
            if std::mem::take(&mut self.design.wants_other_signals) {
                self.watch()?;
            }
            if changed {
                self.fixtures.iter().for_each(|one| one.borrow_mut().respond(&mut self.design));
            }
            if std::mem::take(&mut self.design.has_new_input) {
                self.wake();
                if self.design.circuit.settle()? || self.watches_memory {
                    changed = true;
                    continue;
                }
            }
            if changed {
                self.observe()?;
            }
            if !self.design.wants_other_signals {
                return Ok(changed);
            }
        }
        Err(Error::Failed(
            "the design and what is wired to it form a loop that does not settle".into(),
        ))
    }

    fn observe(&mut self) -> Result<(), Error> {
        self.next_alarm = Time::MAX;
        for fixture in &self.fixtures {
            let mut fixture = fixture.borrow_mut();
            fixture.observe(&mut self.design)?;
            self.next_alarm =
                self.next_alarm.min(fixture.alarm(self.design.now).unwrap_or(Time::MAX));
            self.effort += FIXTURE_EFFORT;
        }
        Ok(())
    }

    fn is_idle(&mut self) -> bool {
        self.design.signals.idle.is_some_and(|idle| self.design.get(idle) == Some(1))
    }

    /// Runs edges up to the time `limit`. Says whether a watched signal changed.
    fn run_edges(&mut self, limit: Time) -> Result<bool, Error> {
        let first = self.next_edge;
        let mut end = self.clock.edge_after(limit).min(first + EDGES_AT_ONCE);
        if self.watches_memory {
            end = first + 1;
        }
        // `idle` is only news after a rising edge has seen the inputs.
        if self.is_idle() {
            end = end.min(first.next_multiple_of(2) + 1);
        }
        let ran = self.design.circuit.run(first..end)?;
        let rises = Ran::rises(&(first..ran.end));
        self.next_edge = ran.end;
        self.design.now = self.clock.time_of(ran.end - 1);
        self.clocks_run += rises;
        self.effort += ran.effort;
        let rests = ran.is_resting || ran.end % 2 == 1 && self.is_idle();
        self.is_resting = rests && self.skips_idle && !self.watches_clock;
        self.restless = if rests { 0 } else { self.restless + rises };
        if self.requires_idle && self.restless > RESTLESS_LIMIT {
            return Err(Error::Failed(format!(
                "`idle` has stayed low for {RESTLESS_LIMIT} clocks"
            )));
        }
        match ran.error {
            Some(error) => self.observe().and(Err(error)),
            None => Ok(ran.changed || self.watches_memory),
        }
    }

    /// Runs until `deadline`, or if `watching`, until a watched signal changes. It may stop sooner.
    pub fn advance(&mut self, deadline: Time, watching: bool) -> Result<(), Error> {
        let result = self.run_until(deadline, watching);
        let printed = self.design.circuit.take_printed();
        if self.echoes && !printed.is_empty() {
            eprint!("{printed}");
        }
        result
    }

    /// A timed design with no clock goes from delay to delay.
    fn has_edges(&self) -> bool {
        !self.design.signals.is_timed || self.design.signals.clock.is_some()
    }

    fn has_edge_by(&self, time: Time) -> bool {
        !self.is_resting && self.has_edges() && self.clock.time_of(self.next_edge) <= time
    }

    /// Runs towards `limit`, at which a wave may have its edge. Says whether a watched signal changed.
    fn step(&mut self, mut limit: Time) -> Result<bool, Error> {
        let (Signals { is_timed, has_many_clocks, .. }, now) =
            (&*self.design.signals, self.design.now);
        let (is_timed, mut changed) = (*is_timed, false);
        let meets_edge =
            is_timed || *has_many_clocks && self.waves.iter().any(|wave| wave.next == limit);
        if is_timed {
            let (edge, effort) = match self.has_edges() {
                true => (self.clock.time_of(self.next_edge), DELAYS_EFFORT),
                false => (Time::MAX, CLOCKLESS_EFFORT),
            };
            limit = limit.min(edge).min(now + DELAYS_AT_ONCE);
            self.effort += effort;
            if limit > now
                && let Some(time) = self.design.circuit.elapse(limit - 1)
            {
                self.design.now = now.max(time);
                return self.design.circuit.settle().and(Ok(true));
            }
        } else {
            let last = limit - Time::from(meets_edge);
            if self.has_edge_by(last) {
                changed = self.run_edges(last)?;
                // What happens at the time of an edge comes after it, and tasks see both at once.
                if self.has_edge_by(last) || changed && self.design.now != limit {
                    return Ok(changed);
                }
            }
        }

        if std::mem::replace(&mut self.design.now, limit) < limit {
            self.design.circuit.move_to(limit);
        }
        for wave in self.waves.iter_mut().filter(|wave| wave.next == limit) {
            self.design.drive_unnoted(wave.input, 0, wave.step());
        }
        if meets_edge && self.has_edge_by(limit) {
            self.design.has_new_input = false;
            changed |= self.run_edges(limit)?;
        } else {
            // Its own delays may run out just now.
            self.design.has_new_input |= is_timed;
        }
        Ok(changed || limit == self.next_alarm)
    }

    fn run_until(&mut self, deadline: Time, watching: bool) -> Result<(), Error> {
        let enough = self.effort + EFFORT_AT_ONCE;
        self.settle(false)?;
        while self.effort < enough {
            self.effort += STEP_EFFORT;
            let event = self.waves.iter().fold(self.next_alarm, |next, wave| next.min(wave.next));
            let changed = self.step(deadline.min(event))?;
            if self.settle(changed)? && watching || self.design.now == deadline {
                break;
            }
        }
        Ok(())
    }
}
