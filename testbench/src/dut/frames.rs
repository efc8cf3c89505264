//! Measurements over a run of frames.

use super::units::Span;
use hd667xx_chips::Spec;
use hd667xx_waveforms::glass::{Frame, Supply, Voltages};
use std::ops::Deref;

/// Frames that followed one another on a core's pins. It is a slice of [`Frame`] too.
///
/// A dot is named by its common pin and its segment pin, both from 0.
pub struct Frames {
    pub(super) spec: &'static Spec,
    pub(super) frames: Vec<Frame>,
}

impl Deref for Frames {
    type Target = [Frame];

    fn deref(&self) -> &[Frame] {
        &self.frames
    }
}

impl Frames {
    /// How long a frame took, on average.
    pub fn period(&self) -> Span {
        let total = self.iter().map(|frame| frame.end() - frame.start()).sum();
        Span::from_picoseconds(total) / self.len().max(1) as u64
    }

    #[track_caller]
    fn check(&self, com: usize, seg: usize) {
        let Spec { commons, segments, .. } = *self.spec;
        assert!(
            com < commons && seg < segments,
            "the glass has commons 0 to {} and segments 0 to {}, so it has no dot ({com}, {seg})",
            commons - 1,
            segments - 1
        );
    }

    /// In how many of them a dot was lit.
    #[track_caller]
    pub fn lit_count(&self, com: usize, seg: usize) -> usize {
        self.check(com, seg);
        self.iter().filter(|frame| frame.is_lit(com, seg)).count()
    }

    /// The mean voltage on a dot, in volts, with the booster fed from 3 V. More than about 0.05 wears
    /// a glass out.
    #[track_caller]
    pub fn dc(&self, com: usize, seg: usize) -> f64 {
        self.check(com, seg);
        let mut voltages = Voltages::new(self.spec, Supply::default());
        self.iter().for_each(|frame| voltages.add(frame));
        voltages.dc(com, seg)
    }

    /// For how many rows the polarity `m` stood, each time. The first and the last may be cut short.
    pub fn polarity_runs(&self) -> Vec<usize> {
        let polarities =
            Vec::from_iter(self.iter().flat_map(|frame| &frame.rows).map(|row| row.pins.m));
        polarities.chunk_by(|a, b| a == b).map(<[bool]>::len).collect()
    }
}
