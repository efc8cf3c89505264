//! The cycles that the 68 and 80 buses share (HD66726 figures 66 and 67).

use super::sealed::{Level, Payload};
use crate::Error;
use embedded_hal::delay::DelayNs;
use embedded_hal::digital::{InputPin, OutputPin};
use hd667xx_chips::{BusTiming, StrobeTiming};

/// The pins that move the bytes of one transfer.
pub(super) struct Cycles<'a, Strobe, Db, Delay> {
    pub strobe: &'a mut Strobe,
    /// The strobe's level during a pulse.
    pub active: bool,
    pub db: &'a mut [Db],
    pub timing: &'a BusTiming,
    pub delay: &'a mut Delay,
}

impl<Strobe: OutputPin, Db: OutputPin, Delay: DelayNs> Cycles<'_, Strobe, Db, Delay> {
    pub fn write(mut self, payload: Payload, bytes: &[u8]) -> Result<(), Error> {
        let four_bit = self.db.len() == 4;
        self.delay.delay_ns(self.timing.select_setup);
        for &byte in bytes {
            if four_bit {
                self.write_cycle(byte >> 4)?;
            }
            if !four_bit || payload != Payload::UpperNibbles {
                self.write_cycle(byte)?;
            }
        }
        Ok(())
    }

    pub fn read(mut self, bytes: &mut [u8]) -> Result<(), Error>
    where
        Db: InputPin,
    {
        self.put(0xFF)?;
        self.delay.delay_ns(self.timing.select_setup);
        // The first read after an address set is a dummy (HD66726 figure 24).
        for byte in [0].iter_mut().chain(bytes) {
            *byte = self.read_cycle()?;
            if self.db.len() == 4 {
                *byte = *byte << 4 | self.read_cycle()?;
            }
        }
        Ok(())
    }

    fn put(&mut self, levels: u8) -> Result<(), Error> {
        self.db.iter_mut().enumerate().try_for_each(|(bit, pin)| pin.drive(levels >> bit & 1 != 0))
    }

    fn write_cycle(&mut self, levels: u8) -> Result<(), Error> {
        self.put(levels)?;
        self.strobe.drive(self.active)?;
        self.delay.delay_ns(self.timing.write.active.max(self.timing.data_setup));
        self.end_pulse(self.timing.write)
    }

    fn read_cycle(&mut self) -> Result<u8, Error>
    where
        Db: InputPin,
    {
        self.strobe.drive(self.active)?;
        self.delay.delay_ns(self.timing.read.active.max(self.timing.read_delay));
        let levels = self.db.iter_mut().rev().try_fold(0, |levels, pin| {
            pin.is_high().map(|high| levels << 1 | u8::from(high)).map_err(Error::pin)
        });
        self.end_pulse(self.timing.read)?;
        levels
    }

    /// The pause is longer than every hold time.
    fn end_pulse(&mut self, strobe: StrobeTiming) -> Result<(), Error> {
        self.strobe.drive(!self.active)?;
        self.delay.delay_ns(strobe.idle.max(strobe.cycle - strobe.active));
        Ok(())
    }
}
