//! Any Verilog top, compiled by Verilator into a shared library in this process.
#![allow(unsafe_code)]

mod build;
mod instance;
pub mod library;
mod tree;

pub use build::build;
