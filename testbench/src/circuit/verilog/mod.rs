//! Any Verilog top: its sources, and the module that both Verilog engines put around it.
#![cfg_attr(not(feature = "prelude"), allow(dead_code, reason = "only `Top` uses all of it"))]

use super::{Role, Signal, Signals};
use crate::Error;
use hd667xx_io::input::InputError;
use std::path::PathBuf;

/// The name of the module around the top, in which the top is `dut`.
pub const WRAPPER: &str = "hd667xx_wrapper";

/// Which input is the clock.
#[derive(Clone, Debug, Default)]
pub enum ClockName {
    /// The one that is called so, if any.
    #[default]
    Usual,
    Given(String),
    None,
}

#[derive(Clone, Debug, Default)]
pub struct Sources {
    pub top: String,
    /// All the files, one after another.
    pub text: String,
    /// Where `` `include `` looks.
    pub folders: Vec<PathBuf>,
    pub parameters: Vec<(String, i128)>,
    pub defines: Vec<(String, String)>,
    pub clock: ClockName,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Direction {
    In,
    Out,
    InOut,
}

pub struct Port {
    pub name: String,
    pub width: usize,
    pub direction: Direction,
}

/// Whether Verilog takes it as a name without a backslash.
pub fn is_plain(name: &str) -> bool {
    name.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_')
        && name.chars().all(|c| c.is_ascii_alphanumeric() || "_$".contains(c))
}

/// The register or the input of the wrapper that drives a signal.
pub fn driver(signal: usize) -> String {
    format!("drive_{signal}")
}

impl Sources {
    /// Refuses a name that would be more than a name in Verilog or on a command line.
    pub fn check(&self) -> Result<(), InputError> {
        let names = self.parameters.iter().map(|(name, _)| name).chain([&self.top]);
        let mut names = names.chain(self.defines.iter().map(|(name, _)| name));
        match names.find(|name| !is_plain(name)) {
            Some(name) => Err(InputError::new(format!("{name:?} is no Verilog name"))),
            None => Ok(()),
        }
    }

    /// A file's own `timescale` holds for it. This one is for those that have none.
    pub fn file(&self) -> String {
        let define = |(name, value): &(String, String)| {
            format!("`define {name} {}\n", value.replace('\n', "\\\n"))
        };
        let defines = String::from_iter(self.defines.iter().map(define));
        format!("`timescale 1ns / 1ps\n{defines}`line 1 \"design.v\" 0\n{}\n", self.text)
    }

    pub fn include_options(&self) -> Vec<String> {
        self.folders.iter().map(|folder| format!("-I{}", folder.display())).collect()
    }

    /// Each parameter, with its value as a Verilog number.
    pub fn parameter_values(&self) -> impl Iterator<Item = (&str, String)> {
        self.parameters.iter().map(|(name, value)| match i32::try_from(*value) {
            Ok(small) => (&**name, small.to_string()),
            Err(_) => (&**name, format!("128'sh{value:x}")),
        })
    }

    /// The ports, and the hidden inputs of those that go both ways.
    pub fn port_signals(&self, ports: &[Port]) -> Result<Signals, Error> {
        let mut all = Vec::new();
        for Port { name, width, direction } in ports {
            let (value, enable) = (all.len() + 1, all.len() + 2);
            let role = match direction {
                Direction::In => Role::Input,
                Direction::Out => Role::Output,
                Direction::InOut => Role::InOut { value, enable },
            };
            all.push(Signal::new(name, *width, role));
            if *direction == Direction::InOut {
                all.extend([(); 2].map(|()| Signal::new(name, *width, Role::Hidden)));
            }
        }
        let mut signals = Signals { all, ..Signals::default() };
        signals.clock = self.find_clock(&signals)?;
        Ok(signals)
    }

    fn find_clock(&self, ports: &Signals) -> Result<Option<usize>, InputError> {
        let inputs =
            ports.visible().filter(|(_, port)| (port.role, port.info.width) == (Role::Input, 1));
        let inputs = Vec::from_iter(inputs.map(|(number, port)| (number, &*port.info.path)));
        let those = |is_one: &dyn Fn(&str) -> bool| {
            Vec::from_iter(inputs.iter().copied().filter(|(_, name)| is_one(name)))
        };
        let list = |inputs: &[(usize, &str)]| {
            Vec::from_iter(inputs.iter().map(|input| input.1)).join(", ")
        };
        if let ClockName::None = self.clock {
            return Ok(None);
        } else if let ClockName::Given(given) = &self.clock {
            return those(&|name| name == given).first().map(|clock| Some(clock.0)).ok_or_else(
                || {
                    InputError::new(format!(
                        "{} has no input {given} for its clock; its inputs of one bit are {}",
                        self.top,
                        list(&inputs)
                    ))
                },
            );
        }
        const WORDS: [&str; 2] = ["clk", "clock"];
        let exact = those(&|name| WORDS.contains(&&*name.to_lowercase()));
        let similar = those(&|name| WORDS.iter().any(|word| name.to_lowercase().contains(word)));
        match (&exact[..], &similar[..]) {
            ([(clock, _)], _) | (_, [(clock, _)]) => Ok(Some(*clock)),
            (_, []) => Ok(None),
            _ => Err(InputError::new(format!(
                "the clock of {} may be any of {}; name it with `Top::clock`",
                self.top,
                list(&similar)
            ))),
        }
    }

    /// The top inside the wrapper, with a pull-up and a driver on each port that goes both ways.
    pub fn instance(&self, ports: &Signals) -> String {
        let (mut text, mut connections) = (String::new(), Vec::new());
        for (number, Signal { info, role }) in ports.visible() {
            let wire = match *role {
                Role::Input => driver(number),
                Role::InOut { value, enable } => {
                    let (value, enable) = (driver(value), driver(enable));
                    text += &format!("  tri1 [{}:0] pad_{number};\n", info.width - 1);
                    text.extend((0..info.width).map(|bit| {
                        format!("  assign pad_{number}[{bit}] = {enable}[{bit}] ? {value}[{bit}] : 1'bz;\n")
                    }));
                    format!("pad_{number}")
                }
                Role::Output => String::new(),
                _ => continue,
            };
            connections.push(format!(".\\{} ({wire})", info.path));
        }
        let values = self.parameter_values().map(|(name, value)| format!(".{name}({value})"));
        let values = Vec::from_iter(values).join(", ");
        let values = if values.is_empty() { values } else { format!("#({values}) ") };
        text + &format!("  {} {values}dut ({});\n", self.top, connections.join(", "))
    }
}

/// The signals that the wrapper drives, each with its declaration.
pub fn drivers(signals: &Signals) -> impl Iterator<Item = (usize, String)> {
    let driven = signals.all.iter().enumerate();
    let driven = driven.filter(|(_, signal)| matches!(signal.role, Role::Input | Role::Hidden));
    driven.map(|(number, signal)| {
        (number, format!("[{}:0] {}", signal.info.width - 1, driver(number)))
    })
}

/// Whether what a text means depends on other files.
pub fn has_include(text: &str) -> bool {
    text.contains("`include")
}
