//! The dimensions of a signal, as its design declares them.
#![cfg_attr(not(feature = "prelude"), allow(dead_code, reason = "only `Dut` uses all of it"))]

use std::fmt;

/// One dimension, such as `[31:2]` or `[0:7]`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Bounds {
    pub left: i64,
    pub right: i64,
}

impl Bounds {
    /// `[count - 1:0]`.
    pub fn down_from(count: usize) -> Self {
        Bounds { left: count as i64 - 1, right: 0 }
    }

    pub fn count(self) -> usize {
        self.left.abs_diff(self.right) as usize + 1
    }

    pub fn low(self) -> i64 {
        self.left.min(self.right)
    }

    pub fn contains(self, index: i64) -> bool {
        (self.low()..=self.left.max(self.right)).contains(&index)
    }
}

impl fmt::Display for Bounds {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "[{}:{}]", self.left, self.right)
    }
}

/// Each list has the outermost dimension first.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Shape {
    /// Those of an array. Its elements are numbered row by row, from the lowest indices.
    pub unpacked: Vec<Bounds>,
    /// Those of the bits, of which the rightmost is the least significant.
    pub packed: Vec<Bounds>,
}

impl Shape {
    pub fn vector(width: usize) -> Self {
        Shape { unpacked: Vec::new(), packed: vec![Bounds::down_from(width)] }
    }

    pub fn width(&self) -> usize {
        self.packed.iter().map(|bounds| bounds.count()).product()
    }

    pub fn elements(&self) -> usize {
        self.unpacked.iter().map(|bounds| bounds.count()).product()
    }

    pub fn is_array(&self) -> bool {
        !self.unpacked.is_empty()
    }

    /// The indices of an element, such as `[1][3]`.
    pub fn indices(&self, mut element: usize) -> String {
        let mut text = String::new();
        for bounds in self.unpacked.iter().rev() {
            text.insert_str(0, &format!("[{}]", bounds.low() + (element % bounds.count()) as i64));
            element /= bounds.count();
        }
        text
    }
}

/// Dimensions side by side, as in a declaration.
pub fn declared(dimensions: &[Bounds]) -> String {
    dimensions.iter().map(Bounds::to_string).collect()
}
