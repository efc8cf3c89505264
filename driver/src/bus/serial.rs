//! The clock-synchronised serial bus (HD66726 figures 25 and 29).

use super::sealed::{Payload, Read, Write};
use super::{Interface, Readable};
use crate::Error;
use crate::chip::Controller;
use embedded_hal::delay::DelayNs;
use embedded_hal::spi::{Operation, SpiDevice};
use hd667xx_chips::{Bus, BusTiming, start_byte};

/// The serial bus, which every chip has.
///
/// Use SPI mode 3, most significant bit first, at up to 5 MHz, or 2 MHz if you read RAM or keys.
/// Below 2.7 V those are 2 MHz and 1 MHz. CS* must stay low for 200 ns after SCL's last rise, so
/// unless the device waits there, stay at or below 2.5 MHz.
///
/// There is one data wire: to read, join SDA to MISO directly and to MOSI through a resistor.
#[derive(Debug)]
pub struct Serial<S> {
    /// SCL, SDA and CS*.
    pub spi: S,
    /// Whether the chip's ID pin is high.
    pub id: bool,
}

impl<C: Controller, S: SpiDevice> Interface<C> for Serial<S> {}
impl<S: SpiDevice> Readable for Serial<S> {}

impl<S: SpiDevice> Serial<S> {
    pub(crate) fn read_keys(&mut self) -> Result<[u8; 4], Error> {
        let mut keys = [0; 4];
        let start = [start_byte(self.id, false, true)];
        let mut operations = [Operation::Write(&start), Operation::Read(&mut keys)];
        self.spi.transaction(&mut operations).map_err(Error::spi)?;
        Ok(keys)
    }
}

impl<S: SpiDevice> Write for Serial<S> {
    const BUS: Bus = Bus::Serial;

    fn rest(&mut self) -> Result<(), Error> {
        Ok(())
    }

    fn write(
        &mut self,
        payload: Payload,
        bytes: &[u8],
        _: &BusTiming,
        _: &mut impl DelayNs,
    ) -> Result<(), Error> {
        let start = [start_byte(self.id, payload != Payload::Instructions, false)];
        let mut operations = [Operation::Write(&start), Operation::Write(bytes)];
        self.spi.transaction(&mut operations).map_err(Error::spi)
    }
}

impl<S: SpiDevice> Read for Serial<S> {
    fn read(&mut self, bytes: &mut [u8], _: &BusTiming, _: &mut impl DelayNs) -> Result<(), Error> {
        let (start, mut dummies) = ([start_byte(self.id, true, true)], [0; 2]);
        let mut operations =
            [Operation::Write(&start), Operation::Read(&mut dummies), Operation::Read(bytes)];
        self.spi.transaction(&mut operations).map_err(Error::spi)
    }
}
