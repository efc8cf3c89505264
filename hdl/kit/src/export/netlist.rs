//! A flat design: nets, and the logic of each block that drives them.

use super::error::{Result, fail};
use super::expression::{Expression, NetId, Node};
use num_bigint::BigUint;

#[derive(Clone, Debug, PartialEq)]
pub enum Role {
    Input,
    Output,
    InOut,
    Wire,
    /// With its value at power-up.
    Register(BigUint),
    Constant(BigUint),
    /// Driven by an [`Instance`].
    InstanceOutput,
}

#[derive(Debug)]
pub struct Net {
    /// The blocks that hold it and its own name, joined with `$`.
    pub path: String,
    pub width: usize,
    pub role: Role,
    pub is_clock: bool,
    pub is_signed: bool,
    /// What a wire or an output equals.
    pub value: Option<Expression>,
    pub used: bool,
}

/// A statement of a clocked process.
#[derive(Clone, Debug, PartialEq)]
pub enum Statement {
    Load(NetId, Expression),
    If(Expression, Vec<Statement>, Vec<Statement>),
}

/// A block that was written with `#[hdl_gen]`.
#[derive(Debug, Default)]
pub struct Section {
    pub path: String,
    pub wires: Vec<NetId>,
    pub clocked: Vec<Statement>,
}

/// A block that brings its own Verilog.
#[derive(Debug)]
pub struct Instance {
    pub path: String,
    pub body: String,
    pub ports: Vec<(String, NetId)>,
}

#[derive(Debug, Default)]
pub struct Netlist {
    pub nets: Vec<Net>,
    pub sections: Vec<Section>,
    pub instances: Vec<Instance>,
    /// Each register, with the net on its clock pin.
    pub clock_pins: Vec<(NetId, NetId)>,
}

impl Statement {
    /// Calls `visit` with every load, and the conditions above it.
    pub fn loads<'a>(
        statements: &'a [Statement],
        conditions: &mut Vec<&'a Expression>,
        visit: &mut impl FnMut(NetId, &'a Expression, &[&'a Expression]),
    ) {
        for statement in statements {
            match statement {
                Statement::Load(register, value) => visit(*register, value, conditions),
                Statement::If(condition, then, otherwise) => {
                    conditions.push(condition);
                    Statement::loads(then, conditions, visit);
                    Statement::loads(otherwise, conditions, visit);
                    conditions.pop();
                }
            }
        }
    }
}

impl Netlist {
    /// The clock input of a simplified netlist, which must be the clock of every register.
    pub fn only_clock(&self) -> Result<&Net> {
        let is_clock = |&net: &NetId| self.nets[net].is_clock && self.nets[net].role == Role::Input;
        let mut clocks = (0..self.nets.len()).filter(is_clock);
        let (Some(clock), None) = (clocks.next(), clocks.next()) else {
            return fail("the design must have exactly one clock input");
        };
        for &(register, pin) in &self.clock_pins {
            let (register, source) = (&self.nets[register], self.nets[pin].value.as_ref());
            let is_kept = register.used && matches!(register.role, Role::Register(_));
            if is_kept && source.is_none_or(|source| source.node != Node::Net(clock, 0)) {
                return fail(format!(
                    "the register {} is not clocked by {} itself; use that clock and an enable, \
                     or rust-hdl's `generate_verilog`",
                    register.path, self.nets[clock].path
                ));
            }
        }
        Ok(&self.nets[clock])
    }

    /// The value of a net that is a constant.
    pub fn constant(&self, net: NetId) -> Option<Expression> {
        let Role::Constant(value) = &self.nets[net].role else { return None };
        Some(Expression::constant(value.clone(), self.nets[net].width))
    }
}
