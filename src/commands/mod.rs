//! One module for each command.

pub mod bench;
pub mod decode;
pub mod demo;
pub mod font;
pub mod regress;
pub mod run;
pub mod send;
pub mod signoff;
pub mod synth;
pub mod verilog;
