//! The files that make GTKWave show a dump well: a save file, and the names of the transfers.

use crate::dump::{TRANSFER_BITS, VOLTAGES, traces};
use hd667xx_chips::Chip;
use std::path::Path;

// GTKWave's trace flags.
const BINARY: &str = "@28";
const HEXADECIMAL: &str = "@22";
const TRANSLATED_HEXADECIMAL: &str = "@2022";
const ANALOGUE_STEPS: &str = "@88028";
const TALLER: &str = "@20000\n-\n-\n";
const OPEN_GROUP: &str = "@800200";
const CLOSE_GROUP: &str = "@1000200";

/// A save file for the dump `vcd`, whose transfers are named in the file `names`. Both paths are
/// absolute; GTKWave finds the files beside the save file too, once all three have been moved.
pub fn save_file(chip: Chip, save: &Path, vcd: &Path, names: &Path) -> String {
    // A line break in a path would start a new directive.
    let [save, vcd, names] =
        [save, vcd, names].map(|path| path.to_string_lossy().replace(['\n', '\r'], "?"));
    let scope = chip.name();
    let mut text = format!(
        "[dumpfile] \"{vcd}\"\n[savefile] \"{save}\"\n[timestart] 0\n[signals_width] 220\n[sst_expanded] 0\n*-23.0 0\n"
    );
    text += &format!(
        "{TRANSLATED_HEXADECIMAL}\n^1 {names}\n{scope}.transfer[{}:0]\n",
        TRANSFER_BITS - 1
    );
    for group in traces(chip).chunk_by(|a, b| a.0 == b.0) {
        text += &format!("{OPEN_GROUP}\n-{}\n", group[0].0);
        for &(_, name, width, _) in group {
            text += &match width {
                1 => format!("{BINARY}\n{scope}.{name}\n"),
                _ => format!("{HEXADECIMAL}\n{scope}.{name}[{}:0]\n", width - 1),
            };
        }
        text += &format!("{CLOSE_GROUP}\n-{}\n", group[0].0);
    }
    text += &format!("{OPEN_GROUP}\n-Voltages\n");
    for name in VOLTAGES {
        text += &format!("{ANALOGUE_STEPS}\n{scope}.{name}\n{TALLER}");
    }
    text + &format!("{CLOSE_GROUP}\n-Voltages\n")
}

/// A translate filter file: the text for each value of the `transfer` trace.
pub fn transfer_names(labels: &[String]) -> String {
    let line = |(number, label): (usize, &String)| {
        format!("{number:04X} {}\n", if label.is_empty() { "-" } else { label })
    };
    labels.iter().enumerate().map(line).collect()
}
