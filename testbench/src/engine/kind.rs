//! The names of the engines, and what each needs.

use hd667xx_io::tools::{self, ToolError};

/// The engines that come with the testbench.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum EngineKind {
    /// The netlist of the rust-hdl logic, compiled as Rust. It needs nothing installed.
    #[default]
    Rtl,
    /// The exported Verilog, compiled by Verilator.
    Verilator,
    /// The exported Verilog in Icarus, which also checks that no output is X after reset.
    Icarus,
    /// The reference model.
    Model,
}

impl EngineKind {
    /// All four.
    pub const ALL: [EngineKind; 4] = [Self::Rtl, Self::Verilator, Self::Icarus, Self::Model];

    /// The name used in options.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Rtl => "rtl",
            Self::Verilator => "verilator",
            Self::Icarus => "icarus",
            Self::Model => "model",
        }
    }

    /// Checks that it is in this build, and that the programs which it needs are there.
    ///
    /// Ask first where a missing tool is to be told from a failed test, since an
    /// [`Error`](crate::Error) has one variant for both.
    pub fn check_installed(self) -> Result<(), ToolError> {
        match self {
            Self::Model => Ok(()),
            Self::Rtl if cfg!(feature = "rtl") => Ok(()),
            Self::Verilator if cfg!(feature = "verilator") => {
                tools::require(&["verilator", "make", "g++"])
            }
            Self::Icarus if cfg!(feature = "icarus") => tools::require(&["iverilog", "vvp"]),
            _ => Err(ToolError::LeftOut { feature: self.name() }),
        }
    }
}
