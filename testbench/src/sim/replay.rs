//! Does to a design what a log has.

use super::kernel::Kernel;
use super::log::{LOG_LIMIT, Log, Stimulus};
use crate::Error;
use crate::circuit::{Build, Signal, Start};
use hd667xx_waveforms::time::Time;
use std::sync::Arc;

impl Kernel {
    fn run_to(&mut self, time: Time) -> Result<(), Error> {
        while self.design.now < time {
            self.advance(time, false)?;
        }
        Ok(())
    }

    /// Plays `log` from time 0, and goes on to `end`.
    pub fn replay(&mut self, log: &Log, end: Time) -> Result<(), Error> {
        for entry in log.entries() {
            let entry = entry
                .map_err(|error| Error::Failed(format!("cannot read the test's log: {error}")))?;
            self.run_to(entry.time)?;
            if !entry.is_joined && self.design.circuit.has_unseen_input() {
                self.design.circuit.read(0, 0);
            }
            match entry.stimulus {
                Stimulus::Drive { input, index, word } => _ = self.design.drive(input, index, word),
                Stimulus::Deposit(deposit) => {
                    self.reach(deposit.signal)?;
                    self.design.deposit(deposit);
                }
                Stimulus::StartWave { input, hertz } => self.start_wave(input, hertz),
                Stimulus::StopWave { input } => self.stop_wave(input),
            }
        }
        self.run_to(end)
    }

    /// Makes sure that the circuit has a signal.
    pub fn reach(&mut self, signal: usize) -> Result<(), Error> {
        let signals = self.design.signals.clone();
        let Signal { info, is_ours: true, .. } = &signals.all[signal] else { return Ok(()) };
        if let Some(start) = self.design.start_whole.take() {
            self.start_again(start, &info.path)?;
        }
        match self.design.circuit.has(signal) {
            true => Ok(()),
            false => Err(Error::Failed(format!(
                "this version of the simulator cannot show `{}`",
                info.path
            ))),
        }
    }

    /// Plays the test so far to another circuit, which runs from now on, for the sake of `path`.
    fn start_again(&mut self, start: Arc<Start>, path: &str) -> Result<(), Error> {
        let design = &mut self.design;
        let Some(log) = design.log.as_ref().filter(|log| log.cut_at.is_none()) else {
            return Err(Error::Failed(format!(
                "`{path}` is inside our module, so name it once before the inputs have changed {LOG_LIMIT} times"
            )));
        };
        // The old one goes first, since the design may have files open.
        design.circuit = start(self.clock)?;
        let build = Build { signals: design.signals.clone(), start, start_whole: None, note: None };
        let mut whole = Kernel::new(&build, self.clock)?;
        whole.echoes = false;
        whole.replay(log, design.now)?;
        whole.design.circuit.take_printed();
        (design.circuit, design.wants_other_signals) = (whole.design.circuit, true);
        Ok(())
    }
}
