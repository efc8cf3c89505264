//! Removes what a design's parameters make constant or unused, so that every line of the Verilog
//! can run and be covered.

use super::expression::{Expression, NetId, Node};
use super::nets::{Instance, Netlist, Role, Statement};

/// What becomes of a wire that merely copies another.
#[derive(Clone, Copy, PartialEq)]
pub enum Copies {
    Removed,
    /// Each block keeps its ports.
    Kept,
}

pub fn fold_constants(netlist: &mut Netlist, copies: Copies) {
    while propagate(netlist, copies) {}
}

/// Drops the logic that [`mark_used`] has not reached.
pub fn prune(netlist: &mut Netlist) {
    let Netlist { nets, sections, instances, .. } = netlist;
    instances.retain(|instance| instance.ports.iter().any(|&(_, net)| nets[net].used));
    for section in sections {
        section.wires.retain(|&net| nets[net].used);
        section.clocked = rewrite(&section.clocked, &|net| nets[net].used, &|_| None);
    }
}

/// Replaces constants, and perhaps copies, with what they stand for. Says whether anything changed.
fn propagate(netlist: &mut Netlist, copies: Copies) -> bool {
    let stands_in = |value: &&Expression| match value.node {
        Node::Constant(..) => true,
        Node::Net(..) => copies == Copies::Removed,
        _ => false,
    };
    let known: Vec<_> = (netlist.nets.iter().enumerate())
        .map(|(id, net)| netlist.constant(id).or(net.value.as_ref().filter(stands_in).cloned()))
        .collect();
    let known = |net: NetId| known[net].clone();
    let mut changed = false;
    for value in netlist.nets.iter_mut().filter_map(|net| net.value.as_mut()) {
        let folded = value.substitute(&known);
        changed |= folded != *value;
        *value = folded;
    }

    let mut varies = vec![false; netlist.nets.len()];
    for section in &mut netlist.sections {
        let nets = &netlist.nets;
        let folded =
            rewrite(&section.clocked, &|net| matches!(nets[net].role, Role::Register(_)), &known);
        changed |= folded != section.clocked;
        section.clocked = folded;
        Statement::loads(&section.clocked, &mut Vec::new(), &mut |net, value, _| {
            // A register that only ever feeds itself what it powers up with is a constant too.
            let Role::Register(initial) = &nets[net].role else { return };
            let own =
                |read| (read == net).then(|| Expression::constant(initial.clone(), value.width));
            varies[net] |= value.substitute(&own).value() != Some(initial);
        });
    }
    for (net, varies) in netlist.nets.iter_mut().zip(varies) {
        if let (Role::Register(initial), false) = (&net.role, varies) {
            net.role = Role::Constant(initial.clone());
            changed = true;
        }
    }
    changed
}

/// Folds a process, keeping the loads of the registers that `keep` accepts.
fn rewrite(
    statements: &[Statement],
    keep: &dyn Fn(NetId) -> bool,
    known: &dyn Fn(NetId) -> Option<Expression>,
) -> Vec<Statement> {
    let mut kept = fold(statements, keep, known);
    // `dff_setup!` starts by giving each register its own value, which Verilog does unasked.
    let mut loaded = Vec::new();
    kept.retain(|statement| {
        let holds = matches!(statement, Statement::Load(net, low, value)
            if value.node == Node::Net(*net, *low) && !loaded.contains(net));
        Statement::loads(std::slice::from_ref(statement), &mut Vec::new(), &mut |net, _, _| {
            loaded.push(net)
        });
        !holds
    });
    kept
}

fn fold(
    statements: &[Statement],
    keep: &dyn Fn(NetId) -> bool,
    known: &dyn Fn(NetId) -> Option<Expression>,
) -> Vec<Statement> {
    let mut kept = Vec::new();
    for statement in statements {
        match statement {
            Statement::Load(net, low, value) if keep(*net) => {
                // This load overrides every earlier one.
                kept.retain(|earlier| {
                    !matches!(earlier, Statement::Load(other, from, before)
                        if (other, from, before.width) == (net, low, value.width))
                });
                kept.push(Statement::Load(*net, *low, value.substitute(known)));
            }
            Statement::Load(..) => {}
            Statement::If(condition, then, otherwise) => {
                let (then, otherwise) = (fold(then, keep, known), fold(otherwise, keep, known));
                let condition = condition.substitute(known);
                match condition.small_value() {
                    Some(0) => kept.extend(otherwise),
                    Some(_) => kept.extend(then),
                    None if then == otherwise => kept.extend(then),
                    None if then.is_empty() => {
                        kept.push(Statement::If(condition.not(), otherwise, then))
                    }
                    None => kept.push(Statement::If(condition, then, otherwise)),
                }
            }
        }
    }
    kept
}

/// Marks what the ports and the marked nets need. Each of `pairs` is a net, and one more that it is to keep.
pub fn mark_used(netlist: &mut Netlist, pairs: &[(NetId, NetId)]) {
    let mut needs = vec![Vec::new(); netlist.nets.len()];
    pairs.iter().for_each(|&(net, kept)| needs[net].push(kept));
    for (net, needs) in netlist.nets.iter().zip(&mut needs) {
        net.value.iter().for_each(|value| value.reads(needs));
    }
    for section in &netlist.sections {
        Statement::loads(&section.clocked, &mut Vec::new(), &mut |net, value, conditions| {
            conditions.iter().chain([&value]).for_each(|read| read.reads(&mut needs[net]));
        });
    }
    for instance in &netlist.instances {
        let ports = || instance.ports.iter().map(|&(_, net)| net);
        for port in ports() {
            needs[port].extend(ports());
            // A pad keeps the buffer that is linked to it.
            let pad = netlist.source(port);
            if netlist.nets[pad].role == Role::InOut {
                needs[pad].push(port);
            }
        }
    }
    let is_port =
        |&net: &NetId| matches!(netlist.nets[net].role, Role::Input | Role::Output | Role::InOut);
    let mut pending: Vec<NetId> = (0..netlist.nets.len()).filter(is_port).collect();
    let marks = netlist.nets.iter_mut().map(|net| std::mem::take(&mut net.used));
    pending.extend(marks.enumerate().filter(|&(_, used)| used).map(|(net, _)| net));
    // A block with no output is there for some other effect.
    for Instance { ports, .. } in &netlist.instances {
        if ports.iter().all(|&(_, net)| netlist.nets[net].role != Role::InstanceOutput) {
            pending.extend(ports.iter().map(|&(_, net)| net));
        }
    }
    while let Some(net) = pending.pop() {
        if !std::mem::replace(&mut netlist.nets[net].used, true) {
            pending.append(&mut needs[net]);
        }
    }
}
