//! Removes what a design's parameters make constant or unused, so that every line of the Verilog
//! can run and be covered.

use super::expression::{Expression, NetId, Node};
use super::netlist::{Instance, Netlist, Role, Statement};

pub fn simplify(netlist: &mut Netlist) {
    while propagate(netlist) {}
    mark_used(netlist);
    let Netlist { nets, sections, instances, .. } = netlist;
    instances.retain(|instance| instance.ports.iter().any(|&(_, net)| nets[net].used));
    for section in sections {
        section.wires.retain(|&net| nets[net].used);
        section.clocked = rewrite(&section.clocked, &|net| nets[net].used, &|_| None);
    }
}

/// Replaces constants and mere aliases with what they stand for. Says whether anything changed.
fn propagate(netlist: &mut Netlist) -> bool {
    let is_alias = |value: &&Expression| matches!(value.node, Node::Constant(_) | Node::Net(..));
    let known: Vec<_> = (netlist.nets.iter().enumerate())
        .map(|(id, net)| netlist.constant(id).or(net.value.as_ref().filter(is_alias).cloned()))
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
            varies[net] |= value.value().map(|value| Role::Register(value.clone())).as_ref()
                != Some(&nets[net].role);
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
    keep: &impl Fn(NetId) -> bool,
    known: &impl Fn(NetId) -> Option<Expression>,
) -> Vec<Statement> {
    let mut kept = fold(statements, keep, known);
    // `dff_setup!` starts by giving each register its own value, which Verilog does unasked.
    let mut loaded = Vec::new();
    kept.retain(|statement| {
        let holds = matches!(statement, Statement::Load(net, value)
            if value.node == Node::Net(*net, 0) && !loaded.contains(net));
        Statement::loads(std::slice::from_ref(statement), &mut Vec::new(), &mut |net, _, _| {
            loaded.push(net)
        });
        !holds
    });
    kept
}

fn fold(
    statements: &[Statement],
    keep: &impl Fn(NetId) -> bool,
    known: &impl Fn(NetId) -> Option<Expression>,
) -> Vec<Statement> {
    let mut kept = Vec::new();
    for statement in statements {
        match statement {
            Statement::Load(net, value) if keep(*net) => {
                // This load overrides every earlier one.
                kept.retain(
                    |earlier| !matches!(earlier, Statement::Load(other, _) if other == net),
                );
                kept.push(Statement::Load(*net, value.substitute(known)));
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

fn mark_used(netlist: &mut Netlist) {
    let mut needs = vec![Vec::new(); netlist.nets.len()];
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
            if let Some(Expression { node: Node::Net(pad, _), .. }) = netlist.nets[port].value
                && netlist.nets[pad].role == Role::InOut
            {
                needs[pad].push(port);
            }
        }
    }
    let is_port =
        |&net: &NetId| matches!(netlist.nets[net].role, Role::Input | Role::Output | Role::InOut);
    let mut pending: Vec<NetId> = (0..netlist.nets.len()).filter(is_port).collect();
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
