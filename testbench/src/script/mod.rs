//! The script language. A script is compiled whole, so every mistake shows before anything runs.

mod compile;
mod lines;
mod play;
mod values;

pub(crate) use compile::{Compiler, check_duration};
pub(crate) use play::hex;
pub use play::{Outcome, play};
pub use values::{frequency, named};

use crate::{Code, Finding, Pace, Place, Setup};
use hd667xx_chips::{Bus, Chip, Duty};
use hd667xx_waveforms::input::{InputError, decode_text, read_bytes};
use hd667xx_waveforms::time::Time;
use std::cell::RefCell;
use std::path::{Path, PathBuf};

/// The largest script or image file.
const FILE_LIMIT: u64 = 16 << 20;

/// Options that override a script's own `chip`, `bus`, `id` and `osc`.
#[derive(Clone, Copy, Debug, Default)]
pub struct Overrides {
    /// The chip.
    pub chip: Option<Chip>,
    /// The bus.
    pub bus: Option<Bus>,
    /// The ID pin.
    pub id: Option<bool>,
    /// The oscillator.
    pub oscillator_hz: Option<f64>,
}

/// One thing that a host does.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Action {
    /// Writes instructions or data in one transfer.
    Write {
        /// The level of RS.
        rs: bool,
        /// The bytes.
        bytes: Vec<u8>,
    },
    /// Reads key registers or RAM in one transfer.
    Read {
        /// The level of RS.
        rs: bool,
        /// Bytes to drop first.
        dummies: usize,
        /// Bytes to keep.
        count: usize,
        /// What they should be. Without it they are printed.
        expected: Option<Vec<u8>>,
    },
    /// Waits.
    Wait(Time),
    /// Pulses RESET* for this long, and waits as the datasheet asks.
    Reset(Time),
    /// Presses exactly these keys.
    Press([u8; 4]),
    /// Writes single nibbles, with this RS.
    Nibbles(bool, Vec<u8>),
    /// Makes a serial transfer of these bits, and says whether CS* rises after them.
    Bits(Vec<Option<bool>>, bool),
    /// Writes to another device on the bus.
    Elsewhere(Vec<u8>),
    /// Changes the bus timing.
    Pace(Pace),
}

/// An action, and where it comes from.
#[derive(Clone, Debug, PartialEq)]
pub struct Step {
    /// The script's line; 0 for the reset that every run starts with.
    pub line: usize,
    /// What the host does.
    pub action: Action,
    /// It is a `text` statement.
    pub is_text: bool,
}

/// A compiled script.
///
/// ```
/// use hd667xx_testbench::script::{Action, Overrides, Script};
///
/// let script = Script::parse("chip hd66725\nset NL=2 D=1", &Overrides::default())?;
/// assert_eq!(script.steps()[1].action, Action::Write { rs: false, bytes: vec![0x3A, 0x34] });
/// # Ok::<(), hd667xx_waveforms::input::InputError>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Script {
    name: PathBuf,
    files: Vec<PathBuf>,
    setup: Setup,
    steps: Vec<Step>,
    lockstep: bool,
    duration: Time,
    final_duty: Duty,
}

impl Script {
    /// Compiles a file. The images that it names are found beside it.
    pub fn load(file: &Path, overrides: &Overrides) -> Result<Self, InputError> {
        let text = decode_text(&read_bytes(file, FILE_LIMIT)?);
        let folder = file.parent().unwrap_or(Path::new(""));
        let files = RefCell::new(vec![file.to_path_buf()]);
        let script = Self::compile(file, &text, overrides, &|image| {
            files.borrow_mut().push(folder.join(image));
            read_bytes(&folder.join(image), FILE_LIMIT)
        })?;
        Ok(Script { files: files.take(), ..script })
    }

    /// Compiles a text. The images that it names are found from the current folder.
    pub fn parse(text: &str, overrides: &Overrides) -> Result<Self, InputError> {
        let text = decode_text(text.as_bytes());
        Self::compile(Path::new("script"), &text, overrides, &|image| {
            read_bytes(Path::new(image), FILE_LIMIT)
        })
    }

    /// The built-in script that shows off a chip.
    pub fn demo(chip: Chip, overrides: &Overrides) -> Result<Self, InputError> {
        let (text, image): (_, &[u8]) = match chip {
            Chip::Hd66724 => (include_str!("../../demos/hd66724.lcd"), &[]),
            Chip::Hd66725 => (include_str!("../../demos/hd66725.lcd"), &[]),
            Chip::Hd66726 => (include_str!("../../demos/hd66726.lcd"), &[]),
            Chip::Hd66704 => (include_str!("../../demos/hd66704.lcd"), &[]),
            Chip::Hd66741 => {
                (include_str!("../../demos/hd66741.lcd"), include_bytes!("../../demos/hd66741.pbm"))
            }
        };
        let (name, overrides) =
            (format!("{}.lcd", chip.name()), Overrides { chip: Some(chip), ..*overrides });
        Self::compile(Path::new(&name), &decode_text(text.as_bytes()), &overrides, &|_| {
            Ok(image.to_vec())
        })
    }

    fn compile(
        name: &Path,
        text: &str,
        overrides: &Overrides,
        images: &compile::Images,
    ) -> Result<Self, InputError> {
        let compile = || {
            let statements = lines::statements(text)?;
            let setup = compile::setup(&statements, overrides)?;
            let mut compiler = Compiler::new(setup);
            let mut steps = vec![compiler.opening_reset()];
            steps.extend(compiler.statements(&statements, images)?);
            Ok(Script {
                name: name.into(),
                files: Vec::new(),
                setup,
                steps,
                lockstep: statements.iter().any(|statement| statement.keyword == "lockstep"),
                duration: compiler.duration(),
                final_duty: compiler.registers().duty(),
            })
        };
        compile().map_err(|error: InputError| error.in_file(name))
    }

    /// Its file, for messages.
    pub fn name(&self) -> &Path {
        &self.name
    }

    /// The files that it was loaded from: itself and its images.
    pub fn files(&self) -> &[PathBuf] {
        &self.files
    }

    /// The chip that it is for, and how that is wired.
    pub fn setup(&self) -> Setup {
        self.setup
    }

    /// What the host does, from the opening reset on.
    pub fn steps(&self) -> &[Step] {
        &self.steps
    }

    /// The finding for a script that has nothing but comments and defaults, as one that was saved
    /// empty by mistake.
    pub fn emptiness(&self) -> Option<Finding> {
        self.steps.iter().all(|step| step.line == 0).then(|| Finding {
            code: Code::EmptyScript,
            place: Place { time: 0, line: Some(1) },
            what: "The script is empty: it sends nothing to the chip, and checks nothing.".into(),
            fix: "Check that it is the right file, and that it was saved.".into(),
            count: 1,
        })
    }

    /// Whether it asks to be compared with the reference model as it runs.
    pub fn lockstep(&self) -> bool {
        self.lockstep
    }

    /// About how long it runs with `frames` frames after its end, or an error beyond the limit.
    pub fn duration(&self, frames: u64) -> Result<Time, InputError> {
        let total = self.duration.saturating_add(self.setup.frames(self.final_duty, frames));
        compile::check_duration(&self.setup, total).map(|()| total)
    }
}
