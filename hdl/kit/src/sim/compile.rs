//! Turns a netlist's expressions and statements into code.

use super::builder::{Builder, Words};
use super::program::Operation::{self, *};
use super::program::{Instruction, Slot};
use crate::error::{Result, fail};
use crate::netlist::{
    Expression, Instance, Memory, MemoryKind, NetId, Netlist, Node, Operator, Role, Statement,
};
use num_bigint::BigUint;
use std::collections::{BTreeMap, HashMap};

/// Every word of a memory takes room, used or not.
const ADDRESS_BITS_LIMIT: usize = 24;
/// A constant that is indexed by this many bits or fewer is looked up, and not shifted.
const TABLE_INDEX_BITS: usize = 8;

pub struct Compiler<'a> {
    pub builder: Builder,
    netlist: &'a Netlist,
    /// The inputs, the registers and the memories' read ports.
    pub state: BTreeMap<NetId, Words>,
    /// Each memory, by its read port: what it is, where its words are, and its address port.
    memories: HashMap<NetId, (MemoryKind, Words, NetId)>,
    /// The wires that the code has worked out on every path to its end.
    wires: HashMap<NetId, Words>,
    /// The wires that are being worked out.
    open: Vec<NetId>,
}

impl<'a> Compiler<'a> {
    pub fn new(netlist: &'a Netlist) -> Result<Self> {
        let (builder, state, memories, wires, open) = Default::default();
        let mut compiler = Compiler { builder, netlist, state, memories, wires, open };
        let (builder, zero) = (&mut compiler.builder, BigUint::default());
        for (id, net) in netlist.nets.iter().enumerate().filter(|(_, net)| !net.is_clock) {
            let initial = match &net.role {
                Role::Register(initial) => initial,
                Role::Input | Role::InstanceOutput => &zero,
                _ => continue,
            };
            compiler.state.insert(id, builder.state(initial, net.width));
        }
        for instance in &netlist.instances {
            let path = instance.path.replace('$', ".");
            let Some(memory) = Memory::of(netlist, instance) else {
                return fail(format!(
                    "{path} brings Verilog of its own, and only `DFF`, `RAM`, `SyncROM` and `ROM` can be simulated"
                ));
            };
            if memory.address_bits > ADDRESS_BITS_LIMIT {
                return fail(format!("{path} has more than {ADDRESS_BITS_LIMIT} address bits"));
            }
            builder.program.memories.push((path, builder.program.memory.len()));
            let words = builder.memory(1 << memory.address_bits, memory.width, &memory.contents);
            if let [Some(address), Some(data)] =
                memory.kind.read_ports().map(|port| instance.port(port))
            {
                compiler.memories.insert(data, (memory.kind, words, address));
            }
        }
        Ok(compiler)
    }

    /// The code since the last call. What follows may not count on it having run.
    pub fn finish(&mut self) -> Vec<Instruction> {
        self.wires.clear();
        self.builder.known.clear();
        std::mem::take(&mut self.builder.code)
    }

    pub fn net(&mut self, id: NetId) -> Result<Words> {
        let net = &self.netlist.nets[id];
        let path = || net.path.replace('$', ".");
        let table = self.memories.get(&id).filter(|(kind, ..)| *kind == MemoryKind::Table).cloned();
        if let Some(words) = self.wires.get(&id).or(self.state.get(&id).filter(|_| table.is_none()))
        {
            return Ok(words.clone());
        } else if self.open.contains(&id) {
            return fail(format!("{} depends on itself with no register between", path()));
        } else if net.is_clock {
            return fail(format!(
                "the clock {} is read as data, which cannot be simulated",
                path()
            ));
        }
        self.open.push(id);
        let words = match (&net.value, &net.role, table) {
            (_, _, Some((_, memory, address))) => {
                let address = self.net(address)?[0];
                self.builder.read(&memory, address)
            }
            (Some(value), ..) => self.expression(value)?,
            (_, Role::Constant(value), _) => self.builder.constant(value, net.width),
            _ if net.used => return fail(format!("nothing drives {}", path())),
            _ => self.builder.constant(&BigUint::default(), net.width),
        };
        self.open.pop();
        self.wires.insert(id, words.clone());
        Ok(words)
    }

