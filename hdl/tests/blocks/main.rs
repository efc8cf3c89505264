//! A short test for each block of a core, which reads as its specification.
//!
//! The files follow those of `src/`. `HD667XX_ENGINE` runs them on the exported Verilog too.

mod idle;
