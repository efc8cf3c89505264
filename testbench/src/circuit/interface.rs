//! What every simulator does for the kernel.

use super::Signals;
use crate::Error;
use std::ops::Range;
use std::sync::Arc;

/// How far a circuit ran.
pub struct Ran {
    /// The first edge that it has not run.
    pub end: u64,
    /// The last edge may have changed a watched signal.
    pub changed: bool,
    /// No register will change until an input does.
    pub is_resting: bool,
    /// About how many nanoseconds that takes a computer. It is counted, so every run gives the same.
    pub effort: u64,
    /// Why it cannot go on after the last edge.
    pub error: Option<Error>,
}

impl Ran {
    /// The rising edges among `edges`.
    pub fn rises(edges: &Range<u64>) -> u64 {
        edges.end.div_ceil(2) - edges.start.div_ceil(2)
    }

    /// The edge after that many rising ones of `edges`.
    pub fn after(edges: &Range<u64>, rises: u64) -> u64 {
        2 * (edges.start.div_ceil(2) + rises) - 1
    }
}

/// One running copy of a design. A value is in words of 64 bits, the lowest first.
pub trait Circuit {
    /// Drives a word of an input.
    fn write(&mut self, input: usize, index: usize, word: u64);

    /// A word of any signal, with the inputs as they are now. `None` if it has an X or a Z.
    fn read(&mut self, signal: usize, index: usize) -> Option<u64>;

    /// The same word with its X and Z bits as 0, and which bits those are.
    fn read_partly(&mut self, signal: usize, index: usize) -> (u64, u64) {
        self.read(signal, index).map_or((0, u64::MAX), |word| (word, 0))
    }

    /// Reads many words at once, each given by its signal and its index. An X or a Z makes a word 0.
    fn sample(&mut self, wanted: &[(usize, usize)], words: &mut [u64]) {
        for (word, &(signal, index)) in words.iter_mut().zip(wanted) {
            *word = self.read(signal, index).unwrap_or(0);
        }
    }

    /// Chooses the signals whose changes matter from now on.
    fn watch(&mut self, signals: &[usize]);

    /// Whether the inputs written since the last call may have changed a watched signal.
    fn settle(&mut self) -> Result<bool, Error>;

    /// Runs these edges of the clock, of which the even ones rise. It stops after one that changes a
    /// watched signal, and may stop sooner.
    fn run(&mut self, edges: Range<u64>) -> Result<Ran, Error>;

    /// What the design has printed since the last call.
    fn take_printed(&mut self) -> String {
        String::new()
    }
}

type Start = dyn Fn() -> Result<Box<dyn Circuit>, Error> + Send + Sync;

/// A compiled design, which can be started any number of times.
#[derive(Clone)]
pub struct Build {
    pub signals: Arc<Signals>,
    pub start: Arc<Start>,
}

impl Build {
    pub fn new<C: Circuit + 'static>(
        signals: Signals,
        start: impl Fn() -> Result<C, Error> + Send + Sync + 'static,
    ) -> Self {
        let start = move || Ok(Box::new(start()?) as Box<dyn Circuit>);
        Build { signals: Arc::new(signals), start: Arc::new(start) }
    }
}
