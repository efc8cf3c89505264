//! A chip on an engine.

use super::{Engine, EngineKind, model};
use crate::{Error, ToolError};
use hd667xx_chips::Chip;
use hd667xx_font::{BUILT_IN, Font};
use std::sync::Arc;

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
    #[cfg(feature = "rtl")]
    pub fn rtl(chip: Chip) -> Self {
        Self::with_engine(chip, &BUILT_IN, move || Ok(super::rtl::start(chip, &BUILT_IN)))
    }

    /// The chip with the built-in font, on the reference model. None of the logic runs.
    pub fn model(chip: Chip) -> Self {
        Self::with_engine(chip, &BUILT_IN, move || Ok(model::start(chip, &BUILT_IN)))
    }

    /// The chip on any engine. Compiled builds are cached by content.
    pub fn new(kind: EngineKind, chip: Chip, font: &Font) -> Result<Self, Error> {
        let own = *font;
        match kind {
            EngineKind::Model => {
                Ok(Self::with_engine(chip, font, move || Ok(model::start(chip, &own))))
            }
            #[cfg(feature = "rtl")]
            EngineKind::Rtl => {
                Ok(Self::with_engine(chip, font, move || Ok(super::rtl::start(chip, &own))))
            }
            #[cfg(any(feature = "verilator", feature = "icarus"))]
            EngineKind::Verilator | EngineKind::Icarus => {
                Self::compile(kind, chip, font, &hd667xx_hdl::verilog(chip, font))
            }
            #[allow(unreachable_patterns, reason = "it depends on the features")]
            _ => Err(ToolError::LeftOut { feature: kind.name() }.into()),
        }
    }

    /// Verilog of your own, with the exported module's name and ports, whose ROM holds `font`.
    #[cfg(any(feature = "verilator", feature = "icarus"))]
    pub fn from_verilog(
        kind: EngineKind,
        chip: Chip,
        font: &Font,
        verilog: &str,
    ) -> Result<Self, Error> {
        Ok(Design { is_edited: true, ..Self::compile(kind, chip, font, verilog)? })
    }

    #[cfg(any(feature = "verilator", feature = "icarus"))]
    fn compile(kind: EngineKind, chip: Chip, font: &Font, verilog: &str) -> Result<Self, Error> {
        match kind {
            #[cfg(feature = "verilator")]
            EngineKind::Verilator => {
                let library = super::verilator::Library::build(chip, verilog, "--assert")?;
                Ok(Self::with_engine(chip, font, library.starter(0, None)))
            }
            #[cfg(feature = "icarus")]
            EngineKind::Icarus => {
                let program = super::icarus::build(chip, verilog)?;
                Ok(Self::with_engine(chip, font, move || super::icarus::start(&program)))
            }
            EngineKind::Rtl | EngineKind::Model => {
                let message = format!(
                    "the {} engine cannot run Verilog; use --engine verilator or icarus",
                    kind.name()
                );
                Err(hd667xx_io::input::InputError::new(message).into())
            }
            #[allow(unreachable_patterns, reason = "it depends on the features")]
            _ => Err(ToolError::LeftOut { feature: kind.name() }.into()),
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
