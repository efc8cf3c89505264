//! Signed arithmetic, in terms of the netlist's unsigned operators.
//!
//! rust-hdl's syntax tree has no types, and drops the width that `signed_bit_cast` makes. But Rust has
//! checked that both sides of an operator are equally wide, so the other side or the target gives it.

use super::expression::{Expression, Operator};
use crate::error::{Result, fail};
use rust_hdl::prelude::ast::{VerilogExpression as Source, VerilogOp, VerilogOpUnary};

/// rust-hdl multiplies only 16 bits by 16, to this many.
pub const PRODUCT_WIDTH: usize = 32;

pub struct Signs<'a> {
    /// The block, for a message.
    pub path: &'a str,
    pub is_signed_name: &'a dyn Fn(&str) -> bool,
    /// Lowers anything but signed arithmetic.
    pub lower: &'a dyn Fn(&Source) -> Result<Expression>,
}

fn extended(value: Expression, width: usize) -> Expression {
    let (kept, sign) = (value.width.min(width), value.bits(value.width - 1, 1));
    let zeros = Expression::constant(0u8, width - kept);
    let above =
        if kept == width { zeros } else { Expression::choice(sign, zeros.clone().not(), zeros) };
    Expression::concat([value.bits(0, kept), above])
}

impl Signs<'_> {
    pub fn is_signed(&self, source: &Source) -> bool {
        match source {
            Source::Signal(name) => (self.is_signed_name)(name),
            Source::Signed(_) | Source::Unary(VerilogOpUnary::Neg, _) => true,
            Source::Paren(inner) | Source::Slice(inner, ..) => self.is_signed(inner),
            Source::Binary(left, VerilogOp::Add | VerilogOp::Sub | VerilogOp::Mul, right) => {
                self.is_signed(left) || self.is_signed(right)
            }
            _ => false,
        }
    }

    /// The width of a signed value, unless a cast has lost it or it is a literal.
    fn width(&self, source: &Source) -> Result<Option<usize>> {
        Ok(match source {
            Source::Paren(inner) | Source::Unary(VerilogOpUnary::Neg, inner) => {
                self.width(inner)?
            }
            Source::Signed(inner) if self.is_signed(inner) => None,
            Source::Signed(inner) => self.width(inner)?,
            Source::Binary(_, VerilogOp::Mul, _) => Some(PRODUCT_WIDTH),
            Source::Binary(left, VerilogOp::Add | VerilogOp::Sub, right) => {
                self.width(left)?.or(self.width(right)?)
            }
            Source::Literal(_) => None,
            _ => Some((self.lower)(source)?.width),
        })
    }

    /// A signed value whose type has `width` bits.
    pub fn value(&self, source: &Source, width: usize) -> Result<Expression> {
        let both = |operator, left, right| {
            Ok(Expression::binary(operator, self.value(left, width)?, self.value(right, width)?))
        };
        match source {
            Source::Paren(inner) => self.value(inner, width),
            Source::Unary(VerilogOpUnary::Neg, inner) => Ok(Expression::binary(
                Operator::Subtract,
                Expression::constant(0u8, width),
                self.value(inner, width)?,
            )),
            Source::Binary(left, VerilogOp::Add, right) => both(Operator::Add, left, right),
            Source::Binary(left, VerilogOp::Sub, right) => both(Operator::Subtract, left, right),
            Source::Binary(left, VerilogOp::Mul, right) => {
                let factor =
                    |source| Ok(extended(self.value(source, PRODUCT_WIDTH / 2)?, PRODUCT_WIDTH));
                Ok(Expression::binary(Operator::Multiply, factor(left)?, factor(right)?))
            }
            Source::Signed(inner) if self.is_signed(inner) => {
                let is_literal =
                    self.width(inner)?.is_none() && self.value(inner, width)?.value().is_some();
                Ok(extended(
                    if is_literal { self.value(inner, width)? } else { self.alone(inner)? },
                    width,
                ))
            }
            Source::Signed(inner) => Ok(extended((self.lower)(inner)?, width)),
            _ => Ok(extended((self.lower)(source)?, width)),
        }
    }

    fn common_width(&self, sources: &[&Source]) -> Result<usize> {
        for source in sources {
            if let Some(width) = self.width(source)? {
                return Ok(width);
            }
        }
        fail(format!(
            "{}: the width of a `signed_bit_cast` is lost here; put its result in a local signal",
            self.path
        ))
    }

    /// A signed value that has no target to give its width.
    pub fn alone(&self, source: &Source) -> Result<Expression> {
        self.value(source, self.common_width(&[source])?)
    }

    /// Two signed values with their top bits flipped, which compare alike as unsigned ones.
    pub fn comparable(&self, left: &Source, right: &Source) -> Result<[Expression; 2]> {
        let width = self.common_width(&[left, right])?;
        let flipped = |source| {
            let value = self.value(source, width)?;
            Ok(Expression::concat([value.bits(0, width - 1), value.bits(width - 1, 1).not()]))
        };
        Ok([flipped(left)?, flipped(right)?])
    }
}
