//! The coroutine scheduler: `async` tasks that await time, signals and one another, as in cocotb.
//!
//! There are only ever a few tasks, so all are polled whenever anything happens.

use super::kernel::Kernel;
use super::waits::{Awaited, Outlook, Wait, Waits};
use crate::Error;
use hd667xx_waveforms::time::{Time, duration};
use std::cell::{Cell, RefCell};
use std::future::poll_fn;
use std::panic::Location;
use std::pin::{Pin, pin};
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::task::{Context, Poll, Wake, Waker};

/// Tasks that wake one another this often at one time will never let it move.
const ROUNDS_LIMIT: u32 = 1_000_000;
/// The effort of polling the tasks once.
const ROUND_EFFORT: u64 = 1_000;
/// A wait of more clocks than this is no mere polling.
const POLLING_CLOCKS: u64 = 1_000;

/// When a run is given up, short of its timeout.
#[derive(Clone, Copy)]
pub enum Patience {
    /// No timer has run for this long. The second is for a condition that may hold state of its own.
    Simulated(Time, Time),
    /// The main task has not come on in this much [effort](crate::circuit::Ran::effort).
    #[cfg(feature = "prelude")]
    Effort(u64),
}

/// When the foreground last came on.
#[derive(Clone, Copy, Default)]
#[cfg_attr(not(feature = "prelude"), allow(dead_code, reason = "only a `Dut` counts effort"))]
struct Progress {
    effort: u64,
    time: Time,
    /// The wait that ended then, if one did.
    place: Option<&'static Location<'static>>,
}

struct Task {
    future: Pin<Box<dyn Future<Output = ()>>>,
    /// The main task waits for it, directly or through others.
    is_foreground: Rc<Cell<bool>>,
}

/// Something has happened that the tasks must look at before time moves.
#[derive(Default)]
struct Stirred(AtomicBool);

impl Wake for Stirred {
    fn wake(self: Arc<Self>) {
        self.0.store(true, Ordering::Relaxed);
    }
}

pub struct Scheduler {
    pub kernel: RefCell<Kernel>,
    /// At each time the other tasks run before the main one. So a monitor sees an edge's result before
    /// the test changes an input, and sees the test's last edge too.
    pub tasks_go_first: Cell<bool>,
    waits: RefCell<Waits>,
    tasks: RefCell<Vec<Task>>,
    stirred: Arc<Stirred>,
    waker: Waker,
    /// The task that is being polled is the main one, or one that it waits for.
    in_foreground: Cell<bool>,
    progress: Cell<Progress>,
    /// An error from outside [`Scheduler::run`], which that reports.
    error: RefCell<Option<Error>>,
}

/// A wait that is on the scheduler's list, until this is dropped.
struct Listed<'a>(&'a Scheduler, u64);

impl Drop for Listed<'_> {
    fn drop(&mut self) {
        self.0.waits.borrow_mut().remove(self.1);
    }
}

impl Scheduler {
    pub fn new(kernel: Kernel) -> Rc<Self> {
        let stirred = Arc::new(Stirred::default());
        Rc::new(Scheduler {
            kernel: RefCell::new(kernel),
            tasks_go_first: Cell::new(false),
            waits: RefCell::default(),
            tasks: RefCell::default(),
            waker: stirred.clone().into(),
            stirred,
            in_foreground: Cell::new(true),
            progress: Cell::default(),
            error: RefCell::default(),
        })
    }

    pub fn now(&self) -> Time {
        self.kernel.borrow().design.now
    }

    /// Has the fixtures look at the design now, and not only when time is to move.
    pub fn settle(&self) {
        if let Err(error) = self.kernel.borrow_mut().settle(true) {
            self.error.borrow_mut().get_or_insert(error);
        }
    }

    /// Says that a task has changed an input.
    pub fn stir(&self) {
        self.kernel.borrow_mut().restless = 0;
        self.stirred.0.store(true, Ordering::Relaxed);
        self.waits.borrow_mut().wake();
        self.came_on(None);
    }

    fn came_on(&self, place: Option<&'static Location<'static>>) {
        if self.in_foreground.get() {
            self.progress.set(Progress {
                effort: self.kernel.borrow().effort,
                time: self.now(),
                place,
            });
        }
    }

