//! Decodes a capture. Its own drive pins draw the glass, or else the reference model does.

use crate::batches::{self, Batch};
use crate::lockstep::captured::CapturedDrive;
use crate::lockstep::{Clocking, drive_pins};
use crate::opening::{Opening, identify_chip};
use crate::replay::Replay;
use crate::{Check, Code, Failure, Listener, Options, Origin, Recorder, Summary, Transfer};
use hd667xx_chips::{AnyChip, Bus};
use hd667xx_font::Font;
use hd667xx_io::input::{InputError, stored_size};
use hd667xx_io::{Error, counted};
use hd667xx_script::{AnySetup, check_duration};
use hd667xx_waveforms::capture::{self, Capture, Change, Layout, Sample};
use hd667xx_waveforms::pins::{Drive, Inputs, Outputs};
use hd667xx_waveforms::time::{SECOND, Time, duration, instant};
use hd667xx_waveforms::traffic::Event;
use std::path::{Path, PathBuf};

/// Of a longer pause only this many frames are drawn, the last ones.
const FRAMES_PER_PAUSE: u64 = 400;
/// Enough for gray and blinking to show.
const FINAL_FRAMES: u64 = 130;

/// What a capture does not say itself. Start from the default, and set what you need.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct CaptureOptions {
    /// The chip, the bus and the channels.
    pub reader: capture::Options,
    /// Any chip. It overrules the one in `reader`.
    pub chip: Option<AnyChip>,
    /// The ID pin.
    pub id: Option<bool>,
    /// The oscillator.
    pub oscillator_hz: Option<f64>,
    /// How many seconds a step of the file's times lasts, whatever the file says.
    pub time_unit: Option<f64>,
    /// Writes the traffic as a script.
    pub script: Option<PathBuf>,
    /// The verdict fails unless [`Summary::pins_checked`] holds.
    pub require_pins: bool,
    /// The verdict fails on [`Code::DriveMismatch`], even if it is not strict.
    pub lockstep: bool,
    /// The chip was set up and on before the capture began.
    pub is_running: bool,
}

impl CaptureOptions {
    /// What a [`Capture`] is opened with.
    pub fn for_reader(&self) -> capture::AnyOptions {
        let reader = self.reader.any();
        capture::AnyOptions { chip: self.chip.or(reader.chip), ..reader }
    }
}

struct Decoding {
    setup: AnySetup,
    recorder: Recorder,
    replay: Option<Replay>,
    captured: Option<CapturedDrive>,
    inputs: Option<Inputs>,
    outputs: Outputs,
    /// The model has been drawn up to here.
    drawn: Time,
    last_event: Time,
    last_sample: Option<Time>,
    shortest_gap: Time,
    /// The one that the capture declares.
    sample_period: Option<Time>,
    skipped: Vec<String>,
    origin: i64,
    /// Or else its state at the start was stated.
    was_reset: bool,
}

impl Decoding {
    fn show(&mut self, time: Time, drive: Drive) {
        let controls = self.recorder.model().controls();
        self.outputs = Outputs { drive, port: controls.port, dcc: controls.dcc, ..self.outputs };
        // A glass with no common selected is blank, whatever `drive` says.
        let on = drive.on && (drive.com != 0 || self.captured.is_none());
        self.recorder.drive(time, &Drive { on, ..drive });
        self.inputs.iter().for_each(|inputs| self.recorder.dump(time, inputs, &self.outputs));
    }

    fn pins(&self) -> Drive {
        let model = self.recorder.model();
        match &self.captured {
            Some(captured) => captured.pins(model),
            None => drive_pins(model, self.outputs.drive.m),
        }
    }

    /// Shows and judges the captured drive pins up to `time`.
    fn settle(&mut self, time: Time) {
        let model = self.recorder.model();
        if let Some(at) = self.captured.as_mut().and_then(|captured| captured.settle(time, model)) {
            self.show(at, self.pins());
        }
    }

    /// Has the model draw the rows up to `time`, or at most their last `frames` frames.
    fn draw(&mut self, time: Time, frames: u64) {
        let start =
            time.saturating_sub(self.setup.frames(self.recorder.registers().duty(), frames));
        if start > self.drawn {
            self.show(self.drawn, Drive { seg: 0, com: 0, ..self.pins() });
            self.recorder.checker().follower.catch_up(start);
        }
        while let Some(row) = self.recorder.checker().follower.next_row(time) {
            self.show(row, self.pins());
        }
        self.drawn = time;
    }

