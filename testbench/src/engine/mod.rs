//! The simulators. An engine only sets inputs, steps the clock and reads outputs, so every test
//! runs on every engine.

mod cache;
pub(crate) mod harness;
mod icarus;
mod model;
mod rtl;
mod verilator;

pub(crate) use rtl::{drive_inputs, read_outputs};
pub(crate) use verilator::{Library, Variant};

use crate::Error;
use hd667xx_chips::Chip;
use hd667xx_font::Font;
use hd667xx_waveforms::pins::{Inputs, Outputs};
use std::sync::Arc;

/// How far an engine ran.
#[derive(Clone, Copy, Debug)]
pub struct Progress {
    /// Rising edges of `clk`; at least one.
    pub clocks: u64,
    /// No register will change until an input does.
    pub idle: bool,
    /// The last edge changed an output.
    pub changed: bool,
}

/// One running copy of a chip.
pub trait Engine {
    /// Holds `inputs` for up to `clocks` rising edges. Stops early after an edge that changes
    /// `outputs` or leaves the logic idle.
    fn run(
        &mut self,
        inputs: &Inputs,
        clocks: u64,
        outputs: &mut Outputs,
    ) -> Result<Progress, Error>;
}

/// The engines that come with the testbench.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum EngineKind {
    /// The rust-hdl logic itself. It needs nothing installed.
    #[default]
    Rtl,
    /// The exported Verilog, compiled by Verilator.
    Verilator,
    /// The exported Verilog in Icarus, which also checks that no output is X after reset.
    Icarus,
    /// The reference model.
    Model,
}

impl EngineKind {
    /// All four.
    pub const ALL: [EngineKind; 4] = [Self::Rtl, Self::Verilator, Self::Icarus, Self::Model];

    /// The name used in options.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Rtl => "rtl",
            Self::Verilator => "verilator",
            Self::Icarus => "icarus",
            Self::Model => "model",
        }
    }
}

type Start = dyn Fn() -> Result<Box<dyn Engine>, Error> + Send + Sync;

/// A chip, built for an engine and ready to be started any number of times.
#[derive(Clone)]
pub struct Design {
    chip: Chip,
    font: Arc<Font>,
    start: Arc<Start>,
    /// It is the user's Verilog, which may differ from the model on purpose or by mistake.
    pub(crate) is_edited: bool,
}

impl Design {
    /// The chip with the built-in font, on the `rtl` engine.
    pub fn rtl(chip: Chip) -> Self {
        Self::with_engine(chip, &hd667xx_font::BUILT_IN, move || {
            Ok(rtl::start(chip, &hd667xx_font::BUILT_IN))
        })
    }

    /// The chip on any engine. Compiled builds are cached by content.
    pub fn new(kind: EngineKind, chip: Chip, font: &Font) -> Result<Self, Error> {
        let own = *font;
        match kind {
            EngineKind::Rtl => {
                Ok(Self::with_engine(chip, font, move || Ok(rtl::start(chip, &own))))
            }
            EngineKind::Model => {
                Ok(Self::with_engine(chip, font, move || Ok(model::start(chip, &own))))
            }
            _ => Self::compile(kind, chip, font, &hd667xx_hdl::verilog(chip, font)),
        }
    }

    /// Verilog of your own, with the exported module's name and ports, whose ROM holds `font`.
    pub fn from_verilog(
        kind: EngineKind,
        chip: Chip,
        font: &Font,
        verilog: &str,
    ) -> Result<Self, Error> {
        Ok(Design { is_edited: true, ..Self::compile(kind, chip, font, verilog)? })
    }

    fn compile(kind: EngineKind, chip: Chip, font: &Font, verilog: &str) -> Result<Self, Error> {
        match kind {
            EngineKind::Verilator => {
                Ok(Library::build(chip, verilog, Variant::Plain)?.design(font, 0, None))
            }
            EngineKind::Icarus => {
                let program = icarus::build(chip, verilog)?;
                Ok(Self::with_engine(chip, font, move || icarus::start(&program)))
            }
            _ => {
                let message = format!(
                    "the {} engine cannot run Verilog; use --engine verilator or icarus",
                    kind.name()
                );
                Err(hd667xx_waveforms::input::InputError::new(message).into())
            }
        }
    }

    /// The chip on an engine of your own.
    pub fn with_engine(
        chip: Chip,
        font: &Font,
        start: impl Fn() -> Result<Box<dyn Engine>, Error> + Send + Sync + 'static,
    ) -> Self {
        Design { chip, font: Arc::new(*font), start: Arc::new(start), is_edited: false }
    }

    /// Which chip.
    pub fn chip(&self) -> Chip {
        self.chip
    }

    /// The font in its ROM.
    pub fn font(&self) -> &Font {
        &self.font
    }

    pub(crate) fn start(&self) -> Result<Box<dyn Engine>, Error> {
        (self.start)()
    }
}
