//! embedded-hal pins, SPI and delays that are wired to a simulated chip.
//!
//! Hand them to your own driver code, and assert on the glass and the findings.
//!
//! ```
//! use embedded_hal::spi::SpiDevice;
//! use hd667xx_chips::{Bus, Chip};
//! use hd667xx_testbench::Code;
//! use hd667xx_testbench::hal::Lcd;
//!
//! let lcd = Lcd::new(Chip::Hd66726, Bus::Serial)?;
//! let mut spi = lcd.spi();
//! spi.write(b"\x72I")?; // data
//! spi.write(&[0x70, 0x34])?; // display on, but AMP is still 0
//! assert!(lcd.picture()?.is_lit(4, 3));
//! assert!(lcd.findings().iter().any(|finding| finding.code == Code::BlankDisplay));
//! # Ok::<(), hd667xx_testbench::Error>(())
//! ```

mod spi;

pub use spi::{Spi, SpiBus};

use crate::{AnySetup, Design, Error, Finding, HostPins, Rig, Sim};
use embedded_hal::{delay, digital};
use hd667xx_chips::{AnyChip, Bus};
use hd667xx_review::{Options, Origin, Summary};
use hd667xx_waveforms::picture::{Bitmap, Shades};
use hd667xx_waveforms::time::{NS, Time};

/// The time that setting or reading a pin takes, as on a quick microcontroller.
const PIN_TIME: Time = 20 * NS;

/// A simulated chip with its glass, just out of reset and ready.
#[derive(Clone)]
pub struct Lcd {
    rig: Rig,
}

/// One of the chip's pins.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Wire {
    /// RESET*.
    Reset,
    /// CS*.
    Cs,
    /// RS.
    Rs,
    /// E, WR* or SCL.
    EWrScl,
    /// R/W, RD* or SDA. As SDA it is open drain.
    RwRdSda,
    /// One of DB0 to DB7, open drain: set it high to read it.
    Db(u8),
    /// IRQ*, which can only be read.
    Irq,
}

impl Lcd {
    /// The chip with ID 0 and its nominal oscillator. It runs on the `rtl` engine, or on the
    /// reference model if the feature `rtl` is off.
    pub fn new(chip: impl Into<AnyChip>, bus: Bus) -> Result<Self, Error> {
        let chip = chip.into();
        #[cfg(feature = "rtl")]
        let design = Design::rtl(chip);
        #[cfg(not(feature = "rtl"))]
        let design = Design::model(chip);
        Self::with(&design, AnySetup::new(chip, bus), &Options::default())
    }

    /// The chip on any engine. The files that `options` names are written by [`Lcd::finish`].
    pub fn with(
        design: &Design,
        setup: impl Into<AnySetup>,
        options: &Options,
    ) -> Result<Self, Error> {
        let setup = setup.into();
        let (setup, mut options) = (options.conditions.typical(setup), options.clone());
        options.internals = None;
        let rig = Rig::new(Origin::Firmware, design, setup, &options)?;
        rig.host().sim().run(rig.host().reset_under(&options.conditions))?;
        Ok(Lcd { rig })
    }

    /// The simulation, for its time, its pins and its keys.
    pub fn sim(&self) -> &Sim {
        self.rig.host().sim()
    }

    /// An SPI device in mode 3 at the datasheet's top speed, with CS* and one data wire.
    pub fn spi(&self) -> Spi {
        Spi(self.rig.clone())
    }

    /// An SPI bus in mode 3 at `hertz`, without CS*. Drive that with [`Wire::Cs`], or hand both to a
    /// device of embedded-hal-bus.
    pub fn spi_bus(&self, hertz: u32) -> SpiBus {
        SpiBus::new(&self.rig, hertz)
    }

    /// A pin of the microcontroller that is wired to `wire`.
    pub fn pin(&self, wire: Wire) -> Pin {
        Pin(self.sim().clone(), wire)
    }

    /// A delay that moves simulated time.
    pub fn delay(&self) -> Delay {
        Delay(self.sim().clone())
    }

    /// Lets `frames` frames pass, and returns the glass as it then looks, gray levels included.
    pub fn watch(&self, frames: u64) -> Result<Shades, Error> {
        self.rig.play((frames > 0).then(|| self.rig.frames(frames)).as_slice(), 0, &mut ())?;
        Ok(self.rig.recorder().glass().still())
    }

