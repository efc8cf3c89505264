use super::ports::GlassOptions;
use crate::console::{self, Progress, say};
use crate::options::{CHIP, FontOption, input_file};
use hd667xx_chips::{AnyChip, Bus};
use hd667xx_io::Error;
use hd667xx_io::input::InputError;
use hd667xx_io::output::{self, OutputFile};
use hd667xx_testbench::displays::SimulatedTft;
use hd667xx_testbench::script::{self, AnyOverrides, Script};
use hd667xx_waveforms::time::{SECOND, Time, duration};
use std::path::PathBuf;

/// The logic takes this many frames to tell a gray icon, and to count its level.
const GRAY_FRAMES: u64 = 72;
/// The first whole frame after a script is in the frame store after this many.
const PLAIN_FRAMES: u64 = 3;
/// Every clock is simulated, so this takes minutes.
const LONGEST: Time = 10 * SECOND;

#[derive(clap::Args)]
#[command(after_help = "\
It simulates a board's logic and a model of the module, and says nothing of any hardware.

Example:
  hd667xx tft hello.lcd --tft st7789 --glass module.svg --out module.png")]
pub struct Tft {
    /// The script, which plays as a board's demo does
    #[arg(value_parser = input_file())]
    script: PathBuf,
    /// The chip [default: the script's own, or hd66726]
    #[arg(long, value_parser = CHIP)]
    chip: Option<AnyChip>,
    /// The module's pixels
    #[arg(long, value_name = "FILE.png")]
    out: PathBuf,
    #[command(flatten)]
    font: FontOption,
    /// The logic's clock, of which SCK is a whole fraction
    #[arg(long, value_parser = script::frequency, value_name = "FREQUENCY", default_value = "100MHz")]
    clock: f64,
    #[command(flatten)]
    glass: GlassOptions,
}

impl Tft {
    pub fn run(self) -> Result<(), Error> {
        output::refuse_other_format(&self.out, "png")?;
        let overrides = AnyOverrides { chip: self.chip, bus: None, id: None, oscillator_hz: None };
        let chip = Script::load(&self.script, &overrides)?.any_setup().chip;
        if !chip.spec().buses.contains(&Bus::Serial) {
            return Err(InputError::new(format!(
                "a board plays scripts on the serial bus, and the {chip} has none"
            ))
            .into());
        }
        let mut build = self.glass.build(chip)?;
        let tft = build
            .tft
            .ok_or_else(|| InputError::new("name the module's controller, as in `--tft st7789`"))?;
        let script = Script::load(&self.script, &build.any_overrides())?;
        let frames = if chip.spec().has_icons() { GRAY_FRAMES } else { PLAIN_FRAMES };
        let settling = script.any_setup().frames(script.final_duty(), frames);
        (build.font, build.clock_hz, build.demo) = (self.font.load()?, self.clock, Some(script));
        build.notes()?.iter().for_each(|note| console::warn(format_args!("note: {note}")));
        let end = build.demo_time()? + settling;
        if end > LONGEST {
            let message = format!(
                "it would take {} of simulated time, and the limit is {}; shorten its waits",
                duration(end),
                duration(LONGEST)
            );
            return Err(InputError::new(message).in_file(&self.script).into());
        }
        let file = OutputFile::create(&self.out)?;

        let (mut board, progress) =
            (SimulatedTft::new(&build.at_slowest_clock()?)?, Progress::new());
        for percent in 1..=100 {
            board.run_until(end / 100 * percent)?;
            progress.set(percent, 100);
        }
        // The picture that is under way began too early.
        (0..2).try_for_each(|_| board.next_picture())?;
        drop(progress);
        file.finish(|file| board.module.write_png(&tft, file))?;
        say(format_args!("{}\nIts pixels are in {}.", build.describe_port()?, self.out.display()));
        Ok(())
    }
}
