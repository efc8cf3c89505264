//! Writes the expressions of one module, and notes what they read and which constants they need.

use super::layout::{Row, comment, declared};
use crate::error::{Result, fail};
use crate::netlist::{
    Expression, Names, Namespace, NetId, Netlist, Node, Operator, Origin, ScopeId, snake_case,
};
use num_bigint::BigUint;
use num_traits::ToPrimitive;
use std::collections::{BTreeMap, HashMap, HashSet};

/// A constant that is indexed by this many bits or fewer is written as a `case`.
const TABLE_INDEX_BITS: usize = 8;

pub struct Formulas<'a> {
    pub netlist: &'a Netlist,
    names: &'a Names,
    scope: ScopeId,
    pub namespace: Namespace,
    /// The nets that the module can name.
    pub visible: HashMap<NetId, String>,
    pub bits_read: HashSet<(NetId, usize)>,
    /// The parameters and then the states, in the order of the Rust: each one's name and declaration.
    constants: BTreeMap<(String, usize), (String, Row)>,
    /// The name of each table's function, by the text after that name.
    functions: Vec<(String, String, NetId)>,
}

/// Small numbers count something, and larger ones are more often patterns.
fn literal(value: &BigUint, width: usize) -> String {
    match value.to_u8() {
        _ if width == 1 => format!("1'b{value}"),
        Some(0..10) => format!("{width}'d{value}"),
        _ => format!("{width}'h{value:x}"),
    }
}

/// Parameters and tables hold counts, unless all their `values` are runs of ones, like masks.
fn setting(value: &BigUint, width: usize, values: &[BigUint]) -> String {
    let is_run = |one: &BigUint| one.count_ones() + one.trailing_zeros().unwrap_or(0) == one.bits();
    let is_mask = values.iter().all(is_run) && values.iter().any(|one| one.count_ones() > 2);
    if is_mask || width > 16 { literal(value, width) } else { format!("{width}'d{value}") }
}

/// How tightly an expression holds together, from a choice up to a name.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Binding {
    Choice,
    Either,
    Both,
    Comparison,
    Arithmetic(u8),
    Reduction,
    Whole,
}

impl<'a> Formulas<'a> {
    pub fn new(netlist: &'a Netlist, names: &'a Names, scope: ScopeId) -> Self {
        let own = (0..netlist.nets.len()).filter(|&net| netlist.nets[net].scope == scope);
        let visible = own.map(|net| (net, names.nets[net].clone())).collect();
        let (namespace, (bits_read, constants, functions)) =
            (names.taken[scope].clone(), Default::default());
        Formulas { netlist, names, scope, namespace, visible, bits_read, constants, functions }
    }

    /// The `localparam` lines, and the functions.
    pub fn definitions(&mut self) -> (Vec<Row>, Vec<String>) {
        let constants = std::mem::take(&mut self.constants).into_values().map(|(_, row)| row);
        let function = |(name, text, net): &(String, String, NetId)| {
            comment(&self.netlist.nets[*net].doc, "  ") + &text.replace('@', name)
        };
        (constants.collect(), self.functions.iter().map(function).collect())
    }

    fn constant(
        &mut self,
        key: (String, usize),
        name: &str,
        value: (String, usize),
        doc: &str,
    ) -> String {
        let define = || {
            let name = self.namespace.claim(&name.to_uppercase());
            let code = format!("localparam {} = {};", declared(&name, value.1), value.0);
            (name, Row { code, doc: doc.into(), heading: None })
        };
        self.constants.entry(key).or_insert_with(define).0.clone()
    }

    /// A name for `value` if it is a parameter of this block, or one of `states`.
    fn number(
        &mut self,
        value: &BigUint,
        width: usize,
        origin: Origin,
        states: &[String],
    ) -> String {
        let nets = &self.netlist.nets;
        if let Some((index, state)) = value.to_usize().and_then(|at| Some((at, states.get(at)?))) {
            let key = (states.concat(), index);
            return self.constant(
                key,
                &snake_case(state),
                (format!("{width}'d{value}"), width),
                "",
            );
        }
        match origin.0.filter(|&net| nets[net].scope == self.scope && width > 1) {
            Some(net) => {
                let (names, key) = (self.names, (String::new(), net));
                let text = setting(value, width, std::slice::from_ref(value));
                self.constant(key, &names.nets[net], (text, width), &nets[net].doc)
            }
            None => literal(value, width),
        }
    }

