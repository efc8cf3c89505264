//! Decodes the port of an STN panel that has row and column drivers and no controller.

mod blank;
mod evenness;
mod film;
mod frames;
mod inversion;
mod miswiring;
mod polarity;
mod remarks;
mod scan;
mod stops;

use crate::{Check, Code, Failure, Finding, Listener, Options, Verdict};
use evenness::Evenness;
use film::Film;
use frames::{Frame, Framer, TALLEST};
use hd667xx_io::input::InputError;
use hd667xx_io::{Error, counted};
use hd667xx_waveforms::capture::{self, PanelCapture, PanelPins};
use hd667xx_waveforms::picture::Raster;
use hd667xx_waveforms::time::{SECOND, Time};
use miswiring::Miswiring;
use polarity::Polarity;
use remarks::Remarks;
use scan::{Scan, WIDEST};
use std::path::Path;
use stops::Stops;

const SAMPLES_PER_PROGRESS: u32 = 1 << 16;

/// What the capture of a panel port shows.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct PanelSummary {
    /// Whether it passed, and why not. `findings` and `notes` are taken from it.
    pub verdict: Verdict,
    /// Each role that has a channel, with that channel's name.
    pub channels: Vec<(&'static str, String)>,
    /// The last whole frame, or what there is of a frame. Without one, no file is written.
    pub picture: Option<Raster>,
    /// The rate of the frames.
    pub frame_hz: Option<f64>,
    /// The rate of CL2 within a row.
    pub cl2_hz: Option<f64>,
    /// What M does, as in "flips every frame".
    pub inversion: Option<String>,
    /// M was captured, and for long enough to judge it.
    pub dc_checked: bool,
    /// In time order.
    pub findings: Vec<Finding>,
    /// What was skipped or assumed.
    pub notes: Vec<String>,
    /// The capture's own time at time 0.
    pub origin: i64,
}

#[derive(Default)]
struct Decoding {
    scan: Scan,
    framer: Framer,
    evenness: Evenness,
    stops: Stops,
    miswiring: Miswiring,
    /// Only if M was captured.
    polarity: Option<Polarity>,
    film: Film,
    remarks: Remarks,
    frame_hz: Option<f64>,
    is_too_large: bool,
}

impl Decoding {
    fn feed(&mut self, pins: PanelPins) -> Result<(), InputError> {
        let was_on = self.scan.pins.is_on;
        self.miswiring.feed(&self.scan.pins, &pins);
        if let Some(latch) = self.scan.feed(pins) {
            let was_stop = self.stops.latch(latch.time, &mut self.remarks);
            self.evenness.add(&latch, was_stop, &mut self.remarks);
            if let Some(frame) = self.framer.add(latch) {
                self.stops.height = frame.height;
                self.polarity
                    .iter_mut()
                    .for_each(|polarity| polarity.add(&frame, &mut self.remarks));
                if self.draw(&frame)? {
                    self.frame_hz = Some(SECOND as f64 / (frame.end - frame.start) as f64);
                }
            }
        }
        if pins.is_on != was_on {
            self.stops.switch(pins.time, pins.is_on, &mut self.remarks);
        }
        Ok(())
    }

    /// Says whether the frame is now the picture.
    fn draw(&mut self, frame: &Frame) -> Result<bool, InputError> {
        let width = frame.width();
        let is_too_large = width > WIDEST || frame.height > TALLEST;
        self.is_too_large |= is_too_large;
        Ok(width > 0 && !is_too_large && self.film.add(frame, width)?)
    }

    /// Draws the frame in which the capture ends, if it has all its rows or there is no other.
    fn draw_last(&mut self) -> Result<(), InputError> {
        let Some(frame) = self.framer.open.take() else { return Ok(()) };
        let size = self.film.picture.as_ref().map(Raster::size);
        if size.is_none_or(|(_, height)| height == frame.height)
            && self.draw(&frame)?
            && size.is_none()
        {
            self.remarks.notes.push(format!(
                "The capture has no whole frame from FLM to FLM, so the picture is only the {} that it has of one.", counted(frame.height, "row")
            ));
        }
        Ok(())
    }

