//! Made-up runs, and a headless Chromium to open their pages in.

use hd667xx_chips::{Bus, Chip};
use hd667xx_waveforms::pins::{Drive, Wires};
use hd667xx_waveforms::report::{Heading, Kind, Levels, Remark, Report};
use hd667xx_waveforms::time::{Time, US};
use std::process::Command;
use tempfile::TempDir;

pub const ROW: Time = 250 * US;
pub const LEVELS: Levels = Levels { u: 0.9, bias: 7.0 };

pub fn heading(chip: Chip) -> Heading {
    let (title, source) = ("test.lcd".into(), "Made up.".into());
    Heading { title, chip, bus: Bus::Serial, oscillator_hz: 50e3, origin: 0, source }
}

pub fn remark(time: Time, text: &str) -> Remark {
    let [code, place, what, fix] = [text; 4].map(String::from);
    Remark { is_hint: false, code, time, place, what, fix, count: 2 }
}

/// Sends an instruction on the serial bus at 1 MHz, and returns when it ends.
pub fn send(report: &mut Report, start: Time, byte: u8, text: &str) -> Time {
    let mut wires =
        Wires { reset_n: true, cs_n: false, rs: false, e_wr_scl: true, rw_rd_sda: true, db: 0 };
    report.wires(start, wires);
    for bit in 0..16 {
        wires.rw_rd_sda = (0x7000 | u16::from(byte)) << bit & 0x8000 != 0;
        report.wires(start + bit * US + US / 2, Wires { e_wr_scl: false, ..wires });
        report.wires(start + bit * US + US, wires);
    }
    let end = start + 17 * US;
    report.wires(end, Wires { cs_n: true, ..wires });
    report.transfer(start, end, Kind::Instruction, &[byte], text, None);
    end
}

/// Scans `frames` whole frames, and returns when they end. `pins` gives the segments and the
/// polarity for a frame and a row.
pub fn scan(
    report: &mut Report,
    start: Time,
    (frames, duty): (u64, u64),
    levels: Levels,
    pins: impl Fn(u64, u64) -> (u128, bool),
) -> Time {
    for step in 0..=frames * duty {
        let (frame, row) = (step / duty, step % duty);
        let (seg, m) = pins(frame, row);
        let drive = Drive { seg, com: 1 << row, m, frame: row == 0, on: true, ..Drive::default() };
        report.drive(start + step * ROW, &drive, levels);
    }
    start + frames * duty * ROW
}

pub struct Page(TempDir);

impl Page {
    pub fn new(report: Report, end: Time, remarks: &[Remark], notes: &[String]) -> Self {
        let folder = TempDir::new().unwrap();
        let mut file = std::fs::File::create(folder.path().join("page.html")).unwrap();
        report.finish(end, remarks, notes, &mut file).unwrap();
        Page(folder)
    }

    pub fn source(&self) -> String {
        std::fs::read_to_string(self.0.path().join("page.html")).unwrap()
    }

    /// Works the page as a reader would: `script` runs once the page's own has.
    pub fn then(self, script: &str) -> Self {
        let page = format!("{}<script type=\"module\">{script}</script>", self.source());
        std::fs::write(self.0.path().join("page.html"), page).unwrap();
        self
    }

    /// The body after the scripts have run, which they must do without an error.
    pub fn open(&self, fragment: &str) -> Dom {
        self.open_in("1366,768", fragment)
    }

    /// The same in a window of this width and height.
    pub fn open_in(&self, window: &str, fragment: &str) -> Dom {
        let profile = TempDir::new().unwrap();
        let output = chromium()
            .arg(format!("--user-data-dir={}", profile.path().display()))
            .args([&format!("--window-size={window}"), "--dump-dom"])
            .arg(format!("file://{}/page.html{fragment}", self.0.path().display()))
            .output()
            .unwrap();
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        let document = String::from_utf8(output.stdout).unwrap();
        let dom = Dom(between(&document, "<body", "<script type=\"application/json\"").into());
        assert_eq!(dom.text("failure"), "");
        assert_ne!(dom.text("moment"), "", "the script did not run");
        dom
    }
}

fn chromium() -> Command {
    let path = std::env::var_os("PATH").unwrap_or_default();
    let names = ["chromium", "chromium-browser", "google-chrome"];
    let program = std::env::split_paths(&path)
        .flat_map(|folder| names.map(|name| folder.join(name)))
        .find(|program| program.is_file())
        .expect("Chromium is not on PATH");
    let mut command = Command::new(program);
    command.args(["--headless", "--disable-gpu", "--disable-quic", "--no-first-run"]);
    command.args(["--disable-background-networking", "--disable-component-update"]);
    command.arg("--disable-sync");
    // Chromium refuses to start its sandbox as root.
    if Command::new("id").arg("-u").output().is_ok_and(|id| id.stdout == b"0\n") {
        command.arg("--no-sandbox");
    }
    command
}

pub fn between<'a>(text: &'a str, before: &str, after: &str) -> &'a str {
    let (_, rest) = text.split_once(before).unwrap_or_else(|| panic!("no {before} in {text}"));
    rest.split_once(after).unwrap().0
}

pub struct Dom(pub String);

impl Dom {
    /// The text at the start of an element.
    pub fn text(&self, id: &str) -> &str {
        between(&self.0, &format!(" id=\"{id}\""), "<").split_once('>').unwrap().1
    }

    /// A register, or a figure of the dot.
    pub fn value(&self, name: &str) -> &str {
        between(&self.0, &format!("<dt>{name}</dt><dd>"), "<")
    }

    pub fn number(&self, name: &str) -> f32 {
        self.value(name).split(' ').next().unwrap().replace('−', "-").parse().unwrap()
    }

    pub fn lit_dots(&self) -> usize {
        between(&self.0, "The glass, with ", " ").replace(',', "").parse().unwrap()
    }
}
