//! Evidence beyond the regression: proofs, line coverage and mutation. All need other tools.

mod coverage;
mod mutation;
mod proofs;

pub use coverage::{LineCoverage, StillBit, line_coverage};
pub use mutation::{Fate, Mutant, mutate};
pub use proofs::{Proof, prove};
