//! Keeps the changes of some signals, for checks on the waveform.

use super::names::Bits;
use super::units::Span;
use crate::Error;
use crate::sim::running::{Fixture, Running};
use crate::sim::scheduler::Scheduler;
use std::cell::RefCell;
use std::rc::Rc;

struct Tape<const N: usize> {
    signals: [(String, Bits); N],
    last: Option<[u128; N]>,
    changes: Vec<(Span, [u128; N])>,
}

impl<const N: usize> Fixture for Tape<N> {
    fn watches(&self, signals: &mut Vec<usize>) {
        signals.extend(self.signals.iter().map(|(_, bits)| bits.signal));
    }

    fn observe(&mut self, design: &mut Running) -> Result<(), Error> {
        let mut values = [0; N];
        for (value, (name, bits)) in values.iter_mut().zip(&self.signals) {
            let unknown =
                || Error::Failed(format!("`{name}` is being recorded, and has an X or a Z"));
            *value = bits.read(design).ok_or_else(unknown)?;
        }
        if self.last.replace(values) != Some(values) {
            self.changes.push((Span::from_picoseconds(design.now), values));
        }
        Ok(())
    }
}

/// The changes of `N` signals, from [`Dut::record`](super::Dut::record) on.
pub struct Recording<const N: usize> {
    scheduler: Rc<Scheduler>,
    tape: Rc<RefCell<Tape<N>>>,
}

impl<const N: usize> Recording<N> {
    pub(super) fn start(scheduler: &Rc<Scheduler>, signals: [(String, Bits); N]) -> Self {
        let tape = Rc::new(RefCell::new(Tape { signals, last: None, changes: Vec::new() }));
        scheduler.kernel.borrow_mut().attach(tape.clone());
        scheduler.settle();
        Recording { scheduler: scheduler.clone(), tape }
    }

    /// Each time at which any of them changed since the last call, with the values of all from then
    /// on. The very first entry has their values as the recording began.
    pub fn take(&self) -> Vec<(Span, [u128; N])> {
        self.scheduler.settle();
        std::mem::take(&mut self.tape.borrow_mut().changes)
    }
}
