//! Statements about an item that compile only while they are true.

use std::panic::{RefUnwindSafe, UnwindSafe};

/// All five auto traits.
pub trait Auto: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe {}

impl<T: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe> Auto for T {}

/// A value, for code that never runs.
pub const fn any<T>() -> T {
    unreachable!()
}

/// Two names are one type.
macro_rules! same {
    ($one:ty, $other:ty) => {
        const _: fn(*const $one) -> *const $other = |it| it;
    };
}

/// A type has these traits.
macro_rules! implements {
    ($type:ty: $($trait:path),+ $(,)?) => {
        const _: fn() = || {
            fn check<T: $($trait +)+>() {}
            check::<$type>();
        };
    };
}

/// Functions have these signatures, and those marked `const` can be called in constants.
macro_rules! functions {
    () => {};
    (const $name:path: fn($($argument:ty),*) -> $result:ty; $($rest:tt)*) => {
        const _: () = {
            const fn call() -> $result {
                $name($(crate::shapes::any::<$argument>()),*)
            }
        };
        functions! { $name: fn($($argument),*) -> $result; $($rest)* }
    };
    ($name:path: $signature:ty; $($rest:tt)*) => {
        const _: $signature = $name;
        functions! { $($rest)* }
    };
}

/// A struct has these public fields, and may have more.
macro_rules! fields {
    ($name:ident => $($field:ident: $type:ty),+ $(,)?) => {
        // A pointer, because a reference would also accept a `Box` or a `Vec` of the type.
        const _: fn(&$name) = |it| {
            $(let _: *const $type = &raw const it.$field;)+
        };
    };
}

/// A struct has exactly these fields, and can be built from them.
macro_rules! literal {
    ($name:ident => $($field:ident: $type:ty),+ $(,)?) => {
        fields! { $name => $($field: $type),+ }
        const _: fn($($type),+) -> $name = |$($field),+| $name { $($field),+ };
    };
}

/// An enum has exactly these variants, or at least these if they end in `..`.
macro_rules! variants {
    ($name:ident =>
        $($variant:ident $(($($item:ty),+))? $({$($field:ident: $type:ty),+})?,)+ ..
    ) => {
        $(const _: fn() -> $name = || $name::$variant
            $(($(crate::shapes::any::<$item>()),+))?
            $({$($field: crate::shapes::any::<$type>()),+})?;)+
    };
    ($name:ident => $($variant:ident $(($($tuple:tt)+))? $({$($named:tt)+})?),+ $(,)?) => {
        variants! { $name => $($variant $(($($tuple)+))? $({$($named)+})?,)+ .. }
        const _: fn(&$name) = |it| match it {
            $($name::$variant { .. } => (),)+
        };
    };
}

/// As `variants`, for an enum without data. Cast with `as`, they count from 0.
macro_rules! plain_variants {
    ($name:ident => $($variant:ident,)+ ..) => {
        const _: () = {
            let (numbers, mut index) = ([$($name::$variant as usize),+], 0);
            while index < numbers.len() {
                assert!(numbers[index] == index);
                index += 1;
            }
        };
    };
    ($name:ident => $($variant:ident),+ $(,)?) => {
        plain_variants! { $name => $($variant,)+ .. }
        variants! { $name => $($variant),+ }
    };
}