    /// Ends when `poll` does. Until then the scheduler knows that `place` waits for `awaited`.
    pub async fn trigger<T>(
        &self,
        place: &'static Location<'static>,
        awaited: Awaited,
        mut poll: impl FnMut(&mut Context) -> Poll<T>,
    ) -> T {
        let (mut awaited, mut listed, since) = (Some(awaited), None, self.now());
        let value = poll_fn(|context| {
            let result = poll(context);
            if result.is_pending() {
                let mut waits = self.waits.borrow_mut();
                if let Some(awaited) = awaited.take() {
                    listed = Some(Listed(self, waits.add(Wait::new(place, awaited, since))));
                }
                // A combinator such as `join_all` polls only what has woken its own waker.
                let waker = Some(context.waker()).filter(|waker| !waker.will_wake(&self.waker));
                listed
                    .iter()
                    .for_each(|listed| waits.renew(listed.1, waker, self.in_foreground.get()));
            }
            result
        })
        .await;
        if self.progress.get().place != Some(place) || self.now() - since > self.polling_time() {
            self.came_on(Some(place));
        }
        value
    }

    fn polling_time(&self) -> Time {
        self.kernel.borrow().clock.period() * POLLING_CLOCKS
    }

    /// Ends at the time `end`.
    pub fn timer(&self, place: &'static Location<'static>, end: Time) -> impl Future<Output = ()> {
        self.trigger(place, Awaited::Time(end), move |_| {
            if self.now() >= end { Poll::Ready(()) } else { Poll::Pending }
        })
    }

    /// What `future` gives, or `None` if it takes longer than `limit`.
    pub async fn timeout<T>(
        &self,
        place: &'static Location<'static>,
        limit: Time,
        future: impl Future<Output = T>,
    ) -> Option<T> {
        let (mut future, mut timer) =
            (pin!(future), pin!(self.timer(place, self.now().saturating_add(limit))));
        poll_fn(|context| match future.as_mut().poll(context) {
            Poll::Ready(value) => Poll::Ready(Some(value)),
            Poll::Pending => timer.as_mut().poll(context).map(|()| None),
        })
        .await
    }

    /// Starts a task. The result joins it, and may be dropped.
    pub fn spawn<T: 'static, F: Future<Output = T> + 'static>(
        self: &Rc<Self>,
        task: F,
    ) -> impl Future<Output = T> + use<T, F> {
        let (result, is_foreground) = (Rc::new(Cell::new(None)), Rc::new(Cell::new(false)));
        let joiner = Rc::new(Cell::new(None::<Waker>));
        let (slot, to_wake) = (result.clone(), joiner.clone());
        let future = Box::pin(async move {
            slot.set(Some(task.await));
            to_wake.take().into_iter().for_each(Waker::wake);
        });
        self.tasks.borrow_mut().push(Task { future, is_foreground: is_foreground.clone() });
        self.stirred.0.store(true, Ordering::Relaxed);
        let scheduler = Rc::downgrade(self);
        poll_fn(move |context| {
            is_foreground
                .set(scheduler.upgrade().is_some_and(|scheduler| scheduler.in_foreground.get()));
            joiner.set(Some(context.waker().clone()));
            result.take().map_or(Poll::Pending, Poll::Ready)
        })
    }

