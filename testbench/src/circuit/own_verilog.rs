//! The user's Verilog files.

use super::verilog::tokens::{modules, tokens};
use hd667xx_io::guard::add_input;
use hd667xx_io::input::{InputError, decode_text, is_a, read_bytes};
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

/// The largest Verilog file.
const FILE_LIMIT: u64 = 64 << 20;

struct Module {
    name: String,
    file: PathBuf,
    /// Every name in it, and so those of the modules that it holds.
    names: BTreeSet<String>,
}

/// Verilog files, with the modules that they have.
pub struct OwnVerilog {
    /// All the files, one after another.
    pub text: String,
    modules: Vec<Module>,
}

fn is_vhdl(file: &Path, text: &str) -> bool {
    let begins_a_line = |word: &str| {
        text.lines().any(|line| {
            line.split_whitespace().next().is_some_and(|first| first.eq_ignore_ascii_case(word))
        })
    };
    is_a(file, "vhd")
        || is_a(file, "vhdl")
        || begins_a_line("architecture") && !text.contains("endmodule")
}

impl OwnVerilog {
    /// Reads the files.
    pub fn load(files: &[PathBuf]) -> Result<Self, InputError> {
        let mut own = OwnVerilog { text: String::new(), modules: Vec::new() };
        for file in files {
            let text = decode_text(&read_bytes(file, FILE_LIMIT)?);
            if is_vhdl(file, &text) {
                let message = "this is VHDL, and only Verilog can be simulated; `ghdl synth --out=verilog` converts it";
                return Err(InputError::new(message).in_file(file));
            }
            own.modules.extend(modules(&tokens(&text)).iter().map(|module| {
                Module {
                    name: module.name.into(),
                    file: file.clone(),
                    names: module
                        .body
                        .iter()
                        .filter(|token| token.is_name())
                        .map(|token| token.text.into())
                        .collect(),
                }
            }));
            // So that the compilers' messages name the user's file and line.
            let is_plain = |c: char| c.is_ascii_alphanumeric() || "._-/".contains(c);
            let name = file.to_string_lossy().replace(|c| !is_plain(c), "_");
            own.text += &format!("`line 1 \"{name}\" 0\n");
            for (line, next) in text.lines().zip(2..) {
                own.text.extend([line, "\n"]);
                // Icarus forgets them after an included file.
                if let Some(rest) = line.trim_start().strip_prefix("`include") {
                    rest.split('"').nth(1).into_iter().for_each(|name| add_input(name.as_ref()));
                    own.text += &format!("`line {next} \"{name}\" 0\n");
                }
            }
        }
        Ok(own)
    }

    /// The file that has this module.
    pub fn file_of(&self, module: &str) -> Option<&Path> {
        self.modules.iter().find(|one| one.name == module).map(|one| &*one.file)
    }

    /// The names of its modules.
    pub fn modules(&self) -> impl Iterator<Item = &str> {
        self.modules.iter().map(|module| &*module.name)
    }

    /// The modules that hold this one, however deep inside them.
    pub fn above(&self, module: &str) -> Vec<&str> {
        let mut above: Vec<&str> = Vec::new();
        while let Some(holder) = self.modules.iter().find(|one| {
            let is_new = one.name != module && !above.contains(&&*one.name);
            is_new && above.iter().chain([&module]).any(|&inner| one.names.contains(inner))
        }) {
            above.push(&holder.name);
        }
        above
    }
}
