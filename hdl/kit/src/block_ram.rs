//! A RAM that fits an FPGA's block RAM with no logic around it.

use crate::word::Word;
use rust_hdl::prelude::*;
use std::ops::{Deref, DerefMut};

/// rust-hdl's `RAM`, except that a read which meets a write of the same word may give anything
/// once it is synthesized. The designs here read such a word again before they use it, or show it
/// for one frame, and so save the logic that yosys would add.
#[derive(Default)]
pub struct BlockRam<D: Synth, const A: usize>(RAM<D, A>);

impl<const N: usize, const A: usize> BlockRam<Word<N>, A> {
    /// One that powers up as zeros. Without contents it is X in Verilog.
    pub fn zeroed() -> Self {
        BlockRam(std::iter::repeat_n(Word::default(), 1 << A).into())
    }
}

impl<D: Synth, const A: usize> Deref for BlockRam<D, A> {
    type Target = RAM<D, A>;

    fn deref(&self) -> &RAM<D, A> {
        &self.0
    }
}

impl<D: Synth, const A: usize> DerefMut for BlockRam<D, A> {
    fn deref_mut(&mut self) -> &mut RAM<D, A> {
        &mut self.0
    }
}

impl<D: Synth, const A: usize> Logic for BlockRam<D, A> {
    fn update(&mut self) {
        self.0.update();
    }

    fn hdl(&self) -> Verilog {
        match self.0.hdl() {
            Verilog::Custom(body) => Verilog::Custom(format!("(* no_rw_check *) {body}")),
            other => other,
        }
    }

    fn timing(&self) -> Vec<TimingInfo> {
        self.0.timing()
    }
}

impl<D: Synth, const A: usize> Block for BlockRam<D, A> {
    fn connect_all(&mut self) {
        self.0.connect_all();
    }

    fn update_all(&mut self) {
        self.0.update_all();
    }

    fn has_changed(&self) -> bool {
        self.0.has_changed()
    }

    fn accept(&self, name: &str, probe: &mut dyn Probe) {
        probe.visit_start_scope(name, self);
        self.read_address.accept("read_address", probe);
        self.read_clock.accept("read_clock", probe);
        self.read_data.accept("read_data", probe);
        self.write_address.accept("write_address", probe);
        self.write_clock.accept("write_clock", probe);
        self.write_data.accept("write_data", probe);
        self.write_enable.accept("write_enable", probe);
        probe.visit_end_scope(name, self);
    }
}
