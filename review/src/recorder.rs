//! The owner of a judged run: hands the pins to the checker, the glass and the files.

use crate::check::Checker;
use crate::compare::Steps;
use crate::files::Files;
use crate::follower::Seen;
use crate::icons::Icons;
use crate::origin::{Origin, PictureSource};
use crate::page::Page;
use crate::transcript::{Transcript, describe};
use crate::tuning::Tuning;
use crate::{Check, Code, Failure, Finding, Options, Summary, Transfer, Verdict};
use hd667xx_chips::{Field, Ram, Registers};
use hd667xx_font::Font;
use hd667xx_io::input::InputError;
use hd667xx_model::Model;
use hd667xx_script::{Action, AnySetup, Outcome, Script, Step};
use hd667xx_waveforms::dump::Internal;
use hd667xx_waveforms::glass::{Frame, Glass, Levels, Supply};
use hd667xx_waveforms::picture::{Bitmap, Layout, Look};
use hd667xx_waveforms::pins::{Drive, Inputs, Outputs, Wires};
use hd667xx_waveforms::time::Time;
use hd667xx_waveforms::traffic::{Byte, Event};
use std::path::Path;

/// The only way to the checker. Open it, feed it the pins in time order, and finish it.
pub struct Recorder {
    checker: Checker,
    glass: Glass,
    files: Files,
    page: Option<Page>,
    /// All of it but the checker's findings.
    verdict: Verdict,
    allowed: Vec<Code>,
    expected: Vec<(String, Bitmap)>,
    is_cut_off: bool,
    setup: AnySetup,
    supply: Supply,
    is_turned: bool,
    picture: PictureSource,
    last_write: Time,
    transcript: Transcript,
    icons: Icons,
    /// A capture's closed transfers, until they are taken.
    transfers: Option<Vec<Transfer>>,
    steps: Option<Steps>,
    wires: Option<Wires>,
    drive: Drive,
}

impl Recorder {
    /// Starts the files that `options` asks for. `internals` are the signals of [`Recorder::internals`].
    pub fn open(
        origin: Origin,
        setup: AnySetup,
        font: &Font,
        options: &Options,
        internals: Vec<Internal>,
    ) -> Result<Self, InputError> {
        let options = &options.settled(origin.script().map(Script::conditions).unwrap_or_default());
        let (chip, face) = (setup.chip, options.shown_face());
        if let Some(other) =
            face.as_ref().map(|face| face.any_chip()).filter(|&other| other != chip)
        {
            let message = format!(
                "the drawing was read for the {other}, and this is {}",
                chip.with_article()
            );
            return Err(InputError::new(message));
        }
        let mut glass =
            Glass::with_physics(chip, options.material, options.circuit, options.response);
        let layout = Layout::of(&Registers::after_reset(chip), options.is_turned);
        glass.look = Look { layout, face };
        let mut checker = Checker::new(setup, font, options.material, options.conditions);
        checker.expect(origin.expectation());
        checker.seek_cause(options.seeks_cause);
        match origin {
            Origin::Script(script) => checker.add(Finding::empty_script(script)),
            Origin::Test(_) => checker.begin_at_power_up(),
            Origin::Capture { .. } => checker.begin_anywhere(),
            _ => {}
        }
        let mut files = Files::create(origin, &setup, options, &glass, internals)?;
        let mut page = files.report.take().map(|file| Page::new(file, origin, setup, options));
        page.iter_mut().for_each(|page| page.begin(&checker));
        Ok(Recorder {
            checker,
            glass,
            files,
            page,
            verdict: Verdict {
                failures: Vec::new(),
                findings: Vec::new(),
                notes: origin.script().map_or(Vec::new(), |script| script.notes().into()),
                is_strict: options.strict,
                file: origin.file().into(),
                origin: origin.start(),
            },
            allowed: Vec::new(),
            expected: options.expected.clone(),
            is_cut_off: origin.is_cut_off(),
            setup,
            supply: options.material.supply,
            is_turned: options.is_turned,
            picture: origin.picture(),
            last_write: 0,
            transcript: Transcript::default(),
            icons: Icons::default(),
            transfers: matches!(origin, Origin::Capture { .. }).then(Vec::new),
            steps: options.keeps_traffic.then(Steps::default),
            wires: None,
            drive: Drive::default(),
        })
    }

