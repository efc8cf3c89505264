//! A later `svg`, under the version number that rust-hdl asks for.

pub use newer::*;
