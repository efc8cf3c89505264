//! What `live` understands beside a script's statements.

use super::message::Message;
use super::session::Session;
use super::target::Target;
use super::{help, lines};
use hd667xx_chips::{Field, RamMap};
use hd667xx_io::input::{InputError, decode_text, extension, is_a, quoted};
use hd667xx_io::{Error, output};
use hd667xx_review::Options;
use hd667xx_script::{AnyOverrides, Script, hexadecimal, named};
use std::path::Path;

/// The address counter, the fields, the pins and the current, each as `NAME=value`.
pub fn registers(target: &Target) -> String {
    let outputs = target.outputs();
    target.view(|recorder| {
        let (registers, (ram, address)) = (recorder.registers(), recorder.address());
        let spec = registers.any_chip().spec();
        let words = [format!("{ram}={address:03X}")]
            .into_iter()
            .chain(spec.fields().map(|field| format!("{field}={}", registers.get(field))))
            .chain(spec.has_keys().then(|| format!("IRQ*={}", u8::from(outputs.irq_n))))
            .chain(spec.has(Field::Pt).then(|| format!("PORT={}", outputs.port)))
            .chain([format!("current≈{}µA", recorder.microamperes())]);
        Vec::from_iter(words).join(" ")
    })
}

fn is_other_text(bytes: Vec<u8>) -> bool {
    bytes.iter().any(|byte| !b"#.\r\n".contains(byte))
}

fn would_be_lost(file: &Path) -> Error {
    let message =
        "it has lines that would be lost; choose another name, or write `save!` to replace it";
    InputError::new(message).in_file(file).into()
}

impl Session {
    /// Does a line that is none of a script's statements.
    pub(super) fn command(&mut self, line: &str) -> Option<Result<(), Error>> {
        let (word, rest) = line.trim().split_once(char::is_whitespace).unwrap_or((line.trim(), ""));
        let (word, rest) = (word.to_lowercase(), rest.trim());
        let answer = match &*word {
            "save" | "save!" => {
                self.save(Path::new(rest.trim_matches(['"', '\''])), word == "save!")
            }
            "help" | "?" | "explain" => help::answer(&self.compiler, rest, self.lines.folder()),
            "ram" => self.ram(rest),
            "lockstep" => Ok("note: `live` compares nothing with the model; `run` does".into()),
            "show" | "dots" | "registers" | "findings"
                if !rest.is_empty() && !rest.starts_with('#') =>
            {
                Err(InputError::new(format!("`{word}` takes nothing")).into())
            }
            "show" => self
                .settle()
                .map(|()| self.target.view(|recorder| recorder.glass().still().to_terminal(false))),
            "dots" => self
                .settle()
                .map(|()| self.target.view(|recorder| recorder.glass().bitmap().to_string())),
            "registers" => Ok(registers(&self.target)),
            "findings" => {
                let findings = self.target.verdict().findings;
                let findings = Vec::from_iter(findings.iter().map(|one| self.in_words(one)));
                Ok(if findings.is_empty() { "no findings".into() } else { findings.join("\n") })
            }
            "quit" | "exit" => {
                self.is_over = true;
                return Some(Ok(()));
            }
            _ => return None,
        };
        Some(answer.map(|answer| self.messages.push(Message::Answer(answer.trim_end().into()))))
    }