    fn take_events(&mut self, time: Time) -> Result<(), InputError> {
        while let Some(seen) = self.recorder.next(time) {
            self.last_event = seen.time;
            let model = self.recorder.model();
            self.captured.iter_mut().for_each(|captured| captured.follow(&seen, model));
            match seen.event {
                Event::Skipped(bits) => {
                    let when = instant(seen.time, self.origin);
                    self.skipped.push(format!("Skipped {} before {when} s: the capture begins or ends in the middle of a transfer.", counted(bits, "bit")));
                }
                Event::Reset(_) => self.was_reset = true,
                _ => {}
            }
            self.replay.iter_mut().try_for_each(|replay| replay.add(&seen, &self.recorder))?;
        }
        Ok(())
    }

    fn feed(&mut self, batch: &Batch, has_reset: bool) -> Result<Vec<Transfer>, InputError> {
        batch
            .undefined
            .iter()
            .for_each(|&(time, wires)| self.recorder.checker().undefined(time, wires));
        if batch.is_first && self.setup.bus.is_four_bit() {
            self.find_step(&batch.samples, has_reset);
        }
        match self.captured {
            Some(_) => batch.changes.iter().try_for_each(|change| self.feed_change(change))?,
            None => batch.samples.iter().try_for_each(|sample| self.feed_bus(sample))?,
        }
        Ok(self.recorder.take_transfers())
    }

    /// Finds the step of a 4-bit bus from its `first` samples.
    fn find_step(&mut self, first: &[Sample], has_reset: bool) {
        let samples: Vec<_> = first.iter().map(|sample| (sample.time, sample.wires)).collect();
        let shortest_gap = samples.windows(2).map(|pair| pair[1].0 - pair[0].0).min();
        if let Some(resolution) = shortest_gap.map(|gap| self.sample_period.unwrap_or(gap))
            && self.recorder.checker().find_step(&samples, resolution, has_reset)
        {
            self.skipped.push("The capture seems to begin between two nibbles, so its first was taken for a lower one. If the host sent that nibble alone, the chip is out of step.".into());
        }
    }

    fn feed_change(&mut self, change: &Change) -> Result<(), InputError> {
        self.settle(change.time);
        if let Some(captured) = &mut self.captured {
            captured.hold(change.time, self.recorder.model());
            captured.change(change.time, change.bus.as_ref(), change.drive);
        }
        change.bus.iter().try_for_each(|sample| self.feed_bus(sample))
    }

    #[inline(always)]
    fn feed_bus(&mut self, sample: &Sample) -> Result<(), InputError> {
        let (time, mut wires, checker) = (sample.time, sample.wires, self.recorder.checker());
        // The true resolution is known only at the end. Until then the shortest gap stands in.
        let gap = self.last_sample.replace(time).map_or(Time::MAX, |last| time - last);
        if gap <= self.shortest_gap {
            self.shortest_gap = gap;
            checker.set_resolution(self.sample_period.unwrap_or(gap));
        }
        // With a resistor between them, the chip's answer shows on MISO alone.
        if let Some(answer) = sample.miso
            && self.setup.bus == Bus::Serial
            && checker.follower.decoder.request().is_some()
        {
            wires.rw_rd_sda = answer;
        }
        let drawing = self.recorder.wants_every_frame();
        if drawing {
            if self.captured.is_none() {
                self.draw(time, FRAMES_PER_PAUSE);
            }
            let inputs = *self.inputs.insert(Inputs {
                wires,
                osc: false,
                im: self.setup.bus.mode_pins(self.setup.id),
            });
            self.recorder.dump(time, &inputs, &self.outputs);
        }
        if self.recorder.decode(time, wires) {
            self.take_events(time)?;
            self.drawn = time;
            if drawing || self.captured.is_some() {
                self.show(time, self.pins());
            }
        }
        Ok(())
    }

    /// Has the model run on to `end`.
    fn run_on(&mut self, end: Time, frames: u64) {
        let drawing = self.recorder.wants_every_frame();
        self.draw(end, if drawing { FRAMES_PER_PAUSE + frames } else { FINAL_FRAMES });
    }

    /// Judges the captured drive pins to their `end`. Says whether that was a full check.
    fn conclude_drive(&mut self, end: Time, notes: &mut Vec<String>) -> bool {
        let Some(mut captured) = self.captured.take() else {
            notes.push("the picture is the reference model's".into());
            return false;
        };
        captured.hold(end, self.recorder.model());
        self.recorder.checker().add(captured.findings());
        notes.extend(captured.notes(self.origin));
        captured.is_conclusive(self.recorder.model())
    }

