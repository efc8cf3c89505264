//! Expressions whose operands all have exact widths. The constructors fold constants.

use num_bigint::BigUint;
use num_traits::{One, ToPrimitive, Zero};

/// An index into a netlist's nets.
pub type NetId = usize;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Operator {
    Add,
    Subtract,
    /// Of at most 64 bits.
    Multiply,
    And,
    Or,
    Xor,
    ShiftLeft,
    ShiftRight,
    Equal,
    Less,
}

impl Operator {
    pub fn symbol(self) -> &'static str {
        match self {
            Operator::Add => "+",
            Operator::Subtract => "-",
            Operator::Multiply => "*",
            Operator::And => "&",
            Operator::Or => "|",
            Operator::Xor => "^",
            Operator::ShiftLeft => "<<",
            Operator::ShiftRight => ">>",
            Operator::Equal => "==",
            Operator::Less => "<",
        }
    }
}

/// The parameter that a constant is, for as long as nothing has been folded into it.
#[derive(Clone, Copy, Debug)]
pub struct Origin(pub Option<NetId>);

/// Equal values are the same constant, wherever they came from.
impl PartialEq for Origin {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum Node {
    Constant(BigUint, Origin),
    /// Bits of a net, from this one up.
    Net(NetId, usize),
    /// The same, from a bit that is worked out.
    Select(NetId, Box<Expression>),
    /// Lowest bits first.
    Concat(Vec<Expression>),
    Not(Box<Expression>),
    /// With `And`, `Or` or `Xor`.
    Reduce(Operator, Box<Expression>),
    Binary(Operator, Box<[Expression; 2]>),
    /// The condition, then the values for 1 and for 0.
    Choice(Box<[Expression; 3]>),
    /// The low bits of a sum or a shift, from this one up. Verilog needs a wire for that.
    Part(Box<Expression>, usize),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Expression {
    pub width: usize,
    pub node: Node,
}

fn ones(width: usize) -> BigUint {
    (BigUint::one() << width) - 1u8
}

impl Expression {
    pub fn constant(value: impl Into<BigUint>, width: usize) -> Self {
        Expression { width, node: Node::Constant(value.into() & ones(width), Origin(None)) }
    }

    pub fn net(net: NetId, width: usize) -> Self {
        Expression { width, node: Node::Net(net, 0) }
    }

    pub fn value(&self) -> Option<&BigUint> {
        if let Node::Constant(value, _) = &self.node { Some(value) } else { None }
    }

    pub fn small_value(&self) -> Option<usize> {
        self.value()?.to_usize()
    }

    pub fn is_zero(&self) -> bool {
        self.value().is_some_and(Zero::is_zero)
    }

    pub fn is_ones(&self) -> bool {
        self.value() == Some(&ones(self.width))
    }

    pub fn concat(parts: impl IntoIterator<Item = Expression>) -> Self {
        let mut merged: Vec<Expression> = Vec::new();
        let flat = parts.into_iter().flat_map(|part| match part.node {
            Node::Concat(inner) => inner,
            _ => vec![part],
        });
        for part in flat.filter(|part| part.width > 0) {
            match (merged.last_mut(), &part.node) {
                (
                    Some(Expression { width, node: Node::Constant(low, origin) }),
                    Node::Constant(high, _),
                ) => {
                    *origin = Origin(None);
                    *low |= high << *width;
                    *width += part.width;
                }
                (Some(Expression { width, node: Node::Net(net, low) }), Node::Net(other, next))
                    if net == other && *low + *width == *next =>
                {
                    *width += part.width;
                }
                _ => merged.push(part),
            }
        }
        match <[Expression; 1]>::try_from(merged) {
            Ok([only]) => only,
            Err(parts) => Expression {
                width: parts.iter().map(|part| part.width).sum(),
                node: Node::Concat(parts),
            },
        }
    }

    /// `width` bits from bit `low` up. Those beyond the top are zeros.
    pub fn bits(&self, low: usize, width: usize) -> Self {
        let inside = self.width.saturating_sub(low).min(width);
        if inside == 0 {
            return Self::constant(0u8, width);
        } else if inside < width {
            return Self::concat([self.bits(low, inside), Self::constant(0u8, width - inside)]);
        } else if width == self.width {
            return self.clone();
        }
        match &self.node {
            Node::Constant(value, _) => Self::constant(value >> low, width),
            Node::Net(net, first) => Expression { width, node: Node::Net(*net, first + low) },
            Node::Not(operand) => operand.bits(low, width).not(),
            Node::Binary(operator @ (Operator::And | Operator::Or | Operator::Xor), pair) => {
                Self::binary(*operator, pair[0].bits(low, width), pair[1].bits(low, width))
            }
            Node::Choice(parts) => {
                Self::choice(parts[0].clone(), parts[1].bits(low, width), parts[2].bits(low, width))
            }
            Node::Concat(parts) => {
                let mut start = 0;
                Self::concat(parts.iter().map(|part| {
                    let (from, to) = (low.max(start), (low + width).min(start + part.width));
                    let piece = part.bits(from - start, to.saturating_sub(from));
                    start += part.width;
                    piece
                }))
            }
            _ => Expression { width, node: Node::Part(Box::new(self.clone()), low) },
        }
    }

    pub fn not(self) -> Self {
        match self.node {
            Node::Constant(value, _) => Self::constant(value ^ ones(self.width), self.width),
            Node::Not(operand) => *operand,
            _ => Expression { width: self.width, node: Node::Not(Box::new(self)) },
        }
    }

