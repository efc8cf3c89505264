//! Decodes a capture, and has the reference model draw what the glass would show.

use super::replay::Replay;
use super::{Listener, Options, Recorder, Source, Summary};
use crate::check::drive_pins;
use crate::script::check_duration;
use crate::{Error, Setup};
use hd667xx_chips::Bus;
use hd667xx_hdl::Font;
use hd667xx_waveforms::capture::{self, Capture};
use hd667xx_waveforms::input::InputError;
use hd667xx_waveforms::pins::{Drive, Inputs, Outputs, Wires};
use hd667xx_waveforms::time::{Time, instant};
use hd667xx_waveforms::traffic::Event;
use std::path::{Path, PathBuf};

/// Of a longer pause only this many frames are drawn, the last ones.
const FRAMES_PER_PAUSE: u64 = 400;
/// Enough for gray and blinking to show.
const FINAL_FRAMES: u64 = 130;
const SAMPLES_PER_PROGRESS: u32 = 1 << 16;

/// What a capture does not say itself. Start from the default, and set what you need.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct CaptureOptions {
    /// The chip, the bus and the channels.
    pub reader: capture::Options,
    /// The ID pin.
    pub id: Option<bool>,
    /// The oscillator.
    pub oscillator_hz: Option<f64>,
    /// Writes the traffic as a script.
    pub script: Option<PathBuf>,
}

struct Decoding {
    setup: Setup,
    recorder: Recorder,
    replay: Option<Replay>,
    inputs: Option<Inputs>,
    outputs: Outputs,
    /// The model has been drawn up to here.
    drawn: Time,
    last_event: Time,
    skipped: Vec<String>,
    origin: i64,
    bytes: u64,
}

impl Decoding {
    fn show(&mut self, time: Time, drive: Drive) {
        let controls = self.recorder.checker.follower.model.controls();
        self.outputs = Outputs { drive, port: controls.port, dcc: controls.dcc, ..self.outputs };
        self.recorder.drive(time, &drive);
        self.inputs.iter().for_each(|inputs| self.recorder.dump(time, inputs, &self.outputs));
    }

    fn model_pins(&self) -> Drive {
        drive_pins(&self.recorder.checker.follower.model, self.outputs.drive.m)
    }

    /// Draws the rows up to `time`, or at most their last `frames` frames.
    fn draw(&mut self, time: Time, frames: u64) {
        let start =
            time.saturating_sub(self.setup.frames(self.recorder.checker.registers.duty(), frames));
        if start > self.drawn {
            self.show(self.drawn, Drive { seg: 0, com: 0, ..self.model_pins() });
            self.recorder.checker.follower.catch_up(start);
        }
        while let Some(row) = self.recorder.checker.follower.next_row(time) {
            self.show(row, self.model_pins());
        }
        self.drawn = time;
    }

    fn take_events(&mut self, time: Time, listener: &mut dyn Listener) -> Result<(), InputError> {
        while let Some(seen) = self.recorder.next(time) {
            self.last_event = seen.time;
            match seen.event {
                Event::Skipped(bits) => {
                    let when = instant(seen.time, self.origin);
                    self.skipped.push(format!("Skipped {bits} bits before {when} s: the capture begins or ends in the middle of their transfer."));
                }
                Event::Write(_) | Event::Read(_) => self.bytes += 1,
                _ => {}
            }
            self.replay
                .iter_mut()
                .try_for_each(|replay| replay.add(&seen, &self.recorder.checker))?;
        }
        self.recorder
            .transfers
            .iter_mut()
            .flat_map(|transfers| transfers.drain(..))
            .for_each(|transfer| listener.transfer(&transfer));
        Ok(())
    }

