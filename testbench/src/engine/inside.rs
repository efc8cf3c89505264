//! The signals inside a design, and the way to start it so that they can be read.

use super::Engine;
use crate::Error;
use hd667xx_io::input::InputError;
use hd667xx_waveforms::dump::Internal;

type Start = dyn Fn(&[Internal]) -> Result<Box<dyn Engine>, Error> + Send + Sync;

pub struct Inside {
    /// Those of one block stand together.
    pub signals: Vec<Internal>,
    /// Starts an engine that samples some of them.
    pub start: Box<Start>,
}

impl Inside {
    /// The signals of `blocks` and of the blocks in them, or all if there are none.
    pub fn select(&self, blocks: &[String]) -> Result<Vec<Internal>, InputError> {
        let is_in = |signal: &Internal, block: &str| {
            let (inside, block) = (signal.path.to_lowercase(), block.trim().to_lowercase());
            inside.strip_prefix(&block).is_some_and(|rest| rest.starts_with('.'))
        };
        if let Some(block) =
            blocks.iter().find(|block| !self.signals.iter().any(|one| is_in(one, block)))
        {
            let mut known =
                Vec::from_iter(self.signals.iter().map(|signal| signal.place().0.join(".")));
            known.dedup();
            known.retain(|block| !block.is_empty());
            return Err(InputError::new(match &known[..] {
                [] => format!("there is no block `{block}`, since this design is one module"),
                _ => format!("there is no block `{block}`; the blocks are {}", known.join(", ")),
            }));
        }
        let is_wanted = |signal: &&Internal| {
            blocks.is_empty() || blocks.iter().any(|block| is_in(signal, block))
        };
        Ok(self.signals.iter().filter(is_wanted).cloned().collect())
    }
}

/// The signals that a core has in its Verilog.
#[cfg(any(feature = "rtl", feature = "verilator"))]
pub fn exported_signals(core: &hd667xx_hdl::Simulator) -> Vec<Internal> {
    let describe = |signal: &hd667xx_hdl::SignalInfo| {
        let mut internal = Internal::new(&signal.path, signal.width);
        (internal.states, internal.is_register) = (signal.states.clone(), signal.is_register);
        internal
    };
    core.signals().iter().filter(|signal| signal.is_exported).map(describe).collect()
}
