//! What a test holds: the running design, and its signals by name.

use super::controller::Controller;
use super::level::Level;
use super::names::Bits;
use super::recording::Recording;
use super::units::{Frequency, Span};
use crate::EngineKind;
use crate::checks::panics::{OrFail, fail};
use crate::circuit::{Role, Signals};
use crate::sim::scheduler::Scheduler;
use rand::RngExt;
use rand::distr::uniform::{SampleRange, SampleUniform};
use rand::rngs::StdRng;
use std::cell::RefCell;
use std::rc::Rc;
use std::sync::Arc;

/// The design under test. Clones are handles to the same one.
///
/// A name is a port such as `busy`, a path such as `host.state`, or some bits such as `com[3]` or
/// `db[7:4]`. Every input starts as 0. A mistake, such as a wrong name, fails the test.
#[derive(Clone)]
pub struct Dut {
    pub(super) scheduler: Rc<Scheduler>,
    pub(super) signals: Arc<Signals>,
    pub(super) cores: Rc<[Controller]>,
    pub(super) random: Rc<RefCell<StdRng>>,
    pub(super) seed: u64,
    pub(super) engine: EngineKind,
}

impl Dut {
    #[track_caller]
    pub(super) fn bits(&self, name: &str) -> Bits {
        Bits::named(&self.signals, name).or_fail()
    }

    pub(super) fn read(&self, bits: Bits) -> Option<u128> {
        let mut kernel = self.scheduler.kernel.borrow_mut();
        // An engine does not move the clock of a design that rests.
        if self.signals.clock == Some(bits.signal) {
            let last_edge = kernel.clock.edge_after(kernel.design.now) - 1;
            return Some((last_edge > 0 && last_edge.is_multiple_of(2)).into());
        }
        bits.read(&mut kernel.design)
    }

    /// The bits of a port that the test may drive.
    #[track_caller]
    fn input(&self, name: &str) -> (Bits, Role) {
        let bits = self.bits(name);
        let role = self.signals.all[bits.signal].role;
        if self.signals.clock == Some(bits.signal) {
            fail(format!(
                "`{name}` is the clock, which runs by itself; `Top::clock` sets its rate"
            ));
        } else if self.cores.iter().any(|core| core.drives(bits.signal)) {
            fail(format!(
                "`{name}` is wired to the host or the keys of `dut.lcd()`, which drive it"
            ));
        } else if !role.can_be_driven() {
            let inputs = self.signals.visible().filter(|(_, signal)| signal.role.can_be_driven());
            let inputs = Vec::from_iter(inputs.map(|(_, signal)| &*signal.info.path));
            fail(format!("`{name}` is no input; the inputs are {}", inputs.join(", ")));
        }
        self.scheduler.kernel.borrow_mut().stop_wave(bits.signal);
        (bits, role)
    }

    fn drive(&self, bits: Bits, input: usize, value: u128) {
        if bits.drive(&mut self.scheduler.kernel.borrow_mut().design, input, value) {
            self.scheduler.stir();
        }
    }

    #[track_caller]
    pub(super) fn fitted(name: &str, bits: Bits, level: impl Level) -> u128 {
        let too_wide =
            || format!("{level:?} does not fit `{name}`, which has {} bit(s)", bits.width);
        level.fitted(bits.width).ok_or_else(too_wide).or_fail()
    }

    /// Drives an input from now on. The next edge of the clock sees it.
    #[track_caller]
    pub fn set(&self, name: &str, level: impl Level) {
        let (bits, role) = self.input(name);
        let level = Self::fitted(name, bits, level);
        if let Role::InOut { value, enable } = role {
            self.drive(bits, value, level);
            self.drive(bits, enable, u128::MAX);
        } else {
            self.drive(bits, bits.signal, level);
        }
    }

    /// Stops driving an `inout` port. It has a pull-up, so it is high unless the design drives it.
    #[track_caller]
    pub fn release(&self, name: &str) {
        match self.input(name) {
            (bits, Role::InOut { enable, .. }) => self.drive(bits, enable, 0),
            _ => fail(format!("`{name}` is no `inout`, so it cannot be released")),
        }
    }

    /// A signal's value now. An X or a Z fails the test.
    #[track_caller]
    pub fn get(&self, name: &str) -> u128 {
        self.try_get(name).ok_or_else(|| format!("`{name}` has an X or a Z")).or_fail()
    }

    /// The same, or `None` for an X or a Z. Only Icarus has those.
    #[track_caller]
    pub fn try_get(&self, name: &str) -> Option<u128> {
        self.read(self.bits(name))
    }

    /// The name of the variant that a rust-hdl enum holds now.
    #[track_caller]
    pub fn state(&self, name: &str) -> String {
        let (states, value) =
            (&self.signals.all[self.bits(name).signal].info.states, self.get(name));
        if states.is_empty() {
            fail(format!("`{name}` is no rust-hdl enum, so read it with `get`"));
        }
        states.get(value as usize).cloned().unwrap_or_else(|| value.to_string())
    }

    /// The paths of all its signals.
    pub fn signals(&self) -> Vec<String> {
        self.signals.visible().map(|(_, signal)| signal.info.path.clone()).collect()
    }

    /// Drives an input with a square wave, such as an oscillator's. It starts high, and runs until
    /// the input is [set](Dut::set).
    #[track_caller]
    pub fn clock(&self, name: &str, frequency: Frequency) {
        let (bits, role) = self.input(name);
        if (role, self.signals.all[bits.signal].info.width) != (Role::Input, 1) {
            fail(format!("`{name}` is no input of one bit, so it cannot be a clock"));
        }
        let hertz = frequency.check().or_fail().hertz();
        self.scheduler.kernel.borrow_mut().start_wave(bits.signal, hertz);
        self.scheduler.stir();
    }

    /// The simulated time.
    pub fn now(&self) -> Span {
        Span::from_picoseconds(self.scheduler.now())
    }

    /// Keeps every change of these signals from now on.
    #[track_caller]
    pub fn record<const N: usize>(&self, names: [&str; N]) -> Recording<N> {
        let mut signals =
            names.map(|name| (name.to_string(), Bits { signal: 0, low: 0, width: 1 }));
        // Not in a closure, which would hide the caller's line.
        for (name, bits) in &mut signals {
            *bits = self.bits(name);
        }
        Recording::start(&self.scheduler, signals)
    }

    /// A random number from a range. The seed decides it.
    pub fn random<T: SampleUniform>(&self, range: impl SampleRange<T>) -> T {
        self.random.borrow_mut().random_range(range)
    }

    /// The test's seed.
    pub fn seed(&self) -> u64 {
        self.seed
    }

    /// The engine that runs it.
    pub fn engine(&self) -> EngineKind {
        self.engine
    }

    /// The one core of ours that the design holds, wherever it sits.
    #[track_caller]
    pub fn lcd(&self) -> Controller {
        match &self.cores[..] {
            [core] => core.clone(),
            [] => fail("the design holds none of our cores"),
            _ => fail(format!("the design holds {}; choose one with `lcd_at`", self.core_paths())),
        }
    }

    /// The core whose instance has this path.
    #[track_caller]
    pub fn lcd_at(&self, path: &str) -> Controller {
        let core = self.cores.iter().find(|core| core.path() == path).cloned();
        core.ok_or_else(|| {
            format!("there is no core at {path}; the design holds {}", self.core_paths())
        })
        .or_fail()
    }

    fn core_paths(&self) -> String {
        match Vec::from_iter(self.cores.iter().map(Controller::path))[..] {
            [] => "none".into(),
            ref paths => format!("cores at {}", paths.join(", ")),
        }
    }
}
