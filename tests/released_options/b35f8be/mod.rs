//! What commit b35f8be added to the command, and the files that its users have stored.

mod boards;
mod commands;
mod scripts;

use crate::{Ran, Shell};
use std::process::Command;

/// `HELLO`, with a drive voltage that suits the chip.
const LIT: &str = "fill segram 00\nat ddram 0\ntext \"Hello\"\nset BS=2 BT=2 CT=20 AMP=1 D=1\n";
/// It raises `busy-after-clear`.
const HASTY: &str = "cmd 01\ndata 48\n";
/// A drawing of 900 by 400 pixels, with a dot of the H's bar and a range.
const DRAWING: &str = r##"<svg xmlns="http://www.w3.org/2000/svg" width="900" height="400">
  <rect width="900" height="400" fill="#b2c49c"/>
  <circle id="com4-seg3" cx="40" cy="30" r="15"/>
  <rect id="com1..40-seg0..95" x="16" y="60" width="768" height="320"/>
</svg>
"##;

impl Shell {
    /// Also writes `lit.lcd`, `hasty.lcd` and `module.svg`.
    fn with_files(self) -> Self {
        self.write("lit.lcd", LIT);
        self.write("hasty.lcd", HASTY);
        self.write("module.svg", DRAWING);
        self
    }

    /// As `exits`, with `lines` on standard input.
    #[track_caller]
    fn types(&self, status: i32, arguments: &str, lines: &str) -> Ran {
        self.write("typed", lines);
        let output = Command::new(env!("CARGO_BIN_EXE_hd667xx"))
            .args(arguments.split_whitespace())
            .current_dir(self.0.path())
            .env("PATH", "")
            .env("HOME", self.0.path())
            .env("XDG_CACHE_HOME", self.0.path().join("cache"))
            .stdin(std::fs::File::open(self.0.path().join("typed")).unwrap())
            .output()
            .unwrap();
        let [out, err] =
            [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        assert_eq!(output.status.code(), Some(status), "hd667xx {arguments}\n{out}{err}");
        Ran { out, err }
    }

    /// The width and the height of a PNG.
    #[track_caller]
    fn size(&self, name: &str) -> [u32; 2] {
        let png = self.bytes(name);
        [16, 20].map(|at| u32::from_be_bytes(png[at..at + 4].try_into().unwrap()))
    }
}
