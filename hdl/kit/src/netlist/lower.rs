//! Gives rust-hdl's statements their Rust meaning: a formula for each wire, and a clocked process
//! for the registers.

use super::collect::{Collected, join, literal_value};
use super::expression::{Expression, NetId, Node, Operator};
use super::nets::{Net, Netlist, Role, Section, Statement};
use super::signed::{PRODUCT_WIDTH, Signs};
use crate::error::{Result, fail};
use rust_hdl::prelude::ast::{
    VerilogBlockOrConditional as Else, VerilogExpression as Source, VerilogLink, VerilogOp,
    VerilogOpUnary, VerilogStatement,
};
use std::collections::{BTreeMap, HashSet};

/// The width of a Rust literal until its context gives it one.
const UNSIZED: usize = 64;

pub fn lower(mut design: Collected) -> Result<Netlist> {
    for (scope, source) in std::mem::take(&mut design.blocks) {
        let path = design.netlist.scopes[scope].path.clone();
        let mut lowering = Lowering { design: &design, path: &path, loops: Vec::new() };
        let statements = lowering.block(&source)?;
        let is_register = |net: NetId| matches!(design.netlist.nets[net].role, Role::Register(_));
        let mut wires = Wires::new(&design.block_inputs);
        Statement::loads(&statements, &mut Vec::new(), &mut |net, _, _| {
            if !is_register(net) {
                *wires.loads_to_come.entry(net).or_default() += 1;
            }
        });
        let clocked = wires.run(statements);
        if let Some(&net) = wires.latches.iter().find(|net| !wires.values.contains_key(net)) {
            return fail(format!(
                "{} is not assigned on every path",
                design.netlist.nets[net].path
            ));
        }
        let section =
            Section { path, scope, wires: wires.values.keys().copied().collect(), clocked };
        design.netlist.sections.push(section);
        for (net, value) in wires.values {
            design.netlist.nets[net].value = Some(value);
        }
    }
    Ok(design.netlist)
}

/// Runs a block's statements on formulas, to find what each wire ends up as.
struct Wires<'a> {
    block_inputs: &'a HashSet<NetId>,
    values: BTreeMap<NetId, Expression>,
    loads_to_come: BTreeMap<NetId, usize>,
    latches: Vec<NetId>,
}

impl<'a> Wires<'a> {
    fn new(block_inputs: &'a HashSet<NetId>) -> Self {
        let (values, loads_to_come) = Default::default();
        Wires { block_inputs, values, loads_to_come, latches: Vec::new() }
    }

    /// A wire that will be assigned again is read as it stands now, unless it is a block's input.
    fn read(&self, expression: &Expression) -> Expression {
        let pending = |net| {
            !self.block_inputs.contains(&net)
                && self.loads_to_come.get(&net).is_some_and(|&loads| loads > 0)
        };
        expression.substitute(&|net| self.values.get(&net).filter(|_| pending(net)).cloned())
    }

    /// Returns the statements that load registers.
    fn run(&mut self, statements: Vec<Statement>) -> Vec<Statement> {
        let mut clocked = Vec::new();
        for statement in statements {
            match statement {
                Statement::Load(net, _, value) => {
                    let value = self.read(&value);
                    if let Some(loads) = self.loads_to_come.get_mut(&net) {
                        *loads -= 1;
                        self.values.insert(net, value);
                    } else {
                        clocked.push(Statement::Load(net, 0, value));
                    }
                }
                Statement::If(condition, then, otherwise) => {
                    let (condition, before) = (self.read(&condition), self.values.clone());
                    let then = self.run(then);
                    let mut if_true = std::mem::replace(&mut self.values, before);
                    let otherwise = self.run(otherwise);
                    for (net, if_false) in std::mem::take(&mut self.values) {
                        match if_true.remove(&net) {
                            Some(value) => {
                                self.values.insert(
                                    net,
                                    Expression::choice(condition.clone(), value, if_false),
                                );
                            }
                            None => self.latches.push(net),
                        }
                    }
                    self.latches.extend(if_true.keys());
                    clocked.push(Statement::If(condition, then, otherwise));
                }
            }
        }
        clocked
    }
}

