//! What a capture does not say itself.

use super::values::time_unit;
use clap::Args;
use hd667xx_review::CaptureOptions;
use hd667xx_script::frequency;

#[derive(Args, Default, PartialEq)]
#[command(next_help_heading = "Reading a capture")]
pub struct Reading {
    /// Channels whose names are not the usual ones, as in scl=D0,sda=D1,cs=D2
    #[arg(long, value_name = "ROLE=CHANNEL,...")]
    map: Vec<String>,
    /// For a CSV that has neither times nor a rate, such as 24MHz
    #[arg(long, value_parser = frequency, value_name = "FREQUENCY")]
    sample_rate: Option<f64>,
    /// What one step of the file's times lasts, such as 250ns [default: what the file says]
    #[arg(long, value_parser = time_unit, value_name = "TIME")]
    time_unit: Option<f64>,
    /// The capture began after the set-up, so the chip is on already
    #[arg(long)]
    pub running: bool,
    /// Fails unless the capture's own seg, com and m could be checked to its end, for over a frame
    #[arg(long)]
    pub require_pins: bool,
}

impl Reading {
    pub fn options(&self) -> CaptureOptions {
        let mut options = CaptureOptions::default();
        options.reader.map = (!self.map.is_empty()).then(|| self.map.join(","));
        (options.reader.sample_rate, options.time_unit) = (self.sample_rate, self.time_unit);
        (options.is_running, options.require_pins) = (self.running, self.require_pins);
        options
    }
}
