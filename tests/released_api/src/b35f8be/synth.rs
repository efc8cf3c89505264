//! What `hd667xx-synth` gained.

use crate::shapes::Auto;
use hd667xx_chips::{Bus, BusTiming, Chip};
use hd667xx_font::Font;
use hd667xx_io::Error;
use hd667xx_io::input::InputError;
use hd667xx_review::{Listener, Options, Summary};
use hd667xx_script::{Overrides, Script};
use hd667xx_synth::{
    BoardFile, Build, Description, Link, Port, SelfTest, Size, Tft, TftController, Trial,
    bitstream_path, load_command, synthesize,
};
use hd667xx_waveforms::picture::Bitmap;
use std::fmt::Debug;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;

same!(BoardFile, hd667xx_constraints::BoardFile);
same!(Port, hd667xx_constraints::Port);
functions! {
    bitstream_path: fn(Chip, &BoardFile, &Path) -> PathBuf;
    load_command: fn(&BoardFile, &Path) -> Result<Command, InputError>;
}
fn call_synthesize(
    build: &Build,
    board: impl Into<BoardFile>,
    folder: &Path,
    seeds: &[u32],
    placed: impl FnMut(&Size),
) -> Result<Size, Error> {
    synthesize(build, board, folder, seeds, placed)
}

fields! { Build => tft: Option<Tft>, clock_hz: f64, filter: bool, straps: Option<(Bus, bool)> }
functions! {
    Build::on: fn(&Build, &BoardFile) -> Build;
    Build::port: fn(&Build) -> Port;
    Build::bus_timing: fn(&Build, Bus) -> BusTiming;
    Build::bus_speed: fn(&Build) -> String;
    Build::board_verilog: fn(&Build, &BoardFile) -> Result<String, InputError>;
    Build::module_name: fn(&Build) -> String;
    Build::module: fn(&Build, bool) -> Result<String, InputError>;
    Build::fusesoc_core: fn(&Build, &str) -> String;
}

fields! { Description => board: String, clock_hz: f64, oscillator_hz: f64, port: Port }
implements!(Description: Clone, Debug, PartialEq, Auto);
functions! { Description::has_font: fn(&Description, &Font) -> bool; }

functions! {
    Link::simulated: fn(&Build) -> Result<Link, Error>;
    Link::description: fn(&Link) -> Option<&Description>;
    Link::simulated_time: fn(&Link) -> Option<Duration>;
    Link::requests: fn(&Link) -> u64;
    Link::refusal: fn(&Link, &Script) -> Option<InputError>;
    Link::overrides: fn(&Link) -> Overrides;
    Link::with_pictures: fn(&Link) -> Result<&Description, Error>;
    Link::check_font: fn(&Link, &Font) -> Result<(), Error>;
    Link::check_picture: fn(&Link, &Script) -> Result<(), Error>;
    Link::run: fn(&mut Link, &Script, &Trial<'_>, &mut dyn Listener) -> Result<Summary, Error>;
}

implements!(SelfTest: Clone, Copy, Debug, Auto);
functions! {
    SelfTest::all: fn(Chip) -> Vec<SelfTest>;
    SelfTest::name: fn(&SelfTest) -> String;
    SelfTest::frames: fn(&SelfTest) -> u64;
    SelfTest::script: fn(&SelfTest, u64) -> String;
    SelfTest::run: fn(&SelfTest, &mut Link, &Font, u64) -> Result<Vec<String>, Error>;
}

fields! { Size => clock_mhz: f64 }

fields! { Tft =>
    controller: TftController, width: usize, height: usize, zoom: Option<usize>, ink: [u8; 3],
    paper: [u8; 3], spi_hz: Option<f64>, turned: bool, inverted: bool, swapped: bool,
}
implements!(Tft: Clone, Copy, Debug, PartialEq, Auto);
functions! { Tft::new: fn(TftController) -> Tft; }

plain_variants! { TftController => St7789, Ili9341, .. }
const _: [TftController; 2] = TftController::ALL;
implements!(TftController: Clone, Copy, Debug, PartialEq, Eq, Auto);
functions! { const TftController::name: fn(TftController) -> &'static str; }

type LastingTrial = Trial<'static>;
fields! { LastingTrial =>
    font: &'static Font, options: Options, starts_blank: bool, expected: Option<&'static Bitmap>,
}
implements!(LastingTrial: Clone, Debug, Auto);
fn trial_new<'a>(font: &'a Font) -> Trial<'a> {
    Trial::new(font)
}
