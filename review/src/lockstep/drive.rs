//! Holds a core's drive pins against the reference model, row by row and during traffic.
//!
//! The regression's scoreboard and `decode` both use it. It takes the place in the frame from the
//! pins, so it needs neither the oscillator's phase nor the core's latency. docs/maintaining/how-the-cores-are-verified.md
//! lists what it does not judge.

use super::controls::ControlJudge;
use super::dots::DotJudge;
use super::mismatch::{self, Mismatch, Mismatches};
use super::polarity::PolarityJudge;
use super::timing::{Clocking, Timing};
use super::watched::Watched;
use crate::follower::Seen;
use crate::{Check, Failure};
use hd667xx_model::Model;
use hd667xx_script::AnySetup;
use hd667xx_waveforms::pins::{Drive, Outputs};
use hd667xx_waveforms::time::{Time, duration};
use hd667xx_waveforms::traffic::Event;

/// These decide which row comes when. Once one changes, the rest of that frame is undefined.
const LAYOUT: [&str; 9] = ["NL", "SN", "SL", "PS", "DL", "GR", "CEN", "CN", "CMS"];

/// Where the scan is.
#[derive(Clone, Copy, PartialEq)]
enum Position {
    /// The next row begins a frame.
    Stopped,
    /// The row on the pins is this one of its frame.
    Row(usize),
    /// It is undefined until a frame begins. This many rows have come since it was last upset.
    Lost(usize),
}

/// How much has been compared.
#[derive(Clone, Copy, Debug, Default)]
pub struct RowCount {
    /// The rows that reached the pins.
    pub shown: u64,
    /// Those of them whose dots were judged.
    pub judged: u64,
}

/// Judges the drive pins row by row, during traffic too.
pub struct DriveJudge {
    /// The rows so far.
    pub rows: RowCount,
    setup: AnySetup,
    timing: Timing,
    /// `frame` is the core's own, and not worked out from `com`.
    has_frame_pin: bool,
    mismatches: Mismatches,
    controls: ControlJudge,
    dots: DotJudge,
    polarity: PolarityJudge,
    layout: Watched<9>,
    position: Position,
    /// A frame that reaches the pins by this time may have begun under another layout.
    upset_until: Time,
    /// The row on the pins, and since when it or the model's `drive` has been as it is.
    row: Drive,
    since: Time,
    /// When the model's `drive` last fell.
    stopped: Option<Time>,
    driving: bool,
    /// Every row of this frame has been judged, and no setting of the picture has changed.
    frame_is_whole: bool,
}

impl DriveJudge {
    /// Without a `frame` pin, the start of a frame is worked out from `com`.
    pub fn new(setup: AnySetup, clocking: Clocking, has_frame_pin: bool, model: &Model) -> Self {
        // Until a row has been timed, allow for an oscillator far slower than the chip's.
        let slowest = if clocking == Clocking::Unknown { 4.0 } else { 1.0 };
        DriveJudge {
            rows: RowCount::default(),
            setup,
            timing: Timing { clocking, period: slowest * 1e12 / setup.oscillator_hz },
            has_frame_pin,
            mismatches: Mismatches::default(),
            controls: ControlJudge::new(model),
            dots: DotJudge::new(setup.chip, model),
            polarity: PolarityJudge::new(model),
            layout: Watched::new(LAYOUT, model),
            position: Position::Stopped,
            upset_until: 0,
            row: Drive::default(),
            since: 0,
            stopped: None,
            driving: false,
            frame_is_whole: false,
        }
    }

    /// Says that RAM which the model has not seen written may hold anything.
    pub(crate) fn distrust_unwritten_ram(&mut self) {
        self.dots.trusts_unwritten = false;
    }

    /// The first mismatch of each pin, in time order.
    pub(crate) fn mismatches(&self) -> &[Mismatch] {
        self.mismatches.all()
    }

    /// The first mismatch of all.
    pub fn failure(&self) -> Option<Failure> {
        let Mismatch { time, what, pictures, .. } = self.mismatches().first()?.clone();
        Some(pictures.into_iter().fold(Failure::new(Check::Lockstep, time, what), Failure::showing))
    }

