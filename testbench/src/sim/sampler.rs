//! Hands the signals inside a core to its waveform.

use super::running::{Fixture, Running, next_boundary};
use crate::Error;
use hd667xx_review::Recorder;
use hd667xx_waveforms::time::Time;
use std::cell::RefCell;
use std::ops::Range;
use std::rc::Rc;

#[derive(Default)]
pub struct Sampler {
    /// The signal and the index of each word.
    pub wanted: Vec<(usize, usize)>,
    /// The times in which the signals are left out.
    pub pauses: Vec<Range<Time>>,
    pub recorder: Option<Rc<RefCell<Recorder>>>,
    is_paused: bool,
    words: Vec<u64>,
}

impl Fixture for Sampler {
    fn watches(&self, signals: &mut Vec<usize>) {
        signals.extend(self.wanted.iter().filter(|_| !self.is_paused).map(|word| word.0));
    }

    fn observe(&mut self, design: &mut Running) -> Result<(), Error> {
        let Some(recorder) = &self.recorder else { return Ok(()) };
        let is_paused = self.pauses.iter().any(|pause| pause.contains(&design.now));
        design.wants_other_signals |=
            std::mem::replace(&mut self.is_paused, is_paused) != is_paused;
        if !is_paused {
            self.words.resize(self.wanted.len(), 0);
            design.circuit.sample(&self.wanted, &mut self.words);
        }
        recorder.borrow_mut().internals(design.now, (!is_paused).then_some(&self.words));
        Ok(())
    }

    fn alarm(&self, now: Time) -> Option<Time> {
        next_boundary(&self.pauses, now)
    }
}