    pub fn reduce(operator: Operator, operand: Self) -> Self {
        match (operand.value(), operator) {
            _ if operand.width == 1 => operand,
            (Some(_), Operator::And) => Self::constant(operand.is_ones(), 1),
            (Some(_), Operator::Or) => Self::constant(!operand.is_zero(), 1),
            (Some(value), _) => Self::constant(value.count_ones(), 1),
            (None, _) => Expression { width: 1, node: Node::Reduce(operator, Box::new(operand)) },
        }
    }

    pub fn choice(condition: Self, then: Self, otherwise: Self) -> Self {
        if condition.is_zero() {
            otherwise
        } else if condition.is_ones() || then == otherwise {
            then
        } else {
            Expression {
                width: then.width,
                node: Node::Choice(Box::new([condition, then, otherwise])),
            }
        }
    }

    /// The operands are equally wide, but for a shift's distance.
    pub fn binary(operator: Operator, left: Self, right: Self) -> Self {
        use Operator::*;
        let width = if matches!(operator, Equal | Less) { 1 } else { left.width };
        match (operator, left.value(), right.value(), right.small_value()) {
            (ShiftRight, _, _, Some(distance)) => left.bits(distance, width),
            (ShiftLeft, _, _, Some(distance)) => {
                Self::concat([Self::constant(0u8, distance.min(width)), left]).bits(0, width)
            }
            (Add, Some(a), Some(b), _) => Self::constant(a + b, width),
            (Subtract, Some(a), Some(b), _) => Self::constant(a + (b ^ ones(width)) + 1u8, width),
            (Multiply, Some(a), Some(b), _) => Self::constant(a * b, width),
            (And, Some(a), Some(b), _) => Self::constant(a & b, width),
            (Or, Some(a), Some(b), _) => Self::constant(a | b, width),
            (Xor, Some(a), Some(b), _) => Self::constant(a ^ b, width),
            (Equal, Some(a), Some(b), _) => Self::constant(a == b, 1),
            (Less, Some(a), Some(b), _) => Self::constant(a < b, 1),
            (Less, ..) if right.is_zero() || left.is_ones() => Self::constant(false, 1),
            (And | Or | Xor | Add, Some(_), None, _) => Self::binary(operator, right, left),
            (Add | Subtract | Or | Xor, ..) if right.is_zero() => left,
            (And, ..) if right.is_ones() => left,
            (And, ..) if right.is_zero() => right,
            (Or, ..) if right.is_ones() => right,
            _ => Expression { width, node: Node::Binary(operator, Box::new([left, right])) },
        }
    }

    /// A copy in which `known` replaces the nets that it can, folded again.
    pub fn substitute(&self, known: &dyn Fn(NetId) -> Option<Expression>) -> Self {
        let again = |operand: &Expression| operand.substitute(known);
        match &self.node {
            Node::Net(net, low) => {
                known(*net).map_or_else(|| self.clone(), |value| value.bits(*low, self.width))
            }
            Node::Select(net, index) => match (again(index), known(*net)) {
                (index, value) if index.value().is_some() => {
                    let low = index.small_value().unwrap_or(usize::MAX);
                    let own = || Expression { width: self.width, node: Node::Net(*net, low) };
                    value.map_or_else(own, |value| value.bits(low, self.width))
                }
                (_, Some(value)) if value.is_zero() => Self::constant(0u8, self.width),
                (index, _) => {
                    Expression { width: self.width, node: Node::Select(*net, Box::new(index)) }
                }
            },
            _ => self.with_operands(&again),
        }
    }

    /// A copy whose operands have gone through `change`, folded again.
    pub fn with_operands(&self, change: &dyn Fn(&Expression) -> Expression) -> Self {
        match &self.node {
            Node::Constant(..) | Node::Net(..) => self.clone(),
            Node::Select(net, index) => {
                Expression { width: self.width, node: Node::Select(*net, Box::new(change(index))) }
            }
            Node::Concat(parts) => Self::concat(parts.iter().map(change)),
            Node::Not(operand) => change(operand).not(),
            Node::Reduce(operator, operand) => Self::reduce(*operator, change(operand)),
            Node::Binary(operator, pair) => {
                Self::binary(*operator, change(&pair[0]), change(&pair[1]))
            }
            Node::Choice(parts) => {
                Self::choice(change(&parts[0]), change(&parts[1]), change(&parts[2]))
            }
            Node::Part(operand, low) => change(operand).bits(*low, self.width),
        }
    }

    pub fn operands(&self) -> &[Expression] {
        match &self.node {
            Node::Constant(..) | Node::Net(..) => &[],
            Node::Select(_, operand)
            | Node::Not(operand)
            | Node::Reduce(_, operand)
            | Node::Part(operand, _) => std::slice::from_ref(operand),
            Node::Concat(parts) => parts,
            Node::Binary(_, pair) => &pair[..],
            Node::Choice(parts) => &parts[..],
        }
    }

    /// What it is a concatenation of, which may be just itself.
    pub fn parts(&self) -> &[Expression] {
        if let Node::Concat(parts) = &self.node { parts } else { std::slice::from_ref(self) }
    }

    /// Adds the nets that it reads.
    pub fn reads(&self, nets: &mut Vec<NetId>) {
        if let Node::Net(net, _) | Node::Select(net, _) = self.node {
            nets.push(net);
        }
        self.operands().iter().for_each(|operand| operand.reads(nets));
    }
}
