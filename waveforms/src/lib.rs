//! The pins of the HD667xx LCD controllers over time.
//!
//! | In | Between | Out |
//! |---|---|---|
//! | [`capture`]: VCD and CSV | [`traffic`]: wires to bytes | [`dump`] and [`gtkwave`]: VCD and FST |
//! | [`input`]: text as people save it | [`glass`]: drive pins to voltages | [`picture`], [`report`], [`output`] |

pub mod capture;
pub mod dump;
pub mod glass;
pub mod gtkwave;
pub mod picture;
pub mod pins;
pub mod report;
pub mod time;
pub mod traffic;

pub use hd667xx_io::{input, output};
