//! The coroutine scheduler: `async` tasks that await time, edges and one another, as in cocotb.

mod kernel;
mod pins;

pub use pins::{HostPins, Monitor, Pins};

use crate::engine::{Design, Engine};
use crate::{Error, Setup};
use hd667xx_review::Internals;
use hd667xx_waveforms::dump::{Internal, is_pin};
use hd667xx_waveforms::time::Time;
use kernel::Kernel;
use std::cell::{Cell, RefCell};
use std::future::poll_fn;
use std::pin::{Pin, pin};
use std::rc::Rc;
use std::task::{Context, Poll, Waker};

/// There are only ever a few tasks, so all are polled whenever anything happens. A trigger that is
/// not ready says here what it waits for.
struct Scheduler {
    setup: Setup,
    kernel: RefCell<Kernel>,
    tasks: RefCell<Vec<Pin<Box<dyn Future<Output = ()>>>>>,
    earliest_timer: Cell<Option<Time>>,
    watching_pins: Cell<bool>,
    /// A task set a pin, began or ended, so the others must look again before time moves.
    stirred: Cell<bool>,
}

/// A running simulation of one chip. Clones are handles to the same one.
///
/// It starts at time 0 with RESET* low.
///
/// ```
/// use hd667xx_chips::{Bus, Chip};
/// use hd667xx_testbench::{Design, Host, Setup, Sim};
///
/// let setup = Setup::new(Chip::Hd66726, Bus::Serial);
/// let sim = Sim::new(&Design::rtl(setup.chip), setup)?;
/// let host = Host::new(&sim);
/// let width = sim.run(async {
///     host.reset().await;
///     sim.falling(|pins| pins.outputs.kst_n & 1 != 0).await;
///     let fell = sim.now();
///     sim.rising(|pins| pins.outputs.kst_n & 1 != 0).await;
///     sim.now() - fell
/// })?;
/// assert_eq!(width, setup.clocks(8));
/// # Ok::<(), hd667xx_testbench::Error>(())
/// ```
#[derive(Clone)]
pub struct Sim(Rc<Scheduler>);

/// Logic that waits for an edge with no timer running is given up after this many oscillator clocks.
const PATIENCE: u32 = 10_000_000;

impl Sim {
    /// Starts `design`, wired as `setup` says.
    pub fn new(design: &Design, setup: Setup) -> Result<Self, Error> {
        let setup = Setup { chip: design.chip(), ..setup }.validate()?;
        Ok(Self::on(design.start()?, setup))
    }

    /// The same, but the monitors also get `internals` if there are any. Returns the signals that those are.
    pub(crate) fn sampling(
        design: &Design,
        setup: Setup,
        internals: Option<&Internals>,
    ) -> Result<(Self, Vec<Internal>), Error> {
        let Some(internals) = internals else { return Ok((Self::new(design, setup)?, Vec::new())) };
        let (setup, inside) =
            (Setup { chip: design.chip(), ..setup }.validate()?, design.inside()?);
        let mut signals = inside.select(setup.chip, &internals.blocks)?;
        signals.retain(|signal| !is_pin(setup.chip, signal));
        let sim = Self::on((inside.start)(&signals)?, setup);
        sim.0.kernel.borrow_mut().sampling = Some(internals.pauses.clone());
        Ok((sim, signals))
    }

    fn on(engine: Box<dyn Engine>, setup: Setup) -> Self {
        Sim(Rc::new(Scheduler {
            setup,
            kernel: RefCell::new(Kernel::new(setup, engine)),
            tasks: RefCell::default(),
            earliest_timer: Cell::default(),
            watching_pins: Cell::default(),
            stirred: Cell::default(),
        }))
    }

    /// How the chip is wired.
    pub fn setup(&self) -> Setup {
        self.0.setup
    }

    /// The simulated time.
    pub fn now(&self) -> Time {
        self.0.kernel.borrow().now
    }

    /// Every pin, now.
    pub fn pins(&self) -> Pins {
        self.0.kernel.borrow().pins
    }

    /// The edges of `clk` that were simulated and not skipped.
    pub fn clocks_run(&self) -> u64 {
        self.0.kernel.borrow().clocks_run
    }

    /// Whether to skip the clocks in which the logic is idle. It does, unless told otherwise.
    pub fn skip_idle(&self, skip: bool) {
        self.0.kernel.borrow_mut().skips_idle = skip;
    }

    /// Makes logic that never goes idle fail, where it would otherwise take hours.
    pub(crate) fn require_idle(&self) {
        self.0.kernel.borrow_mut().requires_idle = true;
    }

    fn change(&self, change: impl FnOnce(&mut Pins)) {
        let mut kernel = self.0.kernel.borrow_mut();
        let before = (kernel.pins.host, kernel.pins.keys);
        change(&mut kernel.pins);
        if (kernel.pins.host, kernel.pins.keys) != before {
            kernel.restless = 0;
            kernel.propagate();
            self.0.stirred.set(true);
        }
    }

    /// Changes the pins that the host drives, all at once.
    pub fn drive(&self, change: impl FnOnce(&mut HostPins)) {
        self.change(|pins| change(&mut pins.host));
    }

