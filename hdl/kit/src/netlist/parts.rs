//! Verilog can take bits only of a signal, so a sum or a shift that is cut gets a wire.

use super::collect::join;
use super::expression::{Expression, Node};
use super::nets::{Net, Netlist, Role, Statement};
use std::cell::RefCell;

pub fn name_parts(netlist: &mut Netlist) {
    let Netlist { nets, sections, .. } = netlist;
    for section in sections {
        let (first, wholes) = (nets.len(), RefCell::default());
        let change = |expression: &Expression| named(expression, first, &wholes);
        for &wire in &section.wires {
            nets[wire].value = nets[wire].value.as_ref().map(change);
        }
        Statement::rewrite(&mut section.clocked, &change);
        for (number, whole) in wholes.take().into_iter().enumerate() {
            let name = format!("before_cut_{number}");
            section.wires.push(nets.len());
            nets.push(Net {
                path: join(&section.path, &name),
                scope: section.scope,
                name,
                width: whole.width,
                role: Role::Wire,
                value: Some(whole),
                ..Net::default()
            });
        }
    }
}

/// Each of `wholes` is to be a net, from `first` on.
fn named(expression: &Expression, first: usize, wholes: &RefCell<Vec<Expression>>) -> Expression {
    let Node::Part(whole, low) = &expression.node else {
        return expression.with_operands(&|operand| named(operand, first, wholes));
    };
    let (whole, mut wholes) = (named(whole, first, wholes), wholes.borrow_mut());
    let (width, count) = (whole.width, wholes.len());
    let index = wholes.iter().position(|known| *known == whole).unwrap_or(count);
    wholes.extend((index == count).then_some(whole));
    Expression::net(first + index, width).bits(*low, expression.width)
}
