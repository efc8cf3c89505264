//! What the regression and the user's own tests share.

pub mod expected;
pub mod file_names;
pub mod panics;
pub mod random;
pub mod tap;
