//! Hands the pins to the checker, the glass and the files.

use crate::check::{Checker, Seen, Transcript, describe, ram_of};
use crate::compare::Steps;
use crate::files::{Files, note};
use crate::{Finding, Options, Summary, Transfer, TransferKind};
use hd667xx_chips::{Chip, Field, Registers};
use hd667xx_font::Font;
use hd667xx_io::input::InputError;
use hd667xx_script::{Conditions, Setup};
use hd667xx_waveforms::dump::{Internal, Style};
use hd667xx_waveforms::glass::{Glass, Levels, Supply};
use hd667xx_waveforms::picture::{Layout, Look};
use hd667xx_waveforms::pins::{Drive, Inputs, Outputs, Wires};
use hd667xx_waveforms::report::{self, Report};
use hd667xx_waveforms::time::{Time, instant};
use hd667xx_waveforms::traffic::{Byte, Event};
use std::path::Path;

/// Where the drive pins come from.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum PictureSource {
    #[default]
    Simulation,
    Capture,
    Model,
}

impl PictureSource {
    fn description(self) -> &'static str {
        match self {
            Self::Simulation => "The picture is read off the simulated chip's pins.",
            Self::Capture => "The picture is read off the drive pins in the capture.",
            Self::Model => {
                "The picture is what the reference model draws from the captured traffic."
            }
        }
    }
}

/// What a run is of.
#[derive(Default)]
pub struct Source<'a> {
    pub name: String,
    pub picture: PictureSource,
    pub origin: i64,
    /// One more file that the run writes.
    pub also_writes: Option<&'a Path>,
    /// The signals for [`Recorder::internals`].
    pub internals: Vec<Internal>,
}

fn first_look(chip: Chip, options: &Options) -> Result<Look, InputError> {
    if let Some(other) =
        options.face.as_ref().map(|face| face.chip()).filter(|&other| other != chip)
    {
        return Err(InputError::new(format!(
            "the drawing was read for the {other}, and this is an {chip}"
        )));
    }
    let face = options.shown_face();
    Ok(Look { layout: Layout::of(&Registers::after_reset(chip), options.is_turned), face })
}

pub struct Recorder {
    pub checker: Checker,
    pub glass: Glass,
    /// Closed transfers, if anyone has asked for them by making this `Some`.
    pub transfers: Option<Vec<Transfer>>,
    setup: Setup,
    supply: Supply,
    is_turned: bool,
    origin: i64,
    picture: PictureSource,
    last_write: Time,
    files: Files,
    report: Option<Report>,
    transcript: Transcript,
    steps: Option<Steps>,
    reported_current: Option<f32>,
    reported_registers: Option<Registers>,
    wires: Option<Wires>,
    drive: Drive,
}

impl Recorder {
    pub fn new(
        setup: Setup,
        font: &Font,
        options: &Options,
        source: Source,
    ) -> Result<Self, InputError> {
        let options = &options.settled(Conditions::default());
        let mut glass = Glass::new(setup.chip, options.material);
        glass.look = first_look(setup.chip, options)?;
        let Setup { chip, bus, oscillator_hz, .. } = setup;
        let mut style = Style::default();
        (style.is_modelled, style.internals) =
            (source.picture == PictureSource::Model, source.internals);
        let heading = report::Heading {
            title: source.name,
            chip,
            bus,
            oscillator_hz,
            origin: source.origin,
            source: source.picture.description().into(),
        };
        let mut recorder = Recorder {
            checker: Checker::new(setup, font, options.material, options.conditions),
            reported_current: None,
            files: Files::create(&setup, options, &glass, source.also_writes, style)?,
            glass,
            transfers: None,
            setup,
            supply: options.material.supply,
            is_turned: options.is_turned,
            origin: source.origin,
            picture: source.picture,
            last_write: 0,
            report: options.report.as_ref().map(|_| Report::new(heading)),
            transcript: Transcript::default(),
            steps: options.keeps_traffic.then(Steps::default),
            reported_registers: None,
            wires: None,
            drive: Drive::default(),
        };
        recorder.checker.follower.decoder.report_ignored_bytes();
        recorder.report_registers(0);
        Ok(recorder)
    }

    /// Whether any file shows the glass before the end.
    pub fn wants_every_frame(&self) -> bool {
        self.files.dump.is_some()
            || !self.files.animations.is_empty()
            || self.report.as_ref().is_some_and(|report| !report.is_full())
    }

    /// Takes the wires. Says whether there are events for [`Recorder::next`].
    #[inline]
    pub fn wires(&mut self, time: Time, wires: Wires) -> bool {
        if self.wires.replace(wires) == Some(wires) {
            return false;
        }
        self.report.iter_mut().for_each(|report| report.wires(time, wires));
        self.checker.decode(time, wires)
    }

    /// Judges and records the oldest event that waits.
    pub fn next(&mut self, time: Time) -> Option<Seen> {
        let seen = self.checker.next(time)?;
        let (chip, sw) = (self.setup.chip, self.checker.registers.is_set(Field::Sw));
        if matches!(seen.event, Event::Write(_)) {
            self.glass.changed(seen.time);
            self.last_write = seen.time;
        }
        if let Some((path, dump)) = &mut self.files.dump {
            note(&mut self.files.error, path, dump.label(time, &describe(chip, &seen, sw)));
        }
        if matches!(seen.event, Event::Write(Byte { rs: false, .. }))
            && self.checker.registers.is_set(Field::D)
        {
            self.lay_out_for(&self.checker.registers.clone());
        }
        self.steps.iter_mut().for_each(|steps| steps.add(&seen, &self.checker));
        if self.report.is_some() || self.transfers.is_some() {
            let closed = self.transcript.add(chip, &seen, sw, self.checker.line);
            self.checker
                .follower
                .decoder
                .last_byte_start()
                .inspect(|&start| self.transcript.backdate(start));
            self.record(closed);
            self.report_registers(seen.time);
        }
        Some(seen)
    }

