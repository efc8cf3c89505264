//! Key scan, which the chips offer only on the serial bus.

use crate::bus::Serial;
use crate::chip::Keys;
use crate::{Driver, Error};
use embedded_hal::delay::DelayNs;
use embedded_hal::spi::SpiDevice;
use hd667xx_chips::{Field, opcode};

/// By KF (HD66726 table 33).
const SCAN_CLOCKS: [u16; 4] = [32, 64, 128, 256];

/// The scan registers: bit `k` of byte `s` is the key between KSTs and KINk.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct PressedKeys(pub [u8; 4]);

impl PressedKeys {
    /// Whether the key between KST`strobe` and KIN`input` is down.
    pub fn contains(self, strobe: u8, input: u8) -> bool {
        input < 8 && self.0.get(usize::from(strobe)).is_some_and(|keys| keys >> input & 1 != 0)
    }
}

impl<C: Keys, S: SpiDevice, D: DelayNs> Driver<C, Serial<S>, D> {
    /// The keys that the last scan found, in sleep too. They are not debounced: the datasheets
    /// advise reading until two or three scans agree.
    ///
    /// ```
    /// # use hd667xx_driver::{Driver, bus::Serial, chip::Hd66726};
    /// # use hd667xx_testbench::hal::{Lcd, Wire};
    /// # let board = Lcd::new(hd667xx_chips::Chip::Hd66726, hd667xx_chips::Bus::Serial)?;
    /// # let bus = Serial { spi: board.spi(), id: false };
    /// # board.sim().press([0, 0, 0x20, 0]);
    /// # let mut lcd = Driver::start(Hd66726, bus, &mut board.pin(Wire::Reset), board.delay())?;
    /// assert!(lcd.read_keys()?.contains(2, 5));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// A parallel bus takes the key pins, so this does not compile:
    ///
    /// ```compile_fail,E0599
    /// # use embedded_hal::{delay::DelayNs, digital::OutputPin};
    /// # use hd667xx_driver::{Driver, bus::M68, chip::Hd66726};
    /// fn poll<P: OutputPin>(lcd: &mut Driver<Hd66726, M68<P, P, P, P, P, 8>, impl DelayNs>) {
    ///     lcd.read_keys();
    /// }
    /// ```
    pub fn read_keys(&mut self) -> Result<PressedKeys, Error> {
        Error::Asleep.unless(!self.registers.is_set(Field::Stb))?;
        if Self::SPEC.limits.nop_before_keys {
            self.instruct(&[opcode::NOP])?;
        }
        self.bus.read_keys().map(PressedKeys)
    }

    /// Makes IRQ* low while a key is down. In standby that is any key on KST0, or any key at all
    /// while the RS pin is high.
    pub fn set_key_interrupt(&mut self, enabled: bool) -> Result<(), Error> {
        self.set(&[(Field::Ire, enabled.into())])
    }

    /// Scans all keys once in 32 (as after start-up), 64, 128 or 256 oscillator clocks.
    pub fn set_key_period(&mut self, clocks: u16) -> Result<(), Error> {
        let kf = SCAN_CLOCKS.iter().position(|&offered| offered == clocks);
        self.set(&[(Field::Kf, kf.ok_or(Error::OutOfRange)? as u16)])
    }
}
