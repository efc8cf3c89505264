use super::ports::GlassOptions;
use crate::console::{self, say};
use crate::options::{BUS, CHIP, FontOption, ID, input_file};
use hd667xx_chips::Feature;
use hd667xx_chips::{AnyChip, Bus};
use hd667xx_io::Error;
use hd667xx_io::input::InputError;
use hd667xx_io::tools::ToolError;
use hd667xx_review::Finding;
use hd667xx_synth::{BoardFile, Build, Size};
use hd667xx_testbench::script::{AnyOverrides, Script};
use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::process::Command;

#[derive(clap::Args)]
#[command(after_help = "\
It needs yosys, nextpnr and the FPGA's packer, or PyPI's yowasp builds of them.

Examples:
  hd667xx synth --chip hd66726 --board cu --out build --demo --load
  hd667xx synth --chip hd66726 --board icebreaker --out build --tft st7789
  hd667xx synth --chip hd66741 --board cu-v2 --out build --panel 320x240 --inversion 13
  hd667xx synth --chip hd66704 --board my-board.toml --out build --direct
  hd667xx synth --chip hd66726 --core-size")]
pub struct Synth {
    /// The chip
    #[arg(long, value_parser = CHIP, default_value = "hd66726")]
    chip: AnyChip,
    /// cu, cu-v2, icebreaker, ulx3s, ulx3s-v31, or a board's .toml file
    #[arg(long, required_unless_present = "core_size")]
    board: Option<PathBuf>,
    /// The folder for the bitstream, its sources, the logs, report.json and the wiring table
    #[arg(long, value_name = "DIR", required_unless_present_any = ["core_size", "show_board"])]
    out: Option<PathBuf>,
    /// Then loads the bitstream onto the board, with the board's own loader
    #[arg(long, requires = "out")]
    load: bool,
    /// Plays a script by itself after reset: this one, or the built-in demo
    #[arg(long, value_name = "SCRIPT", value_parser = input_file())]
    demo: Option<Option<PathBuf>>,
    /// Plays this set-up before the host gets the bus, for firmware that starts before the FPGA
    #[arg(long, value_name = "SCRIPT", conflicts_with = "demo", value_parser = input_file())]
    preload: Option<PathBuf>,
    /// Filters RESET*, CS* and the strobes against ringing; too slow for a 20 MHz serial host
    #[arg(long)]
    filter: bool,
    /// Fixes the host's bus, in place of the straps [default: the straps, or else serial]
    #[arg(long, value_parser = BUS)]
    bus: Option<Bus>,
    /// Fixes the serial bus, with this ID
    #[arg(long, value_parser = ID)]
    id: Option<bool>,
    #[command(flatten)]
    font: FontOption,
    /// The placer's seed [default: the first of 1 to 5 that meets timing]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(..=0x7FFF_FFFF))]
    seed: Option<u32>,
    /// Only prints the size and clock of the core by itself
    #[arg(long, conflicts_with_all = ["board", "out"])]
    core_size: bool,
    /// Only prints the board's file, as a start for your own
    #[arg(long, conflicts_with = "out")]
    show_board: bool,
    #[command(flatten)]
    glass: GlassOptions,
}

fn describe(size: &Size) -> String {
    format!("{} logic cells, {} block RAMs, {:.1} MHz", size.logic_cells, size.brams, size.fmax_mhz)
}

/// As one word for a shell.
fn shell_word(word: &OsStr) -> String {
    let text = word.to_string_lossy();
    if text.chars().all(|c| c.is_alphanumeric() || "/._-=".contains(c)) {
        text.into()
    } else {
        format!("'{}'", text.replace('\'', r"'\''"))
    }
}

fn spelled(command: &Command) -> String {
    let words = [command.get_program()].into_iter().chain(command.get_args());
    Vec::from_iter(words.map(shell_word)).join(" ")
}

/// Looks for a program without starting it, since a loader would reach for the board.
fn is_installed(command: &Command) -> bool {
    let (program, path) =
        (Path::new(command.get_program()), std::env::var_os("PATH").unwrap_or_default());
    let mut places =
        std::env::split_paths(&path).map(|folder| folder.join(program)).chain([program.into()]);
    places.any(|place| place.is_file() || place.with_extension("exe").is_file())
}

