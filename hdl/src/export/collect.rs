//! Walks a rust-hdl design, and gives every signal a net.

use super::netlist::{Instance, Net, NetId, Netlist, Role};
use num_bigint::BigUint;
use rust_hdl::prelude::*;
use std::collections::HashMap;

#[derive(Default)]
pub struct Collected {
    pub netlist: Netlist,
    /// By path. A `DFF`'s `d` and `q` both name its register.
    pub names: HashMap<String, NetId>,
    /// The values of `LogicState` variants, as `Type$Variant`.
    pub variants: HashMap<String, usize>,
    /// The `#[hdl_gen]` blocks, parents first.
    pub blocks: Vec<(String, ast::VerilogBlock)>,
    path: Vec<String>,
    scopes: Vec<Scope>,
}

#[derive(Clone, Copy, PartialEq)]
enum Scope {
    Logic,
    Register,
    Instance,
}

pub fn collect(design: &impl Block) -> Collected {
    let mut collected = Collected::default();
    design.accept("", &mut collected);
    collected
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
    fn here(&self) -> String {
        self.path.iter().fold(String::new(), |path, name| join(&path, name))
    }
}

impl Probe for Collected {
    fn visit_start_scope(&mut self, name: &str, block: &dyn Block) {
        self.path.push(name.into());
        let path = self.here();
        self.scopes.push(match block.hdl() {
            _ if block.timing().iter().any(|timing| timing.name == "dff") => Scope::Register,
            Verilog::Combinatorial(statements) => {
                self.blocks.push((path, statements));
                Scope::Logic
            }
            Verilog::Custom(body) => {
                self.netlist.instances.push(Instance { path, body, ports: Vec::new() });
                Scope::Instance
            }
            // Its outputs stay undriven, which is reported if anything reads them.
            _ => Scope::Logic,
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
            self.variants.extend(labels.iter().map(|label| label.replace("::", "$")).zip(0..));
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
