//! Makes one vector of a list of one-bit registers. A block that is no more than such a vector
//! becomes a register of its parent.

use super::expression::{Expression, NetId, Node};
use super::nets::{Net, Netlist, Port, Role, ScopeId, Statement};
use num_bigint::BigUint;
use std::ops::Range;

pub fn gather(netlist: &mut Netlist) {
    // What takes the place of each net that goes.
    let mut known: Vec<Option<Expression>> = vec![None; netlist.nets.len()];
    let vectors: Vec<NetId> =
        lists(netlist).iter().map(|bits| add_vector(netlist, bits, &mut known)).collect();
    replace(netlist, &known);
    let mut known = vec![None; netlist.nets.len()];
    for &vector in &vectors {
        dissolve(netlist, vector, &mut known);
    }
    // Twice, since one such block's input may be another's output.
    replace(netlist, &known);
    replace(netlist, &known);
    for section in &mut netlist.sections {
        if vectors.iter().any(|&vector| netlist.nets[vector].scope == section.scope) {
            section.clocked = merged(std::mem::take(&mut section.clocked));
        }
    }
}

fn replace(netlist: &mut Netlist, known: &[Option<Expression>]) {
    let known = |net: NetId| known.get(net).cloned().flatten();
    netlist.rewrite(&|expression| expression.substitute(&known));
}

/// The registers of each `Vec<DFF<bool>>` in which none is a constant, and all share a clock.
fn lists(netlist: &Netlist) -> Vec<Vec<NetId>> {
    let list_of = |&(register, pin): &(NetId, NetId)| {
        let (list, index) = netlist.nets[register].path.rsplit_once('$')?;
        index.parse::<usize>().ok().map(|_| (list, netlist.source(pin)))
    };
    let is_bit = |&net: &NetId| {
        let net = &netlist.nets[net];
        net.width == 1 && net.states.is_empty() && matches!(net.role, Role::Register(_))
    };
    let lists =
        netlist.clock_pins.chunk_by(|a, b| list_of(a).map(|a| a.0) == list_of(b).map(|b| b.0));
    lists
        .filter(|list| {
            list.iter().all(|one| list_of(one).is_some() && list_of(one) == list_of(&list[0]))
        })
        .map(|list| Vec::from_iter(list.iter().map(|&(register, _)| register)))
        .filter(|list| list.iter().all(is_bit))
        .collect()
}

fn add_vector(netlist: &mut Netlist, bits: &[NetId], known: &mut [Option<Expression>]) -> NetId {
    let (vector, mut initial) = (netlist.nets.len(), BigUint::default());
    let first = netlist.nets[bits[0]].clone();
    for (index, &bit) in bits.iter().enumerate() {
        let net = &mut netlist.nets[bit];
        initial.set_bit(index as u64, net.role != Role::Register(BigUint::default()));
        known[bit] = Some(Expression { width: 1, node: Node::Net(vector, index) });
        (net.role, net.value) = (Role::Wire, known[bit].clone());
    }
    let [path, name] = [&first.path, &first.name].map(|text| text.trim_end_matches("$0").into());
    netlist.nets.push(Net {
        path,
        name,
        width: bits.len(),
        role: Role::Register(initial),
        ..first
    });
    netlist.sections.iter_mut().for_each(|section| retarget(&mut section.clocked, bits, vector));
    for (register, _) in netlist.clock_pins.iter_mut().filter(|(register, _)| *register == bits[0])
    {
        *register = vector;
    }
    vector
}

fn retarget(statements: &mut [Statement], bits: &[NetId], vector: NetId) {
    for statement in statements {
        match statement {
            Statement::Load(net, low, _) => {
                if let Some(index) = bits.iter().position(|bit| bit == net) {
                    (*net, *low) = (vector, index);
                }
            }
            Statement::If(_, then, otherwise) => {
                retarget(then, bits, vector);
                retarget(otherwise, bits, vector);
            }
        }
    }
}

/// Moves the vector into the parent of its block, if that has nothing else but one output to show it.
fn dissolve(netlist: &mut Netlist, vector: NetId, known: &mut [Option<Expression>]) -> Option<()> {
    let scope: ScopeId = netlist.nets[vector].scope;
    let parent = netlist.scopes[scope].parent?;
    let own = || netlist.nets.iter().enumerate().filter(|(_, net)| net.scope == scope);
    let whole = Expression::net(vector, netlist.nets[vector].width);
    let is_other = |(id, net): (NetId, &Net)| match (net.port, &net.value) {
        (Some(Port::In), value) => value.is_none(),
        (Some(Port::Out), value) => *value != Some(whole.bits(0, net.width)),
        (_, Some(value)) => {
            !net.is_clock && !matches!(value.node, Node::Net(net, _) if net == vector)
        }
        _ => id != vector && !matches!(net.role, Role::Constant(_)),
    };
    if own().any(is_other) || netlist.scopes.iter().any(|child| child.parent == Some(scope)) {
        return None;
    }
    own().filter(|(_, net)| net.port.is_some()).for_each(|(id, net)| known[id] = net.value.clone());
    let position = |scope| netlist.sections.iter().position(|section| section.scope == scope);
    let (from, to) = (position(scope)?, position(parent)?);
    let clocked = std::mem::take(&mut netlist.sections[from].clocked);
    netlist.sections[to].clocked.extend(clocked);
    let pin = netlist.clock_pins.iter().find(|(register, _)| *register == vector)?.1;
    netlist.nets[pin].scope = parent;
    let (block, net) = (&netlist.scopes[scope], &mut netlist.nets[vector]);
    (net.path, net.name, net.doc) = (block.path.clone(), block.name.clone(), block.note.clone());
    net.scope = parent;
    Some(())
}

/// The bits that a statement may load.
fn targets(statement: &Statement) -> Vec<(NetId, Range<usize>)> {
    match statement {
        Statement::Load(net, low, value) => vec![(*net, *low..low + value.width)],
        Statement::If(_, then, otherwise) => {
            then.iter().chain(otherwise).flat_map(targets).collect()
        }
    }
}

/// Joins the statements that have the same condition, and the loads of neighbouring bits.
fn merged(statements: Vec<Statement>) -> Vec<Statement> {
    let mut kept: Vec<Statement> = Vec::new();
    for statement in statements {
        let own = targets(&statement);
        let clashes = |(net, bits): &(NetId, Range<usize>)| {
            own.iter()
                .any(|(ours, span)| ours == net && span.start < bits.end && bits.start < span.end)
        };
        // It may move up past whatever loads other bits.
        let barrier = kept.iter().rposition(|earlier| targets(earlier).iter().any(clashes));
        let joined =
            kept[barrier.unwrap_or(0)..].iter_mut().any(|earlier| join(earlier, &statement));
        kept.extend((!joined).then_some(statement));
    }
    for statement in &mut kept {
        if let Statement::If(_, then, otherwise) = statement {
            (*then, *otherwise) = (merged(std::mem::take(then)), merged(std::mem::take(otherwise)));
        }
    }
    kept
}

fn join(earlier: &mut Statement, later: &Statement) -> bool {
    match (earlier, later) {
        (Statement::If(condition, then, otherwise), Statement::If(same, more, rest))
            if condition == same =>
        {
            then.extend(more.clone());
            otherwise.extend(rest.clone());
        }
        (Statement::Load(net, low, value), Statement::Load(same, next, more))
            if net == same && *low + value.width == *next =>
        {
            *value = Expression::concat([value.clone(), more.clone()]);
        }
        _ => return false,
    }
    true
}
