//! What the C functions do, in safe Rust.

use crate::errors::{Outcome, c_string};
use embedded_hal::digital::{InputPin, OutputPin};
use embedded_hal::spi::{self, SpiBus as _};
use hd667xx_chips::{Bus, Field, Spec};
use hd667xx_testbench::hal::{Lcd, SpiBus, Wire};
use std::ffi::{CStr, CString, c_char, c_int};
use std::path::Path;

const PICOSECONDS: u64 = 1000;
const LONGEST_WAIT_NS: u64 = 3_600_000_000_000;
const MOST_FRAMES: u32 = 100_000;

/// `hd667xx_finding`.
#[repr(C)]
pub struct Finding {
    pub code: *const c_char,
    pub text: *const c_char,
    pub is_hint: c_int,
}

/// `hd667xx`.
pub struct Chip {
    lcd: Lcd,
    spi: SpiBus,
    /// What the caller has been given pointers to.
    glass: CString,
    findings: Vec<Finding>,
    texts: Vec<[CString; 2]>,
}

impl Chip {
    pub(crate) fn new(lcd: Lcd) -> Self {
        let spi = lcd.spi_bus(1_000_000);
        Chip { lcd, spi, glass: CString::default(), findings: Vec::new(), texts: Vec::new() }
    }

    pub(crate) fn close(self) -> Outcome<c_int> {
        Ok(self.lcd.finish()?.verdict.warnings().count() as c_int)
    }

    pub(crate) fn spec(&self) -> &'static Spec {
        self.lcd.sim().any_setup().chip.spec()
    }

    pub(crate) fn dot_count(&self) -> usize {
        self.spec().segments * self.spec().commons
    }

    fn wire(&self, pin: c_int) -> Outcome<Wire> {
        if pin == 1 && self.spec().rs_is_cs && self.lcd.sim().any_setup().bus != Bus::Serial {
            return Err("the HD66704's parallel bus has no CS*, because that pin is its RS".into());
        }
        Ok(match pin {
            0..=4 => [Wire::Reset, Wire::Cs, Wire::Rs, Wire::EWrScl, Wire::RwRdSda][pin as usize],
            5 if self.spec().has_keys() => Wire::Irq,
            8..16 if pin - 8 < self.spec().data_pins as c_int => Wire::Db(pin as u8 - 8),
            _ => {
                let name = match pin {
                    5 => ", which is IRQ*".into(),
                    8..16 => format!(", which is DB{}", pin - 8),
                    _ => String::new(),
                };
                return Err(format!(
                    "the {} has no pin {pin}{name}; see hd667xx.h",
                    self.lcd.sim().any_setup().chip
                )
                .into());
            }
        })
    }

    fn is_port(&self, pin: c_int) -> bool {
        (16..19).contains(&pin) && self.spec().has(Field::Pt)
    }

    pub(crate) fn set_pin(&self, pin: c_int, high: bool) -> Outcome<()> {
        if self.is_port(pin) || self.wire(pin)? == Wire::Irq {
            return Err("IRQ* and the port are the chip's outputs, and can only be read".into());
        }
        Ok(self.lcd.pin(self.wire(pin)?).set_state(high.into())?)
    }

    pub(crate) fn pin(&self, pin: c_int) -> Outcome<bool> {
        if self.is_port(pin) {
            // A loop that waits for the pin must let time pass.
            self.wait(20)?;
            return Ok(self.lcd.sim().pins().outputs.port >> (pin - 16) & 1 != 0);
        }
        Ok(self.lcd.pin(self.wire(pin)?).is_high()?)
    }

    pub(crate) fn set_up_spi(&mut self, hertz: u32, mode: c_int) -> Outcome<()> {
        let modes = [spi::MODE_0, spi::MODE_1, spi::MODE_2, spi::MODE_3];
        let mode = usize::try_from(mode)
            .ok()
            .and_then(|mode| modes.get(mode))
            .ok_or("the SPI mode is 0 to 3")?;
        if !(1000..=100_000_000).contains(&hertz) {
            return Err("SCL's frequency is 1000 to 100000000 hertz".into());
        }
        Ok(self.spi.configure(hertz, *mode)?)
    }

    pub(crate) fn exchange(&mut self, byte: u8) -> Outcome<u8> {
        let mut bytes = [byte];
        self.spi.transfer_in_place(&mut bytes)?;
        Ok(bytes[0])
    }

    pub(crate) fn wait(&self, nanoseconds: u64) -> Outcome<()> {
        if nanoseconds > LONGEST_WAIT_NS {
            return Err("a wait may last an hour at most".into());
        }
        Ok(self.lcd.sim().run(self.lcd.sim().wait(nanoseconds * PICOSECONDS))?)
    }

    pub(crate) fn nanoseconds(&self) -> i64 {
        (self.lcd.sim().now() / PICOSECONDS) as i64
    }

    pub(crate) fn key(&self, strobe: c_int, input: c_int, down: bool) -> Outcome<()> {
        let sim = self.lcd.sim();
        if !sim.any_setup().scans_keys() {
            return Err(
                "only the HD66724, HD66725 and HD66726 have keys, and only on the serial bus"
                    .into(),
            );
        } else if !(0..4).contains(&strobe) || !(0..8).contains(&input) {
            return Err("a key's strobe is 0 to 3, and its input 0 to 7".into());
        }
        let mut keys = sim.pins().keys;
        keys[strobe as usize] = keys[strobe as usize] & !(1 << input) | u8::from(down) << input;
        sim.press(keys);
        Ok(())
    }

    fn fill(&self, buffer: &mut [u8], value: impl Fn(usize, usize) -> u8) {
        let width = self.spec().segments;
        buffer
            .iter_mut()
            .enumerate()
            .for_each(|(dot, slot)| *slot = value(dot / width, dot % width));
    }

    pub(crate) fn dots(&self, buffer: &mut [u8]) -> Outcome<c_int> {
        let picture = self.lcd.picture()?;
        self.fill(buffer, |com, seg| picture.is_lit(com, seg).into());
        Ok(buffer.iter().map(|&dot| c_int::from(dot)).sum())
    }

    pub(crate) fn shades(&self, frames: u32, buffer: &mut [u8]) -> Outcome<()> {
        if frames > MOST_FRAMES {
            return Err(format!("{MOST_FRAMES} frames may pass at most").into());
        }
        let shades = self.lcd.watch(frames.into())?;
        self.fill(buffer, |com, seg| (shades.at(com, seg) * 255.0).round() as u8);
        Ok(())
    }

    pub(crate) fn glass(&mut self) -> Outcome<&CStr> {
        self.glass = c_string(&self.lcd.watch(2)?.to_terminal(false));
        Ok(&self.glass)
    }

    pub(crate) fn findings(&mut self) -> &[Finding] {
        let found = self.lcd.findings();
        let texts = found
            .iter()
            .map(|one| [one.code.name(), &one.to_text(Path::new("firmware"), 0)].map(c_string));
        self.texts = texts.collect();
        let pairs = found.iter().zip(&self.texts);
        self.findings = pairs
            .map(|(one, [code, text])| Finding {
                code: code.as_ptr(),
                text: text.as_ptr(),
                is_hint: one.code.is_hint().into(),
            })
            .collect();
        &self.findings
    }
}