    /// Simulates until `main` ends, which must be by the time `timeout`. Other tasks end with it.
    pub fn run<T>(
        &self,
        main: impl Future<Output = T>,
        timeout: Option<Time>,
        patience: Option<Patience>,
    ) -> Result<T, Error> {
        /// Tasks hold the scheduler, so they must go even if one of them panics.
        struct Ending<'a>(&'a Scheduler);
        impl Drop for Ending<'_> {
            fn drop(&mut self) {
                drop(self.0.tasks.take());
            }
        }
        let _ending = Ending(self);
        let mut result = None;
        // Erased, so that the loop is compiled once and not for every test.
        self.schedule(
            pin!(async { result = Some(main.await) }),
            timeout.unwrap_or(Time::MAX),
            patience,
        )?;
        Ok(result.expect("the main task has ended"))
    }

    fn poll_tasks(&self, context: &mut Context) {
        let mut tasks = self.tasks.take();
        if tasks.is_empty() {
            return;
        }
        tasks.retain_mut(|task| {
            self.in_foreground.set(task.is_foreground.get());
            let has_ended = task.future.as_mut().poll(context).is_ready();
            self.stirred.0.fetch_or(has_ended, Ordering::Relaxed);
            !has_ended
        });
        self.tasks.borrow_mut().splice(0..0, tasks);
        self.in_foreground.set(true);
    }

    fn schedule(
        &self,
        mut main: Pin<&mut dyn Future<Output = ()>>,
        timeout: Time,
        patience: Option<Patience>,
    ) -> Result<(), Error> {
        let mut context = Context::from_waker(&self.waker);
        let (mut last_timer, mut rounds, mut signals) = (self.now(), 0, Vec::new());
        loop {
            self.stirred.0.store(false, Ordering::Relaxed);
            if self.tasks_go_first.get() {
                self.poll_tasks(&mut context);
            }
            let ended = main.as_mut().poll(&mut context);
            self.error.take().map_or(Ok(()), Err)?;
            if ended.is_ready() {
                return Ok(());
            } else if !self.tasks_go_first.get() {
                self.poll_tasks(&mut context);
            }
            let (now, mut kernel) = (self.now(), self.kernel.borrow_mut());
            kernel.effort += ROUND_EFFORT;
            let outlook = self.waits.borrow().outlook(now, &mut signals);
            kernel.await_signals(&signals);
            // A fixture may answer an input, as the keys do, and a task may wait for that.
            let has_settled =
                !(kernel.design.has_new_input && kernel.settle(false)? && outlook.watching);
            if self.stirred.0.load(Ordering::Relaxed) || !has_settled {
                rounds += 1;
                if rounds == ROUNDS_LIMIT {
                    return Err(self.stuck(
                        &mut kernel,
                        "the tasks keep waking one another, and let no time pass",
                    ));
                }
                if !has_settled {
                    self.waits.borrow_mut().wake();
                }
                continue;
            }

            let (deadline, given_up) = self.hope(&kernel, &outlook, patience, &mut last_timer);
            let timed_out =
                (now >= timeout).then(|| format!("the test timed out at {}", duration(timeout)));
            if let Some(cause) = given_up.or(timed_out) {
                return Err(self.stuck(&mut kernel, &cause));
            }
            kernel.advance(deadline.min(timeout), outlook.watching)?;
            rounds = 0;
            self.waits.borrow_mut().wake();
        }
    }

    /// The time to run up to, and why to give up instead, if the waits are in vain. `last_timer` is the
    /// latest time that a timer was set for.
    fn hope(
        &self,
        kernel: &Kernel,
        outlook: &Outlook,
        patience: Option<Patience>,
        last_timer: &mut Time,
    ) -> (Time, Option<String>) {
        const NEVER: &str = "every task waits for something that does not happen";
        let (now, timer) = (kernel.design.now, outlook.timer.unwrap_or(Time::MAX));
        match patience {
            _ if outlook.timer.is_none() && (!outlook.watching || kernel.is_still()) => {
                (now, Some(NEVER.into()))
            }
            Some(Patience::Simulated(plain, stateful)) => {
                let span = if outlook.has_stateful_condition { stateful } else { plain };
                *last_timer = outlook.timer.unwrap_or(now.min(*last_timer));
                let deadline = outlook.timer.unwrap_or(last_timer.saturating_add(span));
                (deadline, (now >= deadline).then(|| format!("timed out: {NEVER}")))
            }
            #[cfg(feature = "prelude")]
            Some(Patience::Effort(effort)) => {
                if outlook.longest_foreground_timer > kernel.clock.period() * POLLING_CLOCKS {
                    self.progress.set(Progress { effort: kernel.effort, time: now, place: None });
                }
                let since = self.progress.get();
                let cause = || {
                    format!(
                        "the test waits in vain, from {} on. If it needs longer, give it a `timeout`",
                        duration(since.time)
                    )
                };
                (timer, (kernel.effort - since.effort > effort).then(cause))
            }
            None => (timer, None),
        }
    }

    fn stuck(&self, kernel: &mut Kernel, cause: &str) -> Error {
        Error::Failed(format!("{cause}{}", self.waits.borrow().describe(&mut kernel.design)))
    }
}
