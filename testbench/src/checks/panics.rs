//! Turns a failed assertion into a message.

use std::cell::RefCell;
use std::fmt::Display;
use std::panic::{self, AssertUnwindSafe, Location};
use std::sync::Once;

thread_local! {
    /// `Some` while this thread is in [`catch`].
    static CAUGHT: RefCell<Option<String>> = const { RefCell::new(None) };
}

/// What `job` returns, or its panic's message and place. Other panics print as before.
pub fn catch<T>(job: impl FnOnce() -> T) -> Result<T, String> {
    static HOOK: Once = Once::new();
    HOOK.call_once(|| {
        let earlier = panic::take_hook();
        panic::set_hook(Box::new(move |info| {
            if CAUGHT.with_borrow(Option::is_none) {
                return earlier(info);
            }
            let payload = info.payload();
            let message = payload
                .downcast_ref::<String>()
                .map(String::as_str)
                .or(payload.downcast_ref::<&str>().copied());
            let place = info.location().map_or(String::new(), |place| format!("\nin {place}"));
            CAUGHT.set(Some(format!("{}{place}", message.unwrap_or("the test panicked"))));
        }));
    });
    CAUGHT.set(Some(String::new()));
    let result = panic::catch_unwind(AssertUnwindSafe(job));
    let message = CAUGHT.take().unwrap_or_default();
    result.map_err(|_| message)
}

/// A line of a test.
pub type Place = &'static Location<'static>;

/// Fails the test, as if `place` had panicked. An `async` function has no caller to blame otherwise.
pub fn fail_at(place: Place, message: impl Display) -> ! {
    let message = format!("{message}\nin {place}");
    assert!(CAUGHT.with_borrow(Option::is_some), "{message}");
    CAUGHT.set(Some(message));
    panic::resume_unwind(Box::new(()))
}

#[cfg(feature = "prelude")]
#[track_caller]
pub fn fail(message: impl Display) -> ! {
    fail_at(Location::caller(), message)
}

/// `unwrap`, with the error as the whole message.
#[cfg(feature = "prelude")]
pub trait OrFail<T> {
    #[track_caller]
    fn or_fail(self) -> T;
}

#[cfg(feature = "prelude")]
impl<T, E: Display> OrFail<T> for Result<T, E> {
    fn or_fail(self) -> T {
        match self {
            Ok(value) => value,
            Err(error) => fail(error),
        }
    }
}
