mod report;

use crate::console::{self, Progress};
use crate::options::{BUS, CHIP, FontOption, ID, Supplies, input_file, time_unit};
use hd667xx_chips::{AnyChip, Bus};
use hd667xx_hdl::Font;
use hd667xx_io::input::{InputError, is_a, keep_stream};
use hd667xx_io::output::OutputFile;
use hd667xx_review::{
    CaptureOptions, Options, Summary, Traffic, compare, decode_bus, identify_chip,
};
use hd667xx_testbench::script::{self, AnyOverrides, Script};
use hd667xx_testbench::{Design, EngineKind, Error, playback};
use hd667xx_waveforms::capture::{self, Capture};
use report::Report;
use std::path::{Path, PathBuf};

const EITHER: &str = "Give once for both sides, or twice for A and then B";

#[derive(clap::Args)]
#[command(after_help = "\
Timing and the bus do not count. The exit status is 0 if the two are alike, and 1 if not.

Examples:
  hd667xx compare old-firmware.sr new-firmware.sr
  hd667xx compare old.lcd new.lcd --end-state --out difference.png
  hd667xx compare expected.lcd capture.csv --sample-rate 24MHz")]
pub struct Compare {
    /// A capture or a script
    #[arg(value_parser = input_file())]
    a: PathBuf,
    /// Another, on any bus
    #[arg(value_parser = input_file())]
    b: PathBuf,
    /// The chip [default: the one that either file names or clearly fits, or hd66726]
    #[arg(long, value_parser = CHIP)]
    chip: Option<AnyChip>,
    #[command(flatten)]
    font: FontOption,
    /// Judges only the registers and the RAM at the end, however they were written
    #[arg(long)]
    end_state: bool,
    /// Saves the two pictures and their difference
    #[arg(long, value_name = "FILE.png")]
    out: Option<PathBuf>,
    /// Prints the verdict and the differences as JSON
    #[arg(long)]
    json: bool,
    /// The bus [default: the file's own]
    #[arg(long, value_parser = BUS, help_heading = EITHER)]
    bus: Vec<Bus>,
    /// The ID pin [default: the file's own, or 0]
    #[arg(long, value_parser = ID, help_heading = EITHER)]
    id: Vec<bool>,
    /// The oscillator, such as 50kHz
    #[arg(long, value_parser = script::frequency, value_name = "FREQUENCY", help_heading = EITHER)]
    osc: Vec<f64>,
    /// A capture's channels, as for decode
    #[arg(long, value_name = "ROLE=CHANNEL,...", help_heading = EITHER)]
    map: Vec<String>,
    /// For a CSV that has neither times nor a rate
    #[arg(long, value_parser = script::frequency, value_name = "FREQUENCY", help_heading = EITHER)]
    sample_rate: Vec<f64>,
    /// What one step of a capture's times lasts
    #[arg(long, value_parser = time_unit, value_name = "TIME", help_heading = EITHER)]
    time_unit: Vec<f64>,
    #[command(flatten)]
    supplies: Supplies,
}

/// One of the two files, opened.
enum Side {
    Script(Script),
    Capture(Box<Capture>, CaptureOptions),
}

impl Side {
    /// The chip, if the file or the options name it.
    fn named_chip(&self) -> Option<AnyChip> {
        match self {
            Side::Script(script) => script.names_chip().then_some(script.any_setup().chip),
            Side::Capture(capture, _) => capture.knows_chip().then_some(capture.chip()),
        }
    }

    /// The chip that a capture's traffic clearly fits, if that is not the usual one.
    fn fitting_chip(&mut self) -> Option<AnyChip> {
        if let Side::Capture(capture, given) = self {
            identify_chip(capture, given.id);
        }
        self.named_chip()
    }

    fn play(self, file: &Path, font: &Font, options: &Options) -> Result<Summary, Error> {
        match self {
            Side::Script(script) => {
                let design = Design::new(EngineKind::Model, script.any_setup().chip, font)?;
                playback::run(&script, &design, options, &mut Progress::new())
            }
            Side::Capture(capture, given) => {
                decode_bus(*capture, file, &given, font, options, &mut Progress::new())
            }
        }
    }
}

fn create_picture(path: &Path) -> Result<OutputFile, InputError> {
    if !is_a(path, "png") {
        return Err(InputError::new("the comparison is a PNG; end its name in .png").in_file(path));
    }
    OutputFile::create(path)
}

/// The value of an option for one side.
fn for_side<T: Clone>(name: &str, values: &[T], side: usize) -> Result<Option<T>, InputError> {
    match values {
        [_, _, _, ..] => Err(InputError::new(format!(
            "--{name} is given more than twice; give it once for both sides, or once for each"
        ))),
        _ => Ok(values.get(side).or(values.first()).cloned()),
    }
}