struct Lowering<'a> {
    design: &'a Collected,
    path: &'a str,
    loops: Vec<(String, usize)>,
}

impl Lowering<'_> {
    /// The value of a number, a loop variable, or an index such as `2*i-1`.
    fn loop_value(&self, name: &str) -> Option<usize> {
        if let Some(at) = name.rfind(['+', '-']).or(name.rfind('*')) {
            let (a, b) =
                (self.loop_value(name[..at].trim())?, self.loop_value(name[at + 1..].trim())?);
            return match &name[at..=at] {
                "+" => a.checked_add(b),
                "-" => a.checked_sub(b),
                _ => a.checked_mul(b),
            };
        }
        let bound = self.loops.iter().rev().find(|(variable, _)| variable == name);
        bound.map(|&(_, value)| value).or_else(|| name.parse().ok())
    }

    fn net(&self, name: &str) -> Result<NetId> {
        let parts =
            name.trim_end_matches("$next").split(['[', ']', '$']).filter(|part| !part.is_empty());
        let path = parts.fold(self.path.to_string(), |path, part| {
            join(&path, &self.loop_value(part).map_or(part.into(), |value| value.to_string()))
        });
        self.design
            .names
            .get(&path)
            .copied()
            .map_or_else(|| fail(format!("{path} is no signal")), Ok)
    }

    fn named(&self, name: &str) -> Result<Expression> {
        if let Some(value) = self.loop_value(name).or(self.design.variant(self.path, name)?) {
            return Ok(Expression::constant(value, UNSIZED));
        }
        let net = self.net(name)?;
        let Net { path, role, width, .. } = &self.design.netlist.nets[net];
        if matches!(role, Role::Register(_)) && name.ends_with("$d") {
            return fail(format!("{path}$d is read; put its next value in a local signal"));
        }
        Ok(Expression::net(net, *width))
    }

    /// How many values an expression can have in Rust.
    fn values_of(&self, subject: &Expression) -> Option<usize> {
        match subject.node {
            Node::Net(net, 0) if !self.design.netlist.nets[net].states.is_empty() => {
                Some(self.design.netlist.nets[net].states.len())
            }
            _ => 1usize.checked_shl(subject.width as u32),
        }
    }

    fn without_registers(&self, statements: Vec<Statement>) -> Vec<Statement> {
        let kept = |statement| match statement {
            Statement::Load(net, ..)
                if matches!(self.design.netlist.nets[net].role, Role::Register(_)) =>
            {
                None
            }
            Statement::If(condition, then, otherwise) => Some(Statement::If(
                condition,
                self.without_registers(then),
                self.without_registers(otherwise),
            )),
            load => Some(load),
        };
        statements.into_iter().filter_map(kept).collect()
    }

    fn block(&mut self, source: &[VerilogStatement]) -> Result<Vec<Statement>> {
        let mut statements = Vec::new();
        for statement in source {
            match statement {
                VerilogStatement::Assignment(Source::Signal(target), value) => {
                    let net = self.net(target)?;
                    let width = self.design.netlist.nets[net].width;
                    let value = self.with_signs(|signs| match signs.is_signed(value) {
                        true => signs.value(value, width),
                        false => Ok(self.expression(value)?.bits(0, width)),
                    })?;
                    statements.push(Statement::Load(net, 0, value));
                }
                VerilogStatement::If(branch) => {
                    let otherwise = match &branch.otherwise {
                        Else::Block(block) => self.block(block)?,
                        Else::Conditional(chained) => self.block(std::slice::from_ref(chained))?,
                        Else::None => Vec::new(),
                    };
                    statements.push(Statement::If(
                        self.expression(&branch.test)?,
                        self.block(&branch.then)?,
                        otherwise,
                    ));
                }
                VerilogStatement::Match(choice) => {
                    let mut labels = HashSet::new();
                    if let Some(arm) =
                        choice.cases.iter().find(|arm| !labels.insert(&arm.condition))
                    {
                        return fail(format!(
                            "{}: a match has two arms for {}, and rust-hdl drops their guards; use `if`",
                            self.path, arm.condition
                        ));
                    }
                    // Rust has checked that the arms are exhaustive, so the last needs no test.
                    let (subject, mut rest) = (self.expression(&choice.test)?, None);
                    let is_spare =
                        self.values_of(&subject).is_some_and(|values| choice.cases.len() > values);
                    for arm in choice.cases.iter().rev() {
                        let mut body = self.block(&arm.block)?;
                        // No value reaches a `_` after all the others. Its wires may be anything.
                        if is_spare && rest.is_none() {
                            let last = self.block(&choice.cases[choice.cases.len() - 2].block)?;
                            body.splice(0..0, self.without_registers(last));
                        }
                        rest = Some(match rest {
                            None => body,
                            Some(rest) => {
                                let label = self.named(&arm.condition)?;
                                let is_taken = binary(subject.clone(), &VerilogOp::Eq, label);
                                vec![Statement::If(is_taken, body, rest)]
                            }
                        });
                    }
                    statements.extend(rest.unwrap_or_default());
                }
                VerilogStatement::Loop(repeat) => {
                    for index in repeat.from.as_usize()..repeat.to.as_usize() {
                        self.loops.push((repeat.index.clone(), index));
                        statements.extend(self.block(&repeat.block)?);
                        self.loops.pop();
                    }
                }
                VerilogStatement::Link(links) => {
                    for link in links {
                        let (target, source, signal) = match link {
                            VerilogLink::Forward(link) | VerilogLink::Bidirectional(link) => {
                                (&link.other_name, &link.owner_name, &link.my_name)
                            }
                            VerilogLink::Backward(link) => {
                                (&link.owner_name, &link.other_name, &link.my_name)
                            }
                        };
                        // A bundle's signal is named `.signal`, and a lone one not at all.
                        let [target, source] = [target, source]
                            .map(|end| format!("{end}{}", signal.replace('.', "$")));
                        statements.push(Statement::Load(
                            self.net(&target)?,
                            0,
                            self.named(&source)?,
                        ));
                    }
                }
                VerilogStatement::Macro(block) => statements.extend(self.block(block)?),
                VerilogStatement::Comment(_) => {}
                other => return fail(format!("{}: cannot export {other:?}", self.path)),
            }
        }
        Ok(statements)
    }

    fn select(&self, source: &Source, low: &Source, width: usize) -> Result<Expression> {
        let (source, low) = (self.expression(source)?, self.expression(low)?);
        match (low.small_value(), &source.node) {
            (Some(low), _) => Ok(source.bits(low, width)),
            // Linters object to an index with bits to spare, and Verilog would give an X for those.
            (None, Node::Net(net, 0))
                if low.width > source.width.next_power_of_two().ilog2() as usize
                    && self.design.netlist.constant(*net).is_none() =>
            {
                Ok(Expression::binary(Operator::ShiftRight, source, low).bits(0, width))
            }
            (None, Node::Net(net, 0)) => {
                Ok(Expression { width, node: Node::Select(*net, Box::new(low)) })
            }
            _ => fail(format!("{}: only a signal can be indexed by another", self.path)),
        }
    }

    /// `whole`, with `bit` in the place that `index` says.
    fn replace_bit(
        &self,
        whole: Expression,
        index: &Source,
        bit: Expression,
    ) -> Result<Expression> {
        let index = self.expression(index)?.substitute(&|net| self.design.netlist.constant(net));
        if let Some(index) = index.small_value() {
            let above = whole.bits(index + 1, whole.width.saturating_sub(index + 1));
            return Ok(Expression::concat([whole.bits(0, index), bit, above]));
        }
        let [place, bit] = [Expression::constant(1u8, 1), bit].map(|bit| {
            Expression::binary(Operator::ShiftLeft, bit.bits(0, whole.width), index.clone())
        });
        Ok(Expression::binary(
            Operator::Or,
            Expression::binary(Operator::And, whole, place.not()),
            bit,
        ))
    }

    fn with_signs<T>(&self, job: impl FnOnce(&Signs) -> T) -> T {
        job(&Signs {
            path: self.path,
            is_signed_name: &|name| {
                self.net(name).is_ok_and(|net| self.design.netlist.nets[net].is_signed)
            },
            lower: &|source| self.expression(source),
        })
    }

    fn expression(&self, source: &Source) -> Result<Expression> {
        use VerilogOp::{Add, Eq, Ge, Gt, Le, Lt, Mul, Ne, Sub};
        let is_signed = |source| self.with_signs(|signs| signs.is_signed(source));
        Ok(match source {
            Source::Signed(_)
            | Source::Unary(VerilogOpUnary::Neg, _)
            | Source::Binary(_, Add | Sub | Mul, _)
                if is_signed(source) =>
            {
                self.with_signs(|signs| signs.alone(source))?
            }
            Source::Binary(left, operator @ (Eq | Ne | Lt | Gt | Le | Ge), right)
                if is_signed(left) || is_signed(right) =>
            {
                let [left, right] = self.with_signs(|signs| signs.comparable(left, right))?;
                binary(left, operator, right)
            }
            Source::Unsigned(inner) => self.expression(inner)?,
            Source::Signal(name) => self.named(name)?,
            Source::Literal(literal) if format!("{literal:x}").starts_with("1'") => {
                Expression::constant(literal_value(literal), 1)
            }
            Source::Literal(literal) => Expression::constant(literal_value(literal), UNSIZED),
            Source::Paren(inner) => self.expression(inner)?,
            Source::Cast(inner, width) => self.expression(inner)?.bits(0, *width),
            Source::Index(inner, index) => self.select(inner, index, 1)?,
            Source::Slice(inner, width, low) => self.select(inner, low, *width)?,
            Source::IndexReplace(inner, index, bit) => {
                self.replace_bit(self.expression(inner)?, index, self.expression(bit)?)?
            }
            Source::Unary(VerilogOpUnary::Not, inner) => self.expression(inner)?.not(),
            Source::Unary(VerilogOpUnary::All, inner) => {
                Expression::reduce(Operator::And, self.expression(inner)?)
            }
            Source::Unary(VerilogOpUnary::Any, inner) => {
                Expression::reduce(Operator::Or, self.expression(inner)?)
            }
            Source::Unary(VerilogOpUnary::Xor, inner) => {
                Expression::reduce(Operator::Xor, self.expression(inner)?)
            }
            Source::Binary(left, operator, right) => {
                binary(self.expression(left)?, operator, self.expression(right)?)
            }
            other => return fail(format!("{}: cannot export {other:?}", self.path)),
        })
    }
}

