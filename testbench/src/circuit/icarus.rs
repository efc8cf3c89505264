//! Any Verilog top in Icarus's `vvp`, through a pipe.

use super::cache::Recipe;
use super::verilog::{Direction, Port, Sources, WRAPPER, driver, drivers, is_plain};
use super::{Build, Circuit, Ran, Role, Signal, Signals};
use crate::{EngineKind, Error, ToolError};
use hd667xx_io::input::InputError;
use std::collections::{BTreeMap, HashMap};
use std::fmt::Write as _;
use std::io::{self, BufRead, BufReader, Write};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::process::{Child, ChildStdin, ChildStdout, Command, Stdio};

/// Begins each answer of `harness/icarus.vh`.
const ANSWER: &str = "=hd667xx= ";
/// That harness takes this long for an edge, whatever the clock.
const EDGE_NS: u64 = 5;

/// The effort of a question and its answer, and that of an edge for each signal of the design.
const ASKING_EFFORT: u64 = 30_000;
const SIGNAL_EFFORT: u64 = 10;
const EDGE_EFFORT: u64 = 7_000;

fn compile(sources: &Sources, wrapper: Option<&str>) -> Result<PathBuf, Error> {
    let mut options = sources.include_options();
    options.push("-g2012".into());
    let mut arguments = options.clone();
    let root = if wrapper.is_some() { WRAPPER } else { &sources.top };
    let values = sources.parameter_values().filter(|_| wrapper.is_none());
    arguments.extend(values.map(|(name, value)| format!("-P{root}.{name}={value}")));
    arguments.extend(["-s", root, "-o", "design.vvp", "wrapper.v", "design.v"].map(Into::into));
    options.extend(["-E", "-o", "-", "design.v"].map(Into::into));
    let files = [("design.v", &*sources.file()), ("wrapper.v", wrapper.unwrap_or("\n"))];
    let recipe = Recipe {
        program: "iverilog",
        version_flag: "-V",
        arguments: &arguments,
        preprocess: sources.text.contains("`include").then_some(&options),
        files: &files,
        product: "design.vvp",
    };
    recipe.build()
}

/// A net or a variable, as Verilog names it from the top.
struct Found {
    path: String,
    reference: String,
    width: usize,
}

/// The top's ports and parameters, and every signal.
struct Program {
    ports: Vec<Port>,
    parameters: Vec<String>,
    found: Vec<Found>,
}

/// Reads the declarations of a compiled design.
fn read_program(program: &str) -> Program {
    let (mut ports, mut parameters, mut found) = (Vec::new(), Vec::new(), Vec::new());
    // The start of the path and of the reference in each scope. Tasks and functions have none.
    let mut scopes = HashMap::<&str, (String, String)>::new();
    let mut scope = None::<(String, String)>;
    let escaped = |name: &str| if is_plain(name) { name.into() } else { format!("\\{name} ") };
    for line in program.lines() {
        let mut parts = line.split('"');
        let (Some(head), Some(name)) = (parts.next(), parts.next()) else { continue };
        let tail = parts.next_back().unwrap_or_default();
        let tail = Vec::from_iter(tail.split([' ', ',', ';']).filter(|word| !word.is_empty()));
        let is_top = scope.as_ref().is_some_and(|scope| scope.0.is_empty());
        match Vec::from_iter(head.split_whitespace())[..] {
            [label, ".scope", kind] => {
                let parent = tail.last().filter(|word| word.starts_with("S_"));
                let own = if kind == "generate," { name.into() } else { escaped(name) };
                scope = match (kind, parent.map(|&parent| scopes.get(parent))) {
                    ("module,", None) => Some(Default::default()),
                    ("module," | "generate," | "begin,", Some(Some((path, reference))))
                        if !name.starts_with('$') =>
                    {
                        Some((format!("{path}{name}."), format!("{reference}{own}.")))
                    }
                    _ => None,
                };
                scopes.extend(scope.clone().map(|scope| (label, scope)));
            }
            // The number after its name is 1 for a `localparam`.
            [_, kind] if kind.starts_with(".param") && is_top && tail.first() == Some(&"0") => {
                parameters.push(name.into())
            }
            [".port_info", _, direction, width] if is_top => {
                let direction = match direction {
                    "/INPUT" => Direction::In,
                    "/INOUT" => Direction::InOut,
                    _ => Direction::Out,
                };
                ports.push(Port {
                    name: name.into(),
                    width: width.parse().unwrap_or(1),
                    direction,
                });
            }
            [_, kind] if kind.starts_with(".net") || kind.starts_with(".var") => {
                let is_bits = !["real", "str", "darray", "queue", "cobj"]
                    .iter()
                    .any(|other| kind.ends_with(other));
                let ends =
                    Vec::from_iter(tail.iter().take(2).filter_map(|end| end.parse::<i64>().ok()));
                if let (Some((path, reference)), &[left, right], true) =
                    (&scope, &ends[..], is_bits)
                {
                    found.push(Found {
                        path: format!("{path}{name}"),
                        reference: format!("{reference}{}", escaped(name)),
                        width: left.abs_diff(right) as usize + 1,
                    });
                }
            }
            _ => {}
        }
    }
    Program { ports, parameters, found }
}

