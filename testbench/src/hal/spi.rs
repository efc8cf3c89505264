//! SPI as embedded-hal has it: a device with its own CS*, and a bare bus.

use crate::{Error, Host, Pace, Pins};
use embedded_hal::spi::{self, Operation};
use hd667xx_chips::{Bus, StrobeTiming};
use hd667xx_waveforms::time::{NS, Time};
use std::cell::Cell;
use std::rc::Rc;

/// Whether the open transfer's start byte has asked for a read, once that has been sent.
type Reading = Cell<Option<bool>>;

fn need_serial(host: &Host) -> Result<(), Error> {
    match host.sim().setup().bus {
        Bus::Serial => Ok(()),
        bus => {
            Err(Error::Failed(format!("SPI needs the serial bus, and the chip is wired for {bus}")))
        }
    }
}

async fn operate(host: &Host, reading: &Reading, operation: &mut Operation<'_, u8>) {
    let (written, read): (Vec<u8>, &mut [u8]) = match operation {
        Operation::Write(written) => (written.to_vec(), &mut []),
        Operation::Read(read) => (Vec::new(), read),
        Operation::Transfer(read, written) => (written.to_vec(), read),
        Operation::TransferInPlace(both) => (both.to_vec(), both),
        Operation::DelayNs(time) => return host.sim().wait(Time::from(*time) * NS).await,
    };
    for index in 0..written.len().max(read.len()) {
        // As through a resistor from MOSI: once a start byte has asked for a read, the chip wins.
        let byte = match written.get(index).filter(|_| reading.get() != Some(true)) {
            Some(&byte) => {
                host.shift_out(byte).await;
                reading.set(reading.get().or(Some(byte & 1 != 0)));
                byte
            }
            None => host.shift_in().await,
        };
        read.get_mut(index).into_iter().for_each(|slot| *slot = byte);
    }
}

/// See [`Lcd::spi`](super::Lcd::spi).
pub struct Spi(pub(super) Host);

impl spi::ErrorType for Spi {
    type Error = Error;
}

impl spi::SpiDevice for Spi {
    fn transaction(&mut self, operations: &mut [Operation<'_, u8>]) -> Result<(), Error> {
        let (host, reading) = (&self.0, Reading::default());
        need_serial(host)?;
        host.sim().run(async {
            host.open().await;
            for operation in operations {
                operate(host, &reading, operation).await;
            }
            host.close().await;
        })
    }
}

/// See [`Lcd::spi_bus`](super::Lcd::spi_bus).
pub struct SpiBus {
    host: Host,
    reading: Rc<Reading>,
}

impl SpiBus {
    pub(super) fn new(host: Host, hertz: u32) -> Self {
        let half = 500_000_000u32.div_ceil(hertz.max(1));
        let clock = StrobeTiming { cycle: 2 * half, active: half, idle: half };
        let mut pace = Pace::fastest(&host.sim().setup());
        // It reads SDA as SCL rises.
        (pace.timing.write, pace.timing.read, pace.timing.read_delay) = (clock, clock, half);
        host.set_pace(pace);
        let reading = Rc::new(Reading::default());
        let of_monitor = Rc::clone(&reading);
        let mut was_high = true;
        host.sim().watch(move |_: Time, pins: &Pins| {
            if std::mem::replace(&mut was_high, pins.host.cs_n) != pins.host.cs_n {
                of_monitor.set(None);
            }
        });
        SpiBus { host, reading }
    }

    fn run(&mut self, mut operation: Operation<'_, u8>) -> Result<(), Error> {
        need_serial(&self.host)?;
        self.host.sim().run(operate(&self.host, &self.reading, &mut operation))
    }
}

impl spi::ErrorType for SpiBus {
    type Error = Error;
}

impl spi::SpiBus for SpiBus {
    fn read(&mut self, words: &mut [u8]) -> Result<(), Error> {
        self.run(Operation::Read(words))
    }

    fn write(&mut self, words: &[u8]) -> Result<(), Error> {
        self.run(Operation::Write(words))
    }

    fn transfer(&mut self, read: &mut [u8], write: &[u8]) -> Result<(), Error> {
        self.run(Operation::Transfer(read, write))
    }

    fn transfer_in_place(&mut self, words: &mut [u8]) -> Result<(), Error> {
        self.run(Operation::TransferInPlace(words))
    }

    fn flush(&mut self) -> Result<(), Error> {
        Ok(())
    }
}
