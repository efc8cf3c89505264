//! Reads a design's ports and signals out of what `iverilog` compiled it to.

use crate::circuit::verilog::{Direction, Port, is_plain};
use std::collections::HashMap;

/// A net or a variable, as Verilog names it from the top.
pub struct Found {
    pub path: String,
    pub reference: String,
    pub width: usize,
}

/// The top's ports and parameters, and every signal.
pub struct Program {
    pub ports: Vec<Port>,
    pub parameters: Vec<String>,
    pub found: Vec<Found>,
}

/// Reads the declarations of a compiled design.
pub fn read_program(program: &str) -> Program {
    let (mut ports, mut parameters, mut found) = (Vec::new(), Vec::new(), Vec::new());
    // The start of the path and of the reference in each scope. Tasks and functions have none.
    let mut scopes = HashMap::<&str, (String, String)>::new();
    let mut scope = None::<(String, String)>;
    let escaped = |name: &str| if is_plain(name) { name.into() } else { format!("\\{name} ") };
    for line in program.lines() {
        let mut parts = line.split('"');
        let (Some(head), Some(name)) = (parts.next(), parts.next()) else { continue };
        let tail = parts.next_back().unwrap_or_default();
        let tail = Vec::from_iter(tail.split([' ', ',', ';']).filter(|word| !word.is_empty()));
        let is_top = scope.as_ref().is_some_and(|scope| scope.0.is_empty());
        match Vec::from_iter(head.split_whitespace())[..] {
            [label, ".scope", kind] => {
                let parent = tail.last().filter(|word| word.starts_with("S_"));
                let own = if kind == "generate," { name.into() } else { escaped(name) };
                scope = match (kind, parent.map(|&parent| scopes.get(parent))) {
                    ("module,", None) => Some(Default::default()),
                    ("module," | "generate," | "begin,", Some(Some((path, reference))))
                        if !name.starts_with('$') =>
                    {
                        Some((format!("{path}{name}."), format!("{reference}{own}.")))
                    }
                    _ => None,
                };
                scopes.extend(scope.clone().map(|scope| (label, scope)));
            }
            // The number after its name is 1 for a `localparam`.
            [_, kind] if kind.starts_with(".param") && is_top && tail.first() == Some(&"0") => {
                parameters.push(name.into())
            }
            [".port_info", _, direction, width] if is_top => {
                let direction = match direction {
                    "/INPUT" => Direction::In,
                    "/INOUT" => Direction::InOut,
                    _ => Direction::Out,
                };
                ports.push(Port {
                    name: name.into(),
                    width: width.parse().unwrap_or(1),
                    direction,
                });
            }
            [_, kind] if kind.starts_with(".net") || kind.starts_with(".var") => {
                let is_bits = !["real", "str", "darray", "queue", "cobj"]
                    .iter()
                    .any(|other| kind.ends_with(other));
                let ends =
                    Vec::from_iter(tail.iter().take(2).filter_map(|end| end.parse::<i64>().ok()));
                if let (Some((path, reference)), &[left, right], true) =
                    (&scope, &ends[..], is_bits)
                {
                    found.push(Found {
                        path: format!("{path}{name}"),
                        reference: format!("{reference}{}", escaped(name)),
                        width: left.abs_diff(right) as usize + 1,
                    });
                }
            }
            _ => {}
        }
    }
    Program { ports, parameters, found }
}
