//! The options that several commands share.

use crate::console;
use clap::Args;
use clap::builder::{PossibleValue, TypedValueParser};
use hd667xx_chips::{Bus, Chip};
use hd667xx_hdl::Font;
use hd667xx_io::input::{InputError, read_bytes};
use hd667xx_testbench::OwnVerilog;
use hd667xx_testbench::script::{self, Conditions, Overrides};
use hd667xx_testbench::{Design, EngineKind, Error, playback};
use hd667xx_waveforms::glass::Supply;
use std::ffi::OsStr;
use std::path::{Path, PathBuf};

/// The largest font file.
pub const FILE_LIMIT: u64 = 64 << 20;

/// One of a list of names, in any letter case.
#[derive(Clone)]
pub struct Named<T: 'static>(pub &'static str, pub &'static [T], pub fn(T) -> &'static str);

impl<T: Copy + Send + Sync> TypedValueParser for Named<T> {
    type Value = T;

    fn parse_ref(
        &self,
        command: &clap::Command,
        argument: Option<&clap::Arg>,
        value: &OsStr,
    ) -> Result<T, clap::Error> {
        let Named(what, options, name) = *self;
        (move |word: &str| script::named(what, word, options, name))
            .parse_ref(command, argument, value)
    }

    fn possible_values(&self) -> Option<Box<dyn Iterator<Item = PossibleValue> + '_>> {
        Some(Box::new(self.1.iter().map(|&option| PossibleValue::new(self.2(option)))))
    }
}

pub const CHIP: Named<Chip> = Named("chip", &Chip::ALL, Chip::name);
pub const BUS: Named<Bus> = Named("bus", &Bus::ALL, Bus::name);
const ENGINE: Named<EngineKind> = Named("engine", &EngineKind::ALL, EngineKind::name);
pub const ID: Named<bool> = Named("ID", &[false, true], |id| if id { "1" } else { "0" });

/// The chips that were named, or all five.
pub fn chips_or_all(chips: &[Chip]) -> Vec<Chip> {
    Chip::ALL.into_iter().filter(|chip| chips.is_empty() || chips.contains(chip)).collect()
}

/// A time such as `250ns`, or just a unit, in seconds.
pub fn time_unit(text: &str) -> Result<f64, String> {
    const UNITS: [(&str, i32); 7] =
        [("s", 0), ("ms", -3), ("us", -6), ("µs", -6), ("ns", -9), ("ps", -12), ("fs", -15)];
    let text = text.trim().to_lowercase();
    let number = text.trim_end_matches(char::is_alphabetic);
    let amount = if number.is_empty() { Some(1.0) } else { number.trim().parse().ok() };
    let unit = UNITS.iter().find(|unit| unit.0 == &text[number.len()..]);
    let seconds = amount.zip(unit).map(|(amount, unit)| amount * 10f64.powi(unit.1));
    seconds.ok_or("write a time in s, ms, us, ns, ps or fs, as in 250ns".into())
}

/// Two whole numbers with one of `separators` between them.
pub fn pair(text: &str, separators: &[char]) -> Option<(usize, usize)> {
    let (first, second) = text.split_once(separators)?;
    Some((first.trim().parse().ok()?, second.trim().parse().ok()?))
}

#[derive(Args)]
pub struct Wiring {
    /// The chip [default: the file's own, or hd66726]
    #[arg(long, value_parser = CHIP)]
    pub chip: Option<Chip>,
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

impl Wiring {
    pub fn overrides(&self) -> Overrides {
        Overrides { chip: self.chip, bus: self.bus, id: self.id, oscillator_hz: self.osc }
    }
}

#[derive(Args)]
pub struct FontOption {
    /// An EPROM image of 8192 bytes in place of the built-in font; `hd667xx font` makes one
    #[arg(long = "font", id = "font", value_name = "FILE")]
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
    #[arg(long, value_name = "FILE")]
    pub verilog: Vec<PathBuf>,
    #[command(flatten)]
    pub font: FontOption,
}

impl Simulator {
    /// The chips that can be simulated: all, or those that the user's Verilog has a module for.
    pub fn chips(&self) -> Result<Vec<Chip>, InputError> {
        let own = OwnVerilog::load(&self.verilog)?;
        let has = |chip: &Chip| self.verilog.is_empty() || own.file_of(chip.name()).is_some();
        Ok(Chip::ALL.into_iter().filter(has).collect())
    }

    pub fn design(&self, chip: Chip) -> Result<Design, Error> {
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
        if self.font.file.is_some() {
            console::warn(
                "note: --font only says what that module's ROM should hold; `hd667xx verilog --font` puts it there",
            );
        }
        Ok(design)
    }
}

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
    pub strict: bool,
    /// The logic's supply, which picks the timing table [default: the script's own, or 3]
    #[arg(long, value_parser = script::voltage, value_name = "VOLTS", help_heading = "Supply and glass")]
    vcc: Option<f32>,
    /// The booster's input voltage [default: the script's own, or Vcc]
    #[arg(long, value_parser = script::voltage, value_name = "VOLTS", help_heading = "Supply and glass")]
    vci: Option<f32>,
    /// An external LCD supply in place of the booster
    #[arg(long, value_parser = script::voltage, conflicts_with = "vci", value_name = "VOLTS", help_heading = "Supply and glass")]
    vlcd: Option<f32>,
    /// The RMS voltage at which your glass is half dark [default: whatever suits the drive]
    #[arg(long, value_parser = script::voltage, value_name = "VOLTS", help_heading = "Supply and glass")]
    threshold: Option<f32>,
    /// The common and segment pins, from 0, whose voltages the waveform shows
    #[arg(long, default_value = "1,1", value_name = "COM,SEG", help_heading = "Supply and glass")]
    #[arg(value_parser = |text: &str| pair(text, &[',']).ok_or("write two pin numbers, as in 1,1"))]
    dot: (usize, usize),
}

impl Outputs {
    /// The board, with the oscillator's resistor `rf`.
    pub fn conditions(&self, rf: Option<f64>) -> Conditions {
        let mut conditions = Conditions::default();
        (conditions.vcc, conditions.rf) = (self.vcc, rf);
        conditions.supply = self.vlcd.map(Supply::External).or(self.vci.map(Supply::Boosted));
        conditions
    }

    /// Prints the glass unless a file has it, and the current unless a waveform or page may be
    /// going to standard output.
    pub fn show(&self, summary: &playback::Summary) {
        if self.out.is_empty() {
            console::show_glass(&summary.shades);
        }
        if self
            .vcd
            .iter()
            .chain(&self.report)
            .all(|path| !path.starts_with("/dev") && path.is_file())
        {
            console::say(summary.current);
        }
    }

    pub fn options<'a>(&self, inputs: impl IntoIterator<Item = &'a PathBuf>) -> playback::Options {
        let mut options = playback::Options::default();
        (options.frames, options.pictures, options.dot) = (self.frames, self.out.clone(), self.dot);
        (options.vcd, options.report) = (self.vcd.clone(), self.report.clone());
        (options.material.threshold, options.conditions) = (self.threshold, self.conditions(None));
        options.inputs = inputs.into_iter().cloned().collect();
        options
    }
}