    /// As [`Checker::begin_running`].
    pub(crate) fn begin_running(&mut self, settings: &[(Field, u16)]) -> Vec<u8> {
        let bytes = self.checker.begin_running(settings);
        self.glass.look.layout = Layout::of(&self.checker.registers, self.is_turned);
        self.page.iter_mut().for_each(|page| page.begin(&self.checker));
        bytes
    }

    /// Says that what follows is this step of a script.
    pub fn begin_step(&mut self, step: &Step) {
        self.checker.begin_statement((step.line > 0).then_some(step.line), step.is_text);
    }

    /// Takes what a step has read by `time`. An expectation that is not met fails the run.
    pub fn read(&mut self, time: Time, step: &Step, outcome: &Outcome) {
        if outcome.failed() {
            let is_scan = matches!(step.action, Action::Read { rs: false, .. });
            let check = if is_scan { Check::Scan } else { Check::Expect };
            let mut failure = Failure::new(check, time, outcome.to_text(&step.action));
            failure.place.line = Some(step.line);
            self.fail(failure);
        }
    }

    /// Takes the bus as it is from `time` on, and tells `heard` of each event once it is judged.
    pub fn wires(&mut self, time: Time, wires: Wires, mut heard: impl FnMut(&Seen)) {
        if self.decode(time, wires) {
            std::iter::from_fn(|| self.next(time)).for_each(|seen| heard(&seen));
        }
    }

    /// Says whether there are events for [`Recorder::next`].
    #[inline(always)]
    pub(crate) fn decode(&mut self, time: Time, wires: Wires) -> bool {
        if self.wires.replace(wires) == Some(wires) {
            return false;
        }
        let has_events = self.checker.decode(time, wires);
        if let Some(page) = &mut self.page {
            page.report.wires(time, wires);
            let byte = self.checker.follower.decoder.take_byte();
            byte.into_iter().for_each(|byte| page.report.byte(byte));
        }
        has_events
    }

    /// Judges and records the oldest event that waits.
    pub(crate) fn next(&mut self, time: Time) -> Option<Seen> {
        let seen = self.checker.next(time)?;
        let registers = &self.checker.registers;
        let (chip, sw) = (self.setup.chip, registers.is_set(Field::Sw));
        if let Event::Write(Byte { rs, .. }) = seen.event {
            self.glass.changed(seen.time);
            self.last_write = seen.time;
            if !rs && registers.is_set(Field::D) {
                self.glass.look.layout = Layout::of(registers, self.is_turned);
            }
        }
        self.files.dump(|dump| dump.label(time, &describe(chip, &seen, sw)));
        self.steps.iter_mut().for_each(|steps| steps.add(&seen, &self.checker));
        if self.page.is_some() || self.transfers.is_some() {
            let closed = self.transcript.add(chip, &seen, sw, self.checker.line);
            if let Some(start) = self.checker.follower.decoder.last_byte_start() {
                self.transcript.backdate(start);
            }
            self.record(closed);
            self.icons.follow(&seen, &self.checker.registers);
            self.page.iter_mut().for_each(|page| page.event(&seen, &self.checker));
        }
        Some(seen)
    }

    fn record(&mut self, transfer: Option<Transfer>) {
        let Some(mut transfer) = transfer else { return };
        transfer.text += &self.icons.take_names();
        self.page.iter_mut().for_each(|page| page.transfer(&transfer));
        if let Some(transfers) = &mut self.transfers {
            transfers.push(transfer);
        }
    }

    /// Takes the drive pins as they are from `time` on.
    pub fn drive(&mut self, time: Time, pins: &Drive) {
        if std::mem::replace(&mut self.drive, *pins) == *pins {
            return;
        }
        if self.glass.feed(time, pins).is_some() || !pins.on {
            self.files.film(time, &self.glass, !pins.on);
            if let Some(microamperes) = self.glass.microamperes() {
                self.checker.meter.follow_glass(time, microamperes);
                self.page.iter_mut().for_each(|page| page.current(time, &self.checker));
            }
        }
        if let Some(page) = &mut self.page {
            page.report.drive(time, pins, Levels::new(self.setup.chip.spec(), self.supply, pins));
        }
    }

