//! The `icarus` engine: the Verilog in `vvp`, through a pipe.

use super::cache::Recipe;
use super::{Engine, EngineKind, Progress, harness};
use crate::{Error, ToolError};
use hd667xx_chips::Chip;
use hd667xx_waveforms::pins::{Inputs, Outputs};
use std::io::{self, BufRead, BufReader, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, ChildStdin, ChildStdout, Command, Stdio};

/// Begins each answer of `harness/icarus.v`.
const ANSWER: &str = "=hd667xx= ";

pub fn build(chip: Chip, verilog: &str) -> Result<PathBuf, Error> {
    // Without `vvp` every test would fail, one by one.
    EngineKind::Icarus.check_installed()?;
    let harness = harness::source(chip) + include_str!("../../harness/icarus.v");
    let recipe = Recipe {
        program: "iverilog",
        version_flag: "-V",
        arguments: &["-g2012", "-s", "icarus", "-o", "core.vvp", "harness.v", "core.v"],
        files: &[("core.v", verilog), ("harness.v", &harness)],
        product: "core.vvp",
    };
    recipe.build()
}

pub fn start(program: &Path) -> Result<Box<dyn Engine>, Error> {
    let mut command = Command::new("vvp");
    command.arg("-n").arg(program).stdin(Stdio::piped()).stdout(Stdio::piped());
    let mut child = command.spawn().map_err(|error| ToolError::not_started(&command, &error))?;
    let (Some(requests), Some(answers)) = (child.stdin.take(), child.stdout.take()) else {
        return Err(Error::Failed("`vvp` has no pipes".into()));
    };
    let answers = BufReader::new(answers);
    Ok(Box::new(Icarus {
        child,
        requests,
        answers,
        line: String::new(),
        was_reset: false,
        unknown: None,
    }))
}

/// Whether `vvp` printed this line for an `$error`, a `$fatal` or an assertion. After a `$write` the
/// report begins in mid-line, where only its `FILE:LINE:` tells it from the design's own words.
fn is_raised(line: &str) -> bool {
    let has_place = |report: &str| {
        let place = report.split(": ").next().and_then(|place| place.rsplit_once(':'));
        place.is_some_and(|(_, number)| number.parse::<u32>().is_ok())
    };
    ["ERROR: ", "FATAL: "]
        .iter()
        .any(|mark| line.starts_with(mark) || line.split(mark).skip(1).any(has_place))
}

struct Icarus {
    child: Child,
    requests: ChildStdin,
    answers: BufReader<ChildStdout>,
    line: String,
    was_reset: bool,
    /// The outputs as last reported, if any of them was X or Z.
    unknown: Option<String>,
}

impl Icarus {
    fn ask(&mut self, inputs: &Inputs, limit: u64) -> io::Result<()> {
        self.requests.write_all(format!("{:x} {limit:x}\n", harness::pack(inputs)).as_bytes())?;
        loop {
            self.line.clear();
            if self.answers.read_line(&mut self.line)? == 0 {
                return Err(io::ErrorKind::UnexpectedEof.into());
            } else if let Some(answer) = self.line.find(ANSWER) {
                // What comes before it is from the design's own `$write`.
                eprint!("{}", self.line.drain(..answer).as_str());
                return Ok(());
            } else if is_raised(&self.line) {
                return Err(io::Error::other(format!("the Verilog raised {}", self.line.trim())));
            }
            // The design's own `$display`.
            eprint!("{}", self.line);
        }
    }
}

impl Engine for Icarus {
    fn run(
        &mut self,
        inputs: &Inputs,
        limit: u64,
        outputs: &mut Outputs,
    ) -> Result<Progress, Error> {
        self.ask(inputs, limit)
            .map_err(|error| Error::Failed(format!("Icarus stopped in mid-run: {error}")))?;
        let words: Vec<&str> = self.line.split_whitespace().skip(1).collect();
        let number = |word: &str| {
            word.chars().fold(0, |value: u128, digit| {
                value << 4 | u128::from(digit.to_digit(16).unwrap_or(0))
            })
        };
        let [clocks, idle, rest @ ..] = &words[..] else {
            return Err(Error::Failed(format!(
                "Icarus gave an answer that makes no sense: {}",
                self.line
            )));
        };
        let before = *outputs;
        if let [seg, com, others] = rest {
            *outputs = harness::unpack(number(seg), number(com), number(others) as u64);
            let known = rest.iter().all(|word| word.bytes().all(|digit| digit.is_ascii_hexdigit()));
            self.unknown = (!known).then(|| format!("seg={seg} com={com} others={others}"));
        }
        self.was_reset |= !inputs.wires.reset_n;
        match &self.unknown {
            Some(unknown) if self.was_reset && inputs.wires.reset_n => {
                Err(Error::Failed(format!("an output is X or Z after reset: {unknown}")))
            }
            _ => Ok(Progress {
                clocks: number(clocks) as u64,
                idle: *idle == "1",
                changed: *outputs != before,
            }),
        }
    }
}

impl Drop for Icarus {
    fn drop(&mut self) {
        // It may have ended already, which is as good.
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

#[test]
fn a_report_is_found_in_mid_line_and_a_mere_word_is_not() {
    assert!(is_raised("six: ERROR: mine.v:12: late\n") && is_raised(".FATAL: a/b.v:3: \n"));
    assert!(!is_raised("count of ERROR: 0\n"));
}
