//! rust-hdl has no concatenation, so its users shift and mask. This says the same with slices.

use super::expression::{Expression, NetId, Node, Operator};
use super::nets::{Netlist, Role};

pub fn tidy(netlist: &mut Netlist) {
    // The wire that places an entry in a table is folded into each look-up.
    let entries: Vec<_> = netlist.nets.iter().map(|net| net.value.clone()).collect();
    let is_place = |value: &Expression| value.parts().first().is_some_and(Expression::is_zero);
    let tables: Vec<bool> =
        netlist.nets.iter().map(|net| matches!(net.role, Role::Constant(_))).collect();
    let place = |net: NetId| entries[net].clone().filter(is_place);
    netlist.rewrite(&|expression| tidied(expression, &tables, &place));
}

fn tidied(
    expression: &Expression,
    tables: &[bool],
    place: &dyn Fn(NetId) -> Option<Expression>,
) -> Expression {
    let expression = expression.with_operands(&|operand| tidied(operand, tables, place));
    let better = match &expression.node {
        Node::Select(net, _) if tables[*net] => {
            Some(expression.with_operands(&|index| index.substitute(place)))
        }
        Node::Binary(Operator::And, pair) => masked(&pair[0], &pair[1]),
        Node::Binary(Operator::Or, pair) => interleaved(&pair[0], &pair[1]),
        Node::Binary(Operator::Equal, pair) => compared(&pair[0], &pair[1]),
        Node::Binary(Operator::Xor, pair) if pair[1].is_ones() => Some(pair[0].clone().not()),
        Node::Choice(parts) if expression.width == 1 => gate(parts),
        _ => None,
    };
    better.filter(can_be_written).unwrap_or(expression)
}

fn can_be_written(expression: &Expression) -> bool {
    !matches!(expression.node, Node::Part(..)) && expression.operands().iter().all(can_be_written)
}

/// `x & 0xF0` is `{x[7:4], 4'd0}`.
fn masked(value: &Expression, mask: &Expression) -> Option<Expression> {
    let mask = mask.value()?;
    let kept: Vec<bool> = (0..value.width).map(|bit| mask.bit(bit as u64)).collect();
    let mut low = 0;
    let runs = kept.chunk_by(|a, b| a == b).map(|run| {
        low += run.len();
        match run[0] {
            true => value.bits(low - run.len(), run.len()),
            false => Expression::constant(0u8, run.len()),
        }
    });
    Some(Expression::concat(runs))
}

/// `{x, 4'd0} | {4'd0, y}` is `{x, y}`.
fn interleaved(a: &Expression, b: &Expression) -> Option<Expression> {
    let ends = |expression: &Expression| {
        Vec::from_iter(expression.parts().iter().scan(0, |end, part| {
            *end += part.width;
            Some(*end)
        }))
    };
    let mut cuts = [vec![0], ends(a), ends(b)].concat();
    cuts.sort_unstable();
    cuts.dedup();
    let pieces = cuts.windows(2).map(|cut| {
        let [a, b] = [a, b].map(|side| side.bits(cut[0], cut[1] - cut[0]));
        Expression::binary(Operator::Or, a, b)
    });
    (cuts.len() > 2).then(|| Expression::concat(pieces))
}

/// `{x, 3'd0} == 8'h28` is `x == 5'h05`.
fn compared(value: &Expression, constant: &Expression) -> Option<Expression> {
    let (Node::Concat(parts), Some(_)) = (&value.node, constant.value()) else { return None };
    let (mut low, mut left, mut right) = (0, Vec::new(), Vec::new());
    for part in parts {
        let wanted = constant.bits(low, part.width);
        low += part.width;
        match part.value() {
            Some(_) if *part != wanted => return None,
            Some(_) => {}
            None => {
                left.push(part.clone());
                right.push(wanted);
            }
        }
    }
    Some(Expression::binary(Operator::Equal, Expression::concat(left), Expression::concat(right)))
}

/// `!(!a || b)` is `a && !b`.
fn opposite(condition: &Expression) -> Expression {
    match &condition.node {
        Node::Binary(Operator::Or, pair) => {
            Expression::binary(Operator::And, opposite(&pair[0]), opposite(&pair[1]))
        }
        _ => condition.clone().not(),
    }
}

/// `c ? x : 0` is `c && x`.
fn gate([condition, then, otherwise]: &[Expression; 3]) -> Option<Expression> {
    let [and, or] = [Operator::And, Operator::Or]
        .map(|operator| move |a, b: &Expression| Some(Expression::binary(operator, a, b.clone())));
    match (then.small_value(), otherwise.small_value()) {
        (Some(0), _) => and(opposite(condition), otherwise),
        (Some(_), _) => or(condition.clone(), otherwise),
        (_, Some(0)) => and(condition.clone(), then),
        (_, Some(_)) => or(opposite(condition), then),
        _ => None,
    }
}
