//! Reads a design's declarations out of what `iverilog` compiled it to.

use crate::circuit::shape::{Bounds, Shape};
use crate::circuit::verilog::declared::{Declared, Direction, Kind, words};
use crate::circuit::verilog::is_plain;
use std::collections::HashMap;

/// The most dimensions that a signal may have.
const DIMENSIONS: usize = 6;

/// How the wrapper reaches a declaration.
#[derive(Clone)]
pub struct Access {
    /// Its name from the wrapper.
    pub reference: String,
    /// It is a variable, and not a net.
    pub is_writable: bool,
}

#[derive(Default)]
pub struct Program {
    /// The ports of the top come first, in their order.
    pub declared: Vec<Declared>,
    pub accesses: Vec<Access>,
    /// The parameters of the top that can be set.
    pub parameters: Vec<String>,
}

/// A module's instance, or a block in one.
#[derive(Clone, Default)]
struct Scope {
    prefix: String,
    module: String,
    /// The blocks between the module and here, each with its dot.
    blocks: String,
    reference: String,
}

/// A scope's name in Verilog. Even a plain one may be a keyword.
fn escaped(name: &str) -> String {
    // An element of an array of instances or of blocks keeps its index.
    match name.split_once('[').filter(|(stem, _)| is_plain(stem) && name.ends_with(']')) {
        Some((stem, index)) => format!("\\{stem} [{index}"),
        None => format!("\\{name} "),
    }
}

/// The bits of a string in which `\\` begins a byte in octal.
fn string_bits(text: &str) -> Option<String> {
    let mut parts = text.split('\\');
    let mut bytes = Vec::from(parts.next()?);
    for part in parts {
        let (octal, rest) = part.split_at_checked(3)?;
        bytes.push(u8::from_str_radix(octal, 8).ok()?);
        bytes.extend(rest.bytes());
    }
    Some(bytes.iter().map(|byte| format!("{byte:08b}")).collect())
}

/// The value in a line such as `.param/l "A" 0 3 5, +C4<0100>;` or `.param/str "A" 0 3 5, "text";`.
fn parameter(line: &str) -> (Kind, Shape) {
    let bits = match line.split('"').nth(3) {
        Some(text) => string_bits(text),
        None => line.split(['<', '>']).nth(1).filter(|_| line.contains("C4<")).map(String::from),
    };
    let value = bits.filter(|bits| !bits.is_empty()).and_then(|bits| {
        Some((Kind::Parameter(words(&bits, 2, bits.len())?), Shape::vector(bits.len())))
    });
    value.unwrap_or((Kind::Other, Shape::vector(1)))
}

