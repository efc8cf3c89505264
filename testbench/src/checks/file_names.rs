//! The names of the files that a failed test leaves.

/// Leaves room for a chip, a bus, a seed and an ending within the usual limit of 255 bytes.
const MOST_BYTES: usize = 160;

/// `name` as a part of a file's name. Another name may give the same.
pub fn plain_stem(name: &str) -> String {
    let mut plain = name.replace(|c: char| !c.is_alphanumeric() && !"-_.".contains(c), "_");
    while plain.len() > MOST_BYTES {
        plain.pop();
    }
    plain
}

/// The same with a hash of `name` if that had to be changed, so that no other name gives it.
pub fn unique_stem(name: &str) -> String {
    match plain_stem(name) {
        stem if stem == name => stem,
        stem => format!("{stem}-{:.8}", blake3::hash(name.as_bytes()).to_hex().as_str()),
    }
}
