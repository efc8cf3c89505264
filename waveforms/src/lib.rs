//! The pins of the HD667xx LCD controllers over time.

pub mod input;
pub mod pins;
pub mod time;
