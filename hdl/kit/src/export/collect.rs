//! Walks a rust-hdl design, and gives every signal a net.

use super::error::{Result, fail};
use super::expression::NetId;
use super::netlist::{Instance, Net, Netlist, Role};
use num_bigint::BigUint;
use rust_hdl::prelude::*;
use std::collections::{HashMap, HashSet};

#[derive(Default)]
pub struct Collected {
    pub netlist: Netlist,
    /// By path. A `DFF`'s `d` and `q` both name its register.
    pub names: HashMap<String, NetId>,
    /// The `In` signals. Rust reads those as they settle, and the others as they stand.
    pub block_inputs: HashSet<NetId>,
    /// By `Type$Variant`: each signal of a `LogicState` of that name, and the variant's value there.
    variants: HashMap<String, Vec<(String, usize)>>,
    /// The `#[hdl_gen]` blocks, parents first.
    pub blocks: Vec<(String, ast::VerilogBlock)>,
    path: Vec<String>,
    scopes: Vec<Scope>,
    foreign_block: Option<String>,
}

#[derive(Clone, Copy, PartialEq)]
enum Scope {
    Logic,
    Register,
    Instance,
}

pub fn collect(design: &impl Block) -> Result<Collected> {
    let mut collected = Collected::default();
    design.accept("", &mut collected);
    match &collected.foreign_block {
        Some(path) => fail(format!(
            "{path} is a black box or a wrapper; export the design with rust-hdl's `generate_verilog`"
        )),
        None => Ok(collected),
    }
}

/// Whether a block's own Verilog is that of rust-hdl's `DFF`, whatever its initial value.
fn is_dff(body: &str) -> bool {
    let words: Vec<&str> = body.split_whitespace().collect();
    matches!(&words[..], ["initial", "begin", "q", "=", _, rest @ ..]
        if rest.join(" ") == "end always @(posedge clock) begin q <= d; end")
}

pub fn join(path: &str, name: &str) -> String {
    if path.is_empty() { name.into() } else { format!("{path}${name}") }
}

pub fn literal_value(literal: &VerilogLiteral) -> BigUint {
    let text = format!("{literal:x}");
    let digits = text.rsplit('h').next().unwrap_or_default();
    BigUint::parse_bytes(digits.as_bytes(), 16).unwrap_or_default()
}

impl Collected {
    /// The value of `Type$Variant` in the block at `path`. Two enums may share a name, so the
    /// signals nearest to the block decide.
    pub fn variant(&self, path: &str, name: &str) -> Result<Option<usize>> {
        let Some(signals) = self.variants.get(name) else { return Ok(None) };
        let distance = |signal: &str| {
            let inside = signal.strip_prefix(&join(path, ""));
            inside.map_or(usize::MAX, |inside| inside.matches('$').count().max(1))
        };
        let least = signals.iter().map(|(signal, _)| distance(signal)).min();
        let nearest = signals.iter().filter(|(signal, _)| Some(distance(signal)) == least);
        match Vec::from_iter(HashSet::<usize>::from_iter(nearest.map(|&(_, value)| value)))[..] {
            [value] => Ok(Some(value)),
            _ => fail(format!("{path}: {name} belongs to two enums of one name; rename either")),
        }
    }

    fn here(&self) -> String {
        self.path.iter().fold(String::new(), |path, name| join(&path, name))
    }
}

impl Probe for Collected {
    fn visit_start_scope(&mut self, name: &str, block: &dyn Block) {
        self.path.push(name.into());
        let path = self.here();
        self.scopes.push(match block.hdl() {
            Verilog::Custom(body) if is_dff(&body) => Scope::Register,
            Verilog::Combinatorial(statements) => {
                self.blocks.push((path, statements));
                Scope::Logic
            }
            Verilog::Custom(body) => {
                self.netlist.instances.push(Instance { path, body, ports: Vec::new() });
                Scope::Instance
            }
            Verilog::Blackbox(_) | Verilog::Wrapper(_) => {
                self.foreign_block.get_or_insert(path);
                Scope::Logic
            }
            // Its outputs stay undriven, which is reported if anything reads them.
            Verilog::Empty => Scope::Logic,
        });
    }

    fn visit_start_namespace(&mut self, name: &str, _: &dyn Block) {
        self.path.push(name.into());
    }

    fn visit_atom(&mut self, name: &str, atom: &dyn Atom) {
        let (scope, is_top) = (self.scopes[self.scopes.len() - 1], self.scopes.len() == 1);
        let (mut path, id) = (join(&self.here(), name), self.netlist.nets.len());
        if scope == Scope::Register && name == "q" {
            self.names.insert(path, id - 1);
            return;
        }
        self.names.insert(path.clone(), id);
        if let TypeKind::Enum(labels) = atom.descriptor().kind {
            for (value, label) in labels.iter().enumerate() {
                self.variants
                    .entry(label.replace("::", "$"))
                    .or_default()
                    .push((path.clone(), value));
            }
        }
        if atom.kind() == AtomKind::InputParameter {
            self.block_inputs.insert(id);
        }
        if scope == Scope::Register && name == "clock" {
            self.netlist.clock_pins.push((id - 1, id));
        }
        let role = match atom.kind() {
            _ if scope == Scope::Register && name == "d" => {
                path = self.here();
                Role::Register(literal_value(&atom.verilog()))
            }
            AtomKind::Constant => Role::Constant(literal_value(&atom.verilog())),
            AtomKind::InOutParameter if is_top => Role::InOut,
            AtomKind::InputParameter if is_top => Role::Input,
            AtomKind::OutputParameter if is_top => Role::Output,
            AtomKind::OutputParameter if scope == Scope::Instance => Role::InstanceOutput,
            _ => Role::Wire,
        };
        if let Some(instance) =
            self.netlist.instances.last_mut().filter(|_| scope == Scope::Instance)
        {
            instance.ports.push((name.into(), id));
        }
        let is_clock = atom.descriptor().name == Clock::descriptor().name;
        self.netlist.nets.push(Net {
            path,
            width: atom.bits(),
            role,
            is_clock,
            is_signed: matches!(atom.descriptor().kind, TypeKind::Signed(_)),
            value: None,
            used: false,
        });
    }

    fn visit_end_namespace(&mut self, _: &str, _: &dyn Block) {
        self.path.pop();
    }

    fn visit_end_scope(&mut self, _: &str, _: &dyn Block) {
        self.path.pop();
        self.scopes.pop();
    }
}
