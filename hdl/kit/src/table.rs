//! A datasheet table as a constant.

use crate::parameter::Parameter;
use crate::word::Word;
use rust_hdl::prelude::{Bits, Synth, TypeDescriptor, VCDValue, VerilogLiteral};

/// Sixteen entries of 16 bits. Entry `n` is read with `get_bits(n << 4)`.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Table([u16; 16]);

impl Table {
    /// The table of a function.
    pub fn of(entry: impl Fn(u16) -> u16) -> Parameter<Table> {
        Table(std::array::from_fn(|index| entry(index as u16))).into()
    }

    /// The low `M` bits of the entry that starts at bit `low`.
    pub fn get_bits<const M: usize>(self, low: usize) -> Word<M> {
        u64::from(self.0[low >> 4 & 15]).into()
    }

    fn packed(self) -> Bits<256> {
        (0..256).fold(Bits::default(), |bits, n| {
            bits.replace_bit(n, self.0[n / 16] >> (n % 16) & 1 != 0)
        })
    }
}

impl Synth for Table {
    const BITS: usize = 256;

    fn descriptor() -> TypeDescriptor {
        Bits::<256>::descriptor()
    }

    fn vcd(self) -> VCDValue {
        self.packed().vcd()
    }

    fn verilog(self) -> VerilogLiteral {
        self.packed().verilog()
    }
}