    /// Presses exactly these keys: bit `k` of `keys[s]` is the key between KSTs and KINk. The
    /// matrix has a diode at each key, so there are no ghost keys.
    pub fn press(&self, keys: [u8; 4]) {
        self.change(|pins| pins.keys = keys);
    }

    /// Adds a monitor, which sees the pins now and at every change.
    pub fn watch<M: Monitor + 'static>(&self, mut monitor: M) -> Rc<RefCell<M>> {
        monitor.observe(self.now(), &self.pins());
        let wants_oscillator = monitor.wants_oscillator();
        let shared = Rc::new(RefCell::new(monitor));
        let mut kernel = self.0.kernel.borrow_mut();
        kernel.monitors.push((shared.clone(), wants_oscillator));
        kernel.sample();
        shared
    }

    /// Ends after `duration`.
    pub fn wait(&self, duration: Time) -> impl Future<Output = ()> {
        let end = self.now().saturating_add(duration);
        poll_fn(move |_| {
            if self.now() >= end {
                return Poll::Ready(());
            }
            self.0
                .earliest_timer
                .set(Some(self.0.earliest_timer.get().map_or(end, |timer| timer.min(end))));
            Poll::Pending
        })
    }

    /// Ends as soon as `condition` holds, which may be at once. It is looked at whenever an output
    /// or a pin of the host changes.
    pub fn until(&self, mut condition: impl FnMut(&Pins) -> bool) -> impl Future<Output = ()> {
        poll_fn(move |_| {
            if condition(&self.pins()) {
                return Poll::Ready(());
            }
            self.0.watching_pins.set(true);
            Poll::Pending
        })
    }

    /// Ends when `signal` next changes, with its new value.
    pub async fn edge<T: PartialEq>(&self, signal: impl Fn(&Pins) -> T) -> T {
        let before = signal(&self.pins());
        self.until(|pins| signal(pins) != before).await;
        signal(&self.pins())
    }

    /// Ends when `signal` next goes from false to true.
    pub async fn rising(&self, signal: impl Fn(&Pins) -> bool) {
        while !self.edge(&signal).await {}
    }

    /// Ends when `signal` next goes from true to false.
    pub async fn falling(&self, signal: impl Fn(&Pins) -> bool) {
        self.rising(|pins| !signal(pins)).await;
    }

    /// What `future` gives, or `None` if it takes longer than `limit`.
    pub async fn timeout<T>(&self, limit: Time, future: impl Future<Output = T>) -> Option<T> {
        let (mut future, mut timer) = (pin!(future), pin!(self.wait(limit)));
        poll_fn(|context| match future.as_mut().poll(context) {
            Poll::Ready(value) => Poll::Ready(Some(value)),
            Poll::Pending => timer.as_mut().poll(context).map(|()| None),
        })
        .await
    }

    /// Starts a task beside the caller. Await the result to join it. It ends with [`Sim::run`] at
    /// the latest.
    pub fn spawn<T: 'static, F: Future<Output = T> + 'static>(
        &self,
        task: F,
    ) -> impl Future<Output = T> + use<T, F> {
        let result = Rc::new(Cell::new(None));
        let slot = result.clone();
        self.0.tasks.borrow_mut().push(Box::pin(async move { slot.set(Some(task.await)) }));
        self.0.stirred.set(true);
        poll_fn(move |_| result.take().map_or(Poll::Pending, Poll::Ready))
    }

    /// Simulates until `main` ends. It may be called again, to go on from there.
    pub fn run<T>(&self, main: impl Future<Output = T>) -> Result<T, Error> {
        let result = self.schedule(pin!(main));
        self.0.tasks.take();
        result
    }

    fn schedule<T>(&self, mut main: Pin<&mut impl Future<Output = T>>) -> Result<T, Error> {
        let (scheduler, mut context) = (&self.0, Context::from_waker(Waker::noop()));
        let mut last_timer = self.now();
        loop {
            if let Poll::Ready(value) = main.as_mut().poll(&mut context) {
                return Ok(value);
            }
            let mut tasks = scheduler.tasks.take();
            let running = tasks.len();
            tasks.retain_mut(|task| task.as_mut().poll(&mut context).is_pending());
            let ended = tasks.len() < running;
            scheduler.tasks.borrow_mut().splice(0..0, tasks);
            let (timer, watching) =
                (scheduler.earliest_timer.take(), scheduler.watching_pins.take());
            if scheduler.stirred.take()
                && (watching || running > 0 || !scheduler.tasks.borrow().is_empty())
                || ended
            {
                continue;
            }
            last_timer = timer.unwrap_or(last_timer);
            let deadline =
                timer.unwrap_or(last_timer.saturating_add(scheduler.setup.clocks(PATIENCE)));
            if timer.is_none() && (!watching || self.now() >= deadline) {
                return Err(Error::Failed(
                    "every task waits for something that does not happen".into(),
                ));
            }
            scheduler.kernel.borrow_mut().advance(deadline, watching)?;
        }
    }
}
