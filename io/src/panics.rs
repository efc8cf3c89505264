//! Turns a panic into a message.

use std::cell::RefCell;
use std::panic::{self, AssertUnwindSafe};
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
    let outer = CAUGHT.replace(Some(String::new()));
    let result = panic::catch_unwind(AssertUnwindSafe(job));
    let message = CAUGHT.replace(outer).unwrap_or_default();
    result.map_err(|_| message)
}

/// Panics with exactly this message, to which [`catch`] adds no place.
pub fn raise(message: String) -> ! {
    assert!(CAUGHT.with_borrow(Option::is_some), "{message}");
    CAUGHT.set(Some(message));
    panic::resume_unwind(Box::new(()))
}
