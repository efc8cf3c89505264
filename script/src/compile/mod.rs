//! Turns statements into the host's actions.

mod bus;
mod content;
mod fields;
mod keys;
mod pins;
mod shadow;

use crate::bytes::{bytes, doubt};
use crate::find_chip;
use crate::lines::{self, Statement};
use crate::statements::keywords;
use crate::values::{self, BYTE_LIMIT, Parsed, mistake, named};
use crate::{Action, AnyOverrides, AnySetup, Conditions, Pace, Step, resistance, voltage};
use hd667xx_chips::{AnyChip, Bus, CLEAR_CLOCKS, RESET_PULSE_US, Registers, opcode};
use hd667xx_io::input::{InputError, quoted, read_bytes};
use hd667xx_waveforms::glass::Supply;
use hd667xx_waveforms::time::{MS, NS, SECOND, Time, US, duration};
use shadow::Shadow;
use std::path::Path;

/// Finds the bytes of an image by its name.
pub type Images<'a> = dyn Fn(&str) -> Result<Vec<u8>, InputError> + 'a;

const CONDITIONS: [&str; 4] = ["vcc", "vci", "vlcd", "rf"];

/// The largest script or image file.
pub(crate) const FILE_LIMIT: u64 = 16 << 20;
const TIME_LIMIT: Time = 3600 * SECOND;
/// The same hour at the datasheets' fastest oscillator.
const CLOCK_LIMIT: u32 = 360_000_000;
const RESET_PULSE: Time = RESET_PULSE_US as Time * US;

/// Refuses a run that is too long to simulate.
pub fn check_duration(setup: &AnySetup, total: Time) -> Parsed<()> {
    let limit = TIME_LIMIT.min(setup.clocks(CLOCK_LIMIT));
    if total > limit {
        return mistake(format!(
            "the run would pass the limit of {} of simulated time; shorten the waits or --frames",
            duration(limit)
        ));
    }
    Ok(())
}

/// The value of the statement `keyword`, wherever it stands, with its line.
fn declared<T: PartialEq>(
    statements: &[Statement],
    keyword: &str,
    parse: impl Fn(&str) -> Parsed<T>,
) -> Parsed<Option<(T, usize)>> {
    let mut found: Option<(T, usize)> = None;
    for statement in statements.iter().filter(|statement| statement.keyword == keyword) {
        let value = parse(statement.rest().trim_start_matches(['=', ' ']))
            .map_err(|error| error.at_line(statement.line))?;
        if let Some((_, line)) = found.as_ref().filter(|(first, _)| *first != value) {
            let message = format!(
                "line {line} already chose another `{keyword}`; a script has one, so remove either"
            );
            return Err(InputError::new(message).at_line(statement.line));
        }
        found.get_or_insert((value, statement.line));
    }
    Ok(found)
}

/// The board that the statements describe, where `given` leaves it open.
pub fn conditions(
    statements: &[Statement],
    overrides: &AnyOverrides,
    given: Conditions,
) -> Parsed<Conditions> {
    let [vcc, vci, vlcd] =
        ["vcc", "vci", "vlcd"].map(|keyword| declared(statements, keyword, voltage));
    let rf = declared(statements, "rf", resistance)?;
    let both = |line, pair| {
        Err(InputError::new(format!("a script has either {pair}; remove one")).at_line(line))
    };
    let supply = match (vci?, vlcd?) {
        (Some(_), Some((_, line))) => return both(line, "`vci` or `vlcd`"),
        (vci, vlcd) => {
            vci.map(|vci| Supply::Boosted(vci.0)).or(vlcd.map(|vlcd| Supply::External(vlcd.0)))
        }
    };
    if let Some((_, line)) = rf.filter(|_| statements.iter().any(|one| one.keyword == "osc")) {
        return both(line, "`osc` or `rf`");
    }
    let rf = rf.filter(|_| overrides.oscillator_hz.is_none()).map(|rf| rf.0);
    Ok(given.or(Conditions { vcc: vcc?.map(|vcc| vcc.0), supply, rf }))
}

/// A chip file is found from `folder`.
pub fn setup(
    statements: &[Statement],
    overrides: &AnyOverrides,
    folder: &Path,
) -> Parsed<AnySetup> {
    let chip = declared(statements, "chip", |word| {
        let word = values::unquoted(word);
        // A file that an option overrides need not be there.
        let is_path = word.contains(['.', '/', '\\']);
        overrides
            .chip
            .filter(|_| is_path)
            .map_or_else(|| find_chip(word, folder), Ok)
            .map_err(|error| InputError::new(error.to_string()))
    })?;
    let bus = declared(statements, "bus", |word| named("bus", word, &Bus::ALL, Bus::name))?;
    let id = declared(statements, "id", |word| {
        named("ID", word, &[false, true], |id| if id { "1" } else { "0" })
    })?;
    let oscillator = declared(statements, "osc", values::frequency)?;

    let chip = overrides.chip.or(chip.map(|chip| chip.0)).unwrap_or(AnyChip::USUAL);
    let mut setup = AnySetup::new(chip, chip.usual_bus());
    setup.id = overrides.id.or(id.map(|id| id.0)).unwrap_or(false);
    if let Some((bus, line)) = bus.filter(|_| overrides.bus.is_none()) {
        setup = AnySetup { bus, ..setup }.validate().map_err(|error| error.at_line(line))?;
    }
    if let Some((oscillator_hz, line)) = oscillator.filter(|_| overrides.oscillator_hz.is_none()) {
        setup =
            AnySetup { oscillator_hz, ..setup }.validate().map_err(|error| error.at_line(line))?;
    }
    let oscillator_hz = overrides.oscillator_hz.unwrap_or(setup.oscillator_hz);
    AnySetup { bus: overrides.bus.unwrap_or(setup.bus), oscillator_hz, ..setup }.validate()
}

