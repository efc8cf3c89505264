//! Writes a memory in the form from which FPGA tools make block RAM.

use super::layout::declared;
use crate::netlist::{Memory, MemoryKind};

const WORDS_IN_A_LINE: usize = 4;
/// Quartus refuses a loop of more than 5,000 turns.
const LOOP_LIMIT: usize = 4096;

/// The end of its module's name, such as `ram_128x8`.
pub fn name(memory: &Memory) -> String {
    let kind = if memory.kind == MemoryKind::Ram { "ram" } else { "rom" };
    format!("{kind}_{}x{}", 1u128 << memory.address_bits, memory.width)
}

pub fn doc(memory: &Memory) -> &'static str {
    match memory.kind {
        MemoryKind::Ram if memory.ignores_collisions => {
            "Block RAM that is read a clock later. A read that meets a write of the same word may give anything."
        }
        MemoryKind::Ram => {
            "RAM that is read a clock later. A read that meets a write of the same word gives the old one."
        }
        _ => "ROM that is read a clock later. The words that are not listed are 0.",
    }
}

/// The body of a `RAM` or a `SyncROM`.
pub fn body(memory: &Memory) -> String {
    let Memory { address_bits, width, .. } = *memory;
    let depth = 1 << address_bits;
    let attribute = if memory.ignores_collisions { "(* no_rw_check *) " } else { "" };
    let mut text = format!("  {attribute}reg {} [0:{}];\n\n", declared("mem", width), depth - 1);
    text += match memory.kind {
        MemoryKind::Ram => {
            "  always @(posedge read_clock) read_data <= mem[read_address];\n  \
             always @(posedge write_clock) if (write_enable) mem[write_address] <= write_data;\n"
        }
        _ => "  always @(posedge clock) data <= mem[address];\n",
    };
    text += "\n  integer i;\n  initial begin\n";
    for start in (0..depth).step_by(LOOP_LIMIT) {
        let end = (start + LOOP_LIMIT).min(depth);
        text += &format!("    for (i = {start}; i < {end}; i = i + 1) mem[i] = {width}'d0;\n");
    }
    let (address_digits, digits) = (address_bits.div_ceil(4), width.div_ceil(4));
    let words = Vec::from_iter(&memory.contents);
    for line in words.chunk_by(|a, b| a.0 / WORDS_IN_A_LINE == b.0 / WORDS_IN_A_LINE) {
        let word = |(address, word): &(_, _)| {
            format!(
                " mem[{address_bits}'h{address:0address_digits$x}] = {width}'h{word:0digits$x};"
            )
        };
        text += &format!("   {}\n", String::from_iter(line.iter().map(word)));
    }
    text + "  end\n"
}
