//! Shows the simulated glass. On a microcontroller this is not needed.

use hd667xx_chips::{Bus, Chip};
use hd667xx_testbench::playback::{Options, Supply};
use hd667xx_testbench::{Design, Setup, hal::Lcd};
use std::error::Error;
use std::io::{IsTerminal, stdout};

/// A chip that is held to its limits at 3 V.
pub fn lcd(chip: Chip, bus: Bus) -> Result<Lcd, hd667xx_testbench::Error> {
    let mut options = Options::default();
    options.conditions.supply = Some(Supply::Boosted(3.0));
    Lcd::with(&Design::rtl(chip), Setup::new(chip, bus), &options)
}

/// Prints the glass and any findings, and writes a PNG if the command line has a path.
pub fn show(board: &Lcd, frames: u64) -> Result<(), Box<dyn Error>> {
    let glass = board.watch(frames)?;
    print!("{}", glass.to_terminal(stdout().is_terminal()));
    if let Some(path) = std::env::args_os().nth(1) {
        let mut png = Vec::new();
        glass.write_png(&mut png)?;
        std::fs::write(&path, png).map_err(|error| format!("{}: {error}", path.display()))?;
    }
    match board.findings().first() {
        Some(finding) => Err(format!("{} {}", finding.what, finding.fix).into()),
        None => Ok(()),
    }
}