    /// `words` are a RAM, an address in it and a count of bytes, and may end early.
    fn ram(&mut self, words: &str) -> Result<String, Error> {
        const USUAL_COUNT: usize = 16;
        let words =
            Vec::from_iter(words.split_whitespace().take_while(|word| !word.starts_with('#')));
        let mistake = |message: String| Error::from(InputError::new(message));
        let mut maps = self.setup.chip.spec().rams.to_vec();
        if let Some(name) = words.first() {
            maps = vec![named("RAM", name, &maps, |map| map.ram.name())?];
        }
        let (mut skipped, mut count) = (0, usize::MAX);
        if let [_, address, rest @ ..] = &words[..] {
            let start = hexadecimal(address);
            let place = maps[0].addresses().position(|one| Some(one.into()) == start);
            let missing = || mistake(format!("{} has no address {}", maps[0].ram, quoted(address)));
            skipped = place.ok_or_else(missing)?;
            count = match rest {
                [] => Some(USUAL_COUNT),
                [count] => count.parse().ok().filter(|&count| count > 0),
                _ => None,
            }
            .ok_or_else(|| {
                mistake(
                    "end with a decimal count of 1 or more bytes, as in `ram ddram 10 4`".into(),
                )
            })?;
        }
        self.skip_waits();
        self.catch_up();
        let listing = |map: &RamMap| {
            let addresses = Vec::from_iter(map.addresses().skip(skipped).take(count));
            self.target.view(|recorder| recorder.ram_listing(map.ram, &addresses))
        };
        Ok(Vec::from_iter(maps.iter().flat_map(listing)).join("\n"))
    }

    /// Lets the glass catch up with the last write, as `run` does at the end of a script.
    fn settle(&mut self) -> Result<(), Error> {
        self.skip_waits();
        self.catch_up();
        self.target.watch(self.two_frames())?;
        self.lines.push("wait 2 frames");
        Ok(())
    }

    fn save(&mut self, file: &Path, replaces: bool) -> Result<String, Error> {
        if file.as_os_str().is_empty() {
            return Err(InputError::new("name a file, as in `save hello.lcd`").into());
        }
        // No shell has seen this line.
        let home = std::env::home_dir()
            .zip(file.strip_prefix("~").ok())
            .map(|(home, rest)| home.join(rest));
        let file = home.as_deref().unwrap_or(file);
        match &*extension(file) {
            "txt"
                if !replaces && file.is_file() && std::fs::read(file).is_ok_and(is_other_text) =>
            {
                Err(would_be_lost(file))
            }
            "png" | "txt" | "pbm" => self.save_picture(file),
            "gif" => Err(InputError::new(
                "`live` makes no GIF; save a script, and `run` it with `--out`",
            )
            .into()),
            _ => self.save_script(file, replaces),
        }
    }

    fn save_picture(&mut self, file: &Path) -> Result<String, Error> {
        // The drawing may have been worked on since it was read.
        let mut options = Options::default();
        if is_a(file, "png") {
            self.launcher.settings.look.read_into(&mut options, self.setup.chip)?;
        }
        self.settle()?;
        self.target.view(|recorder| recorder.save_picture(file, &options))?;
        Ok(format!("saved {}", file.display()))
    }

    fn save_script(&mut self, file: &Path, replaces: bool) -> Result<String, Error> {
        output::refuse_other_format(file, "lcd")?;
        let whole = |file: &Path| file.canonicalize().ok();
        let is_own =
            whole(file).is_some() && whole(file) == self.lines.file.as_deref().and_then(whole);
        let is_known = match std::fs::read(file) {
            Ok(bytes) if is_own => decode_text(&bytes) == self.lines.of_file,
            Ok(_) => whole(file).is_some_and(|file| self.saved.contains(&file)),
            Err(_) => true,
        };
        if !is_known && !replaces {
            return Err(would_be_lost(file));
        }
        let chip = Some(self.setup.chip).filter(|_| !self.lines.names_chip());
        let given = &self.launcher.settings;
        let settings = lines::statements_for(
            file,
            AnyOverrides { chip: given.overrides.chip.or(chip), ..given.overrides },
            given.conditions,
        );
        let text = self.lines.to_script(&settings);
        // Its own script is an input that it may replace.
        (if is_own { output::rewrite } else { output::write })(file, &text)?;
        self.saved.extend(whole(file));
        self.saved_lines = self.lines.count();
        if is_own {
            self.lines.of_file = text.clone();
            self.watcher.forget();
        }
        // A file is looked for beside the script, which may be another folder now.
        let check = || Script::open_ended(file, &text, &AnyOverrides::NONE, Default::default());
        Ok(match self.lines.loads_files().then(check) {
            Some(Err(error)) => format!("saved, but it will not run yet: {error}"),
            _ => format!("saved {}", file.display()),
        })
    }
}
