//! What `run` and `decode` make of the traffic.

use super::module::{Look, Supplies};
use super::values::pair;
use crate::console;
use clap::Args;
use hd667xx_testbench::playback::{Options, Summary};
use std::path::PathBuf;

#[derive(Args)]
pub struct Outputs {
    /// Frames to run after the end, counted in time
    #[arg(long, default_value_t = 2, value_name = "N")]
    frames: u64,
    /// The glass, by extension: .png, .gif, .txt or .pbm; may be repeated
    #[arg(long, value_name = "FILE")]
    pub out: Vec<PathBuf>,
    /// The waveform, by extension: .vcd or .fst with a GTKWave save file, or .sr for PulseView
    #[arg(long, value_name = "FILE.vcd")]
    vcd: Option<PathBuf>,
    /// The review page
    #[arg(long, value_name = "FILE.html")]
    report: Option<PathBuf>,
    /// Any finding makes the exit status 1
    #[arg(long)]
    strict: bool,
    #[command(flatten)]
    pub supplies: Supplies,
    #[command(flatten)]
    pub look: Look,
    /// The common and segment pins, from 0, whose voltages the waveform shows
    #[arg(long, default_value = "1,1", value_name = "COM,SEG")]
    #[arg(value_parser = |text: &str| pair(text, &[',']).ok_or("write two pin numbers, as in 1,1"))]
    dot: (usize, usize),
}

impl Outputs {
    /// Prints the glass unless a file has it, and the current unless a waveform or page may be
    /// going to standard output.
    pub fn show(&self, summary: &Summary) {
        if self.out.is_empty() {
            console::show_glass(&summary.shades);
        }
        let is_plain_file = |path: &PathBuf| !path.starts_with("/dev") && path.is_file();
        if self.vcd.iter().chain(&self.report).all(is_plain_file) {
            console::say(summary.current.brief());
        }
    }

    /// All but the look, which depends on the chip.
    pub fn options(&self) -> Options {
        let mut options = Options::default();
        (options.frames, options.pictures, options.dot) = (self.frames, self.out.clone(), self.dot);
        (options.vcd, options.report) = (self.vcd.clone(), self.report.clone());
        options.conditions = self.supplies.conditions(None);
        options.strict = self.strict;
        options
    }
}