    /// Bits of a net, by name.
    pub fn slice(&self, id: NetId, low: usize, width: usize) -> Result<String> {
        let net = &self.netlist.nets[id];
        let Some(name) = self.visible.get(&id) else {
            let block = &self.netlist.scopes[self.scope].path;
            return fail(format!(
                "{} is used by {}, which is more than one block away; pass it through ports, or export the design flat",
                net.path,
                if block.is_empty() { "the top" } else { block }
            ));
        };
        Ok(match width {
            _ if width == net.width => name.clone(),
            1 => format!("{name}[{low}]"),
            _ => format!("{name}[{}:{low}]", low + width - 1),
        })
    }

    pub fn read(&mut self, net: NetId, low: usize, width: usize) -> Result<String> {
        self.bits_read.extend((low..low + width).map(|bit| (net, bit)));
        self.slice(net, low, width)
    }

    /// The call of a function that has a `case` for each entry of the constant `net`.
    fn table(&mut self, net: NetId, place: &Expression, width: usize) -> Result<Option<String>> {
        let varying = place.parts().iter().filter(|part| part.value().is_none());
        let (Some(table), [index]) = (self.netlist.constant(net), &Vec::from_iter(varying)[..])
        else {
            return Ok(None);
        };
        if index.width > TABLE_INDEX_BITS {
            return Ok(None);
        }
        let entry = |at: usize| {
            let fixed = |part: &Expression| match part.value() {
                Some(_) => part.clone(),
                None => Expression::constant(at, index.width),
            };
            let low = Expression::concat(place.parts().iter().map(fixed)).small_value();
            table.bits(low.unwrap_or(usize::MAX), width).value().cloned().unwrap_or_default()
        };
        let entries: Vec<BigUint> = (0..1 << index.width).map(entry).collect();
        let count = |value: &&BigUint| entries.iter().filter(|entry| entry == value).count();
        let commonest = entries.iter().max_by_key(count).cloned().unwrap_or_default();
        let argument = self.namespace.clone().claim("entry_number");
        let mut text = format!(
            "  function {}(input {});\n    case ({argument})\n",
            declared("@", width),
            declared(&argument, index.width)
        );
        for (at, value) in entries.iter().enumerate().filter(|(_, value)| **value != commonest) {
            text +=
                &format!("      {}'d{at}: @ = {};\n", index.width, setting(value, width, &entries));
        }
        let commonest = setting(&commonest, width, &entries);
        text += &format!("      default: @ = {commonest};\n    endcase\n  endfunction\n");

        let known = self.functions.iter().find(|one| (&one.1, one.2) == (&text, net));
        let name = known.map(|one| one.0.clone()).unwrap_or_else(|| {
            let is_free = self.netlist.nets[net].scope == self.scope
                && self.functions.iter().all(|one| one.2 != net);
            let own = &self.names.nets[net];
            let name = if is_free { own.clone() } else { self.namespace.claim(own) };
            self.functions.push((name.clone(), text, net));
            name
        });
        Ok(Some(format!("{name}({})", self.value(index, &[])?)))
    }

    fn select(&mut self, net: NetId, place: &Expression, width: usize) -> Result<String> {
        if let Some(call) = self.table(net, place, width)? {
            return Ok(call);
        }
        let whole = self.netlist.nets[net].width;
        let name = match self.netlist.constant(net).as_ref().and_then(Expression::value) {
            Some(value) => {
                let (names, key) = (self.names, (String::new(), net));
                self.constant(key, &names.nets[net], (literal(value, whole), whole), "")
            }
            None => self.read(net, 0, whole)?,
        };
        let index_bits = whole.next_power_of_two().trailing_zeros() as usize;
        let low = self.value(&place.bits(0, index_bits.max(place.width)), &[])?;
        Ok(if width == 1 { format!("{name}[{low}]") } else { format!("{name}[{low} +: {width}]") })
    }