    /// Takes all the pins of a simulated chip.
    pub fn pins(&mut self, time: Time, inputs: &Inputs, outputs: &Outputs) {
        self.dump(time, inputs, outputs);
        self.wires(time, inputs.wires, |_| {});
        self.outputs(time, inputs.wires, outputs);
    }

    /// Takes what a simulated chip drives. The data pins among `wires` are its key inputs.
    pub fn outputs(&mut self, time: Time, wires: Wires, outputs: &Outputs) {
        self.page.iter_mut().for_each(|page| page.report.keys(time, wires.db, outputs));
        self.drive(time, &outputs.drive);
    }

    /// Takes the keys that are down from `time` on: bit k of `keys[s]` joins KSTs and KINk.
    pub fn press(&mut self, time: Time, keys: [u8; 4]) {
        self.page.iter_mut().for_each(|page| page.press(time, keys));
    }

    pub(crate) fn dump(&mut self, time: Time, inputs: &Inputs, outputs: &Outputs) {
        self.files.dump(|dump| dump.feed(time, inputs, outputs));
    }

    /// Takes the signals inside a simulated chip, or `None` while they are left out.
    pub fn internals(&mut self, time: Time, words: Option<&[u64]>) {
        self.files.dump(|dump| dump.feed_internals(time, words));
    }

    /// Whether it writes a waveform, which alone shows the oscillator.
    pub fn has_waveform(&self) -> bool {
        self.files.has_waveform()
    }

    /// Has the GIFs begin at `time`, for a glass that was not in view before.
    pub fn begin_films(&mut self, time: Time) {
        self.files.film_start = time;
    }

    /// Lets the model run on to `time`, and then gives it these `keys`, which no wire shows.
    pub fn catch_up(&mut self, time: Time, keys: Option<[u8; 4]>) {
        self.checker.follower.catch_up(time);
        keys.into_iter().for_each(|keys| self.checker.follower.model.set_keys(keys));
    }

    /// Says that the chip is one of our cores, and what period its `clk` has if that is known.
    pub fn is_core(&mut self, clock_period: Option<Time>) {
        self.checker.answerer = crate::check::Answerer::Core(clock_period);
    }

    /// Says that firmware has tried to use SPI, on a chip that is wired for a parallel bus.
    pub fn misplaced_spi(&mut self, time: Time) {
        self.checker.misplaced_spi(time);
    }

    /// Says that the host has sent all that it meant to, so that half a byte is a mistake.
    pub fn host_is_done(&mut self, is_done: bool) {
        self.is_cut_off = !is_done;
    }

    /// Adds a check that has failed.
    pub fn fail(&mut self, failure: Failure) {
        self.verdict.failures.push(failure);
    }

    /// Adds something that was skipped or assumed.
    pub fn note(&mut self, note: impl Into<String>) {
        self.verdict.notes.push(note.into());
    }

    /// Leaves this finding out of the verdict.
    pub fn allow(&mut self, code: Code) {
        self.allowed.push(code);
    }

    /// The reference model, which has followed the bus.
    pub fn model(&self) -> &Model {
        &self.checker.follower.model
    }

    /// The registers, as the traffic has left them.
    pub fn registers(&self) -> &Registers {
        &self.checker.registers
    }

    /// The address counter.
    pub fn address(&self) -> (Ram, u16) {
        self.checker.follower.address()
    }

    /// These addresses of a RAM as the traffic has left them, in lines of hexadecimal.
    pub fn ram_listing(&self, ram: Ram, addresses: &[u16]) -> Vec<String> {
        crate::ram::listing(self.model(), ram, addresses)
    }

    /// The current in the present state, to as many digits as are worth showing.
    pub fn microamperes(&self) -> f32 {
        self.checker.meter.shown()
    }

    /// The glass, from the drive pins.
    pub fn glass(&self) -> &Glass {
        &self.glass
    }

    /// Weighs the drive settings for the picture on the glass. `frames` are the last that the
    /// pins gave, and `options` those that it was opened with, [settled](Options::settled).
    pub fn tune(&self, frames: &[Frame], options: &Options) -> Result<Tuning, InputError> {
        Tuning::new(&self.checker, frames, self.glass.look.clone(), options)
    }

