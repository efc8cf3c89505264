use crate::console::{self, say};
use crate::options::{CHIP, FontOption, Named, pair};
use hd667xx_chips::Chip;
use hd667xx_io::Error;
use hd667xx_review::Finding;
use hd667xx_synth::{Board, Build, Glass, Panel, Size};
use hd667xx_testbench::script::{self, Script};
use std::path::PathBuf;

const BOARD: Named<Board> = Named("board", &Board::ALL, Board::name);

#[derive(clap::Args)]
#[command(after_help = "\
It needs yosys, nextpnr-ice40 and icepack, or PyPI's yowasp builds of them.

Examples:
  hd667xx synth --chip hd66726 --board cu --out build --demo
  hd667xx synth --chip hd66741 --board cu-v2 --out build --panel 320x240 --inversion 13
  hd667xx synth --chip hd66704 --board cu --out build --direct
  hd667xx synth --chip hd66726 --core-size")]
pub struct Synth {
    /// The chip
    #[arg(long, value_parser = CHIP, default_value = "hd66726")]
    chip: Chip,
    /// The revision of the Alchitry Cu
    #[arg(long, value_parser = BOARD, required_unless_present = "core_size")]
    board: Option<Board>,
    /// The folder for the bitstream, its sources, the logs, report.json and the wiring table
    #[arg(long, value_name = "DIR", required_unless_present = "core_size")]
    out: Option<PathBuf>,
    /// Plays a script by itself after reset: this one, or the built-in demo
    #[arg(long, value_name = "SCRIPT")]
    demo: Option<Option<PathBuf>>,
    /// The oscillator [default: the chip's nominal one]
    #[arg(long, value_parser = script::frequency, value_name = "FREQUENCY")]
    osc: Option<f64>,
    #[command(flatten)]
    font: FontOption,
    /// The placer's seed [default: the first of 1 to 5 that meets timing]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(..=0x7FFF_FFFF))]
    seed: Option<u32>,
    /// Only prints the size and clock of the core by itself
    #[arg(long, conflicts_with_all = ["board", "out"])]
    core_size: bool,
    /// Drives bare segment glass at 1/2 to 1/4 duty, in place of the panel port
    #[arg(long, conflicts_with = "PanelOptions")]
    direct: bool,
    #[command(flatten)]
    panel: PanelOptions,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Panel")]
struct PanelOptions {
    /// Its dots, up to 320x240
    #[arg(long, default_value = "160x80", value_name = "WIDTHxHEIGHT")]
    #[arg(value_parser = |text: &str| pair(text, &['x', 'X', '×']).ok_or("write a width and a height, as in 240x128"))]
    panel: (usize, usize),
    /// Its data pins: 1 or 4
    #[arg(long, default_value_t = 4, value_name = "N")]
    data_bits: usize,
    /// D0 is the leftmost of four dots, and not D3
    #[arg(long)]
    d0_leftmost: bool,
    /// Its dots for each of the chip's, each way [default: as many as fit]
    #[arg(long, value_name = "N")]
    zoom: Option<usize>,
    /// Flips M every N rows [default: once a frame]
    #[arg(long, value_name = "N")]
    inversion: Option<usize>,
    /// CL2 [default: 2MHz for four data bits, 400kHz for one, or the least that keeps up]
    #[arg(long, value_parser = script::frequency, value_name = "FREQUENCY")]
    shift_clock: Option<f64>,
}

fn describe(size: &Size) -> String {
    format!("{} logic cells, {} block RAMs, {:.1} MHz", size.logic_cells, size.brams, size.fmax_mhz)
}

/// A path as one word for a shell.
fn shell_word(path: &std::path::Path) -> String {
    let text = path.display().to_string();
    let text = if text.starts_with('-') { format!("./{text}") } else { text };
    if text.chars().all(|c| c.is_alphanumeric() || "/._-".contains(c)) {
        text
    } else {
        format!("'{}'", text.replace('\'', r"'\''"))
    }
}

impl Synth {
    fn build(&self) -> Result<Build, Error> {
        let (mut build, options) = (Build::new(self.chip), &self.panel);
        let mut panel = Panel::new(options.panel.0, options.panel.1);
        (panel.data_bits, panel.d0_leftmost, panel.zoom) =
            (options.data_bits, options.d0_leftmost, options.zoom);
        (panel.inversion_rows, panel.shift_hz) = (options.inversion, options.shift_clock);
        build.glass = if self.direct { Glass::Direct } else { Glass::Panel(panel) };
        (build.font, build.oscillator_hz) =
            (self.font.load()?, self.osc.unwrap_or(build.oscillator_hz));
        build.demo = match &self.demo {
            Some(Some(script)) => Some(Script::load(script, &build.overrides())?),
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
        let (Some(board), Some(folder)) = (self.board, &self.out) else {
            let size = hd667xx_synth::core_size(self.chip)?;
            say(format_args!("{} core: {}", self.chip, describe(&size)));
            return console::verdict(
                usize::from(!size.meets_timing()),
                "core is slower than 100 MHz",
            );
        };
        let build = self.build()?;
        build.notes()?.iter().for_each(|note| console::warn(format_args!("note: {note}")));
        let seeds = self.seed.map_or(vec![1, 2, 3, 4, 5], |seed| vec![seed]);
        say(format_args!(
            "Building the {} for {}, which takes about a minute.",
            self.chip,
            board.name()
        ));
        hd667xx_synth::synthesize(&build, board, folder, &seeds, |size| {
            say(format_args!("seed {}: {}", size.seed, describe(size)))
        })?;
        let bitstream = shell_word(&folder.join(self.chip.name()).with_extension("bin"));
        say(format_args!(
            "Wire it as {} says, and load it with either of:",
            folder.join("wiring.md").display()
        ));
        say(format_args!("  iceprog {bitstream}\n  openFPGALoader -b ice40_generic {bitstream}"));
        Ok(())
    }
}
