use crate::live::{Session, Settings, plain, terminal};
use crate::options::{Look, SetupOptions, Simulator, Supplies, input_file};
use hd667xx_io::Error;
use hd667xx_io::input::STDIN;
use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
#[command(after_help = "\
Type script statements, or `help`. From a pipe, each line gets an answer that ends in a line of `ok` or `error: ...`.

Examples:
  hd667xx live
  hd667xx live hello.lcd
  hd667xx live --port /dev/ttyUSB1
  printf 'text \"Hi\"\\nset BT=2 AMP=1 D=1\\nshow\\n' | hd667xx live")]
pub struct Live {
    /// A script to play first, and again whenever it is saved
    #[arg(value_parser = input_file())]
    script: Option<PathBuf>,
    #[command(flatten)]
    setup: SetupOptions,
    #[command(flatten)]
    simulator: Simulator,
    /// A board's serial port, or `simulated` for the simulated logic of a Cu
    #[arg(long, conflicts_with_all = ["bus", "id", "rf", "engine", "verilog"])]
    port: Option<String>,
    /// Seconds that the board may stay silent
    #[arg(long, default_value_t = 2, value_name = "SECONDS", value_parser = super::board::seconds, requires = "port")]
    timeout: u64,
    /// Any finding, or any mistake on a pipe, makes the exit status 1
    #[arg(long)]
    strict: bool,
    #[command(flatten)]
    supplies: Supplies,
    #[command(flatten)]
    look: Look,
}

impl Live {
    pub fn run(self) -> Result<(), Error> {
        let Live { script, setup, simulator, port, timeout, strict, supplies, look } = self;
        let (overrides, conditions) = (setup.overrides(), supplies.conditions(setup.rf));
        let settings = Settings { overrides, conditions, strict, timeout, simulator, look, port };
        // Its lines come from there anyway.
        let mut session = Session::open(settings, script.filter(|file| file != Path::new(STDIN)))?;
        let is_watched = io::stdin().is_terminal() && io::stdout().is_terminal();
        match is_watched && std::env::var_os("TERM").is_none_or(|kind| kind != "dumb") {
            true => terminal::run(&mut session),
            false => plain::run(&mut session),
        }
    }
}