    /// Shows the glass that these registers are meant for.
    pub fn lay_out_for(&mut self, registers: &Registers) {
        self.glass.look.layout = Layout::of(registers, self.is_turned);
    }

    fn record(&mut self, transfer: Option<Transfer>) {
        let Some(transfer) = transfer else { return };
        if let Some(report) = &mut self.report {
            let kind = match transfer.kind {
                TransferKind::Instruction => report::Kind::Instruction,
                TransferKind::Data => report::Kind::Data,
                TransferKind::Read => report::Kind::Read,
                TransferKind::Reset => report::Kind::Reset,
                TransferKind::Ignored => report::Kind::Fault,
            };
            report.transfer(
                transfer.start,
                transfer.end,
                kind,
                &transfer.bytes,
                &transfer.text,
                transfer.line,
            );
        }
        self.transfers.iter_mut().for_each(|transfers| transfers.push(transfer.clone()));
    }

    fn report_registers(&mut self, time: Time) {
        let Some(report) = &mut self.report else { return };
        let (now, (ram, address)) =
            (&self.checker.registers, ram_of(self.checker.follower.model.address()));
        report.register(time, "Address", &format!("{ram} {address:03X}"));
        let current = self.checker.meter.shown();
        if self.reported_current.replace(current) != Some(current) {
            report.register(time, "Current", &format!("{current} µA"));
        }
        let before = self.reported_registers.replace(now.clone());
        for &field in Field::ALL {
            if before.as_ref().map_or_else(
                || self.setup.chip.spec().has(field),
                |before| before.get(field) != now.get(field),
            ) {
                report.register(time, field.name(), &now.get(field).to_string());
            }
        }
    }

    pub fn drive(&mut self, time: Time, pins: &Drive) {
        if std::mem::replace(&mut self.drive, *pins) == *pins {
            return;
        }
        let looks_different = self.glass.feed(time, pins).is_some() || !pins.on;
        for (path, animation) in &mut self.files.animations {
            if !pins.on || (looks_different && animation.is_due(time)) {
                note(&mut self.files.error, path, animation.add(time, &self.glass.moving()));
            }
        }
        if let Some(report) = &mut self.report {
            report.drive(time, pins, Levels::new(self.setup.chip.spec(), self.supply, pins));
        }
    }

    pub fn dump(&mut self, time: Time, inputs: &Inputs, outputs: &Outputs) {
        if let Some((path, dump)) = &mut self.files.dump {
            note(&mut self.files.error, path, dump.feed(time, inputs, outputs));
        }
    }

    /// Takes the signals inside a simulated chip, or `None` while they are left out.
    pub fn internals(&mut self, time: Time, words: Option<&[u64]>) {
        if let Some((path, dump)) = &mut self.files.dump {
            note(&mut self.files.error, path, dump.feed_internals(time, words));
        }
    }

    /// Takes all the pins of a simulated chip.
    pub fn pins(&mut self, time: Time, inputs: &Inputs, outputs: &Outputs) {
        self.dump(time, inputs, outputs);
        if self.wires(time, inputs.wires) {
            while self.next(time).is_some() {}
        }
        self.drive(time, &outputs.drive);
    }

    /// Whether it writes a waveform, which alone shows the oscillator.
    pub fn has_waveform(&self) -> bool {
        self.files.dump.is_some()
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
        (is_stale && self.checker.follower.model.controls().drive).then(|| {
            format!("The drive pins show no whole frame after the last write, so the picture is an older one, or blank. {cure}")
        })
    }

    /// Completes every file. `resolution` is a capture's.
    pub fn finish(
        &mut self,
        end: Time,
        resolution: Option<Time>,
        mut notes: Vec<String>,
    ) -> Result<Summary, InputError> {
        let last = self.transcript.finish();
        self.record(last);
        notes.extend(self.staleness());
        let findings = self.checker.findings(end, resolution);
        self.files.finish(&self.setup, end, &self.glass)?;
        if let (Some(mut report), Some(file)) = (self.report.take(), self.files.report.take()) {
            report.set_look(self.glass.look.clone());
            let remarks: Vec<_> = findings.iter().map(|finding| self.remark(finding)).collect();
            let notes = [&notes[..], &[format!("{}.", self.checker.meter.read(end))]].concat();
            file.finish(|file| report.finish(end, &remarks, &notes, file))?;
        }
        let (bitmap, shades) = (self.glass.bitmap(), self.glass.still());
        Ok(Summary {
            bitmap,
            shades,
            findings,
            failures: Vec::new(),
            failed_at: None,
            model_pictures: None,
            notes,
            is_modelled: self.picture == PictureSource::Model,
            pins_checked: false,
            traffic: self.steps.take().map(|steps| steps.finish(self.setup.chip, &self.checker)),
            current: self.checker.meter.read(end),
            is_powered: self.drive.amp,
            end,
            origin: self.origin,
        })
    }

    fn remark(&self, finding: &Finding) -> report::Remark {
        let Finding { code, place, what, fix, count, .. } = finding.clone();
        let shown = place.line.map_or_else(
            || format!("{} s", instant(place.time, self.origin)),
            |line| format!("line {line}"),
        );
        report::Remark {
            is_hint: code.is_hint(),
            code: code.name().into(),
            time: place.time,
            place: shown,
            what,
            fix,
            count,
        }
    }
}
