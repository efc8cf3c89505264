//! A whole script, from a file or a text.

use crate::compile::{self, Compiler, FILE_LIMIT};
use crate::statements::keywords;
use crate::{AnyOverrides, AnySetup, Conditions, Step, lines};
use crate::{OverridesOf, Setup};
use hd667xx_chips::ChipLike;
use hd667xx_chips::{AnyChip, Duty};
use hd667xx_io::counted;
use hd667xx_io::input::{InputError, decode_text, first_bytes, is_a, read_bytes};
use hd667xx_waveforms::time::Time;
use std::cell::RefCell;
use std::path::{Path, PathBuf};

/// A compiled script.
///
/// ```
/// use hd667xx_script::{Action, Overrides, Script};
///
/// let script = Script::parse("chip hd66725\nset NL=2 D=1", &Overrides::default())?;
/// assert_eq!(script.steps()[1].action, Action::Write { rs: false, bytes: vec![0x3A, 0x34] });
/// # Ok::<(), hd667xx_io::input::InputError>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Script {
    name: PathBuf,
    files: Vec<PathBuf>,
    setup: AnySetup,
    steps: Vec<Step>,
    conditions: Conditions,
    notes: Vec<String>,
    lockstep: bool,
    names_chip: bool,
    duration: Time,
    final_duty: Duty,
}

/// The first few notes, and a count of the rest.
fn listed(notes: &[(usize, String)]) -> Vec<String> {
    const SHOWN: usize = 5;
    let rest = notes.get(SHOWN).map(|(line, _)| {
        format!("{}, from line {line} on.", counted(notes.len() - SHOWN, "more such note"))
    });
    notes
        .iter()
        .take(SHOWN)
        .map(|(line, note)| format!("line {line}: {note}"))
        .chain(rest)
        .collect()
}

impl Script {
    /// Compiles a file. The images that it names are found beside it.
    pub fn load(file: &Path, overrides: &OverridesOf<impl ChipLike>) -> Result<Self, InputError> {
        let overrides = &overrides.any();
        Self::load_under(file, overrides, Conditions::default())
    }

    /// The same, with `conditions` that override the script's own `vcc`, `vci`, `vlcd` and `rf`.
    pub fn load_under(
        file: &Path,
        overrides: &OverridesOf<impl ChipLike>,
        conditions: Conditions,
    ) -> Result<Self, InputError> {
        let overrides = &overrides.any();
        Ok(Self::open_ended(file, &Self::read_text(file)?, overrides, conditions)?.0)
    }

    /// The text of a script's file, in whichever encoding it was saved.
    pub fn read_text(file: &Path) -> Result<String, InputError> {
        Ok(decode_text(&read_bytes(file, FILE_LIMIT)?))
    }

    /// Compiles the `text` of a `file`, and gives the compiler for more of it too.
    pub fn open_ended(
        file: &Path,
        text: &str,
        overrides: &OverridesOf<impl ChipLike>,
        conditions: Conditions,
    ) -> Result<(Self, Compiler), InputError> {
        let overrides = &overrides.any();
        let folder = file.parent().unwrap_or(Path::new(""));
        let files = RefCell::new(vec![file.to_path_buf()]);
        let (script, compiler) = Self::compile(file, text, (overrides, conditions), &|image| {
            files.borrow_mut().push(folder.join(image));
            read_bytes(&folder.join(image), FILE_LIMIT)
        })?;
        files.borrow_mut().extend(crate::file_of_chip(script.setup.chip));
        Ok((Script { files: files.take(), ..script }, compiler))
    }

    /// Whether a file is a script and not a capture, by its extension or its first statements.
    pub fn is_likely(file: &Path) -> bool {
        let start = first_bytes(file, 1 << 16);
        let statements = lines::statements(&decode_text(&start)).unwrap_or_default();
        // A table's first column may be called `data` or `reset` too.
        let is_statement = |first: &lines::Statement| {
            keywords().any(|keyword| keyword == first.keyword)
                && !first.rest().starts_with([',', ';'])
        };
        let known = statements.iter().filter(|one| is_statement(one)).count();
        // The first line may have a slip.
        is_a(file, "lcd")
            || statements.first().is_some_and(is_statement)
            || known > 0 && 2 * known >= statements.len()
    }

