//! `hd667xx-synth`.

use crate::Fallible;
use crate::shapes::Auto;
use hd667xx_chips::Chip;
use hd667xx_hdl::Font;
use hd667xx_synth::{Board, Build, Glass, Link, Panel, Size, core_size, synthesize};
use hd667xx_testbench::Error;
use hd667xx_testbench::playback::Listener;
use hd667xx_testbench::script::{Overrides, Script};
use hd667xx_waveforms::input::InputError;
use std::fmt::Debug;
use std::path::Path;
use std::time::Duration;

same!(Board, hd667xx_constraints::Board);
functions! { core_size: fn(Chip) -> Result<Size, Error>; }
fn call_synthesize(
    build: &Build,
    board: Board,
    folder: &Path,
    seeds: &[u32],
    placed: impl FnMut(&Size),
) -> Result<Size, Error> {
    synthesize(build, board, folder, seeds, placed)
}

fields! { Build =>
    chip: Chip, font: Box<Font>, oscillator_hz: f64, glass: Glass, demo: Option<Script>,
}
implements!(Build: Clone, Debug, Auto);
functions! {
    Build::new: fn(Chip) -> Build;
    Build::overrides: fn(&Build) -> Overrides;
    Build::built_in_demo: fn(&Build) -> Result<Script, InputError>;
    Build::notes: fn(&Build) -> Result<Vec<String>, InputError>;
    Build::verilog: fn(&Build) -> Result<String, InputError>;
}

variants! { Glass => Panel(Panel), Direct }
implements!(Glass: Clone, Copy, Debug, PartialEq, Auto);

implements!(Link: Send, Unpin);
functions! {
    Link::open: fn(&str, Duration) -> Result<Link, Error>;
    Link::chip: fn(&Link) -> Chip;
    Link::play: fn(&mut Link, &Script, &mut dyn Listener) -> Result<Vec<String>, Error>;
}

fields! { Panel =>
    width: usize, height: usize, data_bits: usize, d0_leftmost: bool, zoom: Option<usize>,
    inversion_rows: Option<usize>, shift_hz: Option<f64>,
}
implements!(Panel: Clone, Copy, Debug, PartialEq, Auto);
functions! { Panel::new: fn(usize, usize) -> Panel; }

fields! { Size => logic_cells: u64, brams: u64, fmax_mhz: f64, seed: u32 }
implements!(Size: Clone, Copy, Debug, PartialEq, Auto);
functions! { Size::meets_timing: fn(&Size) -> bool; }

#[test]
fn a_board_is_built_for_a_panel() -> Fallible {
    let (mut build, mut panel) = (Build::new(Chip::Hd66741), Panel::new(320, 240));
    assert_eq!(build.glass, Glass::Panel(Panel::new(160, 80)));
    panel.inversion_rows = Some(13);
    build.glass = Glass::Panel(panel);
    build.demo = Some(Script::parse("set AMP=1 D=1", &build.overrides())?);
    assert!(build.verilog()?.contains("module hd66741_board ("));

    build.glass = Glass::Direct;
    assert!(matches!(build.verilog(), Err(InputError { file: None, .. })));
    Ok(())
}

#[test]
fn a_missing_port_is_bad_input() -> Fallible {
    let folder = tempfile::tempdir()?;
    let port = folder.path().join("absent");
    let opened = Link::open(port.to_str().unwrap(), Duration::from_secs(1));
    assert!(matches!(opened, Err(Error::Input(error)) if error.file == Some(port)));
    Ok(())
}
