//! The 68-system bus.

use super::parallel::Cycles;
use super::sealed::{Level, Payload, Read, Write};
use super::{Interface, OptionalPin, Readable, Tied};
use crate::Error;
use crate::chip::{FullBus, Hd66704};
use embedded_hal::delay::DelayNs;
use embedded_hal::digital::{InputPin, OutputPin};
use hd667xx_chips::{Bus, BusTiming};

/// The 68-system bus, in 4 or 8 bits. The HD66704 has it in 4 bits, with `cs` and `rw` [`Tied`].
#[derive(Debug)]
pub struct M68<Cs, Rs, E, Rw, Db, const BITS: usize> {
    /// CS*, or [`Tied`] low.
    pub cs: Cs,
    /// RS; on the HD66704, RS/CS*.
    pub rs: Rs,
    /// E.
    pub e: E,
    /// R/W, or [`Tied`] low.
    pub rw: Rw,
    /// DB0 to DB7, or DB4 to DB7; on the HD66704, DB0 to DB3.
    pub db: [Db; BITS],
}

impl<C: FullBus, Cs, Rs, E, Rw, Db> Interface<C> for M68<Cs, Rs, E, Rw, Db, 8> where Self: Write {}
impl<C: FullBus, Cs, Rs, E, Rw, Db> Interface<C> for M68<Cs, Rs, E, Rw, Db, 4> where Self: Write {}
impl<Rs, E, Db> Interface<Hd66704> for M68<Tied, Rs, E, Tied, Db, 4> where Self: Write {}
impl<Cs, Rs, E, Rw, Db, const BITS: usize> Readable for M68<Cs, Rs, E, Rw, Db, BITS> where Self: Read
{}

impl<Cs, Rs, E, Rw, Db, const BITS: usize> Write for M68<Cs, Rs, E, Rw, Db, BITS>
where
    Cs: OptionalPin,
    Rs: OutputPin,
    E: OutputPin,
    Rw: OptionalPin,
    Db: OutputPin,
{
    const BUS: Bus = if BITS == 4 { Bus::M68x4 } else { Bus::M68x8 };

    fn rest(&mut self) -> Result<(), Error> {
        self.cs.drive(true)?;
        self.e.drive(false)
    }

    fn write(
        &mut self,
        payload: Payload,
        bytes: &[u8],
        timing: &BusTiming,
        delay: &mut impl DelayNs,
    ) -> Result<(), Error> {
        self.rs.drive(payload != Payload::Instructions)?;
        self.rw.drive(false)?;
        self.cs.drive(false)?;
        let cycles = Cycles { strobe: &mut self.e, active: true, db: &mut self.db, timing, delay };
        cycles.write(payload, bytes).and(self.cs.drive(true))
    }
}

impl<Cs, Rs, E, Rw, Db, const BITS: usize> Read for M68<Cs, Rs, E, Rw, Db, BITS>
where
    Cs: OptionalPin,
    Rs: OutputPin,
    E: OutputPin,
    Rw: OutputPin,
    Db: OutputPin + InputPin,
{
    fn read(
        &mut self,
        bytes: &mut [u8],
        timing: &BusTiming,
        delay: &mut impl DelayNs,
    ) -> Result<(), Error> {
        self.rs.drive(true)?;
        self.rw.drive(true)?;
        self.cs.drive(false)?;
        let cycles = Cycles { strobe: &mut self.e, active: true, db: &mut self.db, timing, delay };
        cycles.read(bytes).and(self.cs.drive(true))
    }
}