    /// Compiles a text. The images that it names are found from the current folder.
    pub fn parse(text: &str, overrides: &OverridesOf<impl ChipLike>) -> Result<Self, InputError> {
        let overrides = &overrides.any();
        let text = decode_text(text.as_bytes());
        Self::compile(Path::new("script"), &text, (overrides, Conditions::default()), &|image| {
            read_bytes(Path::new(image), FILE_LIMIT)
        })
        .map(|(script, _)| script)
    }

    /// The built-in script that shows off a chip.
    pub fn demo(
        chip: impl Into<AnyChip>,
        overrides: &OverridesOf<impl ChipLike>,
    ) -> Result<Self, InputError> {
        let chip = chip.into();
        let overrides = &overrides.any();
        let (text, image) = crate::demo::source(chip);
        let (name, overrides) =
            (format!("{}.lcd", chip.name()), AnyOverrides { chip: Some(chip), ..*overrides });
        Self::compile(
            Path::new(&name),
            &decode_text(text.as_bytes()),
            (&overrides, Conditions::default()),
            &|_| Ok(image.to_vec()),
        )
        .map(|(script, _)| script)
    }

    fn compile(
        name: &Path,
        text: &str,
        (overrides, conditions): (&AnyOverrides, Conditions),
        images: &compile::Images,
    ) -> Result<(Self, Compiler), InputError> {
        let folder = name.parent().unwrap_or(Path::new(""));
        let compile = || {
            let statements = lines::statements(text)?;
            let conditions = compile::conditions(&statements, overrides, conditions)?;
            let setup =
                conditions.typical(compile::setup(&statements, overrides, folder)?).validate()?;
            let mut compiler = Compiler::under(setup, conditions);
            let mut steps = compiler.opening();
            steps.extend(compiler.statements(&statements, images)?);
            let has = |keyword| statements.iter().any(|statement| statement.keyword == keyword);
            let script = Script {
                name: name.into(),
                files: Vec::new(),
                setup,
                steps,
                conditions,
                notes: listed(&std::mem::take(&mut compiler.doubts)),
                lockstep: has("lockstep"),
                names_chip: overrides.chip.is_some() || has("chip"),
                duration: compiler.duration(),
                final_duty: compiler.registers().duty(),
            };
            Ok((script, compiler))
        };
        compile().map_err(|error: InputError| error.in_file(name))
    }

    /// Whether it or the overrides gave the chip, which is otherwise only the usual one.
    pub fn names_chip(&self) -> bool {
        self.names_chip
    }

    /// What it says of its board.
    pub fn conditions(&self) -> Conditions {
        self.conditions
    }

    /// What it may not mean as it is read.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// Its file, for messages.
    pub fn name(&self) -> &Path {
        &self.name
    }

    /// The files that it was loaded from: itself, its images and its chip file.
    pub fn files(&self) -> &[PathBuf] {
        &self.files
    }

    /// [`Script::any_setup`], with the [nearest](AnyChip::nearest) of Hitachi's chips.
    pub fn setup(&self) -> Setup {
        self.setup.nearest()
    }

    /// The chip that it is for, and how that is wired.
    pub fn any_setup(&self) -> AnySetup {
        self.setup
    }

    /// What the host does, from the opening reset on.
    pub fn steps(&self) -> &[Step] {
        &self.steps
    }

    /// Whether it has nothing but comments and defaults, as one that was saved empty by mistake.
    pub fn is_empty(&self) -> bool {
        self.steps.iter().all(|step| step.line == 0)
    }

    /// Whether it asks to be compared with the reference model as it runs.
    pub fn lockstep(&self) -> bool {
        self.lockstep
    }

    /// The duty that it leaves the chip with.
    pub fn final_duty(&self) -> Duty {
        self.final_duty
    }

    /// About how long it runs with `frames` frames after its end, or an error beyond the limit.
    pub fn duration(&self, frames: u64) -> Result<Time, InputError> {
        let total = self.duration.saturating_add(self.setup.frames(self.final_duty, frames));
        compile::check_duration(&self.setup, total).map(|()| total)
    }
}
