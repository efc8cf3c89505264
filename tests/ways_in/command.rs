//! The ways in that the command has.

use crate::{Judged, Mistake};
use hd667xx_chips::Bus;
use std::fs::File;
use std::process::Command;

/// Runs the commands beside `a.lcd`, which is their input too, and gives the last one's verdict.
fn judged(mistake: &Mistake, commands: &[&str]) -> Judged {
    let folder = tempfile::tempdir().unwrap();
    let script = folder.path().join("a.lcd");
    std::fs::write(&script, mistake.text()).unwrap();
    let outputs = commands.iter().map(|arguments| {
        let mut command = Command::new(env!("CARGO_BIN_EXE_hd667xx"));
        command.args(arguments.split_whitespace()).current_dir(&folder);
        command.stdin(File::open(&script).unwrap()).output().unwrap()
    });
    let output = Vec::from_iter(outputs).pop().unwrap();
    let text = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
    assert!(matches!(output.status.code(), Some(0 | 1)), "{}{text}", mistake.text());
    Judged::from_text(&text, output.status.success())
}

pub fn run(mistake: &Mistake) -> Judged {
    judged(mistake, &["run a.lcd --strict"])
}

pub fn decode(mistake: &Mistake) -> Judged {
    let supply = if mistake.supply.is_empty() { "" } else { "--" };
    let decode = format!("decode a.vcd --strict {supply}{}", mistake.supply);
    judged(mistake, &["run a.lcd --vcd a.vcd", &decode])
}

pub fn live(mistake: &Mistake) -> Judged {
    judged(mistake, &["live --strict"])
}

pub fn regress(mistake: &Mistake) -> Judged {
    judged(mistake, &["regress . --strict"])
}

/// The bridge has only the serial bus, whole bytes and its own pace.
pub fn send(mistake: &Mistake) -> Option<Judged> {
    let is_odd = mistake.raises.contains("partial-byte") || mistake.traffic.contains("pace");
    (mistake.bus == Bus::Serial && !is_odd)
        .then(|| judged(mistake, &["send a.lcd --port simulated --strict"]))
}