    /// Says whether DC has been checked.
    fn conclude(&mut self, end: Time, resolution: Time) -> bool {
        let (remarks, activity) = (&mut self.remarks, &self.scan.activity);
        let data_floats = self.miswiring.finish(remarks);
        blank::explain(activity, data_floats, remarks);
        self.evenness.finish(end, resolution, remarks);
        self.stops.finish(end, remarks);
        let unchecked = match self.polarity.as_mut().map(|polarity| polarity.finish(remarks)) {
            Some(true) => None,
            _ if !activity.was_on => {
                Some("DISPOFF* is never high. Nor was the evenness of the rows")
            }
            None => Some("no channel is M"),
            Some(false) => Some(
                "the capture has too few whole frames with the glass on to show that M balances",
            ),
        };
        remarks.notes.extend(unchecked.map(|why| format!("DC was not checked: {why}.")));
        if let Some(picture) =
            self.film.picture.as_ref().filter(|_| !remarks.has(Code::BlankDisplay))
        {
            if !self.scan.pins.is_on {
                remarks.notes.push(
                    "DISPOFF* is low at the end, so the glass no longer shows the picture.".into(),
                );
            } else if picture.is_blank() {
                remarks
                    .notes
                    .push("The last whole frame lights no dot, though other data does.".into());
            }
        }
        unchecked.is_none()
    }
}

/// Decodes a `capture` that has been opened from `file`, and writes the pictures that `options` asks
/// for. Of four data lines D3 is the leftmost, unless `d0_leftmost` is set.
pub fn decode_panel(
    mut capture: PanelCapture,
    file: &Path,
    d0_leftmost: bool,
    options: &Options,
    listener: &mut dyn Listener,
) -> Result<PanelSummary, Error> {
    let (channels, origin) = (capture.channels().to_vec(), capture.origin());
    let channel = |role: &str| channels.iter().find(|one| one.0 == role).map(|one| &one.1);
    let has_four = channel("d3").is_some();
    let mut decoding = Decoding {
        scan: Scan::new(match (has_four, d0_leftmost) {
            (false, _) => &[1],
            (true, false) => &[8, 4, 2, 1],
            (true, true) => &[1, 2, 4, 8],
        }),
        polarity: channel("m").map(|_| Polarity::default()),
        film: Film::create(options, file)?,
        ..Decoding::default()
    };
    let (size, mut samples) = (hd667xx_io::input::stored_size(file).unwrap_or(0), 0u32);
    while let Some(pins) = capture.next_pins()? {
        samples = samples.wrapping_add(1);
        if samples.is_multiple_of(SAMPLES_PER_PROGRESS) {
            listener.progress(capture.bytes_read(), size);
        }
        decoding.feed(pins)?;
    }

    let capture::Summary { end, resolution, notes } = capture.finish();
    decoding.remarks.notes = notes;
    decoding.draw_last()?;
    if decoding.is_too_large {
        let problem = format!(
            "a frame is larger than the limit of {WIDEST} × {TALLEST} dots; check that CL1, CL2 and FLM are the right channels"
        );
        if decoding.film.picture.is_none() && decoding.stops.height > 0 {
            return Err(InputError::new(problem).in_file(file).into());
        }
        decoding.remarks.notes.push(problem);
    }
    let moving = decoding.scan.activity.high_lines & decoding.scan.activity.low_lines;
    if let Some(name) = channel("d0").filter(|_| has_four && moving == 1) {
        decoding.remarks.notes.push(format!(
            "Of the four data lines only D0 moves. If the panel has just that one, the picture is four times too wide; give `--map \"d={}\"`.",
            name.escape_debug()
        ));
    } else if has_four && (moving & 0xF).count_ones() == 3 {
        decoding.remarks.notes.push(format!(
            "D{} never moves, and the other data lines do. Unless the picture is meant so, check its wire.",
            moving.trailing_ones()
        ));
    }
    let dc_checked = decoding.conclude(end, resolution);
    let (findings, notes) = decoding.remarks.finish();
    let picture = decoding.film.finish(end)?;
    let is_missed = picture.is_none() && !options.pictures.is_empty();
    let failure =
        Failure::new(Check::Picture, end, "the capture has no picture for --out to write");
    Ok(PanelSummary {
        verdict: Verdict {
            failures: Vec::from_iter(is_missed.then_some(failure)),
            findings: findings.clone(),
            notes: notes.clone(),
            is_strict: options.strict,
            file: file.into(),
            origin,
        },
        picture,
        frame_hz: decoding.frame_hz,
        cl2_hz: decoding.scan.activity.cl2_hz,
        inversion: decoding.polarity.and_then(|polarity| polarity.pattern),
        channels,
        dc_checked,
        findings,
        notes,
        origin,
    })
}
