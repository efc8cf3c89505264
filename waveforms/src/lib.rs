//! The pins of the HD667xx LCD controllers over time.

pub mod capture;
pub mod input;
pub mod pins;
pub mod report;
pub mod time;
