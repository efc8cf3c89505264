//! What goes into a bitstream.

use crate::gateware::board::{BoardLogic, Pads, Plan};
use crate::gateware::bridge::DEMO_WORDS;
use crate::gateware::panel::Geometry;
use crate::link::assemble;
use crate::{Glass, Panel};
use hd667xx_chips::{Bus, Chip};
use hd667xx_constraints::Output;
use hd667xx_font::Font;
use hd667xx_hdl::Core;
use hd667xx_io::input::InputError;
use hd667xx_script::{Overrides, Script};
use rust_hdl_bsp_alchitry_cu::pins::CLOCK_SPEED_100MHZ;

/// The options of a bitstream. Start from [`Build::new`], and set what you need.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Build {
    /// The chip.
    pub chip: Chip,
    /// Its font.
    pub font: Box<Font>,
    /// Its oscillator.
    pub oscillator_hz: f64,
    /// The way to the glass.
    pub glass: Glass,
    /// A script for the serial bus that plays by itself after reset.
    pub demo: Option<Script>,
}

impl Build {
    /// The chip at its nominal oscillator, with the built-in font, on a 160 × 80 panel.
    pub fn new(chip: Chip) -> Self {
        let (font, oscillator_hz) =
            (Box::new(hd667xx_font::BUILT_IN), chip.spec().oscillator_hz.into());
        Build { chip, font, oscillator_hz, glass: Glass::Panel(Panel::new(160, 80)), demo: None }
    }

    /// What a script must be compiled with to play on this build.
    pub fn overrides(&self) -> Overrides {
        Overrides {
            chip: Some(self.chip),
            bus: Some(Bus::Serial),
            id: Some(false),
            oscillator_hz: Some(self.oscillator_hz),
        }
    }

    /// The built-in demo that suits the glass.
    pub fn built_in_demo(&self) -> Result<Script, InputError> {
        // Every second segment is lit, and some blink.
        match self.glass {
            Glass::Direct if self.chip.spec().has_icons() => Script::parse(
                &format!("at segram 0\ndata {}\nset NL=0 CT=24 D=1", "11 00 88 00 ".repeat(18)),
                &self.overrides(),
            ),
            Glass::Direct if self.chip.spec().has_text() => {
                Script::parse("set SB=1\nfill ddram 8A\nset NL=2 CT=24 D=1", &self.overrides())
            }
            _ => Script::demo(self.chip, &self.overrides()),
        }
    }

    pub(crate) fn output(&self) -> Output {
        if self.glass == Glass::Direct { Output::Direct } else { Output::Panel }
    }

    pub(crate) fn plan(&self) -> Result<Plan, InputError> {
        let (chip, spec) = (self.chip, self.chip.spec());
        let divisor = (CLOCK_SPEED_100MHZ as f64 / self.oscillator_hz).round() as u32;
        if !(250..=100_000).contains(&divisor) {
            return Err(InputError::new(format!(
                "a board's oscillator goes from 1 kHz to 400 kHz; the {chip} normally has {}kHz",
                spec.oscillator_hz / 1000
            )));
        }
        let geometry = match self.glass {
            Glass::Panel(panel) => Some(Geometry::new(&panel, spec, divisor)?),
            Glass::Direct if spec.duties[0].rows <= 4 => None,
            Glass::Direct => {
                return Err(InputError::new(format!(
                    "direct drive needs a duty of 1/2 to 1/4, and the {chip} has 1/8 to 1/80; use the panel port"
                )));
            }
        };
        let demo = self.demo.as_ref().map(assemble).transpose()?.unwrap_or_default().concat();
        if let Some(script) = self.demo.as_ref().filter(|_| demo.len() >= DEMO_WORDS) {
            let message = format!(
                "it takes {} words, and the demo ROM holds {}: one for each byte and each 32 ms; shorten it",
                demo.len(),
                DEMO_WORDS - 1
            );
            return Err(InputError::new(message).in_file(script.name()));
        }
        Ok(Plan { divisor, geometry, demo })
    }

    /// What the user should know about the options as they were worked out.
    pub fn notes(&self) -> Result<Vec<String>, InputError> {
        Ok(self.plan()?.geometry.map_or(Vec::new(), |geometry| geometry.notes))
    }

    pub(crate) fn top(&self) -> String {
        format!("{}_board", self.chip.name())
    }

    /// The whole board as Verilog.
    pub fn verilog(&self) -> Result<String, InputError> {
        let plan = self.plan()?;
        let exported = hd667xx_hdl::with_core!(self.chip, Top => hd667xx_hdl::export(&Pads::new(Top::with_font(&self.font), &plan), &self.top()));
        Ok(exported
            .expect("the board uses only what the exporter handles, whatever the options")
            .verilog)
    }
}

impl<const S: usize, const C: usize, const A: usize> BoardLogic<S, C, A> {
    /// The logic of `build` around `core`.
    pub fn new(core: Core<S, C, A>, build: &Build) -> Result<Self, InputError> {
        Ok(Self::planned(core, &build.plan()?))
    }
}
