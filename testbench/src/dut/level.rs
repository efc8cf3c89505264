//! What a test may put on an input.

use std::fmt::Debug;

/// A `bool` or an integer. A negative one is taken in two's complement.
pub trait Level: Copy + Debug {
    /// Its bits, if it fits in `width` of them. The width is from 1 to 128.
    fn fitted(self, width: usize) -> Option<u128>;
}

impl Level for u128 {
    fn fitted(self, width: usize) -> Option<u128> {
        (self.unbounded_shr(width as u32) == 0).then_some(self)
    }
}

impl Level for i128 {
    fn fitted(self, width: usize) -> Option<u128> {
        match u128::try_from(self) {
            Ok(value) => value.fitted(width),
            Err(_) => {
                (self >> (width - 1) == -1).then_some(self as u128 & u128::MAX >> (128 - width))
            }
        }
    }
}

macro_rules! levels {
    ($($kind:ty)*) => {$(
        impl Level for $kind {
            fn fitted(self, width: usize) -> Option<u128> {
                (self as i128).fitted(width)
            }
        }
    )*};
}

levels!(bool u8 u16 u32 u64 usize i8 i16 i32 i64 isize);
