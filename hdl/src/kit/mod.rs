//! What every block is written with. Shared with the board tops; no stable interface.

mod block_ram;
mod parameter;
mod step;
mod synchronizer;
mod table;
mod word;

pub use crate::Step;
pub use block_ram::BlockRam;
pub use hd667xx_chips::Chip;
pub use macro_rules_attribute::macro_rules_derive;
pub use parameter::Parameter;
pub use rust_hdl::prelude::*;
pub use step::{Activity, Stepped, power_up};
pub use synchronizer::Synchronizer;
pub use table::Table;
pub use word::{Word, bit_cast};

/// A parameter that is a number.
pub fn number<const N: usize>(value: impl num_traits::AsPrimitive<u64>) -> Parameter<Word<N>> {
    Word::from(value.as_()).into()
}

/// A list of signals, registers or blocks.
pub fn several<T: Default>(count: usize) -> Vec<T> {
    std::iter::repeat_with(T::default).take(count).collect()
}
