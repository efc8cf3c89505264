//! Our modules that a user's Verilog may use without defining them.

use super::units::Frequency;
use hd667xx_chips::Chip;
use hd667xx_font::Font;
use hd667xx_io::input::InputError;
use hd667xx_synth::{Build, Glass, Panel, Port, Tft, TftController};

/// The displays that a design drives.
#[derive(Clone, Copy)]
pub struct Exports {
    pub tft: Tft,
    pub panel: Panel,
}

impl Default for Exports {
    fn default() -> Self {
        Exports { tft: Tft::new(TftController::St7789), panel: Panel::new(160, 80) }
    }
}

/// Each core by itself and with each port, and the name of that module.
fn all() -> impl Iterator<Item = (Chip, Option<Port>, String)> {
    let ports = [None, Some(Port::Tft), Some(Port::Panel), Some(Port::Direct)];
    Chip::ALL.into_iter().flat_map(move |chip| {
        ports.map(|port| {
            (
                chip,
                port,
                port.map_or(chip.name().into(), |port| format!("{}_{}", chip.name(), port.name())),
            )
        })
    })
}

impl Exports {
    pub fn names() -> Vec<String> {
        all().map(|(.., name)| name).collect()
    }

    /// The modules that are wanted. One with a port is for the clock of the design.
    pub fn verilog(
        &self,
        is_wanted: impl Fn(&str) -> bool,
        font: &Font,
        clock: Frequency,
    ) -> Result<String, InputError> {
        let mut text = String::new();
        for (chip, port, name) in all().filter(|(.., name)| is_wanted(name)) {
            let mut build = Build::new(chip);
            (*build.font, build.clock_hz) = (*font, clock.hertz());
            build.glass =
                if port == Some(Port::Direct) { Glass::Direct } else { Glass::Panel(self.panel) };
            build.tft = (port == Some(Port::Tft)).then_some(self.tft);
            let module = match port {
                None => hd667xx_hdl::verilog(chip, font),
                Some(_) => build.module(false).map_err(|error| {
                    InputError::new(format!("cannot add {name}: {}", error.message))
                })?,
            };
            // The files may have left a directive behind.
            text += &format!("`default_nettype wire\n`line 1 \"{name}.v\" 0\n{module}");
        }
        Ok(text)
    }
}
