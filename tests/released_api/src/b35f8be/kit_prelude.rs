//! The prelude of `hd667xx-kit`.

use crate::shapes::Auto;
use hd667xx_kit::prelude::*;
use hd667xx_kit::prelude::{
    BlockRam, DocumentedBlock, Logic, Parameter, Probe, Synchronizer, Table, Word, bit_cast, bits,
    bundle, clock, macro_rules_derive, number, several,
};
use num_traits::AsPrimitive;
use std::fmt::Debug;
use std::ops::{Add, BitAnd, BitOr, BitXor, Deref, DerefMut, Not, Shl, Shr, Sub};

same!(dyn Logic, dyn rust_hdl::prelude::Logic);
same!(dyn Probe, dyn rust_hdl::prelude::Probe);
same!(Signal<In, Bits<4>>, rust_hdl::prelude::Signal<In, rust_hdl::prelude::Bits<4>>);
functions! { bits::<4>: fn(u64) -> Bits<4>; }
fn call_bit_cast<const M: usize, const N: usize>(word: Word<N>) -> Word<M> {
    bit_cast::<M, N>(word)
}
fn call_number<const N: usize>(value: impl AsPrimitive<u64>) -> Parameter<Word<N>> {
    number::<N>(value)
}
fn call_several<T: Default>(count: usize) -> Vec<T> {
    several::<T>(count)
}

implements!(BlockRam<Word<8>, 4>: Auto);
fn block_ram<D: Synth, const A: usize>() {
    fn check<T: Default + Deref<Target = R> + DerefMut + Logic + Block, R>() {}
    check::<BlockRam<D, A>, RAM<D, A>>();
}
fn block_ram_zeroed<const N: usize, const A: usize>() -> BlockRam<Word<N>, A> {
    BlockRam::zeroed()
}

implements!(Parameter<bool>: Auto);
fn parameter<T: Synth>() {
    let _: fn(&Parameter<T>) -> T = Parameter::val;
    let _: fn(T) -> Parameter<T> = From::from;
    is_block::<Parameter<T>>();
}

type WordSynchronizer = Synchronizer<Word<4>>;
fields! { WordSynchronizer =>
    clock: Signal<In, Clock>, pin: Signal<In, Word<4>>, now: Signal<Out, Word<4>>,
    earlier: Signal<Out, Word<4>>, steady: Signal<Out, bool>,
}
implements!(WordSynchronizer: Auto);
fn synchronizer<T: Synth>() {
    is_block::<Synchronizer<T>>();
}

fn is_block<T: Default + Logic + Block>() {}

implements!(Table: Clone, Copy, Debug, Default, PartialEq, Synth, Auto);
fn table_of(entry: impl Fn(u16) -> u16) -> Parameter<Table> {
    Table::of(entry)
}
fn table_get_bits<const M: usize>(it: Table, low: usize) -> Word<M> {
    Table::get_bits::<M>(it, low)
}

implements!(bool: From<Word<1>>);
fn word<const N: usize>() {
    fn plain<T: Copy + Debug + Default + Eq + PartialOrd + Synth + Not<Output = T> + Auto>() {}
    fn with<T, U>()
    where
        T: Add<U, Output = T> + Sub<U, Output = T> + Shl<U, Output = T> + Shr<U, Output = T>,
        T: BitAnd<U, Output = T> + BitOr<U, Output = T> + BitXor<U, Output = T>,
        T: PartialOrd<U> + From<U>,
    {
    }
    plain::<Word<N>>();
    with::<Word<N>, Word<N>>();
    with::<Word<N>, u64>();
    let _: fn(Bits<N>) -> Word<N> = From::from;
    let _: fn(Word<N>) -> bool = Word::any;
    let _: fn(Word<N>) -> bool = Word::all;
    let _: fn(Word<N>) -> usize = Word::index;
    let _: fn(Word<N>, usize) -> bool = Word::get_bit;
    let _: fn(Word<N>, usize, bool) -> Word<N> = Word::replace_bit;
    let _: fn(Word<N>) -> Bits<N> = Word::to_bits;
}
fn word_get_bits<const N: usize, const M: usize>(it: Word<N>, low: usize) -> Word<M> {
    Word::get_bits::<M>(it, low)
}

bundle! {
    struct Sample {
        level: bool,
    }
}

/// A block that is written with the prelude alone.
#[macro_rules_derive(DocumentedBlock!)]
#[derive(Default)]
struct Sampler<T: Synth> {
    pub clock: Signal<In, Clock>,
    pub pin: Signal<In, T>,
    pub steady: Sample<Out>,
    synchronizer: Synchronizer<T>,
}

impl<T: Synth> Logic for Sampler<T> {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, synchronizer);
        self.synchronizer.pin.next = self.pin.val();
        self.steady.level.next = self.synchronizer.steady.val();
    }
}

#[test]
fn words_wrap_and_blocks_are_exported() {
    assert_eq!((Word::<4>::from(15) + 2).index(), 1);
    assert_eq!(Table::of(|entry| entry * 3).val().get_bits::<8>(5 << 4).index(), 15);
    assert!(hd667xx_kit::export(&Sampler::<Word<2>>::default(), "sampler").is_ok());
}
