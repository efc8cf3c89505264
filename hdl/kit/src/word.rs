//! A bit vector that simulates quickly.

use rust_hdl::prelude::{Bits, Synth, ToBits, TypeDescriptor, VCDValue, VerilogLiteral};
use std::{cmp::Ordering, ops};

/// Up to 32 bits, with the methods of rust-hdl's `Bits` and the same Verilog.
///
/// `Bits` allocates a big integer for every shift and slice, which would take most of a
/// simulation's time.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd)]
pub struct Word<const N: usize>(u32);

impl<const N: usize> Word<N> {
    const MASK: u32 = u32::MAX >> (32 - N);

    const fn wrapping(value: u32) -> Self {
        Word(value & Self::MASK)
    }

    /// Whether any bit is set.
    pub fn any(self) -> bool {
        self.0 != 0
    }

    /// Whether all bits are set.
    pub fn all(self) -> bool {
        self.0 == Self::MASK
    }

    /// The value, to index or to match with.
    pub fn index(self) -> usize {
        self.0 as usize
    }

    /// One bit.
    pub fn get_bit(self, index: usize) -> bool {
        self.0 >> index & 1 != 0
    }

    /// `M` bits, from bit `low` up.
    pub fn get_bits<const M: usize>(self, low: usize) -> Word<M> {
        Word::wrapping(self.0 >> low)
    }

    /// A copy with one bit changed.
    pub fn replace_bit(self, index: usize, bit: bool) -> Self {
        Word::wrapping(self.0 & !(1 << index) | u32::from(bit) << index)
    }

    /// The same bits as rust-hdl's type, for ports and RAM addresses.
    pub fn to_bits(self) -> Bits<N> {
        self.0.to_bits()
    }
}

/// Pads with zeros or cuts. rust-hdl's macro knows the function by this name.
pub fn bit_cast<const M: usize, const N: usize>(word: Word<N>) -> Word<M> {
    Word::wrapping(word.0)
}

impl<const N: usize> From<u64> for Word<N> {
    fn from(value: u64) -> Self {
        assert!(value <= u64::from(Self::MASK), "{value} does not fit {N} bits");
        Word(value as u32)
    }
}

impl<const N: usize> From<Bits<N>> for Word<N> {
    fn from(bits: Bits<N>) -> Self {
        Word(bits.index() as u32)
    }
}

impl<const N: usize> Synth for Word<N> {
    const BITS: usize = N;

    fn descriptor() -> TypeDescriptor {
        Bits::<N>::descriptor()
    }

    fn vcd(self) -> VCDValue {
        self.to_bits().vcd()
    }

    fn verilog(self) -> VerilogLiteral {
        self.to_bits().verilog()
    }
}

macro_rules! operators {
    ($($trait:ident $method:ident $wrapping:path;)*) => {$(
        impl<const N: usize> ops::$trait for Word<N> {
            type Output = Self;
            fn $method(self, other: Self) -> Self {
                Word::wrapping($wrapping(self.0, other.0))
            }
        }

        impl<const N: usize> ops::$trait<u64> for Word<N> {
            type Output = Self;
            fn $method(self, literal: u64) -> Self {
                Word::wrapping($wrapping(self.0, literal as u32))
            }
        }
    )*};
}

operators! {
    Add add u32::wrapping_add;
    Sub sub u32::wrapping_sub;
    BitAnd bitand ops::BitAnd::bitand;
    BitOr bitor ops::BitOr::bitor;
    BitXor bitxor ops::BitXor::bitxor;
    Shl shl u32::unbounded_shl;
    Shr shr u32::unbounded_shr;
}

impl<const N: usize> ops::Not for Word<N> {
    type Output = Self;
    fn not(self) -> Self {
        Word::wrapping(!self.0)
    }
}

impl<const N: usize> PartialEq<u64> for Word<N> {
    fn eq(&self, literal: &u64) -> bool {
        u64::from(self.0) == *literal
    }
}

impl<const N: usize> PartialOrd<u64> for Word<N> {
    fn partial_cmp(&self, literal: &u64) -> Option<Ordering> {
        u64::from(self.0).partial_cmp(literal)
    }
}

impl From<Word<1>> for bool {
    fn from(word: Word<1>) -> Self {
        word.any()
    }
}
