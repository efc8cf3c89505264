//! Turns a failed assertion into a message.

pub use hd667xx_io::panics::catch;
use std::fmt::Display;
use std::panic::Location;

/// A line of a test.
pub type Place = &'static Location<'static>;

/// Fails the test, as if `place` had panicked. An `async` function has no caller to blame otherwise.
pub fn fail_at(place: Place, message: impl Display) -> ! {
    hd667xx_io::panics::raise(format!("{message}\nin {place}"))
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
