//! The 80-system bus.

use super::parallel::Cycles;
use super::sealed::{Level, Payload, Read, Write};
use super::{Interface, OptionalPin, Readable};
use crate::Error;
use crate::chip::FullBus;
use embedded_hal::delay::DelayNs;
use embedded_hal::digital::{InputPin, OutputPin};
use hd667xx_chips::{Bus, BusTiming};

/// The 80-system bus, in 4 or 8 bits. The HD66704 lacks it.
#[derive(Debug)]
pub struct I80<Cs, Rs, Wr, Rd, Db, const BITS: usize> {
    /// CS*, or [`Tied`](super::Tied) low.
    pub cs: Cs,
    /// RS.
    pub rs: Rs,
    /// WR*.
    pub wr: Wr,
    /// RD*, or [`Tied`](super::Tied) high.
    pub rd: Rd,
    /// DB0 to DB7, or DB4 to DB7.
    pub db: [Db; BITS],
}

impl<C: FullBus, Cs, Rs, Wr, Rd, Db> Interface<C> for I80<Cs, Rs, Wr, Rd, Db, 8> where Self: Write {}
impl<C: FullBus, Cs, Rs, Wr, Rd, Db> Interface<C> for I80<Cs, Rs, Wr, Rd, Db, 4> where Self: Write {}
impl<Cs, Rs, Wr, Rd, Db, const BITS: usize> Readable for I80<Cs, Rs, Wr, Rd, Db, BITS> where
    Self: Read
{
}

impl<Cs, Rs, Wr, Rd, Db, const BITS: usize> Write for I80<Cs, Rs, Wr, Rd, Db, BITS>
where
    Cs: OptionalPin,
    Rs: OutputPin,
    Wr: OutputPin,
    Rd: OptionalPin,
    Db: OutputPin,
{
    const BUS: Bus = if BITS == 4 { Bus::I80x4 } else { Bus::I80x8 };

    fn rest(&mut self) -> Result<(), Error> {
        self.cs.drive(true)?;
        self.wr.drive(true)?;
        self.rd.drive(true)
    }

    fn write(
        &mut self,
        payload: Payload,
        bytes: &[u8],
        timing: &BusTiming,
        delay: &mut impl DelayNs,
    ) -> Result<(), Error> {
        self.rs.drive(payload != Payload::Instructions)?;
        self.cs.drive(false)?;
        let cycles =
            Cycles { strobe: &mut self.wr, active: false, db: &mut self.db, timing, delay };
        cycles.write(payload, bytes).and(self.cs.drive(true))
    }
}

impl<Cs, Rs, Wr, Rd, Db, const BITS: usize> Read for I80<Cs, Rs, Wr, Rd, Db, BITS>
where
    Cs: OptionalPin,
    Rs: OutputPin,
    Wr: OutputPin,
    Rd: OutputPin,
    Db: OutputPin + InputPin,
{
    fn read(
        &mut self,
        bytes: &mut [u8],
        timing: &BusTiming,
        delay: &mut impl DelayNs,
    ) -> Result<(), Error> {
        self.rs.drive(true)?;
        self.cs.drive(false)?;
        let cycles =
            Cycles { strobe: &mut self.rd, active: false, db: &mut self.db, timing, delay };
        cycles.read(bytes).and(self.cs.drive(true))
    }
}
