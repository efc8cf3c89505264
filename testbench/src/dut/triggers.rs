//! What a test can wait for: time, edges and other tasks.

use super::handle::Dut;
use super::level::Level;
use super::names::Bits;
use super::sync::{Event, Queue, Task};
use super::units::Span;
use crate::checks::panics::fail;
use crate::sim::waits::Awaited;
use std::fmt;
use std::panic::Location;
use std::task::Poll;

/// What was awaited did not come within this time.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TimedOut(pub Span);

impl fmt::Display for TimedOut {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "it did not come within {}", self.0)
    }
}

impl std::error::Error for TimedOut {}

impl Dut {
    /// Ends after `span`.
    #[track_caller]
    pub fn wait(&self, span: Span) -> impl Future<Output = ()> {
        self.scheduler.timer(Location::caller(), (self.now() + span).picoseconds())
    }

    /// Ends just after that many rising edges of the clock.
    #[track_caller]
    pub fn cycles(&self, count: u64) -> impl Future<Output = ()> {
        if self.signals.clock.is_none() {
            fail("the design has no clock; name one with `Top::clock`, or `wait` for a time");
        }
        let clock = self.scheduler.kernel.borrow().clock;
        let rises_so_far = (clock.edge_after(self.scheduler.now()) - 1) / 2;
        let end = clock.time_of(rises_so_far.saturating_add(count).saturating_mul(2));
        self.scheduler.timer(Location::caller(), end)
    }

    /// Ends when `is_due` holds for the signal's last value and its present one, and gives that.
    #[track_caller]
    fn watch<F: Fn(Option<u128>, u128) -> bool>(
        &self,
        bits: Bits,
        what: String,
        is_due: F,
    ) -> impl Future<Output = u128> + use<'_, F> {
        let (awaited, mut last) = (Awaited::Signal { signal: bits.signal, what }, None);
        self.scheduler.trigger(Location::caller(), awaited, move |_| {
            let now = self.read(bits);
            let before = last.replace(now).unwrap_or(now);
            now.filter(|&now| is_due(before, now)).map_or(Poll::Pending, Poll::Ready)
        })
    }

    #[track_caller]
    fn edge_to(&self, name: &str, level: u128, verb: &str) -> impl Future<Output = ()> + use<'_> {
        let bits = self.bits(name);
        if bits.width != 1 {
            fail(format!(
                "`{name}` has {} bits, so it does not {verb}; use `edge`, or name one bit",
                bits.width
            ));
        }
        let edge = self.watch(bits, format!("`{name}` to {verb}"), move |before, now| {
            now == level && before != Some(now)
        });
        async { _ = edge.await }
    }

    /// Ends when a bit next becomes 1.
    #[track_caller]
    pub fn rising(&self, name: &str) -> impl Future<Output = ()> + use<'_> {
        self.edge_to(name, 1, "rise")
    }

    /// Ends when a bit next becomes 0.
    #[track_caller]
    pub fn falling(&self, name: &str) -> impl Future<Output = ()> + use<'_> {
        self.edge_to(name, 0, "fall")
    }

    /// Ends when a signal next changes, with its new value.
    #[track_caller]
    pub fn edge(&self, name: &str) -> impl Future<Output = u128> + use<'_> {
        self.watch(self.bits(name), format!("`{name}` to change"), |before, now| {
            before != Some(now)
        })
    }

    /// Ends as soon as a signal has this value, which may be at once.
    #[track_caller]
    pub fn until<L: Level>(&self, name: &str, level: L) -> impl Future<Output = ()> + use<'_, L> {
        let bits = self.bits(name);
        let value = Self::fitted(name, bits, level);
        let reached =
            self.watch(bits, format!("`{name}` to be {level:?}"), move |_, now| now == value);
        async { _ = reached.await }
    }

    /// What `future` gives, or an error if it takes longer than `limit`.
    #[track_caller]
    pub fn timeout<T>(
        &self,
        limit: Span,
        future: impl Future<Output = T>,
    ) -> impl Future<Output = Result<T, TimedOut>> {
        let ended = self.scheduler.timeout(Location::caller(), limit.picoseconds(), future);
        async move { ended.await.ok_or(TimedOut(limit)) }
    }

    /// Starts a task beside the caller, and hands it the design. Await the result to join it, or drop
    /// it to let the task run until the test ends. A panic in the task fails the test.
    pub fn spawn<T: 'static, F: AsyncFnOnce(Dut) -> T + 'static>(&self, task: F) -> Task<T> {
        let dut = self.clone();
        let (task, abort) = futures_util::future::abortable(async move { task(dut).await });
        Task { end: Box::pin(self.scheduler.spawn(task)), abort }
    }

    /// A new event, which is not set.
    pub fn event(&self) -> Event {
        Event::new(&self.scheduler)
    }

    /// A new, empty queue.
    pub fn queue<T>(&self) -> Queue<T> {
        Queue::new(&self.scheduler)
    }
}
