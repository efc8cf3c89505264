//! What `live` understands beside a script's statements.

use super::lines::{self, Watcher};
use super::session::Session;
use super::target::View;
use super::told::Told;
use hd667xx_chips::Field;
use hd667xx_io::input::{InputError, decode_text};
use hd667xx_io::{Error, output};
use hd667xx_review::Options;
use hd667xx_review::check::ram_of;
use hd667xx_review::files::Still;
use hd667xx_script::{Overrides, Script};
use hd667xx_waveforms::picture::Look;
use std::path::{Path, PathBuf};

const HELP: &str = "\
Type any statement of a script, such as: text \"Hi\"   set BT=2 AMP=1 D=1   read 2   press 0 3
show, dots     the glass as it looks, or its dots as # and . in pin order
registers      the fields, the address counter, the pins and the current
findings       all findings, as if nothing more were sent
save FILE      the lines as a script, or the glass as .png, .txt or .pbm; `save!` replaces a script
quit           the end";

/// The address counter, the fields, the pins and the current, each as `NAME=value`.
pub fn registers(View { checker, outputs, .. }: &View) -> Vec<String> {
    let (registers, (ram, address)) =
        (&checker.registers, ram_of(checker.follower.model.address()));
    let spec = registers.chip().spec();
    let fields = Field::ALL.iter().filter(|&&field| spec.has(field));
    [format!("{ram}={address:03X}")]
        .into_iter()
        .chain(fields.map(|&field| format!("{field}={}", registers.get(field))))
        .chain(spec.has_keys().then(|| format!("IRQ*={}", u8::from(outputs.irq_n))))
        .chain(spec.has(Field::Pt).then(|| format!("PORT={}", outputs.port)))
        .chain([format!("current≈{}µA", checker.meter.shown())])
        .collect()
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
            "help" | "?" => Ok(HELP.into()),
            "lockstep" => Ok("note: `live` compares nothing with the model; `run` does".into()),
            "show" | "dots" | "registers" | "findings"
                if !rest.is_empty() && !rest.starts_with('#') =>
            {
                Err(InputError::new(format!("`{word}` takes nothing")).into())
            }
            "show" => self
                .settle()
                .map(|()| self.target.view(|view| view.glass.still().to_terminal(false))),
            "dots" => {
                self.settle().map(|()| self.target.view(|view| view.glass.bitmap().to_string()))
            }
            "registers" => Ok(self.target.view(|view| registers(&view).join(" "))),
            "findings" => {
                let findings = Vec::from_iter(self.findings().iter().map(|one| self.in_words(one)));
                Ok(if findings.is_empty() { "no findings".into() } else { findings.join("\n") })
            }
            "quit" | "exit" => {
                self.is_over = true;
                return Some(Ok(()));
            }
            _ => return None,
        };
        Some(answer.map(|answer| self.told.push(Told::Answer(answer.trim_end().into()))))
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
        match Still::of(file) {
            Ok(Some(format)) => self.save_picture(file, format, replaces),
            Ok(None) => Err(InputError::new(
                "`live` makes no GIF; save a script, and `run` it with `--out`",
            )
            .into()),
            Err(_) => self.save_script(file, replaces),
        }
    }

    fn save_picture(
        &mut self,
        file: &Path,
        format: Still,
        replaces: bool,
    ) -> Result<String, Error> {
        let (script, _) = Self::compile(&self.bench, &self.lines)?;
        output::refuse_clashes(script.files().iter().map(PathBuf::as_path), [file])?;
        let is_other_text = |bytes: Vec<u8>| bytes.iter().any(|byte| !b"#.\r\n".contains(byte));
        if matches!(format, Still::Text)
            && !replaces
            && file.is_file()
            && std::fs::read(file).is_ok_and(is_other_text)
        {
            return Err(would_be_lost(file));
        }
        // The drawing may have been worked on since it was read.
        let (look, mut options) = (&self.bench.settings.look, Options::default());
        look.read_into(&mut options, self.setup.chip)?;
        self.settle()?;
        let out = output::OutputFile::create(file)?;
        self.target.view(|view| {
            out.finish(|out| match format {
                Still::Png => view
                    .glass
                    .still()
                    .with_look(&Look { layout: view.glass.look.layout, face: options.shown_face() })
                    .write_png(out),
                _ => format.write(view.glass, out),
            })
        })?;
        Ok(format!("saved {}", file.display()))
    }

    fn save_script(&mut self, file: &Path, replaces: bool) -> Result<String, Error> {
        output::refuse_other_format(file, "lcd")?;
        let whole = |file: &Path| file.canonicalize().ok();
        let is_own =
            whole(file).is_some() && whole(file) == self.lines.file.as_deref().and_then(whole);
        let is_known = match std::fs::read(file) {
            Ok(bytes) if is_own => decode_text(&bytes) == self.lines.of_file,
            Ok(_) => self.saved.0.iter().any(|saved| whole(saved) == whole(file)),
            Err(_) => true,
        };
        if !is_known && !replaces {
            return Err(would_be_lost(file));
        }
        let chip = Some(self.setup.chip).filter(|_| !self.lines.names_chip());
        let given = &self.bench.settings;
        let settings = lines::statements_for(
            Overrides { chip: given.overrides.chip.or(chip), ..given.overrides },
            given.conditions,
        );
        let text = self.lines.save(file, &settings)?;
        self.saved.0.push(PathBuf::from(file));
        self.saved.1 = self.lines.count();
        if is_own {
            self.lines.of_file = text;
            self.watcher = Watcher::of(self.watcher.files().map(PathBuf::from).collect());
        }
        // An image is looked for beside the script, which may be another folder now.
        Ok(match Script::load(file, &Overrides::default()) {
            Ok(_) => format!("saved {}", file.display()),
            Err(error) => format!("saved, but it will not run yet: {error}"),
        })
    }
}
