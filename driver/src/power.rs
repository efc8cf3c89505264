//! Start-up, sleep, standby and recovery.

use crate::bus::{Interface, OptionalPin};
use crate::chip::Controller;
use crate::{Board, Driver, Error, Ram};
use embedded_hal::delay::DelayNs;
use hd667xx_chips::{Bus, Field, OSCILLATOR_SETTLE_US, RESET_PULSE_US, opcode};

/// Four zero nibbles reset the nibble counter (HD66726 figure 33). A zero just before them would
/// count as the first, so an address comes before them. Out of step, it is still an address.
const NIBBLE_RESET: [u8; 3] = [0xCC, opcode::NOP, opcode::NOP];

impl<C: Controller, B: Interface<C>, D: DelayNs> Driver<C, B, D> {
    /// Resets the chip, blanks all its RAM, and selects the largest duty with the bias that the
    /// datasheet recommends. The glass stays off until [`turn_on`](Self::turn_on), so set the
    /// boost and contrast that yours needs first.
    ///
    /// Keep `reset` alive and high afterwards. If it is [`Tied`](crate::bus::Tied), the chip may
    /// be as an earlier program left it, so every register is written.
    ///
    /// It keeps to the slowest oscillator and the lowest Vcc that the datasheet allows, so it takes
    /// up to 80 ms. [`start_on`](Self::start_on) is quicker, and guards the boost.
    pub fn start(chip: C, bus: B, reset: &mut impl OptionalPin, delay: D) -> Result<Self, Error> {
        Self::start_on(chip, bus, reset, delay, Board::new())
    }

    /// As [`start`](Self::start), for an oscillator of `hertz`, from 1 kHz up. An R-C oscillator
    /// varies, so give the lowest frequency that yours may have.
    pub fn start_with_oscillator<R: OptionalPin>(
        chip: C,
        bus: B,
        reset: &mut R,
        delay: D,
        hertz: u32,
    ) -> Result<Self, Error> {
        Self::start_on(chip, bus, reset, delay, Board::new().slowest_oscillator_hz(hertz))
    }

    /// As [`start`](Self::start), on a `board` of which more is known. If its supplies are outside
    /// the chip's limits even at the lowest boost, this is [`Error::Supply`].
    pub fn start_on<R: OptionalPin>(
        _chip: C,
        bus: B,
        reset: &mut R,
        delay: D,
        board: Board,
    ) -> Result<Self, Error> {
        board.check(Self::SPEC)?;
        let mut driver = Self::after_reset(bus, delay, board);
        driver.bus.rest()?;
        reset.drive(false)?;
        driver.delay.delay_us(RESET_PULSE_US);
        reset.drive(true)?;
        driver.wait_clocks(Self::SPEC.reset_clocks);
        if !R::IS_WIRED {
            driver.regain_bus()?;
        }
        // The HD66724/25 leave reset with an NL that they forbid.
        driver.set_duty(Self::SPEC.duties.len() as u16 - 1)?;
        if !R::IS_WIRED || Self::SPEC.limits.needs_entry_mode {
            driver.rewrite_registers()?;
        }
        driver.blank_ram()?;
        Ok(driver)
    }

    /// Reset leaves noise in every RAM but DDRAM.
    fn blank_ram(&mut self) -> Result<(), Error> {
        if Self::SPEC.has_text() {
            self.clear_ddram()?;
        }
        for map in Self::SPEC.rams.iter().filter(|map| map.ram != Ram::Ddram) {
            for page in 0..map.pages {
                self.fill(map.ram, page * map.stride, map.length.into(), 0)?;
            }
        }
        if Self::SPEC.has(Field::Sb) {
            // Text needs SB=1, and the spaces that clear wrote would light segments.
            self.set(&[(Field::Sb, 1)])?;
            self.rewrite_segments()?;
        }
        Ok(())
    }

    /// Turns on the drive supply, then the display.
    pub fn turn_on(&mut self) -> Result<(), Error> {
        self.check_awake()?;
        self.set(&[(Field::Amp, 1)])?;
        self.set_booster(true)?;
        self.set(&[(Field::D, 1)])
    }

    /// Gives a chip that wants BT=0 while AMP=0 its boost, or takes it away.
    fn set_booster(&mut self, is_on: bool) -> Result<(), Error> {
        match if is_on || !Self::SPEC.limits.rests_booster { self.boost } else { 0 } {
            bt if bt == self.registers.get(Field::Bt) => Ok(()),
            bt => self.set(&[(Field::Bt, bt)]),
        }
    }