    /// Lets two frames pass, and returns the dots that the last complete one lit.
    pub fn picture(&self) -> Result<Bitmap, Error> {
        self.watch(2)?;
        Ok(self.rig.recorder().glass().bitmap())
    }

    /// The findings and hints, if the traffic were to end now.
    pub fn findings(&self) -> Vec<Finding> {
        self.rig.recorder().verdict(self.sim().now()).findings
    }

    /// Lets two frames pass, and writes the pictures, the waveform and the review page.
    pub fn finish(self) -> Result<Summary, Error> {
        self.watch(2)?;
        self.rig.finish()
    }
}

/// See [`Lcd::pin`].
pub struct Pin(Sim, Wire);

impl digital::ErrorType for Pin {
    type Error = Error;
}

impl Pin {
    fn set(&self, pins: &mut HostPins, high: bool) {
        let setup = self.0.any_setup();
        match self.1 {
            Wire::Reset => pins.reset_n = high,
            Wire::Cs | Wire::Rs if setup.chip.spec().rs_is_cs => {
                (pins.cs_n, pins.rs) = (high, high)
            }
            Wire::Cs => pins.cs_n = high,
            Wire::Rs => pins.rs = high,
            Wire::EWrScl => pins.e_wr_scl = high,
            Wire::RwRdSda => {
                pins.rw_rd_sda = Some(high).filter(|&high| !high || setup.bus != Bus::Serial)
            }
            Wire::Db(bit) => {
                let levels =
                    pins.db.unwrap_or(0xFF) & !(1 << (bit & 7)) | u8::from(high) << (bit & 7);
                pins.db = Some(levels).filter(|&levels| levels != 0xFF);
            }
            Wire::Irq => {}
        }
    }

    fn drive(&self, high: bool) -> Result<(), Error> {
        self.0.drive(|pins| self.set(pins, high));
        self.0.run(self.0.wait(PIN_TIME))
    }
}

impl digital::OutputPin for Pin {
    fn set_low(&mut self) -> Result<(), Error> {
        self.drive(false)
    }

    fn set_high(&mut self) -> Result<(), Error> {
        self.drive(true)
    }
}

impl digital::StatefulOutputPin for Pin {
    /// What this side drives, whatever the chip does to the wire.
    fn is_set_high(&mut self) -> Result<bool, Error> {
        let pins = self.0.pins().host;
        Ok(match self.1 {
            Wire::Reset => pins.reset_n,
            Wire::Rs if !self.0.any_setup().chip.spec().rs_is_cs => pins.rs,
            Wire::Cs | Wire::Rs => pins.cs_n,
            Wire::EWrScl => pins.e_wr_scl,
            Wire::RwRdSda => pins.rw_rd_sda != Some(false),
            Wire::Db(bit) => pins.db.unwrap_or(0xFF) >> (bit & 7) & 1 != 0,
            Wire::Irq => true,
        })
    }

    fn is_set_low(&mut self) -> Result<bool, Error> {
        self.is_set_high().map(|high| !high)
    }
}

impl digital::InputPin for Pin {
    fn is_high(&mut self) -> Result<bool, Error> {
        let pins = self.0.pins();
        self.0.run(self.0.wait(PIN_TIME))?;
        let wires = pins.inputs.wires;
        Ok(match self.1 {
            Wire::Reset => wires.reset_n,
            Wire::Cs => wires.cs_n,
            Wire::Rs => wires.rs,
            Wire::EWrScl => wires.e_wr_scl,
            Wire::RwRdSda => wires.rw_rd_sda,
            Wire::Db(bit) => wires.db >> (bit & 7) & 1 != 0,
            Wire::Irq => pins.outputs.irq_n,
        })
    }

    fn is_low(&mut self) -> Result<bool, Error> {
        self.is_high().map(|high| !high)
    }
}

/// See [`Lcd::delay`].
pub struct Delay(Sim);

impl delay::DelayNs for Delay {
    /// # Panics
    ///
    /// If the engine fails, which the trait has no way to report.
    fn delay_ns(&mut self, nanoseconds: u32) {
        self.0
            .run(self.0.wait(Time::from(nanoseconds) * NS))
            .expect("the engine failed during a delay");
    }
}
