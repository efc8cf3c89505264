//! What a test holds: the running design, and its signals by name.

use super::controller::Controller;
use super::names::Bits;
use super::units::Span;
use crate::EngineKind;
use crate::checks::panics::{OrFail, fail};
use crate::circuit::Signals;
use crate::sim::scheduler::Scheduler;
use rand::RngExt;
use rand::distr::uniform::{SampleRange, SampleUniform};
use rand::rngs::StdRng;
use std::cell::RefCell;
use std::collections::BTreeMap;
use std::fmt::Display;
use std::rc::Rc;
use std::sync::Arc;

/// The design under test. Clones are handles to the same one.
///
/// A name is a port such as `busy`, a path such as `host.state`, or a part such as `db[7:4]` or
/// `mem[3]`, with the indices of the design's own declaration. Every input starts as 0. A mistake, such as a wrong name, fails the test.
#[derive(Clone)]
pub struct Dut {
    pub(super) scheduler: Rc<Scheduler>,
    pub(super) signals: Arc<Signals>,
    /// The names that the test has used.
    pub(super) named: Rc<RefCell<BTreeMap<String, Bits>>>,
    pub(super) cores: Rc<[Controller]>,
    pub(super) random: Rc<RefCell<StdRng>>,
    pub(super) seed: u64,
    pub(super) engine: EngineKind,
}

impl Dut {
    /// The paths of all its signals.
    pub fn signals(&self) -> Vec<String> {
        self.signals.visible().map(|(_, signal)| signal.info.path.clone()).collect()
    }

    /// The simulated time.
    pub fn now(&self) -> Span {
        Span::from_picoseconds(self.scheduler.now())
    }

    /// Prints a line with the simulated time. `cargo test` shows it if the test fails.
    pub fn log(&self, message: impl Display) {
        eprintln!("{:>14}  {message}", self.now().to_string());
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
