//! Gathers rows into frames, as a module's row driver does.

use super::scan::Latch;
use hd667xx_waveforms::time::Time;

/// The most rows of a frame that are kept.
pub const TALLEST: usize = 1024;

/// The rows from one FLM to the next.
#[derive(Default)]
pub struct Frame {
    pub start: Time,
    pub end: Time,
    pub height: usize,
    pub rows: Vec<Vec<bool>>,
    /// Each row's mean polarity.
    pub polarities: Vec<f32>,
    /// DISPOFF* was high throughout.
    pub is_shown: bool,
}

impl Frame {
    /// The dots in a usual row.
    pub fn width(&self) -> usize {
        let mut widths: Vec<_> = self.rows.iter().map(Vec::len).filter(|&dots| dots > 0).collect();
        widths.sort_unstable();
        widths.get(widths.len() / 2).copied().unwrap_or(0)
    }
}

#[derive(Default)]
pub struct Framer {
    /// The frame under way, once there has been an FLM.
    pub open: Option<Frame>,
    /// FLM at the last latch.
    flm: Option<bool>,
    /// The open frame's first row is the capture's first, and so may lack dots.
    may_be_cut: bool,
}

impl Framer {
    /// Returns the frame that `latch` ends.
    pub fn add(&mut self, latch: Latch) -> Option<Frame> {
        if std::mem::take(&mut self.may_be_cut) {
            self.open.take_if(|frame| frame.rows[0].len() < latch.dots.len());
        }
        if let Some(frame) = &mut self.open {
            frame.end = latch.time;
            frame.is_shown &= latch.shown_for.is_some();
            frame.polarities.extend((frame.height <= TALLEST).then_some(latch.polarity));
        }
        let (before, mut ended) = (self.flm.replace(latch.flm), None);
        if latch.flm && before != Some(true) {
            self.may_be_cut = before.is_none();
            ended = self.open.replace(Frame {
                start: latch.time,
                end: latch.time,
                is_shown: true,
                ..Frame::default()
            });
        }
        if let Some(frame) = &mut self.open {
            frame.height += 1;
            frame.rows.extend((frame.height <= TALLEST).then_some(latch.dots));
        }
        ended
    }
}