    fn feed(
        &mut self,
        time: Time,
        wires: Wires,
        listener: &mut dyn Listener,
    ) -> Result<(), InputError> {
        let drawing = self.recorder.wants_every_frame();
        if drawing {
            self.draw(time, FRAMES_PER_PAUSE);
            let inputs = *self.inputs.insert(Inputs {
                wires,
                osc: false,
                im: self.setup.bus.mode_pins(self.setup.id),
            });
            self.recorder.dump(time, &inputs, &self.outputs);
        }
        if self.recorder.wires(time, wires) {
            self.take_events(time, listener)?;
            self.drawn = time;
            if drawing {
                self.show(time, self.model_pins());
            }
        }
        Ok(())
    }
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
    let mut capture = Capture::open(file, &capture_options.reader)?;
    let (layout, origin) = (capture.layout().clone(), capture.origin());
    let nominal = Setup::new(layout.chip, layout.bus);
    let id = capture_options.id.or(layout.id).unwrap_or(false);
    let oscillator_hz =
        capture_options.oscillator_hz.or(layout.oscillator_hz).unwrap_or(nominal.oscillator_hz);
    let setup = Setup { id, oscillator_hz, ..nominal }.validate()?;
    check_duration(&setup, setup.frames(setup.chip.spec().duties[0], options.frames))?;

    let name = file.file_name().unwrap_or_default().to_string_lossy().into_owned();
    let description = "The picture is what the reference model draws from the captured traffic.";
    let also_writes = capture_options.script.as_deref();
    let mut recorder =
        Recorder::new(setup, font, options, Source { name, description, origin, also_writes })?;
    recorder.transfers = Some(Vec::new());
    let replay = also_writes.map(|path| Replay::create(path, setup)).transpose()?;
    let outputs = Outputs { kst_n: 0xF, irq_n: true, ..Outputs::default() };
    let mut decoding = Decoding {
        setup,
        recorder,
        replay,
        inputs: None,
        outputs,
        drawn: 0,
        last_event: 0,
        skipped: Vec::new(),
        origin,
        bytes: 0,
    };
    listener.begin(&setup, origin, &layout.channels);

    let size = file.metadata().map_or(0, |metadata| metadata.len());
    let (mut samples, mut last_time, mut shortest_gap) = (0u32, None, Time::MAX);
    while let Some(sample) = capture.next_sample()? {
        // The true resolution is known only at the end. Until then the shortest gap stands in.
        shortest_gap = shortest_gap
            .min(last_time.replace(sample.time).map_or(Time::MAX, |last| sample.time - last));
        let follower = &mut decoding.recorder.checker.follower;
        follower.decoder.set_resolution(layout.sample_period.unwrap_or(shortest_gap));
        // With a resistor between them, the chip's answer shows on MISO alone.
        let answer = sample
            .miso
            .filter(|_| setup.bus == Bus::Serial && follower.decoder.request().is_some());
        decoding.feed(
            sample.time,
            Wires { rw_rd_sda: answer.unwrap_or(sample.wires.rw_rd_sda), ..sample.wires },
            listener,
        )?;
        samples = samples.wrapping_add(1);
        if samples.is_multiple_of(SAMPLES_PER_PROGRESS) {
            listener.progress(capture.bytes_read(), size);
        }
    }

    let capture::Summary { end, resolution, mut notes, .. } = capture.finish();
    decoding.recorder.checker.follower.finish(end, true);
    decoding.take_events(decoding.drawn, listener)?;
    decoding.show(decoding.drawn, decoding.model_pins());
    let run_on = setup.frames(decoding.recorder.checker.registers.duty(), options.frames);
    // A waveform that `run` wrote, which alone names its oscillator, has run on already.
    let last_frame = match layout.oscillator_hz {
        Some(_) => end.max(decoding.last_event.saturating_add(run_on)),
        None => end.saturating_add(run_on),
    };
    decoding.replay.take().map(|replay| replay.finish(last_frame - run_on)).transpose()?;
    let frames = if decoding.recorder.wants_every_frame() {
        FRAMES_PER_PAUSE + options.frames
    } else {
        FINAL_FRAMES
    };
    decoding.draw(last_frame, frames);
    notes.append(&mut decoding.skipped);
    if decoding.bytes == 0 && setup.bus != Bus::Serial {
        notes.push(
            "No bus cycle addresses the chip: the strobe never pulses while CS* is low.".into(),
        );
    }
    if let late @ 1.. = decoding.recorder.checker.follower.decoder.late_writes() {
        notes.push(format!("In {late} writes the data changes in the sample that latches it, and the new data was taken. Sample faster to be sure."));
    }
    if !layout.has_reset {
        notes.push(
            "The capture has no RESET*, so the chip is taken to be reset and ready at its start."
                .into(),
        );
    }
    let summary = decoding.recorder.finish(last_frame, Some(resolution), notes)?;
    decoding.take_events(last_frame, listener)?;
    Ok(summary)
}
