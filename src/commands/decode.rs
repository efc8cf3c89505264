mod panel;

use crate::console::{self, Progress, note_write};
use crate::json::{channels_json, members, nanoseconds, printed, setup_json, summary_json};
use crate::options::{FontOption, Look, Outputs, Reading, SetupOptions, Supplies, input_file};
use hd667xx_io::input::InputError;
use hd667xx_review::{Listener, Options, decode_bus, decode_panel, identify_chip};
use hd667xx_testbench::{AnySetup, Error, Transfer};
use hd667xx_waveforms::capture::{PanelCapture, Port};
use panel::channels_text;
use serde_json::json;
use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::PathBuf;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  hd667xx decode capture.vcd
  hd667xx decode digital.csv --chip hd66741 --map scl=D0,sda=D1,cs=D2 --report review.html
  hd667xx decode capture.vcd --json --script replay.lcd --out glass.png
  hd667xx decode my-design.vcd --strict --require-pins
  hd667xx decode panel.csv --map cl1=D4,cl2=D5,flm=D6,m=D7,d=D0-D3 --out glass.png")]
pub struct Decode {
    /// A VCD, FST, CSV, sigrok .sr or DSView .dsl file, which may be in gzip
    #[arg(value_parser = input_file())]
    capture: PathBuf,
    #[command(flatten)]
    setup: SetupOptions,
    /// Writes the traffic as a script that `run` replays
    #[arg(long, value_name = "FILE")]
    script: Option<PathBuf>,
    /// Prints the traffic, the findings and the picture as JSON
    #[arg(long)]
    json: bool,
    /// Decodes the STN panel port of a file that has a host bus too
    #[arg(long)]
    panel: bool,
    /// D0 is the leftmost of a panel's four dots [default: D3]
    #[arg(long)]
    d0_leftmost: bool,
    #[command(flatten)]
    font: FontOption,
    #[command(flatten)]
    outputs: Outputs,
    #[command(flatten)]
    reading: Reading,
}

/// Prints the traffic as it is decoded, so that no capture is too long.
struct Printer {
    out: BufWriter<io::StdoutLock<'static>>,
    json: bool,
    origin: i64,
    transfers: u64,
    progress: Progress,
}

impl Listener for Printer {
    fn begin_any(&mut self, setup: &AnySetup, origin: i64, channels: &[(&'static str, String)]) {
        self.origin = origin;
        note_write(if self.json {
            let setup = members(&setup_json(setup), " ");
            write!(
                self.out,
                "{{{setup},\n\"channels\": {},\n\"transfers\": [",
                printed(&channels_json(channels))
            )
        } else {
            writeln!(self.out, "{}, {} bus: {}", setup.chip, setup.bus, channels_text(channels))
        });
    }

    fn progress(&mut self, done: u64, total: u64) {
        // In a terminal the traffic itself shows the progress.
        if !io::stdout().is_terminal() {
            self.progress.set(done, total);
        }
    }

    fn transfer(&mut self, transfer: &Transfer) {
        self.transfers += 1;
        note_write(if self.json {
            let [start, end] =
                [transfer.start, transfer.end].map(|time| nanoseconds(time, self.origin));
            let kind = format!("{:?}", transfer.kind).to_lowercase();
            let entry = json!({"time_ns": start, "end_ns": end, "kind": kind, "bytes": transfer.bytes, "text": transfer.text});
            write!(self.out, "{}\n{entry}", if self.transfers > 1 { "," } else { "" })
        } else {
            writeln!(self.out, "{}", transfer.to_text(self.origin))
        });
    }
}

impl Decode {
    pub fn run(self) -> Result<(), Error> {
        let (mut capture, &SetupOptions { chip, bus, id, osc, rf }) =
            (self.reading.options(), &self.setup);
        (capture.chip, capture.reader.bus) = (chip, bus);
        (capture.id, capture.oscillator_hz, capture.script) = (id, osc, self.script.clone());
        let mut options = self.outputs.options();
        options.conditions.rf = rf;
        let font = self.font.load()?;
        let mut bus = match Port::open(
            &self.capture,
            &capture.for_reader(),
            capture.time_unit,
            self.panel,
        )? {
            Port::Bus(bus) => *bus,
            Port::Panel(port) => return self.run_panel(*port, &options),
        };
        if self.d0_leftmost {
            let message = "--d0-leftmost is for a panel port, and this is a host bus; add --panel, or leave it out";
            return Err(InputError::new(message).into());
        }

        identify_chip(&mut bus, id);
        self.outputs.look.apply(&mut options, bus.chip())?;

        let out = BufWriter::new(io::stdout().lock());
        let mut printer =
            Printer { out, json: self.json, origin: 0, transfers: 0, progress: Progress::new() };
        let summary = decode_bus(bus, &self.capture, &capture, &font, &options, &mut printer)?;
        if self.json {
            note_write(writeln!(printer.out, "\n],\n{}}}", members(&summary_json(&summary), "\n")));
        }
        note_write(printer.out.flush());
        drop(printer);
        if !self.json {
            self.outputs.show(&summary);
        }
        console::conclude(&summary.verdict)
    }

    fn run_panel(&self, port: PanelCapture, options: &Options) -> Result<(), Error> {
        let given = |flags: &[(&str, bool)]| {
            Vec::from_iter(flags.iter().filter(|flag| flag.1).map(|flag| flag.0)).join(", ")
        };
        let refused = given(&[
            ("--script", self.script.is_some()),
            ("--vcd", options.vcd.is_some()),
            ("--report", options.report.is_some()),
            ("--require-pins", self.reading.require_pins),
        ]);
        if !refused.is_empty() {
            let message = format!(
                "this is decoded as a panel port, which has no chip and no traffic; leave out {refused}"
            );
            return Err(InputError::new(message).in_file(&self.capture).into());
        }
        let (SetupOptions { chip, bus, id, osc, rf }, usual) = (&self.setup, Options::default());
        let ignored = given(&[
            ("--chip", chip.is_some()),
            ("--bus", bus.is_some()),
            ("--id", id.is_some()),
            ("--osc", osc.is_some()),
            ("--rf", rf.is_some()),
            ("--running", self.reading.running),
            ("--font", self.font.file.is_some()),
            ("--frames", options.frames != usual.frames),
            (
                "the glass's options",
                self.outputs.supplies != Supplies::default()
                    || self.outputs.look != Look::default()
                    || options.dot != usual.dot,
            ),
        ]);
        let mut summary =
            decode_panel(port, &self.capture, self.d0_leftmost, options, &mut Progress::new())?;
        if !ignored.is_empty() {
            summary
                .verdict
                .notes
                .push(format!("ignored {ignored}, since a panel port has no chip"));
        }
        match self.json {
            true => panel::print_json(&summary),
            false => panel::print_text(&summary, options.pictures.is_empty()),
        }
        console::conclude(&summary.verdict)
    }
}
