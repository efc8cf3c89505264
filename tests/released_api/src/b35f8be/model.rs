//! What `hd667xx-model` gained.

use hd667xx_model::{Memory, Model, Row};

functions! {
    Model::row: fn(&Model, usize, u64) -> Row;
    Model::stored: fn(&Model, Memory, u16) -> Option<u8>;
}