    /// Judges the pins that have stood until `time`. Call it before the events of that time.
    pub fn hold(&mut self, time: Time, model: &Model) {
        self.controls.hold(time, self.timing, &mut self.mismatches);
        let (timing, spec) = (self.timing, self.setup.chip.spec());
        let longest = spec.duties.iter().map(|duty| duty.row_clocks).max().unwrap_or(0);
        let row = timing.clocks(model.row_clocks());
        let due = self.since
            + match self.position {
                _ if !self.driving => timing.control_latency(),
                Position::Stopped => timing.clocks(1) + timing.row_latency(),
                Position::Row(_) => row + timing.slack(row),
                Position::Lost(_) => timing.clocks(3 * u32::from(longest)),
            };
        if time <= due || !(self.driving || self.row.com != 0) {
            return;
        }
        let (found, driving) = (mismatch::selection(self.row.com), self.driving);
        self.mismatches.add("com", due, || {
            let expected =
                if driving { "the next row by then" } else { "none, with the display off" };
            format!("`com` still selected {found}, and the model expects {expected}")
        });
    }

    /// Takes an event, which `model` has just seen.
    pub fn follow(&mut self, seen: &Seen, model: &Model) {
        let (time, timing) = (seen.time, self.timing);
        let is_instruction = match seen.event {
            Event::Reset(_) => true,
            Event::Write(byte) => !byte.rs,
            Event::Read(_) => false,
            _ => return,
        };
        let was_driving = std::mem::replace(&mut self.driving, model.controls().drive);
        if self.driving != was_driving {
            self.since = time;
            self.polarity.forget();
        }
        if was_driving && !self.driving {
            // A frame may have begun whose first row never reaches the pins.
            let may_have_begun =
                !matches!(self.position, Position::Row(index) if index + 1 < self.dots.duty());
            self.dots.numbers.stop(may_have_begun);
            (self.position, self.stopped, self.frame_is_whole) =
                (Position::Stopped, Some(time), false);
        }
        let scanning = was_driving && self.driving;
        self.frame_is_whole &= !self.dots.follow(seen, is_instruction, scanning, model, timing);
        if !is_instruction {
            return;
        }
        self.controls.follow(time, model);
        let moved = self.layout.changed(model) && scanning;
        if moved {
            (self.position, self.upset_until) = (Position::Lost(0), time + timing.row_latency());
        }
        if self.polarity.follow(model) && scanning || moved {
            self.polarity.unsettle(time + timing.row_latency());
            self.frame_is_whole = false;
        }
    }

    /// Takes the pins as they are from `time` on. Says whether that ends a frame of which every
    /// row was judged, under settings that still hold.
    pub fn pins(&mut self, time: Time, outputs: &Outputs, model: &Model) -> bool {
        let pins = outputs.drive;
        self.controls.pins(time, outputs);
        let scan = |pins: &Drive| (pins.seg, pins.com, pins.m, pins.frame);
        let before = std::mem::replace(&mut self.row, pins);
        if scan(&before) == scan(&pins) {
            return false;
        }
        let is_stopping = self.stopped.is_some_and(|at| time <= at + self.timing.control_latency());
        if pins.com == 0 {
            self.no_row(time, &before, is_stopping, model);
            return false;
        }
        self.rows.shown += 1;
        if is_stopping || !self.driving {
            // It is the last row of the old scan, or the first of a new one.
            if self.driving {
                self.dots.numbers.stop(true);
                (self.position, self.since) = (Position::Lost(0), time);
            }
            return false;
        }
        let lasted = time - std::mem::replace(&mut self.since, time);
        let was_whole = pins.frame && std::mem::replace(&mut self.frame_is_whole, true);
        self.new_row(time, lasted, &before, model);
        was_whole
    }

    /// Takes the bits that are X or Z, ahead of the pins of that time. None may be while the
    /// glass is driven.
    pub(crate) fn unknown(&mut self, time: Time, bits: &Drive, has_row: bool) {
        let pins = [
            ("com", bits.com),
            ("drive", bits.on.into()),
            ("amp", bits.amp.into()),
            ("contrast", bits.contrast.into()),
            ("bias", bits.bias.into()),
            ("boost", bits.boost.into()),
        ];
        let of_a_row = [("seg", bits.seg), ("m", bits.m.into()), ("frame", bits.frame.into())];
        for (pin, bits) in pins.into_iter().chain(of_a_row.into_iter().filter(|_| has_row)) {
            if bits != 0 && self.driving {
                self.mismatches.add(pin, time, || {
                    let bit = if ["seg", "com"].contains(&pin) {
                        format!("[{}]", bits.trailing_zeros())
                    } else {
                        String::new()
                    };
                    format!(
                        "`{pin}{bit}` was X or Z with the display on, and the model expects 0 or 1"
                    )
                });
            }
        }
    }