/// A task that gives `value` to one of these registers, by its signal's number.
fn task(name: &str, registers: impl Iterator<Item = (usize, String)>) -> String {
    let mut text = format!(
        "  task {name}(input integer signal, input [WIDEST-1:0] value);\n    case (signal >> 5)\n"
    );
    // Icarus tries the arms one by one, so there are two levels of them.
    for group in Vec::from_iter(registers).chunk_by(|a, b| a.0 >> 5 == b.0 >> 5) {
        let arms = group
            .iter()
            .map(|(signal, register)| format!("        {signal}: {register} = value;\n"));
        text += &format!(
            "      {}: case (signal)\n{}      endcase\n",
            group[0].0 >> 5,
            String::from_iter(arms)
        );
    }
    text + "      default: ;\n    endcase\n  endtask\n"
}

/// The wrapper, which obeys the commands on its standard input. `references` name the signals.
fn wrapper(sources: &Sources, signals: &Signals, references: &BTreeMap<usize, String>) -> String {
    let widest = signals.all.iter().map(Signal::words).max().unwrap_or(1) * 64;
    let registers = drivers(signals).map(|(_, declaration)| format!("  reg {declaration} = 0;\n"));
    let flags = references.keys().map(|number| format!("  reg watched_{number} = 0;\n"));
    // Icarus pays for each change of a signal that an event names, and a core has a thousand.
    let cores =
        signals.visible().filter_map(|(_, signal)| signal.info.path.strip_suffix("e_wr_scl"));
    let cores =
        Vec::from_iter(cores.filter(|core| signals.position(&format!("{core}idle")).is_some()));
    let watchers = references.iter().map(|(number, name)| {
        let path = &signals.all[*number].info.path;
        let is_in = |core: &&str| path.strip_prefix(core).is_some_and(|rest| rest.contains('.'));
        let is_port = |core: &&str| path.strip_prefix(core).is_some_and(|rest| !rest.contains('.'));
        let is_polled = cores.iter().any(is_in) && !cores.iter().any(is_port);
        format!("  `HD667XX_{}({number}, (dut.{name}))\n", if is_polled { "POLL" } else { "WATCH" })
    });
    String::from_iter([
        format!(
            "`timescale 1ns / 1ps\nmodule {WRAPPER};\n  localparam WIDEST = {widest};\n  reg no_clock = 0;\n"
        ),
        registers.chain(flags).collect(),
        sources.instance(signals),
        task("write", drivers(signals).map(|(number, _)| (number, driver(number)))),
        task("watch", references.keys().map(|&number| (number, format!("watched_{number}")))),
        format!("`define HD667XX_CLOCK {}\n", signals.clock.map_or("no_clock".into(), driver)),
        include_str!("../../harness/icarus.vh").into(),
        watchers.collect(),
        "endmodule\n".into(),
    ])
}

