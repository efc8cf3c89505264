use super::board;
use super::run::Printer;
use crate::console::{self, Progress};
use crate::options::{CHIP, FontOption, Look, Supplies, input_file};
use hd667xx_chips::{AnyChip, Bus};
use hd667xx_io::Error;
use hd667xx_io::input::is_a;
use hd667xx_synth::{Build, Trial};
use hd667xx_testbench::script::{self, AnyOverrides, Script};
use std::path::PathBuf;

/// One period of the slowest blinking, which has two of every gray.
const GIF_FRAMES: u64 = 128;
/// Enough for gray, and within the half of the blinking that a reset starts with.
const GRAY_FRAMES: u64 = 28;

#[derive(clap::Args)]
#[command(after_help = "\
The bridge uses the serial bus, whichever the script names.

Examples:
  hd667xx send hello.lcd --port /dev/ttyUSB1
  hd667xx send hello.lcd --port COM4 --out hello.gif
  hd667xx send hello.lcd --port simulated")]
pub struct Send {
    /// The script
    #[arg(value_parser = input_file())]
    script: PathBuf,
    /// The board's serial port, or `simulated` for the simulated logic of a Cu
    #[arg(long)]
    port: String,
    /// The chip, which must be the board's [default: the script's own, or hd66726]
    #[arg(long, value_parser = CHIP)]
    chip: Option<AnyChip>,
    /// The glass as the board sends it back: .png, .gif, .txt or .pbm; may be repeated
    #[arg(long, value_name = "FILE")]
    out: Vec<PathBuf>,
    /// Frames to read back [default: 128 for a GIF, 28 for a PNG, otherwise 2]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..=200))]
    frames: Option<u64>,
    /// Compares what the board sends back with the reference model
    #[arg(long)]
    lockstep: bool,
    /// Any finding makes the exit status 1
    #[arg(long)]
    strict: bool,
    #[command(flatten)]
    font: FontOption,
    /// The oscillator that the bitstream was built with [default: what it says, or the script's]
    #[arg(long, value_parser = script::frequency, value_name = "FREQUENCY")]
    osc: Option<f64>,
    /// Seconds that the board may stay silent
    #[arg(long, default_value_t = 2, value_name = "SECONDS", value_parser = board::seconds)]
    timeout: u64,
    #[command(flatten)]
    supplies: Supplies,
    #[command(flatten)]
    look: Look,
}

impl Send {
    fn load(&self, oscillator_hz: Option<f64>) -> Result<Script, Error> {
        let overrides = AnyOverrides {
            chip: self.chip,
            bus: Some(Bus::Serial),
            id: Some(false),
            oscillator_hz,
        };
        Ok(Script::load_under(&self.script, &overrides, self.supplies.conditions(None))?)
    }

    fn frames(&self) -> u64 {
        let has = |kind| self.out.iter().any(|file| is_a(file, kind));
        self.frames.unwrap_or(if has("gif") {
            GIF_FRAMES
        } else if has("png") {
            GRAY_FRAMES
        } else {
            2
        })
    }

    pub fn run(self) -> Result<(), Error> {
        let mut script = self.load(self.osc)?;
        let setup = script.any_setup();
        let mut build = Build::new(setup.chip);
        (build.font, build.oscillator_hz) = (self.font.load()?, setup.oscillator_hz);
        let mut link = board::connect(&self.port, self.timeout, &build)?;
        let own_hz = link.overrides().oscillator_hz;
        if let Some(own) = own_hz.filter(|&own| own != setup.oscillator_hz) {
            let is_other = (own / setup.oscillator_hz - 1.0).abs() > 0.01;
            let note = match self.osc {
                Some(_) => is_other.then(|| {
                    format!("the bitstream has an oscillator of {own:.0} Hz, so --osc is ignored")
                }),
                None => board::other_oscillator(setup, own),
            };
            note.iter().for_each(|note| console::warn(format_args!("note: {note}")));
            script = self.load(own_hz)?;
        }

        let (mut trial, mut printer) = (Trial::new(&build.font), Printer(Progress::new()));
        let options = &mut trial.options;
        (options.frames, options.pictures) = (self.frames(), self.out.clone());
        (options.lockstep, options.strict) = (self.lockstep, self.strict);
        self.look.apply(options, setup.chip)?;
        if let Err(cause) = link.check_picture(&script)
            && self.out.is_empty()
            && self.frames.is_none()
            && !self.lockstep
        {
            let summary = link.run_unseen(&script, &trial, &mut printer)?;
            console::warn(format_args!("note: the glass is not shown. {cause}"));
            return console::conclude(&summary.verdict);
        }
        let summary = link.run(&script, &trial, &mut printer)?;
        drop(printer);
        if self.out.is_empty() {
            console::show_glass(&summary.shades);
        }
        console::say(summary.current.brief());
        console::conclude(&summary.verdict)
    }
}