impl Compare {
    fn files(&self) -> [&Path; 2] {
        [&self.a, &self.b]
    }

    fn open(&self, side: usize, chip: Option<AnyChip>) -> Result<Side, InputError> {
        let (file, bus) = (self.files()[side], for_side("bus", &self.bus, side)?);
        let (id, oscillator_hz) =
            (for_side("id", &self.id, side)?, for_side("osc", &self.osc, side)?);
        let mut given = CaptureOptions::default();
        let (map, sample_rate) =
            (for_side("map", &self.map, side)?, for_side("sample-rate", &self.sample_rate, side)?);
        (given.chip, given.reader) = (chip, capture::Options { chip: None, bus, map, sample_rate });
        (given.id, given.oscillator_hz) = (id, oscillator_hz);
        given.time_unit = for_side("time-unit", &self.time_unit, side)?;
        if Script::is_likely(file) {
            let overrides = AnyOverrides { chip, bus, id, oscillator_hz };
            return Script::load_under(file, &overrides, self.supplies.conditions(None))
                .map(Side::Script);
        }
        let capture = Capture::open_in_unit(file, &given.for_reader(), given.time_unit)?;
        Ok(Side::Capture(Box::new(capture), given))
    }

    /// Both sides, for the same chip. One that does not name it takes the other's.
    fn open_both(&self) -> Result<[Side; 2], InputError> {
        let [a, b] = [0, 1].map(|side| self.open(side, self.chip));
        match [&a, &b].map(|side| side.as_ref().ok().and_then(Side::named_chip)) {
            [Some(one), Some(other)] if one.recipe() != other.recipe() => {
                let [one, other] = [one, other].map(|chip| match chip.is_built_in() {
                    true => format!("the {chip}"),
                    false => format!("the {chip} ({})", chip.described()),
                });
                Err(InputError::new(format!(
                    "A is for {one} and B for {other}; give --chip to take both for one chip"
                )))
            }
            [chip @ Some(_), None] if self.chip.is_none() => {
                drop(b);
                Ok([a?, self.open(1, chip)?])
            }
            [None, chip @ Some(_)] if self.chip.is_none() => {
                drop(a);
                Ok([self.open(0, chip)?, b?])
            }
            [None, None] => {
                let mut sides = [a?, b?];
                match sides.iter_mut().find_map(Side::fitting_chip) {
                    None => Ok(sides),
                    chip => {
                        drop(sides);
                        Ok([self.open(0, chip)?, self.open(1, chip)?])
                    }
                }
            }
            _ => Ok([a?, b?]),
        }
    }

    pub fn run(self) -> Result<(), Error> {
        if self.a == self.b && !self.a.is_file() && self.a.exists() && !self.a.is_dir() {
            let message = "this is no file and can be read only once, so it cannot be both sides";
            return Err(InputError::new(message).in_file(&self.a).into());
        }
        // What a side is, and what chip it is for, shows only once it has been opened.
        self.files().into_iter().try_for_each(keep_stream)?;
        let (font, [a, b]) = (self.font.load()?, self.open_both()?);
        let picture = self.out.as_deref().map(create_picture).transpose()?;
        let mut options = Options::default();
        (options.keeps_traffic, options.conditions) = (true, self.supplies.conditions(None));
        let summaries = [a.play(&self.a, &font, &options)?, b.play(&self.b, &font, &options)?];
        for mut verdict in summaries.iter().map(|summary| summary.verdict.clone()) {
            let file = format!("{}: ", verdict.file.display());
            verdict.notes.iter_mut().for_each(|note| note.insert_str(0, &file));
            verdict.messages().iter().for_each(console::warn);
        }
        let traffic = summaries.each_ref().map(|summary| summary.traffic.as_ref());
        let [Some(a), Some(b)] = traffic else { unreachable!("both were asked for their traffic") };
        if [a, b].map(Traffic::count) == [0, 0] {
            let message = "neither file has anything for the chip, so there is nothing to compare";
            return Err(InputError::new(message).into());
        }
        let comparison = compare(a, b);
        let comparison = if self.end_state { comparison.of_end_state() } else { comparison };
        if let Some(file) = picture {
            let [a, b] = &comparison.pictures;
            file.finish(|file| a.write_comparison_png(b, file))?;
        }
        let verdict = comparison.verdict();
        let report = Report { comparison, summaries, verdict, has_transfers: !self.end_state };
        match self.json {
            true => report.print_json(),
            false => report.print_text(self.out.is_none()),
        }
        report.verdict.status().map_err(|_| Error::Failed("A and B differ".into()))
    }
}
