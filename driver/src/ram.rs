//! Access to RAM. The address is set before every access, so no call depends on an earlier one.

use crate::bus::sealed::Payload;
use crate::bus::{Interface, Readable};
use crate::chip::{Controller, FullBus};
use crate::{Driver, Error, Ram};
use embedded_hal::delay::DelayNs;
use hd667xx_chips::{CLEAR_CLOCKS, opcode};

const FILL_CHUNK: usize = 32;

impl<C: Controller, B: Interface<C>, D: DelayNs> Driver<C, B, D> {
    pub(crate) fn point_at(&mut self, ram: Ram, address: u16) -> Result<(), Error> {
        self.check_awake()?;
        self.instruct(&Self::SPEC.address_bytes(ram, address).ok_or(Error::OutOfRange)?)
    }

    pub(crate) fn write_ram(&mut self, ram: Ram, address: u16, bytes: &[u8]) -> Result<(), Error> {
        self.point_at(ram, address)?;
        self.write_data(bytes)
    }

    pub(crate) fn fill(
        &mut self,
        ram: Ram,
        address: u16,
        length: usize,
        byte: u8,
    ) -> Result<(), Error> {
        self.point_at(ram, address)?;
        let chunk = [byte; FILL_CHUNK];
        (0..length)
            .step_by(FILL_CHUNK)
            .try_for_each(|done| self.write_data(&chunk[..FILL_CHUNK.min(length - done)]))
    }

    pub(crate) fn clear_ddram(&mut self) -> Result<(), Error> {
        self.instruct(&[opcode::CLEAR])?;
        self.wait_clocks(CLEAR_CLOCKS);
        Ok(())
    }

    pub(crate) fn forget_graphics(&mut self) {
        // Version 0 is the blank RAM that start-up leaves.
        self.graphics_version = self.graphics_version.wrapping_add(1).max(1);
    }

    fn write_data(&mut self, bytes: &[u8]) -> Result<(), Error> {
        let nibbles = self.registers.single_nibble_writes();
        self.send(if nibbles { Payload::UpperNibbles } else { Payload::Data }, bytes)
    }
}

impl<C: FullBus, B: Interface<C>, D: DelayNs> Driver<C, B, D> {
    /// Fills `bytes` from `address` on. Every address must exist, so a read cannot cross a gap.
    ///
    /// ```
    /// # use hd667xx_driver::{Driver, Ram, bus::Serial, chip::Hd66726};
    /// # use hd667xx_testbench::hal::{Lcd, Wire};
    /// # let board = Lcd::new(hd667xx_chips::Chip::Hd66726, hd667xx_chips::Bus::Serial)?;
    /// # let bus = Serial { spi: board.spi(), id: false };
    /// # let mut lcd = Driver::start(Hd66726, bus, &mut board.pin(Wire::Reset), board.delay())?;
    /// lcd.print("\nHi")?;
    /// let mut codes = [0; 2];
    /// lcd.read_ram(Ram::Ddram, 0x10, &mut codes)?;
    /// assert_eq!(&codes, b"Hi");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn read_ram(&mut self, ram: Ram, address: u16, bytes: &mut [u8]) -> Result<(), Error>
    where
        B: Readable,
    {
        let map =
            Self::SPEC.ram(ram).filter(|map| map.contains(address)).ok_or(Error::OutOfRange)?;
        Error::OutOfRange.unless(bytes.len() <= usize::from(map.length - address % map.stride))?;
        if bytes.is_empty() {
            return Ok(());
        }
        self.point_at(ram, address)?;
        let timing = self.timing();
        self.bus.read(bytes, &timing, &mut self.delay)?;
        self.show_cursor()
    }
}
