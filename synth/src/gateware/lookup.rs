//! A small table in logic, which takes no block RAM.

use hd667xx_kit::prelude::*;

/// A table of constants.
///
/// # Parameters
///
/// It has words of `W` bits, and `A` bits of index.
#[macro_rules_derive(DocumentedBlock!)]
#[derive(Default)]
pub struct Lookup<const W: usize, const A: usize> {
    pub clock: Signal<In, Clock>,
    pub index: Signal<In, Word<A>>,
    /// The entry there, a clock later.
    pub value: Signal<Out, Word<W>>,
    entries: Vec<Parameter<Word<W>>>,
    entry: DFF<Word<W>>,
}

impl<const W: usize, const A: usize> Lookup<W, A> {
    /// Any further entry is 0.
    pub fn of(entries: impl IntoIterator<Item = u16>) -> Self {
        Self { entries: entries.into_iter().map(number).collect(), ..Default::default() }
    }
}

impl<const W: usize, const A: usize> Logic for Lookup<W, A> {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, entry);
        self.entry.d.next = 0.into();
        for i in 0..self.entries.len() {
            if self.index.val().index() == i {
                self.entry.d.next = self.entries[i].val();
            }
        }
        self.value.next = self.entry.q.val();
    }
}
