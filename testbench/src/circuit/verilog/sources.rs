//! A Verilog top's text and options.

use crate::circuit::{Role, Signals};
use hd667xx_io::input::InputError;
use std::path::PathBuf;

/// For the files that have none of their own.
pub const USUAL_TIMESCALE: &str = "`timescale 1ns / 1ps\n";

/// Which input is the clock.
#[derive(Clone, Debug, Default)]
pub enum ClockName {
    /// The one that is called so, if any.
    #[default]
    Usual,
    Given(String),
    None,
}

/// What a parameter is set to.
#[derive(Clone, Debug)]
pub enum Value {
    Number(i128),
    Text(String),
}

#[derive(Clone, Debug, Default)]
pub struct Sources {
    pub top: String,
    /// All the files, one after another.
    pub text: String,
    /// Our exports that the text uses and does not define.
    pub added: String,
    /// The names of our exports, wherever they are defined.
    pub ours: Vec<String>,
    /// Where `` `include `` looks.
    pub folders: Vec<PathBuf>,
    pub parameters: Vec<(String, Value)>,
    pub defines: Vec<(String, String)>,
    /// For the compiler.
    pub flags: Vec<String>,
    /// For the run, each with its `+`.
    pub plusargs: Vec<String>,
    pub clock: ClockName,
    pub has_many_clocks: bool,
    pub is_timed: bool,
}

/// Whether Verilog takes it as a name without a backslash.
pub fn is_plain(name: &str) -> bool {
    name.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_')
        && name.chars().all(|c| c.is_ascii_alphanumeric() || "_$".contains(c))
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

    /// The text as a compiler gets it.
    pub fn file(&self) -> String {
        let define = |(name, value): &(String, String)| {
            format!("`define {name} {}\n", value.replace('\n', "\\\n"))
        };
        let defines = String::from_iter(self.defines.iter().map(define));
        format!("{USUAL_TIMESCALE}{defines}`line 1 \"design.v\" 0\n{}\n", self.text)
    }

    /// What every run of the compiler gets.
    pub fn options(&self) -> Vec<String> {
        let folders = self.folders.iter().map(|folder| format!("-I{}", folder.display()));
        folders.chain(self.flags.iter().cloned()).collect()
    }

    pub fn find_clock(&self, ports: &Signals) -> Result<Option<usize>, InputError> {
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
}
