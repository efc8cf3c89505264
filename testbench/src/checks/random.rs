//! Seeded random numbers.

use rand::rngs::StdRng;
use std::fmt::Display;

/// Each test has random numbers of its own, so that it fails alike alone and among the others.
pub fn random(seed: u64, subject: impl Display, name: &str) -> StdRng {
    rand::SeedableRng::from_seed(blake3::hash(format!("{seed} {subject} {name}").as_bytes()).into())
}
