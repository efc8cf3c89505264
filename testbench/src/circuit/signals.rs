//! The signals of a design, by number and by name.
#![cfg_attr(not(feature = "prelude"), allow(dead_code, reason = "only `Dut` uses all of it"))]

use hd667xx_waveforms::dump::Internal;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Input,
    Output,
    /// A wire with a pull-up. The test drives it through two hidden inputs.
    InOut {
        value: usize,
        enable: usize,
    },
    /// One of those two.
    Hidden,
    /// It is inside the design.
    Inner,
}

impl Role {
    /// Whether it is a port that a test may drive.
    #[cfg(feature = "prelude")]
    pub fn can_be_driven(self) -> bool {
        matches!(self, Self::Input | Self::InOut { .. })
    }
}

#[derive(Clone, Debug)]
pub struct Signal {
    pub info: Internal,
    pub role: Role,
}

#[derive(Clone, Debug, Default)]
pub struct Signals {
    /// Those of one block stand together.
    pub all: Vec<Signal>,
    /// The input that the kernel drives as the clock.
    pub clock: Option<usize>,
    /// An output that is high while no register will change until an input does.
    pub idle: Option<usize>,
}

impl Signal {
    pub fn new(path: &str, width: usize, role: Role) -> Self {
        Signal { info: Internal::new(path, width), role }
    }

    pub fn words(&self) -> usize {
        self.info.width.div_ceil(64)
    }
}

impl Signals {
    /// What the paths begin with in each block that may be one of our cores.
    #[cfg(feature = "icarus")]
    pub fn core_prefixes(&self) -> impl Iterator<Item = &str> {
        let prefixes = self.visible().filter_map(|(_, one)| one.info.path.strip_suffix("e_wr_scl"));
        prefixes.filter(|prefix| prefix.is_empty() || prefix.ends_with('.'))
    }

    pub fn position(&self, path: &str) -> Option<usize> {
        self.all.iter().position(|signal| signal.info.path == path && signal.role != Role::Hidden)
    }

    /// Those that a test may name, each with its number.
    pub fn visible(&self) -> impl Iterator<Item = (usize, &Signal)> + Clone {
        self.all.iter().enumerate().filter(|(_, signal)| signal.role != Role::Hidden)
    }
}
