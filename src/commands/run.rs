use crate::console::{self, Progress};
use crate::json::{printed, setup_json, summary_json, with};
use crate::options::{Outputs, SetupOptions, Simulator, input_file};
use hd667xx_testbench::playback::{self, Internals, Listener};
use hd667xx_testbench::script::{Outcome, Script};
use hd667xx_testbench::{EngineKind, Error};
use serde_json::{Value, json};
use std::path::PathBuf;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  hd667xx run hello.lcd
  hd667xx run hello.lcd --bus i80-8 --out hello.png --vcd hello.vcd
  make-script | hd667xx run - --json
  hd667xx run hello.lcd --internals --vcd hello.fst
  hd667xx run hello.lcd --engine verilator --strict --report review.html")]
pub struct Run {
    /// The script
    #[arg(value_parser = input_file())]
    script: PathBuf,
    #[command(flatten)]
    setup: SetupOptions,
    #[command(flatten)]
    simulator: Simulator,
    /// Compares the logic with the reference model as it runs
    #[arg(long)]
    lockstep: bool,
    /// Prints the verdict, the reads and the picture as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    outputs: Outputs,
    /// Adds every register and named wire to the waveform, on rtl or verilator
    #[arg(long, help_heading = "Inside the chip")]
    internals: bool,
    /// The same for some blocks only, such as address,host.serial
    #[arg(long, value_delimiter = ',', value_name = "BLOCKS", help_heading = "Inside the chip")]
    blocks: Vec<String>,
}

/// Prints what a script reads, under a progress bar.
pub struct Printer(pub Progress);

impl Listener for Printer {
    fn progress(&mut self, done: u64, total: u64) {
        self.0.set(done, total);
    }

    fn read(&mut self, line: usize, outcome: &Outcome) {
        if outcome.expected.is_none() {
            self.0.aside(|| console::say(format_args!("line {line}: {outcome}")));
        }
    }
}

/// Keeps what a script reads for the JSON, under a progress bar.
struct Reads(Progress, Vec<Value>);

impl Listener for Reads {
    fn progress(&mut self, done: u64, total: u64) {
        self.0.set(done, total);
    }

    fn read(&mut self, line: usize, outcome: &Outcome) {
        self.1.push(json!({"line": line, "bytes": outcome.actual, "expected": outcome.expected}));
    }
}

impl Run {
    pub fn run(self) -> Result<(), Error> {
        let script = Script::load_under(
            &self.script,
            &self.setup.overrides(),
            self.outputs.supplies.conditions(self.setup.rf),
        )?;
        let mut options = self.outputs.options();
        self.outputs.look.apply(&mut options, script.any_setup().chip)?;
        options.lockstep = self.lockstep;
        if self.internals || !self.blocks.is_empty() {
            options.internals.insert(Internals::default()).blocks = self.blocks;
        }
        if self.simulator.engine == EngineKind::Model && (self.lockstep || script.lockstep()) {
            let tell = if self.json { console::warn } else { console::say };
            tell("note: on this engine lockstep compares the reference model with itself");
        }
        let design = self.simulator.design(script.any_setup().chip)?;
        if self.json {
            let mut reads = Reads(Progress::new(), Vec::new());
            let summary = playback::run(&script, &design, &options, &mut reads)?;
            drop(reads.0);
            let keys = setup_json(&script.any_setup()).into_iter().chain(summary_json(&summary));
            console::say(printed(&with(json!({"reads": reads.1}), keys)));
            return console::conclude(&summary.verdict);
        }
        let summary = playback::run(&script, &design, &options, &mut Printer(Progress::new()))?;
        self.outputs.show(&summary);
        console::conclude(&summary.verdict)
    }
}