    fn notes(&mut self, layout: &Layout) -> Vec<String> {
        let mut notes = std::mem::take(&mut self.skipped);
        if self.recorder.checker().is_idle() {
            notes.push(
                "No bus cycle addresses the chip: the strobe never pulses while CS* is low.".into(),
            );
        }
        if let late @ 1.. = self.recorder.checker().follower.decoder.late_writes() {
            notes.push(format!("In {} the data changes in the sample that latches it, and the new data was taken. Sample faster to be sure.", counted(late, "write")));
        }
        if !self.was_reset {
            let lack = if layout.has_reset { "RESET* stays high" } else { "no RESET*" };
            notes.push(format!("{lack}; assumed a fresh chip, or else give `--running`"));
        }
        notes
    }
}

/// How the chip was wired, and how well its oscillator is known.
fn setup_of(
    file: &Path,
    capture: &Capture,
    options: &CaptureOptions,
) -> Result<(AnySetup, Clocking), InputError> {
    let layout = capture.layout();
    let nominal = AnySetup::new(capture.chip(), layout.bus).validate()?;
    let id = options.id.or(layout.id).unwrap_or(false);
    let known = options.oscillator_hz.or(layout.oscillator_hz);
    let setup = AnySetup { id, oscillator_hz: known.unwrap_or(nominal.oscillator_hz), ..nominal };
    // The upper limit is our own `clk`'s, and a design in another simulator may have a faster one.
    if options.oscillator_hz.is_some() {
        setup.validate()?;
    } else if setup.oscillator_hz < nominal.oscillator_hz && setup.validate().is_err() {
        let period = duration(setup.clocks(1));
        let message = format!(
            "`osc` has a period of {period}, and must be 1 kHz or more; check the unit of the file's times, which a simulator takes from `timescale"
        );
        return Err(InputError::new(message).in_file(file));
    }
    Ok((setup, if known.is_some() { Clocking::Captured } else { Clocking::Unknown }))
}

/// Decodes the capture `file` for a chip whose ROM holds `font`, and writes the files that the
/// options ask for.
pub fn decode(
    file: &Path,
    capture_options: &CaptureOptions,
    font: &Font,
    options: &Options,
    listener: &mut dyn Listener,
) -> Result<Summary, Error> {
    let mut capture =
        Capture::open_in_unit(file, &capture_options.for_reader(), capture_options.time_unit)?;
    identify_chip(&mut capture, capture_options.id);
    decode_bus(capture, file, capture_options, font, options, listener)
}

