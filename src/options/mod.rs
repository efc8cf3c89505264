//! The options that several commands share.

mod module;
mod outputs;
mod reading;
mod values;

pub use module::{Look, Supplies};
pub use outputs::Outputs;
pub use reading::Reading;
pub use values::{BUS, CHIP, ID, Named, chips_or_all, input_file, pair, time_unit};

use crate::console;
use clap::Args;
use hd667xx_chips::{AnyChip, Bus};
use hd667xx_hdl::Font;
use hd667xx_io::input::{InputError, read_bytes};
use hd667xx_testbench::OwnVerilog;
use hd667xx_testbench::script::{self, AnyOverrides};
use hd667xx_testbench::{Design, EngineKind, Error};
use std::path::{Path, PathBuf};
use values::ENGINE;

/// The largest font file.
pub const FILE_LIMIT: u64 = 64 << 20;

#[derive(Args)]
pub struct SetupOptions {
    /// The chip, or a chip file [default: the file's own, or hd66726]
    #[arg(long, value_parser = CHIP)]
    pub chip: Option<AnyChip>,
    /// The bus [default: the file's own, or serial]
    #[arg(long, value_parser = BUS)]
    pub bus: Option<Bus>,
    /// The ID pin [default: 0]
    #[arg(long, value_parser = ID)]
    pub id: Option<bool>,
    /// The oscillator, such as 50kHz [default: the chip's nominal one]
    #[arg(long, value_parser = script::frequency, value_name = "FREQUENCY")]
    pub osc: Option<f64>,
    /// The oscillator's resistor, such as 390k; waits must suit the slowest chip with it
    #[arg(long, value_parser = script::resistance, conflicts_with = "osc", value_name = "OHMS")]
    pub rf: Option<f64>,
}

impl SetupOptions {
    pub fn overrides(&self) -> AnyOverrides {
        AnyOverrides { chip: self.chip, bus: self.bus, id: self.id, oscillator_hz: self.osc }
    }
}

#[derive(Args)]
pub struct FontOption {
    /// An EPROM image of 8192 bytes in place of the built-in font; `hd667xx font` makes one
    #[arg(long = "font", id = "font", value_name = "FILE", value_parser = input_file())]
    pub file: Option<PathBuf>,
}

pub fn font_error(file: &Path, error: hd667xx_font::convert::Error) -> InputError {
    InputError { file: Some(file.into()), line: error.line, message: error.message }
}

impl FontOption {
    pub fn load(&self) -> Result<Box<Font>, InputError> {
        let Some(file) = &self.file else { return Ok(Box::new(hd667xx_font::BUILT_IN)) };
        hd667xx_font::convert::from_eprom(&read_bytes(file, FILE_LIMIT)?)
            .map_err(|error| font_error(file, error))
    }
}

#[derive(Args)]
pub struct Simulator {
    /// What simulates the chip; rtl needs nothing installed
    #[arg(long, value_parser = ENGINE, default_value = "rtl")]
    pub engine: EngineKind,
    /// Your own copy of the chip's module, for verilator or icarus; repeat it for cell libraries
    #[arg(long, value_name = "FILE", value_parser = input_file())]
    pub verilog: Vec<PathBuf>,
    #[command(flatten)]
    pub font: FontOption,
}

impl Simulator {
    /// The chips that can be simulated: all, or those that the user's Verilog has a module for.
    pub fn chips(&self) -> Result<Vec<AnyChip>, InputError> {
        let own = OwnVerilog::load(&self.verilog)?;
        let has = |chip: &AnyChip| self.verilog.is_empty() || own.file_of(chip.name()).is_some();
        let chips = AnyChip::BUILT_IN.iter().copied().chain(AnyChip::labelled_in(&own.text));
        Ok(chips.filter(has).collect())
    }

    pub fn design(&self, chip: AnyChip) -> Result<Design, Error> {
        let (font, module) = (self.font.load()?, chip.name());
        let Some(first) = self.verilog.first() else {
            return Design::new(self.engine, chip, &font);
        };
        let own = OwnVerilog::load(&self.verilog)?;
        let Some(file) = own.file_of(module) else {
            let message = format!(
                "there is no module {module} in it; keep the name and ports that `hd667xx verilog` gives"
            );
            return Err(InputError::new(message).in_file(first).into());
        };
        let design = Design::from_verilog(self.engine, chip, &font, &own.text)?;
        let above = match &own.above(module)[..] {
            [] => String::new(),
            above => format!(
                " by itself. What holds it is NOT simulated: {}. To check the whole design, dump its pins in your simulator and use `hd667xx decode`",
                above.join(", ")
            ),
        };
        console::warn(format_args!("note: running module {module} of {}{above}", file.display()));
        if let names @ [_, ..] = design.unknown_registers() {
            let more = if names.len() > 8 {
                format!(" and {} more", names.len() - 8)
            } else {
                String::new()
            };
            console::warn(format_args!(
                "note: still X after `por_n`: {}{more}",
                names[..names.len().min(8)].join(", ")
            ));
        }
        if self.font.file.is_some() {
            console::warn(
                "note: --font only says what that module's ROM should hold; `hd667xx verilog --font` puts it there",
            );
        }
        Ok(design)
    }
}