/// Compiles statements in order, keeping track of what they have told the chip.
#[derive(Clone)]
pub struct Compiler {
    setup: AnySetup,
    shadow: Shadow,
    conditions: Conditions,
    keys: [u8; 4],
    has_diodes: bool,
    holds_rs: bool,
    actions: Vec<Action>,
    /// The line of the statement at hand.
    line: usize,
    /// The notes that have not been taken, each with its line.
    pub(crate) doubts: Vec<(usize, String)>,
    /// Words that are no statements, but that a slip may have been meant for.
    other_words: Vec<&'static str>,
    stretch: f64,
    elapsed: Time,
    bytes: usize,
}

impl Compiler {
    /// A compiler for a chip that has just been reset.
    pub fn new(setup: impl Into<AnySetup>) -> Self {
        let setup = setup.into();
        Self::under(setup, Conditions::default())
    }

    /// The same, on a board of which more is known.
    pub fn under(setup: impl Into<AnySetup>, conditions: Conditions) -> Self {
        let setup = setup.into();
        Compiler {
            conditions,
            has_diodes: true,
            holds_rs: false,
            setup,
            shadow: Shadow::new(setup.chip),
            keys: [0; 4],
            actions: Vec::new(),
            line: 0,
            doubts: Vec::new(),
            other_words: Vec::new(),
            stretch: 1.0,
            elapsed: 0,
            bytes: 0,
        }
    }

    /// Has it suggest these words of the caller's too, for a line that begins with no statement.
    pub fn suggesting(self, words: impl IntoIterator<Item = &'static str>) -> Self {
        Compiler { other_words: Vec::from_iter(words), ..self }
    }

    /// The registers as the steps so far leave them.
    pub fn registers(&self) -> &Registers {
        &self.shadow.registers
    }

    pub(crate) fn duration(&self) -> Time {
        self.elapsed
    }

    /// The reset that every run starts with, and the pace of a bus at a low voltage.
    pub(crate) fn opening(&mut self) -> Vec<Step> {
        self.reset(RESET_PULSE);
        if self.fastest() != Pace::fastest(&self.setup) {
            self.actions.push(Action::Pace(self.fastest()));
        }
        self.actions.drain(..).map(|action| Step { line: 0, action, is_text: false }).collect()
    }

    fn fastest(&self) -> Pace {
        Pace { timing: self.conditions.timing(&self.setup), ..Pace::fastest(&self.setup) }
    }

    /// Waits in clocks must be long enough for this one.
    fn slowest(&self) -> AnySetup {
        self.conditions.slowest(self.setup)
    }

    /// Compiles more of a script, without images.
    pub fn more(&mut self, text: &str) -> Parsed<Vec<Step>> {
        self.more_with(text, &|_| mistake("images need a script file"))
    }

    /// The same, with the images in `folder`.
    pub fn more_from(&mut self, text: &str, folder: &Path) -> Parsed<Vec<Step>> {
        self.more_with(text, &|image| read_bytes(&folder.join(image), FILE_LIMIT))
    }

    /// What the statements since the last call may not mean as they are read.
    pub fn take_notes(&mut self) -> Vec<String> {
        self.doubts.drain(..).map(|(_, note)| note).collect()
    }

    /// The keys that are down, as in [`Action::Press`].
    pub fn keys(&self) -> [u8; 4] {
        self.keys
    }

    fn more_with(&mut self, text: &str, images: &Images) -> Parsed<Vec<Step>> {
        let statements = lines::statements(text)?;
        // To pass over one would seem to say that the chip is within its limits.
        if let Some(stated) = statements.iter().find(|one| CONDITIONS.contains(&&*one.keyword)) {
            let message = format!(
                "`{0}` works only in a whole script; in a test, write `#[hdl_test(…, {0} = …)]`",
                stated.keyword
            );
            return Err(InputError::new(message).at_line(stated.line));
        }
        self.statements(&statements, images)
    }

    pub(super) fn statements(
        &mut self,
        statements: &[Statement],
        images: &Images,
    ) -> Parsed<Vec<Step>> {
        let mut steps = Vec::new();
        for statement in statements {
            let (line, is_text) = (statement.line, statement.keyword == "text");
            self.line = line;
            self.statement(statement, images)
                .map_err(|error| InputError { line: error.line.or(Some(line)), ..error })?;
            self.doubts.extend(doubt(statement).map(|note| (line, note)));
            steps.extend(self.actions.drain(..).map(|action| Step { line, action, is_text }));
        }
        Ok(steps)
    }

