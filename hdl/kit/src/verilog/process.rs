//! Writes the statements of a clocked process.

use super::formula::Formulas;
use super::layout::statement;
use crate::error::Result;
use crate::netlist::{Expression, Node, Operator, Statement};

/// What a chain of `if` that tests one value against constants does for each.
struct Case<'a> {
    subject: &'a Expression,
    arms: Vec<(&'a Expression, &'a [Statement])>,
    default: &'a [Statement],
}

impl<'a> Case<'a> {
    fn of(chain: &'a Statement) -> Option<Self> {
        let (mut subject, mut default) = (None, std::slice::from_ref(chain));
        let mut arms: Vec<(&Expression, &[Statement])> = Vec::new();
        while let [Statement::If(condition, then, otherwise)] = default {
            // An arm that does nothing has been folded into the opposite test.
            let (test, then, otherwise) = match &condition.node {
                Node::Not(test) if otherwise.is_empty() => (&**test, otherwise, then),
                _ => (condition, then, otherwise),
            };
            let Node::Binary(Operator::Equal, pair) = &test.node else { break };
            let is_new =
                pair[1].value().is_some() && arms.iter().all(|&(label, _)| *label != pair[1]);
            if !is_new || *subject.get_or_insert(&pair[0]) != &pair[0] {
                break;
            }
            arms.push((&pair[1], &then[..]));
            default = otherwise;
        }
        Some(Case { subject: subject.filter(|_| arms.len() > 1)?, arms, default })
    }

    fn print(&self, formulas: &mut Formulas, indent: &str) -> Result<String> {
        let subject = formulas.value(self.subject, &[])?;
        let (mut text, inner) =
            (statement(indent, &format!("case ({subject})")), format!("{indent}  "));
        let mut arms = Vec::new();
        for &(label, body) in &self.arms {
            arms.push((formulas.value(label, formulas.states_of(self.subject))?, body));
        }
        for (label, body) in arms.into_iter().chain([("default".into(), self.default)]) {
            text += &match body {
                [] => format!("{inner}{label}: ;\n"),
                [Statement::Load(..)] => statement(
                    &inner,
                    &format!("{label}: {}", process(formulas, body, "")?.trim_end()),
                ),
                _ => {
                    let body = process(formulas, body, &format!("{inner}  "))?;
                    format!("{inner}{label}: begin\n{body}{inner}end\n")
                }
            };
        }
        Ok(text + indent + "endcase\n")
    }
}

pub fn process(formulas: &mut Formulas, statements: &[Statement], indent: &str) -> Result<String> {
    let (mut text, inner) = (String::new(), format!("{indent}  "));
    for one in statements {
        if let Statement::Load(register, low, value) = one {
            let target = formulas.slice(*register, *low, value.width)?;
            let value = formulas.value(value, &formulas.netlist.nets[*register].states)?;
            text += &statement(indent, &format!("{target} <= {value};"));
        } else if let Some(case) = Case::of(one) {
            text += &case.print(formulas, indent)?;
        } else {
            let (mut opening, mut rest) = ("if", std::slice::from_ref(one));
            while let [link @ Statement::If(condition, then, otherwise)] = rest
                && Case::of(link).is_none()
            {
                let condition = formulas.value(condition, &[])?;
                text += &statement(indent, &format!("{opening} ({condition}) begin"));
                text += &process(formulas, then, &inner)?;
                (opening, rest) = ("end else if", otherwise);
            }
            if !rest.is_empty() {
                text += &format!("{indent}end else begin\n{}", process(formulas, rest, &inner)?);
            }
            text += &format!("{indent}end\n");
        }
    }
    Ok(text)
}
