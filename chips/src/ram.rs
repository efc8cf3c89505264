//! The RAMs and their address maps.

use core::fmt;

/// One of a chip's RAMs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Ram {
    /// Character codes, and the HD66704's segments.
    Ddram,
    /// Custom characters and graphics.
    Cgram,
    /// The HD66726's fifth line of graphics.
    Cgram2,
    /// Icons.
    Segram,
}

impl Ram {
    /// Every RAM of the family.
    pub const ALL: [Ram; 4] = [Ram::Ddram, Ram::Cgram, Ram::Cgram2, Ram::Segram];

    /// The name used in scripts.
    pub const fn name(self) -> &'static str {
        match self {
            Ram::Ddram => "ddram",
            Ram::Cgram => "cgram",
            Ram::Cgram2 => "cgram2",
            Ram::Segram => "segram",
        }
    }
}

/// The datasheets' name, in capitals.
impl fmt::Display for Ram {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Ram::Ddram => "DDRAM",
            Ram::Cgram => "CGRAM",
            Ram::Cgram2 => "CGRAM2",
            Ram::Segram => "SEGRAM",
        })
    }
}

/// The addresses of a RAM: `pages` runs of `length` bytes, `stride` apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct RamMap {
    /// Which RAM.
    pub ram: Ram,
    /// How many runs of addresses.
    pub pages: u16,
    /// Bytes in each.
    pub length: u16,
    /// From one run's start to the next one's.
    pub stride: u16,
}

impl RamMap {
    pub(crate) const fn flat(ram: Ram, length: u16) -> Self {
        RamMap { ram, pages: 1, length, stride: length }
    }

    /// Bytes in all.
    pub const fn size(&self) -> usize {
        (self.pages * self.length) as usize
    }

    /// Whether there is a byte at `address`.
    pub const fn contains(&self, address: u16) -> bool {
        address / self.stride < self.pages && address % self.stride < self.length
    }

    /// Every address, in the order that the counter visits them.
    pub fn addresses(self) -> impl DoubleEndedIterator<Item = u16> {
        (0..self.pages * self.stride).filter(move |&address| self.contains(address))
    }
}

/// The address ranges, such as `000-05F, 100-15F`.
impl fmt::Display for RamMap {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        (0..self.pages).try_for_each(|page| {
            let (comma, start) = (if page == 0 { "" } else { ", " }, page * self.stride);
            write!(f, "{comma}{start:03X}-{:03X}", start + self.length - 1)
        })
    }
}