    fn statement(&mut self, statement: &Statement, images: &Images) -> Parsed<()> {
        let rest = statement.rest();
        let words: Vec<&str> = rest
            .split(|c: char| c.is_whitespace() || c == ',')
            .filter(|word| !word.is_empty())
            .collect();
        if ["$date", "$version", "$timescale", "$comment"].contains(&&*statement.keyword)
            || statement.keyword == "time"
        {
            return mistake("this looks like a capture and not a script; use `hd667xx decode`");
        }
        if ["name", "base"].contains(&&*statement.keyword) && rest.starts_with('=') {
            return mistake("this looks like a chip file and not a script; give it with `--chip`");
        }
        let is_declaration =
            ["static", "const", "uint8_t", "unsigned"].contains(&&*statement.keyword);
        if is_declaration || values::byte(statement.keyword.trim_end_matches(',')).is_ok() {
            return mistake("bytes need a statement; start the line with `cmd` or `data`");
        }
        match &*statement.keyword {
            "cmd" => self.write(false, bytes(statement)?),
            "data" => self.write(true, bytes(statement)?),
            "set" => self.set(rest)?,
            keyword @ ("clear" | "lockstep") if !words.is_empty() => {
                return mistake(format!("`{keyword}` takes nothing; remove {}", quoted(rest)));
            }
            "clear" => self.clear()?,
            "fill" => self.fill(&words)?,
            "at" => self.at(&words)?,
            "text" => self.text(rest)?,
            "image" => self.image(rest, images)?,
            "read" => self.read(true, Self::count(&words, "read")?, None)?,
            "keys" => self.read(false, Self::count(&words, "keys")?, None)?,
            "expect" if self.expect_pins(&words)? => {}
            "rs" => self.hold_rs(&words)?,
            "diodes" => self.diodes(&words)?,
            "expect" => {
                bytes(statement).and_then(|bytes| self.read(true, bytes.len(), Some(bytes)))?
            }
            "press" => self.press(&words, true)?,
            "release" => self.press(&words, false)?,
            "scan" => self.scan(bytes(statement)?)?,
            "wait" => self.time(rest).map(|time| self.wait(time))?,
            "reset" if rest.is_empty() => self.reset(RESET_PULSE),
            "reset" => self.time(rest).map(|pulse| self.reset(pulse))?,
            "nibble" => self.nibbles(&words)?,
            "bits" => self.bits(&words)?,
            "other" => self.elsewhere(bytes(statement)?)?,
            "pace" => self.pace(&words)?,
            "chip" | "bus" | "id" | "osc" | "lockstep" => {}
            word if CONDITIONS.contains(&word) => {}
            word => {
                let known = Vec::from_iter(keywords().chain(self.other_words.iter().copied()));
                let word = named("statement", word, &known, |keyword| keyword)?;
                return mistake(format!("`{word}` must begin its line, with a space after it"));
            }
        }
        if self.bytes > BYTE_LIMIT {
            return mistake(format!(
                "the script passes the limit of {} MiB of bus traffic; split it",
                BYTE_LIMIT >> 20
            ));
        }
        check_duration(&self.setup, self.elapsed)
    }

    fn time(&self, text: &str) -> Parsed<Time> {
        let clock = SECOND as f64 / self.setup.oscillator_hz;
        let units: [(&[&str], f64); 6] = [
            (&["ms"], MS as f64),
            (&["us", "µs", "μs"], US as f64),
            (&["s"], SECOND as f64),
            (&["ns"], NS as f64),
            (&["clocks", "clock"], SECOND as f64 / self.slowest().oscillator_hz),
            (&["frames", "frame"], clock * f64::from(self.registers().duty().frame_clocks())),
        ];
        Ok(values::quantity(text, &units, "wait 10 ms")?.ceil() as Time)
    }

    fn pass(&mut self, time: Time) {
        self.elapsed = self.elapsed.saturating_add(time);
    }

    fn wait(&mut self, time: Time) {
        self.pass(time);
        self.actions.push(Action::Wait(time));
    }

    fn reset(&mut self, pulse: Time) {
        self.shadow = Shadow::new(self.setup.chip);
        self.pass(pulse.saturating_add(self.setup.clocks(self.setup.chip.spec().reset_clocks)));
        self.actions.push(Action::Reset(pulse));
        let [usual, longest] =
            [self.setup, self.slowest()].map(|setup| setup.clocks(setup.chip.spec().reset_clocks));
        if longest > usual {
            self.wait(longest - usual);
        }
        self.actions.extend(self.holds_rs.then_some(Action::HoldRs(true)));
    }

    fn clear(&mut self) -> Parsed<()> {
        let chip = self.setup.chip;
        if !chip.spec().has_text() {
            return mistake(format!(
                "the {chip} has no clear instruction, only graphics RAM; use `fill cgram 00`"
            ));
        }
        self.write(false, vec![opcode::CLEAR]);
        self.wait(self.slowest().clocks(CLEAR_CLOCKS));
        Ok(())
    }
}
