//! Value change dumps.
//!
//! The `vcd` crate's parser rejects names with spaces (`DATA IN`), GHDL's `U` and sigrok's `META`
//! line, and fails on a last word with no line end. It also allocates for every vector, and sets
//! no limit on names, vectors or nesting.

mod changes;
mod definitions;
mod identifiers;

pub use changes::Changes;
pub use definitions::read_definitions;
