//! Puts a design's code into groups, and finds which of them each register wakes.

use super::compile::Compiler;
use super::program::{
    Group, Groups, Instruction, Latch, OUTPUT_GROUPS, Operation, Pin, Program, Slot, Use,
};
use crate::error::{Result, fail};
use crate::netlist::{Names, Netlist, Role};
use num_bigint::BigUint;
use std::collections::{BTreeMap, BTreeSet};

/// Each half of [`Groups`] has room for this many, with its top bit to spare.
const GROUP_LIMIT: usize = 63;

/// The registers and outputs that `code` loads.
fn written(program: &Program, code: &[Instruction]) -> BTreeSet<Slot> {
    let stores = |one: &&Instruction| {
        !matches!(one.operation, Operation::If | Operation::Else | Operation::Write)
            && program.slots[one.to as usize].0 == Use::Next
    };
    code.iter().filter(stores).map(|one| one.to - 1).collect()
}

/// The registers and inputs that `code` reads.
fn read(program: &Program, code: &[Instruction]) -> BTreeSet<Slot> {
    let is_state = |slot: &Slot| program.slots[*slot as usize].0 == Use::State;
    code.iter().flat_map(|one| one.from).filter(is_state).collect()
}

/// Joins neighbours until there are few enough.
fn limited(pieces: Vec<Vec<Instruction>>) -> Vec<Vec<Instruction>> {
    pieces.chunks(pieces.len().div_ceil(GROUP_LIMIT).max(1)).map(<[_]>::concat).collect()
}

/// Blocks that the same signals wake, such as the fields of a register file, become one.
fn joined(program: &Program, blocks: Vec<Vec<Instruction>>) -> Vec<Vec<Instruction>> {
    let mut groups: Vec<(BTreeSet<Slot>, Vec<Instruction>)> = Vec::new();
    for code in blocks.into_iter().filter(|code| !code.is_empty()) {
        let causes = &read(program, &code) - &written(program, &code);
        match groups.iter_mut().find(|(same, _)| *same == causes && !causes.is_empty()) {
            Some((_, group)) => group.extend(code),
            None => groups.push((causes, code)),
        }
    }
    limited(groups.into_iter().map(|(_, code)| code).collect())
}

/// The exporter leaves out an unused register and keeps a memory's clocks as they are. Here all
/// run, on the one clock.
fn check_clocks(netlist: &Netlist) -> Result<()> {
    let Some(clock) = netlist.clock()? else { return Ok(()) };
    let is_register = |net: usize| matches!(netlist.nets[net].role, Role::Register(_));
    let registers = netlist.clock_pins.iter().filter(|(net, _)| is_register(*net));
    let memories = netlist.instances.iter().flat_map(|instance| &instance.ports);
    let mut pins = registers.map(|&(_, pin)| pin).chain(memories.map(|&(_, port)| port));
    match pins.find(|&pin| netlist.nets[pin].is_clock && netlist.source(pin) != clock) {
        Some(pin) => fail(format!(
            "{} is not {} itself, and only one clock can be simulated",
            netlist.nets[pin].path.replace('$', "."),
            netlist.nets[clock].path
        )),
        None => Ok(()),
    }
}

/// Compiles the design. The program is in the result's builder, which can take more code.
pub fn schedule<'a>(netlist: &'a Netlist, names: &Names) -> Result<Compiler<'a>> {
    let mut compiler = Compiler::new(netlist)?;
    check_clocks(netlist)?;
    let pins = |role: Role| {
        netlist.nets.iter().enumerate().filter(move |(_, net)| net.role == role && !net.is_clock)
    };
    let outputs: Vec<_> = pins(Role::Output)
        .map(|(id, net)| (id, compiler.builder.state(&BigUint::default(), net.width)))
        .collect();
    let (mut blocks, mut output_code) = (Vec::new(), Vec::new());
    for section in &netlist.sections {
        compiler.statements(&section.clocked)?;
        blocks.push(compiler.finish());
    }
    for instance in &netlist.instances {
        compiler.memory(instance)?;
        blocks.push(compiler.finish());
    }
    for (id, state) in &outputs {
        let value = compiler.net(*id)?;
        compiler.load(state, &value);
        output_code.push(compiler.finish());
    }

    let program = &mut compiler.builder.program;
    let (clocked, output_code) = (joined(program, blocks), limited(output_code));
    let mut wakes = BTreeMap::<Slot, Groups>::new();
    for (bit, code) in (0..).zip(&clocked).chain((OUTPUT_GROUPS..).zip(&output_code)) {
        let own = if bit < OUTPUT_GROUPS { BTreeSet::new() } else { written(program, code) };
        for slot in &read(program, code) | &own {
            *wakes.entry(slot).or_default() |= 1 << bit;
        }
    }
    let latch = |&slot: &Slot| Latch { slot, wakes: wakes.get(&slot).copied().unwrap_or(0) };
    let group = |code: Vec<Instruction>| Group {
        latches: written(program, &code).iter().map(latch).collect(),
        code,
    };
    let groups = [clocked, output_code].map(|codes| codes.into_iter().map(group).collect());
    [program.clocked, program.output_groups] = groups;
    let pin = |id: usize, state: &[Slot]| Pin {
        name: names.nets[id].clone(),
        width: netlist.nets[id].width,
        words: state.iter().map(latch).collect(),
    };
    program.inputs = pins(Role::Input).map(|(id, _)| pin(id, &compiler.state[&id])).collect();
    program.outputs = outputs.iter().map(|(id, state)| pin(*id, state)).collect();
    Ok(compiler)
}
