//! A block's build-time parameter.

use crate::word::Word;
use rust_hdl::prelude::*;

/// rust-hdl's `Constant` with a default, so that a constructor names only its parameters.
pub struct Parameter<T: Synth>(Constant<T>);

impl<T: Synth> Parameter<T> {
    /// The value.
    #[inline(always)]
    pub fn val(&self) -> T {
        self.0.val()
    }
}

impl<T: Synth> From<T> for Parameter<T> {
    fn from(value: T) -> Self {
        Parameter(Constant::new(value))
    }
}

impl<T: Synth> Default for Parameter<T> {
    fn default() -> Self {
        T::default().into()
    }
}

impl<T: Synth> Logic for Parameter<T> {
    fn update(&mut self) {}
}

impl<T: Synth> Block for Parameter<T> {
    fn connect_all(&mut self) {}

    fn update_all(&mut self) {}

    fn has_changed(&self) -> bool {
        false
    }

    fn accept(&self, name: &str, probe: &mut dyn Probe) {
        self.0.accept(name, probe);
    }
}

/// A parameter that is a number.
pub fn number<const N: usize>(value: impl num_traits::AsPrimitive<u64>) -> Parameter<Word<N>> {
    Word::from(value.as_()).into()
}

/// A list of signals, registers or blocks.
pub fn several<T: Default>(count: usize) -> Vec<T> {
    std::iter::repeat_with(T::default).take(count).collect()
}
