//! What we add to rust-hdl, for any design with one clock.
//!
//! [`export`] writes Verilog that computes what the Rust does. The [`prelude`] has what our own
//! blocks are written with.
//!
//! ```
//! use hd667xx_kit::prelude::*;
//!
//! #[macro_rules_derive(Step!)]
//! #[derive(LogicBlock, Default)]
//! struct Counter {
//!     pub clk: Signal<In, Clock>,
//!     pub value: Signal<Out, Word<2>>,
//!     count: DFF<Word<2>>,
//!     _activity: Activity,
//! }
//!
//! impl Logic for Counter {
//!     #[hdl_gen]
//!     fn update(&mut self) {
//!         dff_setup!(self, clk, count);
//!         self.count.d.next = self.count.q.val() + 1;
//!         self.value.next = self.count.q.val();
//!     }
//! }
//!
//! let mut counter = Counter::default();
//! power_up(&mut counter);
//! for _ in 0..5 {
//!     counter.settle();
//!     counter.edge();
//! }
//! assert_eq!(counter.value.val(), 1);
//! assert!(hd667xx_kit::export(&counter, "counter")?.verilog.contains("count <= count + 2'h1;"));
//! # Ok::<(), hd667xx_kit::ExportError>(())
//! ```

mod block_ram;
mod bundle;
mod export;
mod fusesoc;
mod parameter;
mod step;
mod synchronizer;
mod table;
mod word;

pub use export::{ExportError, Exported, export};
#[doc(hidden)]
pub use fusesoc::fusesoc_core;

/// rust-hdl's prelude, and our additions. These follow our own blocks' needs, and may change.
pub mod prelude {
    pub use crate::block_ram::BlockRam;
    pub use crate::parameter::{Parameter, number, several};
    pub use crate::step::{Activity, Stepped, power_up};
    pub use crate::synchronizer::Synchronizer;
    pub use crate::table::Table;
    pub use crate::word::{Word, bit_cast};
    pub use crate::{Step, bundle};
    pub use macro_rules_attribute::macro_rules_derive;
    pub use rust_hdl::prelude::*;
}
