//! Shows the simulated glass. On a microcontroller this is not needed.

use hd667xx_testbench::hal::Lcd;
use std::error::Error;
use std::io::{IsTerminal, stdout};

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
