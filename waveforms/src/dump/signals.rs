//! Streams the signals of any design into a VCD file.

use super::file::{Format, WaveFile};
use super::internal::Internal;
use crate::time::{NS, Time};
use std::io::{self, Write};

/// A waveform of any design that is being written.
pub struct SignalDump<W: Write> {
    file: WaveFile<W>,
    states: Vec<Vec<String>>,
}

impl<W: Write> SignalDump<W> {
    /// Writes the header. The signals of one block must stand together, and all are in the scope `top`.
    pub fn new(out: W, top: &str, signals: &[Internal]) -> io::Result<Self> {
        let variables = Vec::from_iter(signals.iter().map(|signal| signal.variable(top)));
        let file = WaveFile::new(out, Format::Vcd, "a test's waveform", &variables)?;
        Ok(SignalDump {
            file,
            states: signals.iter().map(|signal| signal.states.clone()).collect(),
        })
    }

    /// Takes the value of the signal with this number from `time` on, or `None` if that is unknown.
    pub fn change(&mut self, time: Time, signal: usize, words: Option<&[u64]>) -> io::Result<()> {
        self.file.stamp(time / NS)?;
        self.file.value(signal, &self.states[signal], words)
    }

    /// Ends the file at `time`.
    pub fn finish(mut self, time: Time) -> io::Result<W> {
        self.file.stamp(time / NS)?;
        self.file.finish()
    }
}
