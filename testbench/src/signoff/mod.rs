//! Evidence beyond the regression: proofs, coverage and mutation. All need other tools.

mod coverage;
mod equivalence;
mod formal;
mod mutation;
mod proofs;
mod still;

pub use coverage::{LineCoverage, line_coverage};
pub use equivalence::are_equivalent;
pub use mutation::{Fate, Mutant, mutate};
pub use proofs::{Proof, prove};
pub use still::{Excuse, StillBit};
