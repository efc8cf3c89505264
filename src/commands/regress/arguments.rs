//! What the command line says.

use crate::commands::board;
use crate::console;
use crate::options::{BUS, CHIP, ID, Reading, Simulator, Supplies, input_file};
use hd667xx_chips::{AnyChip, Bus};
use hd667xx_script::{frequency, resistance};
use hd667xx_testbench::regress::Shard;
use std::fmt::Display;
use std::num::NonZero;
use std::path::PathBuf;

/// Every result is kept for the JUnit file.
const MOST_SEEDS: u64 = 10_000;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  hd667xx regress
  hd667xx regress --engine verilator --chip hd66741 --filter scroll --seed 7
  hd667xx regress --engine icarus --verilog my-hd66726.v
  hd667xx regress --seed 1 --seeds 20 --shard 2/4
  hd667xx regress display-tests --strict --junit results.xml
  hd667xx regress display-tests --update
  hd667xx regress boot.lcd menu.sr --vci 3.3 --json
  hd667xx regress --port /dev/ttyUSB1
  hd667xx regress display-tests --port simulated")]
pub struct Regress {
    /// Your own scripts, captures or folders of them, with .pbm or .txt pictures, to run instead
    #[arg(value_parser = input_file(), value_name = "PATH")]
    pub(super) paths: Vec<PathBuf>,
    /// Only this chip; may be repeated
    #[arg(long, value_parser = CHIP)]
    pub(super) chip: Vec<AnyChip>,
    /// Only the tests whose names contain this; may be repeated
    #[arg(long, value_name = "TEXT")]
    pub(super) filter: Vec<String>,
    /// The seed [default: a fresh one, which is printed]
    #[arg(long, value_name = "N")]
    pub(super) seed: Option<u64>,
    /// Runs every test with this many seeds, counting up from --seed
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = clap::value_parser!(u64).range(1..=MOST_SEEDS))]
    pub(super) seeds: u64,
    /// Runs only part I of N even parts, counted from 1
    #[arg(long, value_name = "I/N", conflicts_with = "plan")]
    pub(super) shard: Option<Shard>,
    #[command(flatten)]
    pub(super) simulator: Simulator,
    /// Writes the results as JUnit XML
    #[arg(long, value_name = "FILE")]
    pub(super) junit: Option<PathBuf>,
    /// Prints the results as JSON, and the text on standard error
    #[arg(long)]
    pub(super) json: bool,
    /// The folder for each failure's waveform, review page and pictures
    #[arg(long, default_value = "hd667xx-regress", value_name = "DIR")]
    pub(super) keep: PathBuf,
    /// Tests to run at once [default: one for each core]
    #[arg(long, value_name = "N")]
    pub(super) jobs: Option<NonZero<usize>>,
    /// Lists the tests, and runs none
    #[arg(long)]
    pub(super) list: bool,
    /// Also fails if the test plan has a feature without a test, or a point that is never hit
    #[arg(long, conflicts_with_all = ["paths", "filter"])]
    pub(super) plan: bool,
    /// With a path: any finding fails its test
    #[arg(long, requires = "paths")]
    pub(super) strict: bool,
    /// With a path: any difference from the reference model fails its test
    #[arg(long, requires = "paths")]
    pub(super) lockstep: bool,
    /// With a path: a test without a picture fails the run
    #[arg(long, requires = "paths")]
    pub(super) require_pictures: bool,
    /// With a path: writes each test's picture, or renews it, and lists what changed
    #[arg(long, requires = "paths", conflicts_with = "list")]
    pub(super) update: bool,
    /// With a path: plays every script on this bus, and skips those that cannot use it
    #[arg(long, value_parser = BUS, requires = "paths")]
    pub(super) bus: Option<Bus>,
    /// With a path: the ID pin [default: each file's own, or 0]
    #[arg(long, value_parser = ID, requires = "paths")]
    pub(super) id: Option<bool>,
    /// With a path: the oscillator, such as 50kHz
    #[arg(long, value_parser = frequency, requires = "paths", value_name = "FREQUENCY")]
    pub(super) osc: Option<f64>,
    /// With a path: the oscillator's resistor, such as 390k
    #[arg(long, value_parser = resistance, requires = "paths", conflicts_with = "osc", value_name = "OHMS")]
    pub(super) rf: Option<f64>,
    /// Tests the board on this serial port, or with `simulated`, the simulated logic of a Cu
    #[arg(long, conflicts_with_all = ["engine", "verilog", "jobs", "plan", "update", "bus", "id", "osc", "rf"], help_heading = "Board")]
    pub(super) port: Option<String>,
    /// Seconds that the board may stay silent
    #[arg(long, default_value_t = 2, value_name = "SECONDS", value_parser = board::seconds, requires = "port", help_heading = "Board")]
    pub(super) timeout: u64,
    #[command(flatten)]
    pub(super) supplies: Supplies,
    #[command(flatten)]
    pub(super) reading: Reading,
}

impl Regress {
    /// Prints a line of the text, which gives way to the JSON and to the list.
    pub(super) fn tell(&self, line: impl Display) {
        if self.json || self.list { console::warn(line) } else { console::say(line) }
    }
}
