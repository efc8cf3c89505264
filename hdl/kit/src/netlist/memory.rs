//! Recognises rust-hdl's memories, which come as Verilog text.

use super::nets::{Instance, Netlist};
use num_bigint::BigUint;
use num_traits::{ToPrimitive, Zero};
use std::collections::BTreeMap;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum MemoryKind {
    /// `RAM`. A read that meets a write gives the old word.
    Ram,
    /// `SyncROM`.
    Rom,
    /// `ROM`, which has no clock.
    Table,
}

impl MemoryKind {
    /// The names of the ports that it is read through: the address, and the data.
    pub fn read_ports(self) -> [&'static str; 2] {
        if self == MemoryKind::Ram { ["read_address", "read_data"] } else { ["address", "data"] }
    }
}

#[derive(Debug)]
pub struct Memory {
    pub kind: MemoryKind,
    pub address_bits: usize,
    pub width: usize,
    /// The words that are not 0. In Rust, a word that was given no value is 0 too.
    pub contents: BTreeMap<usize, BigUint>,
    /// It is our `BlockRam`.
    pub ignores_collisions: bool,
}

/// What each kind's text comes down to, without its spaces, its declaration and its contents.
const LOGIC: [(MemoryKind, &str); 3] = [
    (
        MemoryKind::Ram,
        "always@(posedgeread_clock)beginread_data<=mem[read_address];end\
         always@(posedgewrite_clock)beginif(write_enable)beginmem[write_address]<=write_data;endend",
    ),
    (MemoryKind::Rom, "always@(posedgeclock)begindata<=mem[address];end"),
    (MemoryKind::Table, "always@*case(address)endcase"),
];

/// A literal as rust-hdl writes it, such as `6'b101` or `8'h2a`.
fn literal(text: &str) -> Option<BigUint> {
    let (radix, digits) = text.split_once('\'')?.1.split_at_checked(1)?;
    BigUint::parse_bytes(digits.as_bytes(), if radix == "b" { 2 } else { 16 })
}

impl Memory {
    pub fn of(netlist: &Netlist, instance: &Instance) -> Option<Memory> {
        let body = instance.body.trim_start().strip_prefix("(* no_rw_check *)");
        let (mut logic, mut contents) = (String::new(), BTreeMap::new());
        let mut in_initial = false;
        for line in body.unwrap_or(&instance.body).lines().map(|line| line.replace(' ', "")) {
            let word = line.strip_suffix(';').and_then(|line| {
                let (address, word) = match in_initial {
                    true => line.strip_prefix("mem[")?.split_once("]=")?,
                    false => line.split_once(":data=")?,
                };
                Some((literal(address).and_then(|address| address.to_usize()), literal(word)?))
            });
            match (line.as_str(), word) {
                (_, Some((_, word))) if word.is_zero() => {}
                (_, Some((address, word))) => drop(contents.insert(address?, word)),
                ("initialbegin", _) => in_initial = true,
                (";", _) if in_initial => {}
                ("end", _) if in_initial => in_initial = false,
                _ if line.starts_with("reg[") && line.contains("]mem[") => {}
                _ => logic += &line,
            }
        }
        let &(kind, _) = LOGIC.iter().find(|(_, text)| *text == logic)?;
        let [address, data] = kind.read_ports().map(|port| instance.port(port));
        let (address_bits, width) = (netlist.nets[address?].width, netlist.nets[data?].width);
        Some(Memory { kind, address_bits, width, contents, ignores_collisions: body.is_some() })
    }
}
