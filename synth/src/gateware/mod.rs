//! The logic that goes around a core on the board.

// rust-hdl exports `for` loops over ranges only, and `a = a + b` but not `a += b`.
#![allow(clippy::needless_range_loop, clippy::assign_op_pattern)]

pub mod board;
pub mod bridge;
mod direct;
mod divider;
pub mod panel;
