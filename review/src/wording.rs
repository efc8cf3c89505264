//! Phrases that several messages share.

/// How often M flips, for a message.
pub fn every_rows(rows: impl std::fmt::Display) -> String {
    format!("every {}", hd667xx_io::counted(rows, "row")).replace("every 1 row", "every row")
}