pub fn build(sources: &Sources) -> Result<Build, Error> {
    // Without `vvp` every test would fail, one by one.
    EngineKind::Icarus.check_installed()?;
    let alone = compile(sources, None)?;
    let program = std::fs::read(&alone)
        .map_err(|error| Error::Failed(format!("cannot read {}: {error}", alone.display())))?;
    let Program { ports, parameters, mut found } = read_program(&String::from_utf8_lossy(&program));
    // Icarus would only warn of it.
    if let Some((name, _)) = sources.parameters.iter().find(|(name, _)| !parameters.contains(name))
    {
        let has = if parameters.is_empty() { "none".into() } else { parameters.join(", ") };
        return Err(InputError::new(format!(
            "{} has no parameter {name}; it has {has}",
            sources.top
        ))
        .into());
    }
    let mut signals = sources.port_signals(&ports)?;
    found.sort_by_cached_key(|one| {
        Vec::from_iter(
            Signal::new(&one.path, 0, Role::Inner).info.place().0.into_iter().map(String::from),
        )
    });
    let mut references = BTreeMap::new();
    for Found { path, reference, width } in found {
        let port =
            ports.iter().any(|port| port.name == path).then(|| signals.position(&path)).flatten();
        references.insert(port.unwrap_or(signals.all.len()), reference);
        signals.all.extend(port.is_none().then(|| Signal::new(&path, width, Role::Inner)));
    }
    let program = compile(sources, Some(&wrapper(sources, &signals, &references)))?;
    let words = Vec::from_iter(signals.all.iter().map(Signal::words));
    Ok(Build::new(signals, move || Icarus::start(&program, &words)))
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
    commands: ChildStdin,
    answers: BufReader<ChildStdout>,
    /// The commands that go with the next question.
    unsent: String,
    /// The last report of each signal, which holds while it is watched: its 1 bits, and its unknown ones.
    values: Vec<Vec<(u64, u64)>>,
    /// What each input is driven with.
    driven: Vec<Vec<u64>>,
    is_watched: Vec<bool>,
    has_changed: bool,
    printed: String,
    /// The simulator's own time at the last answer, in nanoseconds.
    time: u64,
    raised_after: u64,
    error: Option<Error>,
}

impl Icarus {
    fn start(program: &Path, words: &[usize]) -> Result<Self, Error> {
        let mut command = Command::new("vvp");
        command.arg("-n").arg(program).stdin(Stdio::piped()).stdout(Stdio::piped());
        let mut child =
            command.spawn().map_err(|error| ToolError::not_started(&command, &error))?;
        let (Some(commands), Some(answers)) = (child.stdin.take(), child.stdout.take()) else {
            return Err(Error::Failed("`vvp` has no pipes".into()));
        };
        Ok(Icarus {
            child,
            commands,
            answers: BufReader::new(answers),
            unsent: String::new(),
            values: words.iter().map(|&count| vec![(0, u64::MAX); count]).collect(),
            driven: words.iter().map(|&count| vec![0; count]).collect(),
            is_watched: vec![false; words.len()],
            has_changed: false,
            printed: String::new(),
            time: 0,
            raised_after: 0,
            error: None,
        })
    }

    fn set_watched(&mut self, signal: usize, is_watched: bool) {
        if std::mem::replace(&mut self.is_watched[signal], is_watched) != is_watched {
            let _ = writeln!(self.unsent, "1 {signal:x} {}", u8::from(is_watched));
        }
    }

    fn note(&mut self, signal: &str, digits: &str) {
        let values = signal.parse().ok().and_then(|signal: usize| self.values.get_mut(signal));
        for (value, digits) in values.into_iter().flatten().zip(digits.as_bytes().rchunks(64)) {
            let word = digits.iter().fold((0, 0), |(ones, unknown), &digit| {
                (ones << 1 | u64::from(digit == b'1'), unknown << 1 | u64::from(digit > b'1'))
            });
            self.has_changed |= std::mem::replace(value, word) != word;
        }
    }