/// As [`decode`], for a `capture` that has been opened from `file`.
pub fn decode_bus(
    mut capture: Capture,
    file: &Path,
    capture_options: &CaptureOptions,
    font: &Font,
    options: &Options,
    listener: &mut dyn Listener,
) -> Result<Summary, Error> {
    let (layout, origin) = (capture.layout().clone(), capture.origin());
    let (setup, clocking) = match setup_of(file, &capture, capture_options)? {
        (setup, Clocking::Unknown) => {
            (options.conditions.typical(setup).validate()?, Clocking::Unknown)
        }
        known => known,
    };
    check_duration(&setup, setup.frames(setup.chip.spec().duties[0], options.frames))?;

    let (has_drive, replay) =
        (!capture.drive_channels().is_empty(), capture_options.script.as_deref());
    let way_in = Origin::Capture { file, start: origin, has_drive, replay };
    let mut recorder = Recorder::open(way_in, setup, font, options, Vec::new())?;
    let mut replay =
        replay.map(|path| Replay::create(path, setup, options.conditions)).transpose()?;
    let mut assumed = (!capture.knows_chip()).then(|| Opening::new(setup));
    if assumed.is_some() {
        recorder.note(format!("assumed an {}; for another chip, give `--chip`", setup.chip));
    }
    if setup.bus != Bus::Serial && layout.channels.iter().any(|one| ["rw", "rd"].contains(&one.0)) {
        recorder.checker().sees_second_strobe();
    }
    if capture_options.is_running {
        let settings = Opening::of(&mut capture, capture_options.id).running_settings();
        let bytes = recorder.begin_running(&settings);
        replay.iter_mut().try_for_each(|replay| replay.assume(&bytes))?;
        let settings =
            String::from_iter(settings.iter().map(|(field, value)| format!(" {field}={value}")));
        recorder.note(format!("took the chip as running with{settings}; what the capture does not write is blank in the picture"));
    }
    let outputs = Outputs { kst_n: 0xF, irq_n: true, ..Outputs::default() };
    let model = recorder.model();
    let captured =
        has_drive.then(|| CapturedDrive::new(setup, clocking, capture.drive_channels(), model));
    let mut decoding = Decoding {
        setup,
        recorder,
        replay,
        captured,
        inputs: None,
        outputs,
        drawn: 0,
        last_event: 0,
        last_sample: None,
        shortest_gap: Time::MAX,
        sample_period: layout.sample_period,
        skipped: Vec::new(),
        origin,
        was_reset: capture_options.is_running,
    };
    listener.begin_any(&setup, origin, &[&layout.channels, capture.drive_channels()].concat());

    let size = stored_size(file).unwrap_or(0);
    batches::play(&mut capture, size, listener, |batch| {
        assumed.iter_mut().for_each(|opening| opening.add(&batch.samples));
        decoding.feed(batch, layout.has_reset)
    })?;

    if let Some(reads) = decoding.recorder.checker().reads().filter(|_| capture.is_of_core()) {
        let hertz = capture.core_clock_hz(&capture_options.for_reader(), capture_options.time_unit);
        let period = hertz.map(|hertz| (SECOND as f64 / hertz).round() as Time);
        decoding.recorder.is_core(period);
        let is_right = !decoding.recorder.checker().has_found(Code::ReadMismatch);
        if let Some((what, fix)) =
            period.and_then(|period| reads.too_quick(period)).filter(|_| is_right)
        {
            decoding.recorder.note(format!("{what} No read went wrong here, but one may. {fix}"));
        }
    }
    let is_in_doubt = capture.drive_is_in_doubt();
    let capture::Summary { end, resolution, mut notes, .. } = capture.finish();
    decoding.captured.iter_mut().for_each(|captured| captured.end(end, decoding.recorder.model()));
    decoding.settle(Time::MAX);
    decoding.recorder.checker().set_resolution(resolution);
    decoding.recorder.end_bus(end);
    let reached = if has_drive { end } else { decoding.drawn };
    decoding.take_events(reached)?;
    decoding.show(reached, decoding.pins());
    let run_on = setup.frames(decoding.recorder.registers().duty(), options.frames);
    // A waveform that `run` wrote, which alone names its oscillator, has run on already.
    let last_frame = match layout.oscillator_hz {
        Some(_) => end.max(decoding.last_event.saturating_add(run_on)),
        None => end.saturating_add(run_on),
    };
    decoding.replay.take().map(|replay| replay.finish(last_frame - run_on)).transpose()?;
    let end = if has_drive { end } else { last_frame };
    if !has_drive {
        decoding.run_on(end, options.frames);
    }
    notes.extend(decoding.notes(&layout));
    if let Some(opening) = assumed.filter(|_| decoding.recorder.checker().has_warning(end)) {
        notes.extend(opening.better_chips());
    }
    let typical_hz = options.conditions.typical(setup).oscillator_hz;
    // The datasheets' spread is about a fifth either way.
    if (setup.oscillator_hz / typical_hz - 1.0).abs() > 0.25 {
        notes.push(format!(
            "The capture's oscillator runs at {:.0} Hz, and that resistor would give about {typical_hz} Hz. Waits are judged at the slower of the two.",
            setup.oscillator_hz
        ));
    }
    let mut of_drive = Vec::new();
    let pins_checked = decoding.conclude_drive(end, &mut of_drive) && !is_in_doubt;
    // Traffic is compared and drawn without the drive pins.
    notes.extend(of_drive.into_iter().filter(|_| !options.keeps_traffic));
    let mut recorder = decoding.recorder;
    notes.into_iter().for_each(|note| recorder.note(note));
    if capture_options.lockstep {
        let mut findings = recorder.checker().findings_so_far(end).into_iter();
        if let Some(first) = findings.find(|finding| finding.code == Code::DriveMismatch) {
            let what = format!("the drive pins differ from the reference model's: {}", first.what);
            recorder.fail(Failure::new(Check::Lockstep, first.place.time, what));
        }
    }
    if capture_options.require_pins && !pins_checked {
        let what = "--require-pins needs the `seg`, `com` and `m` that reach the glass, compared to the end and for more than a frame";
        let what =
            format!("{what}; {}", if has_drive { "see the notes" } else { "none were read" });
        recorder.fail(Failure::new(Check::RequirePins, end, what));
    }
    let summary = recorder.finish(end)?;
    recorder.take_transfers().iter().for_each(|transfer| listener.transfer(transfer));
    Ok(Summary { pins_checked, ..summary })
}