/// The loader's own output goes to the terminal, since it shows the progress.
fn load(command: &mut Command) -> Result<(), Error> {
    say(format_args!("Loading it: {}", spelled(command)));
    let cause = match command.status() {
        Ok(status) if status.success() => return Ok(()),
        Ok(status) => format!(
            "the loader ended with {status}. Is the board plugged in, and may you use its USB port?"
        ),
        Err(error)
            if !["iceprog", "openFPGALoader"].map(OsStr::new).contains(&command.get_program()) =>
        {
            format!("cannot start {}: {error}", shell_word(command.get_program()))
        }
        Err(error) => ToolError::not_started(command, &error).to_string(),
    };
    Err(Error::Failed(format!("the bitstream is built, but NOT loaded: {cause}")))
}

impl Synth {
    fn build(&self) -> Result<Build, Error> {
        let mut build = self.glass.build(self.chip)?;
        (build.font, build.filter) = (self.font.load()?, self.filter);
        build.straps = (self.bus.is_some() || self.id.is_some())
            .then_some((self.bus.unwrap_or(Bus::Serial), self.id.unwrap_or(false)));
        build.is_preload = self.preload.is_some();
        let demo = self.demo.clone().or(self.preload.clone().map(Some));
        if demo.is_some() && !self.chip.spec().offers(Feature::SerialBus) {
            let option = if build.is_preload { "--preload" } else { "--demo" };
            let message =
                format!("{option} plays on the serial bus, and the {} has none", self.chip);
            return Err(InputError::new(message).into());
        }
        build.demo = match &demo {
            Some(Some(script)) if build.is_preload => Some(Script::load(
                script,
                &AnyOverrides { bus: None, id: None, ..build.any_overrides() },
            )?),
            Some(Some(script)) => Some(Script::load(script, &build.any_overrides())?),
            Some(None) => Some(build.built_in_demo()?),
            None => None,
        };
        if let Some(script) = &build.demo {
            Finding::empty_script(script)
                .iter()
                .for_each(|finding| console::warn(finding.to_text(script.name(), 0)));
        }
        Ok(build)
    }

    pub fn run(self) -> Result<(), Error> {
        let Some(board) = self.board.as_ref().map(BoardFile::find).transpose()? else {
            let size = hd667xx_synth::core_size(self.chip)?;
            say(format_args!("{} core: {}", self.chip, describe(&size)));
            return console::none_failed(
                usize::from(!size.meets_timing()),
                "core is slower than 100 MHz",
            );
        };
        let Some(folder) = &self.out else {
            say(board.text.trim_end());
            return Ok(());
        };
        let asked = self.build()?;
        let build = asked.on(&board);
        let bitstream = hd667xx_synth::bitstream_path(self.chip, &board, folder);
        let loader = match hd667xx_synth::load_command(&board, &bitstream) {
            Err(error) if self.load => return Err(error.into()),
            loader => loader.ok(),
        };
        if let Some(loader) = loader.as_ref().filter(|loader| self.load && !is_installed(loader)) {
            let name = shell_word(loader.get_program());
            console::warn(format_args!(
                "note: the loader {name} is not installed. Install it while this builds"
            ));
        }
        build.notes()?.iter().for_each(|note| console::warn(format_args!("note: {note}")));
        if let Some((bus, _)) =
            build.straps.filter(|&(bus, _)| bus != Bus::Serial && asked.straps.is_none())
        {
            console::warn(format_args!(
                "note: {} has no straps here, so the bus is {bus}. `--bus` chooses another",
                board.name
            ));
        }
        let seeds = self.seed.map_or(vec![1, 2, 3, 4, 5], |seed| vec![seed]);
        say(format_args!(
            "Building the {} for {}, which takes about a minute.",
            self.chip, board.name
        ));
        let built = hd667xx_synth::synthesize(&build, board, folder, &seeds, |size| {
            say(format_args!("seed {}: {}", size.seed, describe(size)))
        });
        if built.is_err() && bitstream.exists() {
            console::warn(format_args!(
                "note: {} is from an earlier build, and may have other pins",
                bitstream.display()
            ));
        }
        built?;
        say(build.bus_speed());
        say(format_args!("Wire it as {} says.", folder.join("wiring.md").display()));
        match loader {
            Some(mut command) if self.load => return load(&mut command),
            Some(command) => say(format_args!("Load it with --load, or:\n  {}", spelled(&command))),
            None => say(format_args!("The bitstream is {}.", bitstream.display())),
        }
        Ok(())
    }
}