fn binary(left: Expression, operator: &VerilogOp, right: Expression) -> Expression {
    use {Operator::*, VerilogOp as Rust};
    let is_literal = |operand: &Expression| operand.width == UNSIZED && operand.value().is_some();
    let width = match (is_literal(&left), is_literal(&right)) {
        (true, _) => right.width,
        (_, true) => left.width,
        _ => left.width.max(right.width),
    };
    // After `index()`, a signal may be compared with a number that it cannot hold.
    let compares =
        matches!(operator, Rust::Eq | Rust::Ne | Rust::Lt | Rust::Gt | Rust::Le | Rust::Ge);
    let needed =
        [&left, &right].map(|operand| operand.value().map_or(0, |value| value.bits() as usize));
    let width = if compares { width.max(needed[0]).max(needed[1]) } else { width };
    let (a, b) = (left.bits(0, width), right.bits(0, width));
    match operator {
        Rust::Shl => Expression::binary(ShiftLeft, left, right),
        Rust::Shr => Expression::binary(ShiftRight, left, right),
        Rust::Add => Expression::binary(Add, a, b),
        Rust::Sub => Expression::binary(Subtract, a, b),
        Rust::LogicalAnd | Rust::BitAnd => Expression::binary(And, a, b),
        Rust::LogicalOr | Rust::BitOr => Expression::binary(Or, a, b),
        Rust::BitXor => Expression::binary(Xor, a, b),
        Rust::Eq => Expression::binary(Equal, a, b),
        Rust::Ne => Expression::binary(Equal, a, b).not(),
        Rust::Lt => Expression::binary(Less, a, b),
        Rust::Gt => Expression::binary(Less, b, a),
        Rust::Le => Expression::binary(Less, b, a).not(),
        Rust::Ge => Expression::binary(Less, a, b).not(),
        Rust::Mul => {
            Expression::binary(Multiply, left.bits(0, PRODUCT_WIDTH), right.bits(0, PRODUCT_WIDTH))
        }
    }
}
