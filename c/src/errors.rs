//! Turns errors and panics into a result and a message that C can take.

use std::cell::RefCell;
use std::ffi::{CString, c_char};
use std::panic::{AssertUnwindSafe, catch_unwind};

pub type Outcome<T> = Result<T, Box<dyn std::error::Error>>;

thread_local! {
    static ERROR: RefCell<CString> = RefCell::default();
}

pub fn c_string(text: &str) -> CString {
    CString::new(text.replace('\0', " ")).unwrap_or_default()
}

/// Gives what `work` does, or else `failed`. No panic gets past it.
pub fn guarded<T>(failed: T, work: impl FnOnce() -> Outcome<T>) -> T {
    let message = match catch_unwind(AssertUnwindSafe(work)) {
        Ok(Ok(value)) => return value,
        Ok(Err(error)) => error.to_string(),
        Err(_) => {
            "the simulation has failed, which is a fault of this library; close the chip".into()
        }
    };
    // A thread that is ending has no place for it any more.
    let _ = ERROR.try_with(|error| error.replace(c_string(&message)));
    failed
}

pub fn last_error() -> *const c_char {
    ERROR.try_with(|error| error.borrow().as_ptr()).unwrap_or(c"".as_ptr())
}

#[test]
fn a_panic_becomes_an_error() {
    assert_eq!(guarded(-1, || panic!("on purpose")), -1);
    assert!(ERROR.with_borrow(|error| error.to_string_lossy().contains("a fault of this library")));
}
