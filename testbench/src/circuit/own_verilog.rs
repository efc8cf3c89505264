//! The user's Verilog files.

use hd667xx_io::guard::add_input;
use hd667xx_io::input::{InputError, decode_text, read_bytes};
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

/// The names and keywords outside comments and strings.
fn words(mut text: &str) -> impl Iterator<Item = &str> {
    let is_in_word = |c: char| c.is_alphanumeric() || "_$".contains(c);
    std::iter::from_fn(move || {
        loop {
            text = text.trim_start_matches(|c: char| !is_in_word(c) && !"/\"".contains(c));
            let after = |start: usize, end: &str| {
                text[start..].split_once(end).map_or("", |(_, rest)| rest)
            };
            text = match text.as_bytes() {
                [] => return None,
                [b'/', b'/', ..] => after(2, "\n"),
                [b'/', b'*', ..] => after(2, "*/"),
                [b'/', ..] => &text[1..],
                [b'"', ..] => {
                    let mut escaped = false;
                    let ends = |c: char| {
                        let is_plain = !escaped;
                        escaped = is_plain && c == '\\';
                        is_plain && "\"\n".contains(c)
                    };
                    text[1..].split_once(ends).map_or("", |(_, rest)| rest)
                }
                _ => {
                    let (word, rest) =
                        text.split_at(text.find(|c| !is_in_word(c)).unwrap_or(text.len()));
                    text = rest;
                    return Some(word);
                }
            };
        }
    })
}

impl OwnVerilog {
    /// Reads the files.
    pub fn load(files: &[PathBuf]) -> Result<Self, InputError> {
        let mut own = OwnVerilog { text: String::new(), modules: Vec::new() };
        for file in files {
            let text = decode_text(&read_bytes(file, FILE_LIMIT)?);
            let mut words = words(&text);
            while let Some(name) = words.find(|&word| word == "module").and_then(|_| words.next()) {
                let body = words.by_ref().take_while(|&word| word != "endmodule");
                own.modules.push(Module {
                    name: name.into(),
                    file: file.clone(),
                    names: body.map(Into::into).collect(),
                });
            }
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
