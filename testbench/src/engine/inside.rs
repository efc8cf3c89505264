//! The signals inside a design, and the way to start it so that they can be read.

use super::Engine;
use crate::Error;
use hd667xx_chips::Chip;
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
    pub fn select(&self, chip: Chip, blocks: &[String]) -> Result<Vec<Internal>, InputError> {
        // A viewer shows the chip's name before each path.
        let plain = |block: &String| {
            block.trim().trim_start_matches(&format!("{}.", chip.name())).to_lowercase()
        };
        let blocks = Vec::from_iter(blocks.iter().map(plain).filter(|block| !block.is_empty()));
        let is_in = |signal: &Internal, block: &str| {
            signal.path.to_lowercase().strip_prefix(block).is_some_and(|rest| rest.starts_with('.'))
        };
        if let Some(block) =
            blocks.iter().find(|block| !self.signals.iter().any(|one| is_in(one, block)))
        {
            return Err(InputError::new(format!(
                "there is no block `{block}`; {}",
                self.advice(block)
            )));
        }
        let is_wanted = |signal: &&Internal| {
            blocks.is_empty() || blocks.iter().any(|block| is_in(signal, block))
        };
        Ok(self.signals.iter().filter(is_wanted).cloned().collect())
    }

    fn advice(&self, wrong: &str) -> String {
        let mut known =
            Vec::from_iter(self.signals.iter().map(|signal| signal.place().0.join(".")));
        known.dedup();
        known.retain(|block| !block.is_empty());
        let holder = self
            .signals
            .iter()
            .find(|signal| signal.path == wrong)
            .map(|signal| signal.place().0.join("."));
        let inner = known.iter().find(|block| block.ends_with(&format!(".{wrong}"))).cloned();
        match holder.or(inner).filter(|block| !block.is_empty()) {
            Some(block) => format!("did you mean `{block}`?"),
            None if known.is_empty() => "this design is one module, so use --internals".into(),
            None => format!("the blocks are {}", known.join(", ")),
        }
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
