//! A short test for each block of a core, which reads as its specification.
//!
//! The files follow those of `src/`. `HD667XX_ENGINE` runs them on the exported Verilog too.
//! A table is the HD66726 datasheet's, unless another chip is named.

mod bus;
mod chip;
mod completeness;
mod control;
mod display;
mod idle;
mod keys;
mod kit;
mod support;
