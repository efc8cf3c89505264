//! The drive polarity M.

use crate::registers::{Field, Registers};

#[derive(Clone, Default)]
pub(crate) struct Polarity {
    frame_bit: bool,
    line_bit: bool,
    /// Rows since `line_bit` flipped. It runs on across frames.
    count: u64,
}

impl Polarity {
    /// Starts `rows` rows (at least one), of which `frames` begin a frame.
    pub fn advance(&mut self, registers: &Registers, rows: u64, frames: u64) {
        let nw = u64::from(registers.get(Field::Nw));
        // A count left above a lowered NW ends at the next row.
        let total = self.count.min(nw) + rows;
        self.count = total % (nw + 1);
        self.line_bit ^= (total / (nw + 1)) & 1 != 0;
        self.frame_bit ^= frames & 1 != 0;
    }

    pub fn m(&self, registers: &Registers) -> bool {
        if registers.on(Field::Bc) {
            self.line_bit ^ (registers.on(Field::Eor) && self.frame_bit)
        } else {
            self.frame_bit
        }
    }
}

/// Whether some row is selected more often at one polarity than at the other.
pub(crate) fn leaves_dc(registers: &Registers) -> bool {
    let mut polarity = Polarity::default();
    let mut balance = vec![0; registers.timing().duty as usize];
    // Both bits and the count are back where they began after 2n frames.
    for _ in 0..2 * (registers.get(Field::Nw) + 1) {
        for (row, sum) in balance.iter_mut().enumerate() {
            polarity.advance(registers, 1, u64::from(row == 0));
            *sum += if polarity.m(registers) { 1 } else { -1 };
        }
    }
    balance.iter().any(|&sum| sum != 0)
}
