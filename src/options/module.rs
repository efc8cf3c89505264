//! What the user's board and glass are like.

use super::values::{input_file, picofarads, pin_ohms, response};
use crate::console;
use clap::Args;
use hd667xx_chips::AnyChip;
use hd667xx_drawing::Drawing;
use hd667xx_io::input::{InputError, is_a};
use hd667xx_testbench::playback::{Options, Supply};
use hd667xx_testbench::script::{self, Conditions};
use hd667xx_waveforms::time::Time;
use std::path::PathBuf;

#[derive(Args, Default, PartialEq)]
#[command(next_help_heading = "Supply and glass")]
pub struct Supplies {
    /// The logic's supply, which picks the timing table [default: the script's own, or 3]
    #[arg(long, value_parser = script::voltage, value_name = "VOLTS")]
    vcc: Option<f32>,
    /// The booster's input voltage [default: the script's own, or Vcc]
    #[arg(long, value_parser = script::voltage, value_name = "VOLTS")]
    vci: Option<f32>,
    /// An external LCD supply in place of the booster
    #[arg(long, value_parser = script::voltage, conflicts_with = "vci", value_name = "VOLTS")]
    vlcd: Option<f32>,
}

impl Supplies {
    /// The board, with the oscillator's resistor `rf`.
    pub fn conditions(&self, rf: Option<f64>) -> Conditions {
        let mut conditions = Conditions::default();
        (conditions.vcc, conditions.rf) = (self.vcc, rf);
        conditions.supply = self.vlcd.map(Supply::External).or(self.vci.map(Supply::Boosted));
        conditions
    }
}

#[derive(Args, Default, PartialEq)]
#[command(next_help_heading = "Supply and glass")]
pub struct Look {
    /// A drawing of your module, for the pictures; `hd667xx glass` writes a template
    #[arg(long, value_name = "FILE.svg", value_parser = input_file())]
    pub glass: Option<PathBuf>,
    /// The module is mounted upside down, as for CMS=1 and SGS=1
    #[arg(long)]
    turn: bool,
    /// The RMS voltage at which your glass is half dark [default: whatever suits the drive]
    #[arg(long, value_parser = script::voltage, value_name = "VOLTS")]
    threshold: Option<f32>,
    /// A dot's capacitance. This or a resistance gives the glass crosstalk [default: 1.4]
    #[arg(long, value_parser = picofarads, value_name = "PF")]
    dot_pf: Option<f64>,
    /// The resistance of a common's driver and track [default: 10k]
    #[arg(long, value_parser = pin_ohms, value_name = "OHMS")]
    com_ohms: Option<f64>,
    /// The resistance of a segment's driver and track [default: 10k]
    #[arg(long, value_parser = pin_ohms, value_name = "OHMS")]
    seg_ohms: Option<f64>,
    /// How long the liquid crystal takes to follow a change [default: 250ms]
    #[arg(long, value_parser = response, value_name = "TIME")]
    response: Option<Time>,
}

impl Look {
    /// Puts all but the drawing into `options`.
    pub fn describe(&self, options: &mut Options) {
        (options.is_turned, options.material.threshold) = (self.turn, self.threshold);
        options.response = self.response.unwrap_or(options.response);
        if let Some(picofarads) = self.dot_pf {
            options.circuit.get_or_insert_default().dot_farads = picofarads * 1e-12;
        }
        if let Some(ohms) = self.com_ohms {
            options.circuit.get_or_insert_default().common_ohms = ohms;
        }
        if let Some(ohms) = self.seg_ohms {
            options.circuit.get_or_insert_default().segment_ohms = ohms;
        }
    }

    /// The same with the drawing, which is read for `chip`. Returns the notes on it.
    pub fn read_into(
        &self,
        options: &mut Options,
        chip: AnyChip,
    ) -> Result<Vec<String>, InputError> {
        self.describe(options);
        let Some(file) = &self.glass else { return Ok(Vec::new()) };
        let drawing = Drawing::load(file, chip)?;
        options.face = Some(drawing.face);
        Ok(drawing.notes.iter().map(|note| format!("{}: {note}", file.display())).collect())
    }

    /// The same, and prints the notes.
    pub fn apply(&self, options: &mut Options, chip: AnyChip) -> Result<(), InputError> {
        let mut notes = self.read_into(options, chip)?;
        let is_drawn = |file: &PathBuf| is_a(file, "png") || is_a(file, "gif");
        if self.glass.is_some()
            && options.report.is_none()
            && !options.pictures.iter().any(is_drawn)
        {
            notes.push(
                "the drawing shows only in a .png, a .gif or the review page; add `--out FILE.png`"
                    .into(),
            );
        }
        notes.iter().for_each(|note| console::warn(format_args!("note: {note}")));
        Ok(())
    }
}
