//! The ways in which tasks wait for one another.

use crate::sim::scheduler::Scheduler;
use crate::sim::waits::Awaited;
use futures_channel::{mpsc, oneshot};
use futures_util::future::{AbortHandle, Aborted, Either, LocalBoxFuture, Shared, select};
use futures_util::lock::Mutex;
use futures_util::{FutureExt, StreamExt};
use std::cell::RefCell;
use std::panic::Location;
use std::pin::{Pin, pin};
use std::rc::Rc;
use std::task::{Context, Poll};

/// Ends with whichever of the two ends first, and drops the other. In a tie it is `left`.
pub async fn first<A, B>(
    left: impl Future<Output = A>,
    right: impl Future<Output = B>,
) -> Either<A, B> {
    match select(pin!(left), pin!(right)).await {
        Either::Left((value, _)) => Either::Left(value),
        Either::Right((value, _)) => Either::Right(value),
    }
}

/// A task that runs beside others. Await it for its result. It goes on if this is dropped.
pub struct Task<T> {
    pub(super) end: LocalBoxFuture<'static, Result<T, Aborted>>,
    pub(super) abort: AbortHandle,
}

impl<T> Task<T> {
    /// Stops it.
    pub fn cancel(self) {
        self.abort.abort();
    }
}

impl<T> Future for Task<T> {
    type Output = T;

    fn poll(mut self: Pin<&mut Self>, context: &mut Context) -> Poll<T> {
        self.end
            .poll_unpin(context)
            .map(|ended| ended.expect("a task that is cancelled cannot be awaited"))
    }
}

/// Awaits `future`, so that a failure can name the line that waits.
async fn listed<T>(
    scheduler: &Scheduler,
    place: &'static Location<'static>,
    what: &'static str,
    future: impl Future<Output = T>,
) -> T {
    let mut future = pin!(future);
    scheduler.trigger(place, Awaited::Task(what), |context| future.poll_unpin(context)).await
}

/// The sender is gone once the event is set.
type Flag = (Option<oneshot::Sender<()>>, Shared<oneshot::Receiver<()>>);

fn flag() -> Flag {
    let (sender, receiver) = oneshot::channel();
    (Some(sender), receiver.shared())
}

/// A flag that tasks can wait for. Clones are handles to the same one.
#[derive(Clone)]
pub struct Event {
    scheduler: Rc<Scheduler>,
    flag: Rc<RefCell<Flag>>,
}

impl Event {
    pub(super) fn new(scheduler: &Rc<Scheduler>) -> Self {
        Event { scheduler: scheduler.clone(), flag: Rc::new(RefCell::new(flag())) }
    }

    /// Wakes every task that waits. Later waits end at once, until [`Event::clear`].
    pub fn set(&self) {
        self.flag.borrow_mut().0 = None;
    }

    /// Makes later waits last until the next [`Event::set`].
    pub fn clear(&self) {
        if self.is_set() {
            *self.flag.borrow_mut() = flag();
        }
    }

    /// Whether it is set.
    pub fn is_set(&self) -> bool {
        self.flag.borrow().0.is_none()
    }

    /// Ends once it is set.
    #[track_caller]
    pub fn wait(&self) -> impl Future<Output = ()> {
        let set = self.flag.borrow().1.clone().map(drop);
        listed(&self.scheduler, Location::caller(), "an event to be set", set)
    }
}

/// Passes values between tasks, in order and without a limit. Clones are handles to the same one.
pub struct Queue<T> {
    scheduler: Rc<Scheduler>,
    sender: mpsc::UnboundedSender<T>,
    receiver: Rc<Mutex<mpsc::UnboundedReceiver<T>>>,
}

impl<T> Clone for Queue<T> {
    fn clone(&self) -> Self {
        let Queue { scheduler, sender, receiver } = self;
        Queue { scheduler: scheduler.clone(), sender: sender.clone(), receiver: receiver.clone() }
    }
}

impl<T> Queue<T> {
    pub(super) fn new(scheduler: &Rc<Scheduler>) -> Self {
        let (sender, receiver) = mpsc::unbounded();
        Queue { scheduler: scheduler.clone(), sender, receiver: Rc::new(Mutex::new(receiver)) }
    }

    /// Adds a value.
    pub fn put(&self, value: T) {
        self.sender.unbounded_send(value).expect("every handle holds both ends");
    }

    /// Takes the oldest value, as soon as there is one.
    #[track_caller]
    pub fn get(&self) -> impl Future<Output = T> {
        let next = async {
            self.receiver.lock().await.next().await.expect("every handle holds both ends")
        };
        listed(&self.scheduler, Location::caller(), "a value in a queue", next)
    }

    /// How many values wait.
    pub fn len(&self) -> usize {
        self.sender.len()
    }

    /// Whether none does.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }
}
