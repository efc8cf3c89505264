//! The `hd667xx` command: argument handling and output.

mod commands;
mod console;
mod json;
mod live;
mod options;

use clap::{CommandFactory, FromArgMatches, Parser, Subcommand};
use commands::{
    bench, compare, decode, demo, font, glass, regress, run, send, signoff, synth, verilog,
};
use hd667xx_io::Error;
use hd667xx_io::input::is_unprintable;
use std::process::ExitCode;

/// The Hitachi HD66724, HD66725, HD66726, HD66704 and HD66741 LCD controllers as synthesizable logic.
#[derive(Parser)]
#[command(
    version,
    after_help = "\
Examples:
  hd667xx demo
  hd667xx run hello.lcd --out hello.png
  hd667xx live hello.lcd
  hd667xx decode capture.vcd --report review.html

A file to read may be `-`, for standard input.
Exit status: 0 success; 1 an expectation, test, tool or timing target failed; 2 a bad option or input file."
)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Simulates a built-in script, and shows the glass
    Demo(demo::Demo),
    /// Plays a script on a chip's pins
    Run(run::Run),
    /// Shows a chip in real time, and takes statements as you type them
    Live(commands::live::Live),
    /// Decodes a logic analyser's capture or a simulator's dump
    Decode(decode::Decode),
    /// Shows how the traffic of two captures or scripts differs
    Compare(compare::Compare),
    /// Writes a template for the drawing of your module
    Glass(glass::Glass),
    /// Weighs inversion, gray and contrast for your picture and your glass
    Tune(commands::tune::Tune),
    /// Shows what a TFT module would, by simulating a board
    Tft(commands::tft::Tft),
    /// Exports a core as Verilog
    Verilog(verilog::Verilog),
    /// Converts a font between BDF, a PNG sheet, text art and the EPROM image
    Font(font::Font),
    /// Runs the regression, a board's self-test, or your own scripts and captures
    Regress(regress::Regress),
    /// Builds a bitstream for an FPGA board, and loads it
    Synth(synth::Synth),
    /// Plays a script on the board over USB, and shows its glass
    Send(send::Send),
    /// Proves the cores' properties by induction
    Prove(signoff::Prove),
    /// Measures the regression's branch and toggle coverage of the Verilog
    Coverage(signoff::Coverage),
    /// Plants faults in the logic, and counts those that the regression catches
    Mutate(signoff::Mutate),
    /// Measures the engines and the decoder beside their peers
    Bench(bench::Bench),
    /// Prints completions for a shell
    #[command(
        after_help = "Example:\n  hd667xx completions bash > ~/.local/share/bash-completion/completions/hd667xx"
    )]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

/// The help's headings, with the commands under each.
const GROUPS: [(&str, &[&str]); 4] = [
    ("Commands", &["demo", "run", "live", "decode", "compare", "regress"]),
    ("For your hardware", &["glass", "tune", "tft", "font", "verilog", "synth", "send"]),
    ("For sign-off", &["prove", "coverage", "mutate", "bench"]),
    ("Other", &["completions"]),
];

/// clap itself lists all commands under one heading.
fn with_grouped_help(command: clap::Command) -> clap::Command {
    let (heading, name) = (command.get_styles().get_header(), command.get_styles().get_literal());
    let mut lists = String::new();
    for (title, names) in GROUPS {
        lists += &format!("{heading}{title}:{heading:#}\n");
        for one in names.iter().filter_map(|name| command.find_subcommand(name)) {
            let about = one.get_about().map(ToString::to_string).unwrap_or_default();
            lists += &format!("  {name}{:13}{name:#}{about}\n", one.get_name());
        }
        lists += "\n";
    }
    let template = format!(
        "{{about}}\n\n{{usage-heading}} {{usage}}\n\n{lists}{heading}Options:{heading:#}\n{{options}}{{after-help}}"
    );
    command.help_template(template)
}

/// rust-hdl builds a design on the stack, of which Windows gives the main thread only 1 MB.
const STACK_BYTES: usize = 8 << 20;

fn main() -> ExitCode {
    match std::thread::Builder::new().name("main".into()).stack_size(STACK_BYTES).spawn(run) {
        Ok(thread) => thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
        Err(_) => run(),
    }
}

fn run() -> ExitCode {
    hd667xx_io::guard::protect_inputs();
    let words = Vec::from_iter(std::env::args_os());
    let matches = with_grouped_help(Arguments::command()).try_get_matches_from(&words);
    if let Some(error) = matches.as_ref().err().filter(|error| error.use_stderr()) {
        regress::junit::fail_stale(&words, &error.to_string());
    }
    let matches = match matches {
        Ok(matches) => matches,
        // It may quote a file's name, which clap would print as it is.
        Err(error) if words.iter().any(|word| word.to_string_lossy().contains(is_unprintable)) => {
            console::warn(error.to_string().trim_end());
            return ExitCode::from(error.exit_code() as u8);
        }
        Err(error) => error.exit(),
    };
    let result =
        match Arguments::from_arg_matches(&matches).unwrap_or_else(|error| error.exit()).command {
            Command::Demo(command) => command.run(),
            Command::Run(command) => command.run(),
            Command::Live(command) => command.run(),
            Command::Decode(command) => command.run(),
            Command::Compare(command) => command.run(),
            Command::Glass(command) => command.run(),
            Command::Tune(command) => command.run(),
            Command::Tft(command) => command.run(),
            Command::Verilog(command) => command.run(),
            Command::Font(command) => command.run(),
            Command::Regress(command) => command.run(),
            Command::Synth(command) => command.run(),
            Command::Send(command) => command.run(),
            Command::Prove(command) => command.run(),
            Command::Coverage(command) => command.run(),
            Command::Mutate(command) => command.run(),
            Command::Bench(command) => command.run(),
            Command::Completions { shell } => {
                let mut script = Vec::new();
                clap_complete::generate(shell, &mut Arguments::command(), "hd667xx", &mut script);
                console::say(String::from_utf8_lossy(&script).trim_end());
                Ok(())
            }
        };
    let Err(error) = result.and_then(|()| console::finish()) else { return ExitCode::SUCCESS };
    console::warn(format_args!("error: {error}"));
    ExitCode::from(if matches!(error, Error::Input(_)) { 2 } else { 1 })
}

#[test]
fn the_help_has_every_command_once() {
    let command = Arguments::command();
    let mut all = Vec::from_iter(command.get_subcommands().map(clap::Command::get_name));
    let mut listed = GROUPS.map(|group| group.1).concat();
    all.sort();
    listed.sort();
    assert_eq!(listed, all);
}
