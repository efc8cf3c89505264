//! A signal inside the chip.

use super::kind::{Kind, Variable};

/// A register or a named wire inside the chip.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Internal {
    /// The blocks that hold it and its own name, such as `address.counter`.
    pub path: String,
    /// Its width in bits.
    pub width: usize,
    /// If it holds a state, the name of each value.
    pub states: Vec<String>,
    /// Whether it is known to be a register.
    pub is_register: bool,
}

impl Internal {
    /// A wire.
    pub fn new(path: &str, width: usize) -> Self {
        Internal { path: path.into(), width, ..Internal::default() }
    }

    /// Its blocks from the outermost, and its name.
    pub fn place(&self) -> (Vec<&str>, &str) {
        let mut blocks: Vec<&str> = self.path.split('.').collect();
        let name = blocks.pop().unwrap_or_default();
        (blocks, name)
    }

    pub(super) fn variable<'a>(&'a self, top: &'a str) -> Variable<'a> {
        let (blocks, name) = self.place();
        Variable { scopes: [vec![top], blocks].concat(), name, kind: self.kind() }
    }

    pub(crate) fn kind(&self) -> Kind {
        match self.states.iter().map(String::len).max() {
            // There is room for the number of a value that has no name, too.
            Some(longest) => Kind::Text(longest.max(self.width.div_ceil(3))),
            None if self.is_register => Kind::Register(self.width),
            None => Kind::Wire(self.width),
        }
    }
}
