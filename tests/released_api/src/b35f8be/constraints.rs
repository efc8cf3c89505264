//! What `hd667xx-constraints` gained.

use crate::Fallible;
use crate::shapes::Auto;
use hd667xx_constraints::{Board, BoardFile, Clock, Direction, Family, Fpga, Output, Port, Wire};
use hd667xx_io::input::InputError;
use std::fmt::Debug;
use std::path::{Path, PathBuf};

fields! { BoardFile =>
    path: PathBuf, text: String, name: String, title: String, note: Option<String>,
    loader: Vec<String>, start_ms: Option<f64>, fpga: Fpga, clock: Clock,
}
const _: [&str; 4] = BoardFile::SHIPPED;
implements!(BoardFile: Clone, Debug, From<Board>, Auto);
functions! { BoardFile::parse: fn(&Path, &str) -> Result<BoardFile, InputError>; }
fn board_file_pins(it: &BoardFile, port: Port) -> impl Iterator<Item = &Wire> {
    BoardFile::pins(it, port)
}
fn board_file_error(it: &BoardFile, line: Option<usize>, message: impl Into<String>) -> InputError {
    BoardFile::error(it, line, message)
}
fn board_file_constraints<'a>(it: &BoardFile, wires: impl IntoIterator<Item = &'a Wire>) -> String {
    BoardFile::constraints(it, wires)
}
fn board_file_find(name_or_path: impl AsRef<Path>) -> Result<BoardFile, InputError> {
    BoardFile::find(name_or_path)
}

fields! { Clock => mhz: f64, pll_mhz: Option<f64>, pll_at_pad: bool, line: usize }
implements!(Clock: Clone, Copy, Debug, Auto);
functions! { Clock::logic_mhz: fn(&Clock) -> f64; }

plain_variants! { Direction => In, Out, InOut }
implements!(Direction: Clone, Copy, Debug, PartialEq, Eq, Auto);

plain_variants! { Family => Ice40, Ecp5, .. }
implements!(Family: Clone, Copy, Debug, PartialEq, Eq, Auto);

fields! { Fpga => family: Family, device: &'static str, package: String, line: usize }
implements!(Fpga: Clone, Debug, Auto);

plain_variants! { Port => Panel, Direct, Tft, .. }
const _: [Port; 3] = Port::ALL;
implements!(Port: From<Output>, Clone, Copy, Debug, PartialEq, Eq, Auto);
functions! { const Port::name: fn(Port) -> &'static str; }

fields! { Wire =>
    signal: String, role: &'static str, index: usize, direction: Direction, is_inverted: bool,
    ball: String, connector: String, is_labelled: bool, port: Option<Port>, line: usize,
}
implements!(Wire: Clone, Debug, Auto);

#[test]
fn a_board_is_found_by_its_name() -> Fallible {
    assert_eq!(BoardFile::SHIPPED, ["cu", "cu-v2", "icebreaker", "ulx3s"]);
    assert_eq!(BoardFile::find("ulx3s")?.fpga.family, Family::Ecp5);
    let cu = BoardFile::from(Board::Cu);
    assert!(cu.pins(Port::Panel).any(|wire| wire.signal == "cs_n" && wire.ball == "L1"));
    Ok(())
}
