//! Checks that M gives each row both polarities equally.

use super::frames::Frame;
use super::inversion::{Runs, cycle};
use super::remarks::Remarks;
use crate::Code;
use crate::wording::every_rows;
use hd667xx_io::counted;
use hd667xx_waveforms::time::Time;

/// M is stuck if it holds for more frames than this.
const LONGEST_HOLD: usize = 2;
/// A row may be this many frames ahead in one polarity.
const PATIENCE: usize = 4;
/// A row's charge fades in this many frames, so that rare slips do not add up.
const MEMORY: usize = 64;
/// A cycle of 1 or 3 frames is a finding. A longer odd one leaves little DC, and gets a note.
const WORST_CYCLES: [usize; 2] = [1, 3];

/// Whole frames that follow each other, with the glass on and with one height.
#[derive(Default)]
struct Stretch {
    start: Time,
    frames: usize,
    /// By row: the frames that it has had positive, less those that it has had negative.
    charges: Vec<f32>,
    /// M as it is, and without a flip that each frame may add, as the HD66741's EOR does.
    runs: [Runs; 2],
    /// How much more charge a slow cycle may gather.
    allowance: usize,
    last: Vec<f32>,
    /// By row: whether its polarity has ever changed.
    has_changed: Vec<bool>,
    /// For how many frames in a row every row has changed its polarity.
    alternations: usize,
    is_judged: bool,
    is_faulty: bool,
}

#[derive(Default)]
pub struct Polarity {
    stretch: Stretch,
    /// Some stretch was long enough for a verdict.
    is_judged: bool,
    /// The rows between flips and the frames of a long odd cycle.
    residue: Option<(usize, usize)>,
    /// How M flips, in words.
    pub pattern: Option<String>,
}

impl Polarity {
    pub fn add(&mut self, frame: &Frame, remarks: &mut Remarks) {
        let height = frame.polarities.len();
        if !frame.is_shown || height != self.stretch.charges.len() {
            self.end_stretch(remarks);
        }
        if !frame.is_shown || height != frame.height {
            return;
        }
        let stretch = &mut self.stretch;
        if stretch.frames == 0 {
            (stretch.start, stretch.last) = (frame.start, frame.polarities.clone());
            (stretch.charges, stretch.has_changed) = (vec![0.0; height], vec![false; height]);
        }
        stretch.frames += 1;
        let (flips, mut alternates) = (stretch.runs[0].flips, true);
        for (row, &polarity) in frame.polarities.iter().enumerate() {
            stretch.runs[0].add(polarity > 0.0);
            stretch.runs[1].add((polarity > 0.0) ^ (stretch.frames % 2 == 1));
            stretch.charges[row] += polarity - stretch.charges[row] / MEMORY as f32;
            let last = std::mem::replace(&mut stretch.last[row], polarity);
            alternates &= (last + polarity).abs() < 0.5;
            stretch.has_changed[row] |= (last > 0.0) != (polarity > 0.0) || polarity.abs() < 0.25;
        }
        if stretch.frames < 2 {
            return;
        }
        stretch.alternations = if alternates { stretch.alternations + 1 } else { 0 };
        stretch.is_judged =
            stretch.alternations >= PATIENCE.min(stretch.frames - 1) || stretch.frames >= MEMORY;
        let flips = stretch.runs[0].flips - flips;
        let [plain, with_eor] = [0, 1].map(|eor| Some((stretch.runs[eor].steady(height)?, eor)));
        let steady = plain.or(with_eor.filter(|(lines, _)| lines % height != 0));
        self.pattern = Some(match (steady, flips) {
            (Some((lines, 0)), _) if lines == height => "flips every frame".into(),
            (Some((lines, 0)), _) => format!("flips {}", every_rows(lines)),
            (_, 1) if alternates => "flips every frame".into(),
            (_, 0) if stretch.runs[0].flips == 0 => "never flips".into(),
            _ if alternates => {
                format!("flips {} a frame, and each row alternates", counted(flips, "time"))
            }
            (Some((lines, _)), _) => format!("flips {} and every frame", every_rows(lines)),
            _ => format!("flips {} in the last frame", counted(flips, "time")),
        });
        if stretch.runs[0].open > LONGEST_HOLD * height {
            stretch.stuck(frame.end, remarks);
        } else if let Some((lines, eor)) = steady {
            let frames = cycle(lines, height + eor * lines);
            stretch.is_judged = true;
            stretch.allowance = stretch.allowance.max(frames / 2 + frames % 2 * MEMORY / frames);
            if WORST_CYCLES.contains(&frames) {
                let share = if frames == 1 { "every frame" } else { "two frames of three" };
                stretch.unbalanced(
                    frame.start,
                    format!(
                        "M flips {} of {height}, so a row has the same polarity in {share}.",
                        every_rows(lines)
                    ),
                    remarks,
                );
            } else if frames % 2 == 1 {
                self.residue = Some((lines, frames));
            }
        }
        let limit = (PATIENCE + stretch.allowance) as f32 + 0.5;
        if let Some(row) = stretch.charges.iter().position(|charge| charge.abs() > limit) {
            stretch.unbalanced(
                frame.start,
                format!("Row {} has one polarity more often than the other.", row + 1),
                remarks,
            );
        }
    }

    /// Judges a stretch that was too short to gather much charge.
    fn end_stretch(&mut self, remarks: &mut Remarks) {
        let mut stretch = std::mem::take(&mut self.stretch);
        let (start, frames) = (stretch.start, stretch.frames);
        if frames >= 2 && stretch.runs[0].flips == 0 {
            stretch.stuck(start, remarks);
        } else if frames >= 3
            && !stretch.is_judged
            && let Some(row) = stretch.has_changed.iter().position(|&has| !has)
        {
            stretch.unbalanced(
                start,
                format!("Row {} has the same polarity in all {frames} frames.", row + 1),
                remarks,
            );
        }
        self.is_judged |= stretch.is_judged || stretch.is_faulty;
    }

    /// Says whether M has been judged.
    pub fn finish(&mut self, remarks: &mut Remarks) -> bool {
        self.end_stretch(remarks);
        remarks.notes.extend(self.residue.map(|(lines, frames)| {
            format!("M flips {}, which leaves each row a little DC: one frame in {frames}. Restarting the count with each frame, in the other polarity, leaves none.", every_rows(lines))
        }));
        self.is_judged
    }
}

impl Stretch {
    fn stuck(&mut self, time: Time, remarks: &mut Remarks) {
        let frames = self.runs[0].open / self.charges.len();
        let what = format!(
            "M is stuck: it does not change in {frames} frames, which puts DC on the glass."
        );
        self.fault(time, what, "Flip M with every frame, as CL1 falls. If the module makes its own M, give `--map m=none`.", remarks);
    }

    fn unbalanced(&mut self, time: Time, what: String, remarks: &mut Remarks) {
        let what = what + " That puts DC on the glass.";
        self.fault(time, what, "Give each row the other polarity in the next frame.", remarks);
    }

    fn fault(&mut self, time: Time, what: String, fix: &str, remarks: &mut Remarks) {
        if !std::mem::replace(&mut self.is_faulty, true) {
            remarks.add(Code::DcOnGlass, time, what, fix);
        }
    }
}