    /// Turns off the display, then the drive supply. The chip still takes everything.
    pub fn turn_off(&mut self) -> Result<(), Error> {
        self.set_booster(false)?;
        self.set(&[(Field::D, 0), (Field::Amp, 0)])
    }

    /// Stops the display and its supply. RAM is kept, and the keys and the port go on working.
    /// Until [`wake`](Self::wake), everything else gives [`Error::Asleep`].
    pub fn sleep(&mut self) -> Result<(), Error> {
        Error::Asleep.unless(!self.registers.is_set(Field::Stb))?;
        self.set_booster(false)?;
        self.set(&[(Field::Amp, 0), (Field::Slp, 1)])
    }

    /// Stops the oscillator too. Only the port and the key interrupt go on working, and the
    /// datasheets do not promise that RAM is kept.
    pub fn standby(&mut self) -> Result<(), Error> {
        self.set_booster(false)?;
        self.set(&[(Field::Amp, 0), (Field::Slp, 0), (Field::Stb, 1)])
    }

    /// Leaves sleep or standby, with the display on if it was on before.
    ///
    /// Leaving standby takes 10 ms and a key scan. It writes the settings, icons and segments again, and makes the
    /// next [`flush`](Self::flush) send every dot. Write text and custom characters again yourself.
    ///
    /// ```
    /// # use hd667xx_driver::{Driver, Error, bus::Serial, chip::Hd66726};
    /// # use hd667xx_testbench::hal::{Lcd, Wire};
    /// # let board = Lcd::new(hd667xx_chips::Chip::Hd66726, hd667xx_chips::Bus::Serial)?;
    /// # let bus = Serial { spi: board.spi(), id: false };
    /// # let mut lcd = Driver::start(Hd66726, bus, &mut board.pin(Wire::Reset), board.delay())?;
    /// lcd.standby()?;
    /// assert_eq!(lcd.print("Hello"), Err(Error::Asleep));
    /// lcd.wake()?;
    /// lcd.print("Hello")?;
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn wake(&mut self) -> Result<(), Error> {
        if self.registers.is_set(Field::Stb) {
            self.restart_oscillator()?;
            self.restore()?;
        }
        self.set(&[(Field::Amp, self.registers.get(Field::D)), (Field::Slp, 0)])?;
        self.set_booster(self.registers.is_set(Field::Amp))
    }

    /// Recovers from noise on the bus or a failed transfer. It brings a 4-bit bus back into step,
    /// then does all that [`wake`](Self::wake) does after standby, in case the noise caused one.
    pub fn resynchronise(&mut self) -> Result<(), Error> {
        self.check_awake()?;
        self.bus.rest()?;
        self.regain_bus()?;
        self.restore()
    }

    /// Makes the chip take instructions, whatever state it is in.
    fn regain_bus(&mut self) -> Result<(), Error> {
        if B::BUS.is_four_bit() {
            self.instruct(&NIBBLE_RESET)?;
        }
        self.restart_oscillator()
    }

    /// HD66726 figure 59.
    fn restart_oscillator(&mut self) -> Result<(), Error> {
        self.instruct(&[opcode::START_OSCILLATION])?;
        self.delay.delay_us(OSCILLATOR_SETTLE_US);
        self.set(&[(Field::Slp, 0), (Field::Stb, 0)])?;
        // Until a scan has run, the key registers hold what they did before standby.
        if B::BUS == Bus::Serial && Self::SPEC.has_keys() {
            self.wait_clocks(self.registers.key_scan_clocks());
        }
        Ok(())
    }

    fn restore(&mut self) -> Result<(), Error> {
        self.forget_graphics();
        self.rewrite_registers()?;
        if let Some(map) = Self::SPEC.ram(Ram::Segram) {
            self.write_icons(0..map.size())?;
        }
        if Self::SPEC.has_segment_rows {
            self.rewrite_segments()?;
        }
        self.show_cursor()
    }

    fn rewrite_registers(&mut self) -> Result<(), Error> {
        // A field that the chip lacks is 0, and in no instruction.
        let fields: [_; Field::ALL.len()] = core::array::from_fn(|index| {
            (Field::ALL[index], self.registers.get(Field::ALL[index]))
        });
        self.set(&fields)
    }
}