    /// Writes the glass as it is now to a `.png`, `.txt` or `.pbm`, with the face of `options`.
    pub fn save_picture(&self, file: &Path, options: &Options) -> Result<(), InputError> {
        let look = Look { layout: self.glass.look.layout, face: options.shown_face() };
        crate::files::write_still(file, &self.glass, &look)
    }

    fn without_allowed(&self, mut findings: Vec<Finding>) -> Vec<Finding> {
        findings.retain(|finding| !self.allowed.contains(&finding.code));
        findings
    }

    /// The findings by `time`, if more traffic may come. So a display that is not on yet is none.
    pub fn findings_so_far(&self, time: Time) -> Vec<Finding> {
        self.without_allowed(self.checker.findings_so_far(time))
    }

    /// The verdict if the run were to end at `time`. It may go on all the same.
    pub fn verdict(&self, time: Time) -> Verdict {
        let findings = self.without_allowed(self.checker.findings(time, self.is_cut_off));
        Verdict { findings, ..self.verdict.clone() }
    }

    /// The note for a picture that is older than the traffic.
    fn staleness(&self) -> Option<String> {
        let is_stale = self.glass.last_frame().is_none_or(|frame| frame.start() < self.last_write);
        let cure = match self.picture {
            PictureSource::Capture => {
                "Capture two more frames, or have the model draw it with `--map seg=none`."
            }
            _ => "Two frames after it are enough: see --frames.",
        };
        (is_stale && self.model().controls().drive).then(|| {
            format!("The drive pins show no whole frame after the last write, so the picture is an older one, or blank. {cure}")
        })
    }

    /// Ends the bus at `end`, and completes every file.
    pub fn finish(&mut self, end: Time) -> Result<Summary, InputError> {
        self.end_bus(end);
        while self.next(end).is_some() {}
        let last = self.transcript.finish();
        self.record(last);
        self.verdict.notes.extend(self.staleness());
        let moved = self.icons.moved(&self.checker.registers);
        self.verdict.notes.extend(moved.filter(|_| self.transfers.is_some()));
        let bitmap = self.glass.bitmap();
        let differences =
            self.expected.iter().filter_map(|one| Failure::of_picture(one, &bitmap, end));
        self.verdict.failures.extend(differences);
        let (verdict, current) = (self.verdict(end), self.checker.meter.read(end));
        self.files.finish(&self.setup, end, &self.glass)?;
        if let Some(page) = self.page.take() {
            page.finish(end, &self.glass, &verdict, format!("{current}."))?;
        }
        let pictures = verdict.failures.iter().find(|failure| failure.check == Check::Lockstep);
        let pictures = pictures.and_then(|failure| failure.pictures.clone());
        Ok(Summary {
            bitmap,
            shades: self.glass.still(),
            findings: verdict.findings.clone(),
            failures: verdict.failure_texts().collect(),
            failed_at: verdict.failures.iter().map(|failure| failure.place.time).min(),
            model_pictures: pictures.map(|pictures| [pictures.expected, pictures.actual]),
            notes: verdict.notes.clone(),
            is_modelled: self.picture == PictureSource::Model,
            pins_checked: false,
            traffic: self.steps.take().map(|steps| steps.finish(self.setup.chip, &self.checker)),
            current,
            is_powered: self.drive.amp,
            end,
            origin: verdict.origin,
            verdict,
        })
    }

    /// Any events that this gives wait for [`Recorder::next`].
    pub(crate) fn end_bus(&mut self, time: Time) {
        self.checker.end_bus(time, self.is_cut_off);
    }

    /// For a capture, whose reader tells it how finely the wires were sampled, and draws with its model.
    pub(crate) fn checker(&mut self) -> &mut Checker {
        &mut self.checker
    }

    /// Whether any file shows the glass before the end, or the current follows it.
    pub(crate) fn wants_every_frame(&self) -> bool {
        self.files.shows_motion()
            || self.glass.microamperes().is_some()
            || self.page.as_ref().is_some_and(|page| !page.report.is_full())
    }

    /// The transfers of a capture that have ended since it was last asked.
    pub(crate) fn take_transfers(&mut self) -> Vec<Transfer> {
        self.transfers.as_mut().map(std::mem::take).unwrap_or_default()
    }
}
