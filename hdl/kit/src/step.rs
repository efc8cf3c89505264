//! Steps rust-hdl logic a clock at a time.
//!
//! rust-hdl's own scheduler calls every `update` about ten times a clock, until nothing moves.
//! This one calls the same functions at most twice, and not at all in a block whose inputs and
//! registers stand still. That is exact for one clock domain in which no block's output depends
//! on its input within the same clock. A test holds it to rust-hdl's scheduler.

use crate::parameter::Parameter;
use rust_hdl::prelude::*;

/// A block or a part of one that can be stepped. Derive it with `#[macro_rules_derive(Step!)]`.
pub trait Stepped {
    /// For an input: takes what the parent drove, and says whether it is new.
    #[inline(always)]
    fn take_input(&mut self) -> bool {
        false
    }

    /// Works out what every register will take at the next edge.
    #[inline(always)]
    fn settle(&mut self) {}

    /// The rising edge. Says whether any register changed.
    #[inline(always)]
    fn edge(&mut self) -> bool {
        false
    }
}

/// Gives a new design's outputs their power-up values. Call it once, before the first step.
pub fn power_up(design: &mut impl Block) {
    assert!(simulate(design, 100), "the design has a combinational loop");
}

/// Whether a block needs evaluating. Every stepped block has one, named `_activity`.
#[derive(Default)]
pub struct Activity {
    /// The last edge changed no register.
    pub resting: bool,
    /// Nor has an input changed since, so the next edge will change none.
    pub skipped: bool,
}

impl Stepped for Activity {}
impl<T: Synth> Stepped for Parameter<T> {}
impl<T: Synth> Stepped for Signal<Out, T> {}
impl<T: Synth> Stepped for Signal<Local, T> {}

impl<T: Synth> Stepped for Signal<In, T> {
    #[inline(always)]
    fn take_input(&mut self) -> bool {
        let new = self.next != self.val();
        if new {
            self.update_all();
        }
        new
    }
}

impl<T: Synth> Stepped for DFF<T> {
    #[inline(always)]
    fn edge(&mut self) -> bool {
        let changed = self.q.next != self.d.next;
        self.q.next = self.d.next;
        changed
    }
}

impl<T: Stepped> Stepped for Vec<T> {
    fn edge(&mut self) -> bool {
        self.iter_mut().fold(false, |changed, part| part.edge() | changed)
    }
}

/// Makes the next `update` see a rising edge, and leaves the clock high: a memory whose clock is
/// low has never been read.
fn raise(clock: &mut Signal<In, Clock>) {
    for clk in [false, true] {
        clock.next = Clock { clk };
        clock.update_all();
    }
}

impl<D: Synth, const N: usize> Stepped for RAM<D, N> {
    fn edge(&mut self) -> bool {
        let moved = self.read_address.take_input() | self.write_enable.take_input();
        let writing = self.write_enable.val();
        if !moved && !writing && self.read_clock.val().clk {
            return false;
        }
        self.write_address.take_input();
        self.write_data.take_input();
        raise(&mut self.read_clock);
        raise(&mut self.write_clock);
        self.update();
        true
    }
}

impl<D: Synth, const N: usize> Stepped for SyncROM<D, N> {
    fn edge(&mut self) -> bool {
        if !self.address.take_input() && self.clock.val().clk {
            return false;
        }
        raise(&mut self.clock);
        self.update();
        true
    }
}

/// Implements [`Stepped`] for a block.
#[doc(hidden)]
#[macro_export]
macro_rules! Step {
    ($(#[$_:meta])* $visibility:vis struct $name:ident $(<$(const $size:ident: usize),*>)? { $($body:tt)* }) => {
        $crate::Step!(@for [$($(const $size: usize),*)?] $name [$($($size),*)?] $($body)*);
    };
    ($(#[$_:meta])* $visibility:vis struct $name:ident<$value:ident: Synth> { $($body:tt)* }) => {
        $crate::Step!(@for [$value: Synth] $name [$value] $($body)*);
    };
    (
        @for [$($parameters:tt)*] $name:ident [$($arguments:tt)*]
        $($(#[$_:meta])* $visibility:vis $field:ident: $type:ty,)*
    ) => {
        impl<$($parameters)*> $crate::prelude::Stepped for $name<$($arguments)*> {
            #[inline]
            fn settle(&mut self) {
                let poked = $(self.$field.take_input())|*;
                self._activity.skipped = self._activity.resting && !poked;
                if !self._activity.skipped {
                    self.update();
                    $(self.$field.settle();)*
                }
            }

            #[inline]
            fn edge(&mut self) -> bool {
                if self._activity.skipped {
                    return false;
                }
                let changed = $(self.$field.edge())|*;
                if changed {
                    self.update();
                }
                self._activity.resting = !changed;
                changed
            }
        }
    };
}