    fn no_row(&mut self, time: Time, before: &Drive, is_stopping: bool, model: &Model) {
        let pins = self.row;
        let row_is_due = before.com != 0 || pins.frame || pins.seg & !before.seg != 0;
        if self.driving && !is_stopping && row_is_due {
            let index = self.next_index(time, model);
            self.mismatches.add("com", time, || {
                let expected = index.map_or("a common".into(), |index| {
                    mismatch::selection(1 << model.row(index, 0).com)
                });
                format!("`com` selected nothing, and the model expects {expected}")
            });
            self.since = time;
            return self.lose();
        }
        if pins.seg != 0 && !self.driving {
            self.mismatches.add("seg", time, || {
                let pin = pins.seg.trailing_zeros();
                format!("`seg[{pin}]` was 1 with the display off, and the model expects 0")
            });
        }
        if pins.frame && !self.driving {
            self.mismatches.level(time, "frame", true, " with the display off");
        }
    }

    fn lose(&mut self) {
        (self.position, self.frame_is_whole) = (Position::Lost(0), false);
        self.dots.numbers.forget();
        self.polarity.forget();
    }

    /// Which row of its frame has just begun, if that is defined.
    fn next_index(&mut self, time: Time, model: &Model) -> Option<usize> {
        let commons = self.setup.chip.spec().commons;
        let rows = match self.position {
            Position::Stopped => return Some(0),
            Position::Row(index) => return Some((index + 1) % model.duty() as usize),
            Position::Lost(rows) => rows,
        };
        // Under the old layout, the first common of the new one may come in mid-frame.
        let is_sure = time > self.upset_until && (self.has_frame_pin || rows > commons);
        if self.row.frame && is_sure {
            return Some(0);
        }
        self.position = Position::Lost(rows + 1);
        if !self.has_frame_pin {
            self.dots.numbers.forget();
        }
        if rows == 3 * commons {
            let pin = if self.has_frame_pin { "frame" } else { "com" };
            self.mismatches.add(pin, time, || {
                format!(
                    "`{pin}` began no frame in {rows} rows, and the model expects one in {}",
                    model.duty()
                )
            });
        }
        None
    }

    fn new_row(&mut self, time: Time, lasted: Time, before: &Drive, model: &Model) {
        let pins = self.row;
        if matches!(self.position, Position::Row(_))
            && !self.is_on_time(time, lasted, before, model)
        {
            return self.lose();
        }
        let index = self.next_index(time, model);
        let first = index.map_or(pins.frame, |index| index == 0);
        if first {
            self.dots.begin_frame(time, self.timing);
        }
        if index.is_some() || self.has_frame_pin {
            self.polarity.row(time, &pins, first, &mut self.mismatches);
        }
        let Some(index) = index else {
            self.frame_is_whole = false;
            return;
        };
        self.position = Position::Row(index);
        let common = model.row(index, 0).com;
        if pins.com != 1 << common {
            self.mismatches.add("com", time, || {
                let found = mismatch::selection(pins.com);
                format!("`com` selected {found}, and the model expects `com[{common}]`")
            });
            return self.lose();
        }
        if pins.frame != first {
            self.mismatches.level(
                time,
                "frame",
                pins.frame,
                &format!(" while `com[{common}]` was selected"),
            );
        }
        let judged = self.dots.row(time, index, &pins, model, self.timing, &mut self.mismatches);
        self.rows.judged += u64::from(judged);
        self.frame_is_whole &= judged;
    }

    /// Whether the row that has just ended was as long as it should be.
    fn is_on_time(&mut self, time: Time, lasted: Time, before: &Drive, model: &Model) -> bool {
        let (pins, clocks) = (self.row, model.row_clocks());
        if self.timing.clocking == Clocking::Unknown && pins.com != before.com {
            self.timing.period = lasted as f64 / f64::from(clocks);
        }
        let row = self.timing.clocks(clocks);
        if lasted + self.timing.slack(row) >= row {
            // `hold` has seen to a row that is too long.
            return true;
        }
        let pin = match () {
            () if pins.com != before.com => "com",
            () if pins.seg != before.seg => "seg",
            () if pins.m != before.m => "m",
            () => "frame",
        };
        self.mismatches.add_early(pin, time, || {
            format!(
                "`{pin}` changed {} into a row, and the model expects a row to last {}",
                duration(lasted),
                duration(row)
            )
        });
        false
    }
}