    /// The edges of this run that came before a report, whose second line has its time in picoseconds.
    fn edges_until_report(&mut self) -> Option<u64> {
        let mut line = String::new();
        self.answers.read_line(&mut line).ok()?;
        let time: u64 = line.trim().strip_prefix("Time: ")?.split(' ').next()?.parse().ok()?;
        Some((time / 1000).checked_sub(self.time)? / EDGE_NS)
    }

    fn exchange(&mut self, edges: &Range<u64>) -> io::Result<u64> {
        let _ = writeln!(self.unsent, "2 {:x} {:x}", edges.start, edges.end);
        self.commands.write_all(std::mem::take(&mut self.unsent).as_bytes())?;
        let mut bytes = Vec::new();
        loop {
            bytes.clear();
            if self.answers.read_until(b'\n', &mut bytes)? == 0 {
                return Err(io::Error::other("the Verilog ended the run, as `$finish` does"));
            }
            let line = String::from_utf8_lossy(&bytes);
            // What comes before an answer is from the design's own `$write`.
            let (own, answer) = line.split_once(ANSWER).unwrap_or((&line, ""));
            if is_raised(own) {
                let raised = format!("the Verilog raised {}", own.trim());
                self.raised_after = self.edges_until_report().unwrap_or(0);
                return Err(io::Error::other(raised));
            }
            self.printed += own;
            match answer.trim_end().split_once(' ') {
                Some(("end", rest)) => {
                    let (edge, time) = rest.split_once(' ').unwrap_or_default();
                    self.time = time.parse().map_err(io::Error::other)?;
                    return edge.parse().map_err(io::Error::other);
                }
                Some((signal, digits)) => self.note(signal, digits),
                None => {}
            }
        }
    }

    /// Sends the commands, and runs `edges`, which may be none. Returns the first that did not run.
    fn ask(&mut self, edges: Range<u64>) -> Result<u64, Error> {
        if let Some(error) = &self.error {
            return Err(error.clone());
        }
        self.exchange(&edges).map_err(|error| {
            self.error.insert(Error::Failed(format!("Icarus stopped in mid-run: {error}"))).clone()
        })
    }
}

impl Circuit for Icarus {
    fn write(&mut self, input: usize, index: usize, word: u64) {
        self.driven[input][index] = word;
        let digits = self.driven[input].iter().rev().map(|word| format!("{word:016x}"));
        let _ = writeln!(self.unsent, "0 {input:x} {}", String::from_iter(digits));
    }

    fn read(&mut self, signal: usize, index: usize) -> Option<u64> {
        let (word, unknown) = self.read_partly(signal, index);
        (unknown == 0).then_some(word)
    }

    fn read_partly(&mut self, signal: usize, index: usize) -> (u64, u64) {
        let was_watched = self.is_watched[signal];
        self.set_watched(signal, true);
        // An error is kept, and reported when time is to move.
        if !self.unsent.is_empty() && self.ask(0..0).is_err() {
            self.unsent.clear();
        }
        self.set_watched(signal, was_watched);
        self.values[signal][index]
    }

    fn watch(&mut self, signals: &[usize]) {
        let mut wanted = vec![false; self.is_watched.len()];
        signals.iter().for_each(|&signal| wanted[signal] = true);
        wanted.into_iter().enumerate().for_each(|(signal, is)| self.set_watched(signal, is));
    }

    fn settle(&mut self) -> Result<bool, Error> {
        if !self.unsent.is_empty() || self.error.is_some() {
            self.ask(0..0)?;
        }
        Ok(std::mem::take(&mut self.has_changed))
    }

    fn run(&mut self, edges: Range<u64>) -> Result<Ran, Error> {
        let answer = self.ask(edges.clone());
        let end = answer.clone().unwrap_or(edges.end.min(edges.start + self.raised_after + 1));
        let each = EDGE_EFFORT + SIGNAL_EFFORT * self.values.len() as u64;
        Ok(Ran {
            end,
            changed: std::mem::take(&mut self.has_changed),
            is_resting: false,
            effort: ASKING_EFFORT + (end - edges.start) * each,
            error: answer.err(),
        })
    }

    fn take_printed(&mut self) -> String {
        std::mem::take(&mut self.printed)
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