    /// The names of the values of an expression that is a whole signal of an enum.
    pub fn states_of(&self, expression: &Expression) -> &'a [String] {
        match expression.node {
            Node::Net(net, 0) if self.netlist.nets[net].width == expression.width => {
                &self.netlist.nets[net].states
            }
            _ => &[],
        }
    }

    /// The text of an expression, whose constants are among `states` if it has any.
    pub fn value(&mut self, expression: &Expression, states: &[String]) -> Result<String> {
        Ok(self.bound(expression, states)?.0)
    }

    /// In parentheses, unless `is_clear` accepts how it binds.
    fn operand(
        &mut self,
        operand: &Expression,
        states: &[String],
        is_clear: impl Fn(Binding) -> bool,
    ) -> Result<String> {
        let (text, binding) = self.bound(operand, states)?;
        Ok(if is_clear(binding) { text } else { format!("({text})") })
    }

    fn comparison(
        &mut self,
        symbol: &str,
        a: &Expression,
        b: &Expression,
    ) -> Result<(String, Binding)> {
        let is_clear = |binding| binding == Binding::Whole;
        let left = self.operand(a, self.states_of(b), is_clear)?;
        let is_field =
            matches!(a.node, Node::Net(net, _) if self.netlist.nets[net].width > a.width);
        let right = match &b.node {
            // As the datasheets give the bits of an instruction.
            Node::Constant(value, Origin(None))
                if is_field && ["==", "!="].contains(&symbol) && b.width <= 8 =>
            {
                format!("{0}'b{value:01$b}", b.width, b.width)
            }
            _ => self.operand(b, self.states_of(a), is_clear)?,
        };
        Ok((format!("{left} {symbol} {right}"), Binding::Comparison))
    }

    fn bound(&mut self, expression: &Expression, states: &[String]) -> Result<(String, Binding)> {
        let width = expression.width;
        let zero = |like: &Expression| Expression::constant(0u8, like.width);
        let text = match &expression.node {
            Node::Constant(value, origin) => self.number(value, width, *origin, states),
            Node::Net(net, low) => self.read(*net, *low, width)?,
            Node::Select(net, place) => self.select(*net, place, width)?,
            Node::Concat(parts) => {
                let parts = parts.iter().rev().map(|part| self.value(part, &[]));
                format!("{{{}}}", parts.collect::<Result<Vec<_>>>()?.join(", "))
            }
            Node::Not(operand) => match (&operand.node, operand.operands()) {
                (Node::Binary(Operator::Equal, _), [a, b]) => return self.comparison("!=", a, b),
                (Node::Binary(Operator::Less, _), [a, b]) => return self.comparison(">=", a, b),
                (Node::Reduce(Operator::Or, _), [a]) => return self.comparison("==", a, &zero(a)),
                _ => {
                    let text = self.operand(operand, &[], |binding| binding == Binding::Whole)?;
                    format!("{}{text}", if width == 1 { '!' } else { '~' })
                }
            },
            Node::Reduce(Operator::Or, a) => return self.comparison("!=", a, &zero(a)),
            Node::Reduce(operator, operand) => {
                // `&~x` and `^~x` would be read as other operators.
                let is_name = !matches!(operand.node, Node::Not(_));
                let text =
                    self.operand(operand, &[], |binding| binding == Binding::Whole && is_name)?;
                return Ok((format!("{}{text}", operator.symbol()), Binding::Reduction));
            }
            Node::Binary(operator @ (Operator::Equal | Operator::Less), pair) => {
                return self.comparison(operator.symbol(), &pair[0], &pair[1]);
            }
            Node::Binary(operator, pair) => {
                let (symbol, own) = match operator {
                    Operator::And if width == 1 => ("&&", Binding::Both),
                    Operator::Or if width == 1 => ("||", Binding::Either),
                    _ => (operator.symbol(), Binding::Arithmetic(*operator as u8)),
                };
                let chains = matches!(operator, Operator::And | Operator::Or);
                let is_clear = |binding| match binding {
                    Binding::Comparison => own < Binding::Comparison,
                    _ => binding == Binding::Whole || (binding == own && chains),
                };
                let [a, b] = pair.each_ref().map(|operand| self.operand(operand, &[], is_clear));
                return Ok((format!("{} {symbol} {}", a?, b?), own));
            }
            Node::Choice(parts) => {
                let is_clear = |binding| binding > Binding::Both && binding != Binding::Reduction;
                let condition = self.operand(&parts[0], &[], is_clear)?;
                let then = self.operand(&parts[1], states, is_clear)?;
                let is_chain = |binding| binding == Binding::Choice || is_clear(binding);
                let otherwise = self.operand(&parts[2], states, is_chain)?;
                return Ok((format!("{condition} ? {then} : {otherwise}"), Binding::Choice));
            }
            Node::Part(..) => return fail("a value is cut that has no wire"),
        };
        Ok((text, Binding::Whole))
    }
}
