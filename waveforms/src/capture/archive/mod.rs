//! The formats that are not text. They take several more crates, and so are behind a feature.

pub mod fst;
mod fst_sizes;
pub mod session;