    fn expression(&mut self, expression: &Expression) -> Result<Words> {
        let (width, sources) = (expression.width, expression.operands());
        let operands: Vec<Words> =
            sources.iter().map(|operand| self.expression(operand)).collect::<Result<_>>()?;
        let whole = match expression.node {
            Node::Net(net, _) | Node::Select(net, _) => self.net(net)?,
            _ => Words::new(),
        };
        let builder = &mut self.builder;
        Ok(match &expression.node {
            Node::Constant(value, _) => builder.constant(value, width),
            Node::Net(net, low) => {
                builder.slice(&whole, self.netlist.nets[*net].width, *low, width)
            }
            Node::Part(operand, low) => builder.slice(&operands[0], operand.width, *low, width),
            Node::Select(net, index) => match self.netlist.constant(*net) {
                Some(table) if index.width <= TABLE_INDEX_BITS => {
                    let entry = |low| Some((low, table.bits(low, width).value()?.clone()));
                    let entries: BTreeMap<_, _> = (0..1 << index.width).filter_map(entry).collect();
                    let memory = builder.memory(entries.len(), width, &entries);
                    builder.read(&memory, operands[0][0])
                }
                _ => {
                    let distance = builder.distance(&operands[0], index.width);
                    builder.shift(ShiftRight, &whole, distance, width)
                }
            },
            Node::Concat(parts) => {
                let (mut words, mut low) = (builder.constant(&BigUint::default(), width), 0);
                for (part, operand) in parts.iter().zip(&operands) {
                    builder.insert(&mut words, low, operand, part.width);
                    low += part.width;
                }
                words
            }
            Node::Not(_) => builder.not(&operands[0], width),
            Node::Reduce(Operator::And, operand) => {
                let ones = builder.ones(operand.width);
                vec![builder.equal(&operands[0], &ones)]
            }
            Node::Reduce(Operator::Or, _) => {
                let (zero, any) = (builder.word(0), builder.fold(Or, &operands[0]));
                vec![builder.binary(Less, zero, any)]
            }
            Node::Reduce(..) => {
                let odd = builder.fold(Xor, &operands[0]);
                vec![builder.binary(Parity, odd, odd)]
            }
            Node::Choice(_) => (operands[1].iter().zip(&operands[2]))
                .map(|(&then, &otherwise)| builder.compute(Choose, operands[0][0], then, otherwise))
                .collect(),
            Node::Binary(operator, pair) => {
                let (a, b) = (&operands[0], &operands[1]);
                let mut shift = |way: Operation| {
                    let distance = builder.distance(b, pair[1].width);
                    builder.shift(way, a, distance, width)
                };
                match operator {
                    Operator::ShiftLeft => shift(ShiftLeft),
                    Operator::ShiftRight => shift(ShiftRight),
                    Operator::Add => builder.sum(Add, a, b, width),
                    Operator::Subtract => builder.sum(Subtract, a, b, width),
                    Operator::Multiply => {
                        let mask = builder.ones(width)[0];
                        vec![builder.compute(Multiply, a[0], b[0], mask)]
                    }
                    Operator::And => builder.each(And, a, b),
                    Operator::Or => builder.each(Or, a, b),
                    Operator::Xor => builder.each(Xor, a, b),
                    Operator::Equal => vec![builder.equal(a, b)],
                    Operator::Less => vec![builder.less(a, b)],
                }
            }
        })
    }

    /// Makes `value` the next value of `state`.
    pub fn load(&mut self, state: &[Slot], value: &[Slot]) {
        for (&slot, &word) in state.iter().zip(value) {
            self.builder.push(Copy, slot + 1, [word; 3]);
        }
    }

    fn load_bits(&mut self, register: NetId, low: usize, value: &Expression) -> Result<()> {
        let (state, part) = (self.state[&register].clone(), self.expression(value)?);
        let whole = self.netlist.nets[register].width;
        if value.width == whole {
            self.load(&state, &part);
            return Ok(());
        }
        let builder = &mut self.builder;
        let mut placed = builder.constant(&BigUint::default(), whole);
        builder.insert(&mut placed, low, &part, value.width);
        let bits = (BigUint::from(1u8) << (low + value.width)) - (BigUint::from(1u8) << low);
        let bits = builder.constant(&bits, whole);
        for ((&slot, others), word) in state.iter().zip(builder.not(&bits, whole)).zip(placed) {
            builder.push(And, slot + 1, [slot + 1, others, others]);
            builder.push(Or, slot + 1, [slot + 1, word, word]);
        }
        Ok(())
    }

    /// The code of `body`, behind a jump over it. Returns where the jump is.
    fn branch(
        &mut self,
        jump: Operation,
        condition: Slot,
        body: impl FnOnce(&mut Self) -> Result<()>,
    ) -> Result<usize> {
        let (start, before) =
            (self.builder.code.len(), (self.wires.clone(), self.builder.known.clone()));
        self.builder.push(jump, 0, [condition; 3]);
        body(self)?;
        self.builder.code[start].to = (self.builder.code.len() - start - 1) as Slot;
        (self.wires, self.builder.known) = before;
        Ok(start)
    }

    pub fn statements(&mut self, statements: &[Statement]) -> Result<()> {
        for statement in statements {
            match statement {
                Statement::Load(register, low, value) => self.load_bits(*register, *low, value)?,
                Statement::If(condition, then, otherwise) => {
                    let (condition, then, otherwise) = match &condition.node {
                        Node::Not(opposite) => (&**opposite, otherwise, then),
                        _ => (condition, then, otherwise),
                    };
                    let condition = self.expression(condition)?[0];
                    let start = self.branch(If, condition, |this| this.statements(then))?;
                    if !otherwise.is_empty() {
                        self.branch(Else, condition, |this| this.statements(otherwise))?;
                        self.builder.code[start].to += 1;
                    }
                }
            }
        }
        Ok(())
    }

    /// What a memory does at the clock's edge.
    pub fn memory(&mut self, instance: &Instance) -> Result<()> {
        let found = instance.ports.iter().find_map(|(_, net)| Some((net, self.memories.get(net)?)));
        let Some((data, (MemoryKind::Ram | MemoryKind::Rom, memory, address))) = found else {
            return Ok(());
        };
        let (data, memory, address) = (self.state[data].clone(), memory.clone(), *address);
        let address = self.net(address)?[0];
        let word = self.builder.read(&memory, address);
        self.load(&data, &word);
        let ports = ["write_enable", "write_address", "write_data"].map(|port| instance.port(port));
        let [Some(enable), Some(address), Some(value)] = ports else { return Ok(()) };
        let enable = self.net(enable)?[0];
        self.branch(If, enable, |this| {
            let (address, value) = (this.net(address)?[0], this.net(value)?);
            // This flips when a write changes a word, so that the memory is read once more.
            let flag = this.builder.state(&BigUint::default(), 1);
            let before = this.builder.read(&memory, address);
            let same = this.builder.equal(&before, &value);
            let differs = this.builder.not(&[same], 1);
            let flipped = this.builder.each(Xor, &flag, &differs);
            this.load(&flag, &flipped);
            for (&start, &word) in memory.iter().zip(&value) {
                this.builder.push(Write, 0, [start, address, word]);
            }
            Ok(())
        })?;
        Ok(())
    }
}
