use super::run::Printer;
use crate::console::{self, Progress};
use crate::options::CHIP;
use hd667xx_chips::{Bus, Chip};
use hd667xx_io::Error;
use hd667xx_review::Finding;
use hd667xx_synth::Link;
use hd667xx_testbench::script::{self, Overrides, Script};
use std::path::PathBuf;
use std::time::Duration;

#[derive(clap::Args)]
#[command(after_help = "\
The bridge uses the serial bus, whichever the script names.

Example:
  hd667xx send hello.lcd --port /dev/ttyUSB1")]
pub struct Send {
    /// The script
    script: PathBuf,
    /// The second of the board's two serial ports
    #[arg(long)]
    port: String,
    /// The chip, which must be the board's [default: the script's own, or hd66726]
    #[arg(long, value_parser = CHIP)]
    chip: Option<Chip>,
    /// The oscillator that the bitstream was built with [default: the script's, or the nominal one]
    #[arg(long, value_parser = script::frequency, value_name = "FREQUENCY")]
    osc: Option<f64>,
    /// Seconds that the board may stay silent
    #[arg(long, default_value_t = 2, value_name = "SECONDS", value_parser = clap::value_parser!(u64).range(1..=3600))]
    timeout: u64,
}

impl Send {
    pub fn run(self) -> Result<(), Error> {
        let overrides = Overrides {
            chip: self.chip,
            bus: Some(Bus::Serial),
            id: Some(false),
            oscillator_hz: self.osc,
        };
        let script = Script::load(&self.script, &overrides)?;
        Finding::empty_script(&script)
            .iter()
            .for_each(|finding| console::warn(finding.to_text(&self.script, 0)));
        let failures = Link::open(&self.port, Duration::from_secs(self.timeout))?
            .play(&script, &mut Printer(Progress::new()))?;
        failures.iter().for_each(console::warn);
        console::verdict(failures.len(), "of the script's checks failed")
    }
}
