//! Words for messages.

use std::fmt::Display;

/// A number with its noun, which gets an s unless there is one: `1 bit`, `2 bits`.
pub fn counted(count: impl Display, noun: &str) -> String {
    let count = count.to_string();
    format!("{count} {noun}{}", if count == "1" { "" } else { "s" })
}
