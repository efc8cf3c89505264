//! What every simulator does for the kernel.

use super::Signals;
use crate::Error;
use crate::sim::clock::Clock;
use hd667xx_waveforms::time::Time;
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

/// New bits for a word of a register or a memory.
#[derive(Clone, Copy)]
#[cfg_attr(not(feature = "prelude"), allow(dead_code, reason = "only a test deposits"))]
pub struct Deposit {
    pub signal: usize,
    pub index: usize,
    pub mask: u64,
    /// It has no bits outside the mask.
    pub word: u64,
}

/// One running copy of a design. A value is in words of 64 bits, the lowest first.
#[cfg_attr(not(feature = "prelude"), allow(dead_code, reason = "only `Dut` uses all of it"))]
pub trait Circuit {
    /// Drives a word of an input.
    fn write(&mut self, input: usize, index: usize, word: u64);

    /// Whether it has a signal that is ours.
    fn has(&self, _signal: usize) -> bool {
        true
    }

    /// Whether an input has been written, and the logic has not seen that yet.
    fn has_unseen_input(&self) -> bool {
        false
    }

    /// Writes a register or a memory once. Says whether the signal is one.
    fn deposit(&mut self, _deposit: Deposit) -> bool {
        false
    }

    /// A word of any signal, with the inputs as they are now. `None` if it has an X or a Z.
    fn read(&mut self, signal: usize, index: usize) -> Option<u64>;

    /// The same word with its X and Z bits as 0, and which bits those are.
    fn read_partly(&mut self, signal: usize, index: usize) -> (u64, u64) {
        self.read(signal, index).map_or((0, u64::MAX), |word| (word, 0))
    }

    /// [`Circuit::read_partly`] as it was just before the present time, for a plain signal that is
    /// not ours.
    fn read_before(&mut self, signal: usize, index: usize) -> Result<(u64, u64), Error>;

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
    /// watched signal, and may stop sooner. An unseen input changes together with the first.
    fn run(&mut self, edges: Range<u64>) -> Result<Ran, Error>;

    /// Moves on to a time before the next edge, or to that of the edge, which has then not come yet.
    fn move_to(&mut self, time: Time);

    /// Lets the design's own delays run out, up to `until`. Returns the time at which a change of a
    /// watched signal or an error stopped it, if one did.
    fn elapse(&mut self, _until: Time) -> Option<Time> {
        None
    }

    /// What the design has printed since the last call.
    fn take_printed(&mut self) -> String {
        String::new()
    }
}

pub type Start = dyn Fn(Clock) -> Result<Box<dyn Circuit>, Error> + Send + Sync;

/// A compiled design, which can be started any number of times.
#[derive(Clone)]
#[cfg_attr(not(feature = "prelude"), allow(dead_code, reason = "only `Dut` uses all of it"))]
pub struct Build {
    pub signals: Arc<Signals>,
    pub start: Arc<Start>,
    /// Starts a slower circuit that also has the signals which are ours, if the usual one lacks them.
    pub start_whole: Option<Arc<Start>>,
    /// What the author of a test that fails should know.
    pub note: Option<String>,
}

impl Build {
    pub fn new<C: Circuit + 'static>(
        signals: Signals,
        start: impl Fn(Clock) -> Result<C, Error> + Send + Sync + 'static,
    ) -> Self {
        let start = move |clock| Ok(Box::new(start(clock)?) as Box<dyn Circuit>);
        Build { signals: Arc::new(signals), start: Arc::new(start), start_whole: None, note: None }
    }
}
