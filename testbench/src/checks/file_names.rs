//! The names of the files that a failed test leaves.

/// Leaves room for a chip, a bus, a seed and an ending within the usual limit of 255 bytes.
const MOST_BYTES: usize = 160;

/// `name` as a part of a file's name. If it has to be changed for that, a hash of it is added, so that
/// two tests never share a file.
pub fn file_stem(name: &str) -> String {
    let plain = name.replace(|c: char| !c.is_alphanumeric() && !"-_.".contains(c), "_");
    let end = (0..=plain.len().min(MOST_BYTES)).rfind(|&end| plain.is_char_boundary(end));
    match &plain[..end.unwrap_or(0)] {
        stem if stem == name => stem.into(),
        stem => format!("{stem}-{:.8}", blake3::hash(name.as_bytes()).to_hex().as_str()),
    }
}