impl Program {
    /// Reads a design in its unwired wrapper. Every signal counts as one vector so far.
    pub fn read(text: &str) -> Self {
        let (mut program, mut found) = (Program::default(), Vec::new());
        // Tasks, functions and the wrapper have none.
        let (mut scopes, mut scope) = (HashMap::<&str, Option<Scope>>::new(), None::<Scope>);
        let mut ports = Vec::<(&str, Direction)>::new();
        for line in text.lines() {
            let mut parts = line.split('"');
            let (Some(head), Some(name)) = (parts.next(), parts.next()) else { continue };
            let rest = Vec::from_iter(parts);
            let tail = rest.last().unwrap_or(&"").split(';').next().unwrap_or_default();
            let tail = Vec::from_iter(tail.split([' ', ',']).filter(|word| !word.is_empty()));
            let ends = Vec::from_iter(tail.iter().map_while(|end| end.parse::<i64>().ok()));
            let (mut shape, mut is_writable) = (Shape::vector(1), false);
            let kind = match Vec::from_iter(head.split_whitespace())[..] {
                [label, ".scope", kind] => {
                    let (module, parent) = (
                        rest.get(1).copied().unwrap_or_default().into(),
                        tail.last().and_then(|label| scopes.get(label)),
                    );
                    scope = match (kind, parent) {
                        ("module,", Some(None)) if name == "dut" => {
                            Some(Scope { module, reference: "dut.".into(), ..Scope::default() })
                        }
                        ("module," | "generate," | "begin,", Some(Some(outer)))
                            if !name.starts_with('$') =>
                        {
                            let (blocks, reference) = (
                                format!("{}{name}.", outer.blocks),
                                format!("{}{}.", outer.reference, escaped(name)),
                            );
                            Some(match kind {
                                "module," => Scope {
                                    prefix: format!("{}{blocks}", outer.prefix),
                                    module,
                                    blocks: String::new(),
                                    reference,
                                },
                                _ => Scope { blocks, reference, ..outer.clone() },
                            })
                        }
                        _ => None,
                    };
                    scopes.insert(label, scope.clone());
                    ports.clear();
                    continue;
                }
                [".port_info", _, direction, _] => {
                    ports.push((
                        name,
                        match direction {
                            "/INPUT" => Direction::In,
                            "/INOUT" => Direction::InOut,
                            _ => Direction::Out,
                        },
                    ));
                    continue;
                }
                [_, kind] if kind.starts_with(".param") => {
                    // The number after its name is 1 for a `localparam`.
                    let is_local = rest.first().is_some_and(|rest| rest.starts_with(" 1"));
                    if !is_local && scope.as_ref().is_some_and(|scope| scope.reference == "dut.") {
                        program.parameters.push(name.into());
                    }
                    let kind;
                    (kind, shape) = parameter(line);
                    kind
                }
                [_, kind]
                    if [".net", ".var", ".array"].iter().any(|start| kind.starts_with(start)) =>
                {
                    let is_array = kind.starts_with(".array");
                    let bounds = |at: usize| {
                        Some(Bounds { left: *ends.get(at)?, right: *ends.get(at + 1)? })
                    };
                    shape.unpacked.extend(bounds(0).filter(|_| is_array));
                    let bits = bounds(if is_array { 2 } else { 0 });
                    shape.packed = vec![bits.unwrap_or(shape.packed[0])];
                    // An array of nets has no bits of its own.
                    is_writable = !kind.starts_with(".net") && bits.is_some();
                    let is_other = ["real", "str", "darray", "queue", "cobj", "obj"]
                        .iter()
                        .any(|other| kind.ends_with(other));
                    if is_other || ends.len() < 2 { Kind::Other } else { Kind::Bits }
                }
                _ => continue,
            };
            let Some(Scope { prefix, module, blocks, reference }) = scope.clone() else { continue };
            let port = ports.iter().position(|port| port.0 == name);
            let rank = port.filter(|_| prefix.is_empty()).unwrap_or(usize::MAX);
            let direction = port.map(|port| ports[port].1);
            found.push((
                rank,
                Declared { prefix, module, name: blocks + name, direction, kind, shape },
                Access { reference: format!("{reference}\\{name} "), is_writable },
            ));
        }
        found.sort_by_key(|one| one.0);
        (program.declared, program.accesses) =
            found.into_iter().map(|(_, declared, access)| (declared, access)).unzip();
        program
    }

    /// Verilog that asks for the dimensions of these declarations. The compiler works out the answers.
    pub fn questions(&self, wanted: impl Iterator<Item = usize>) -> String {
        let question = |index: usize| {
            let name = &self.accesses[index].reference;
            let ends = (1..=DIMENSIONS).map(|dimension| {
                format!(", $left({name}, {dimension}), $right({name}, {dimension})")
            });
            format!(
                "  initial $display(\"=shape=\", {index}, $unpacked_dimensions({name}), $dimensions({name}){});\n",
                String::from_iter(ends)
            )
        };
        wanted.map(question).collect()
    }

    /// Takes the answers from the compiled questions.
    pub fn learn_shapes(&mut self, text: &str) {
        for (_, answer) in text.lines().filter_map(|line| line.split_once("\"=shape=\", ")) {
            let number = |word: &str| {
                u32::from_str_radix(word.split_once('b')?.1.split(' ').next()?, 2).ok()
            };
            let numbers = Vec::from_iter(
                answer.split(", ").map_while(number).map(|number| i64::from(number as i32)),
            );
            let [index, unpacked, all, ref ends @ ..] = numbers[..] else { continue };
            let Some(declared) = self.declared.get_mut(index as usize) else { continue };
            let mut bounds = Vec::from_iter(
                ends.chunks_exact(2).map(|pair| Bounds { left: pair[0], right: pair[1] }),
            );
            if bounds.len() as i64 != all {
                declared.kind = Kind::Other;
                continue;
            }
            let packed = bounds.split_off(unpacked as usize);
            declared.shape = Shape {
                unpacked: bounds,
                packed: if packed.is_empty() { Shape::vector(1).packed } else { packed },
            };
        }
    }
}
