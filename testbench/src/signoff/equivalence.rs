//! Proves two Verilog files equivalent, with yosys and its prover, ABC.

use crate::Error;
use crate::tools::{self, Workshop};

/// Writes `SIDE.aig`, in which the memories' ports are pins. Returns each memory's name, size and
/// contents.
fn as_gates(workshop: &Workshop, side: &str, top: &str) -> Result<Vec<String>, Error> {
    let yosys = |script: String| tools::run(workshop.command("yosys").args(["-q", "-p", &script]));
    yosys(format!(
        "read_verilog {side}.v; hierarchy -top {top}; proc -norom; flatten; memory_collect; setundef -zero -params t:$mem_v2; \
         opt_clean; write_rtlil {side}.il"
    ))?;
    let (mut netlist, mut memories) = (String::new(), Vec::<String>::new());
    let mut in_memory = false;
    for line in workshop.read_text(&format!("{side}.il"))?.lines().map(str::trim) {
        let starts_memory = line.starts_with("cell $mem_v2 ");
        // The block `a.b` of one form is `a_b` in the other.
        let line = if starts_memory { line.replace('.', "_") } else { line.into() };
        in_memory = starts_memory || (in_memory && line != "end");
        if starts_memory {
            memories.push(line.clone());
        } else if let Some(memory) = memories.last_mut().filter(|_| in_memory) {
            memory.extend(
                (line.starts_with("parameter") && !line.contains("MEMID")).then_some(&*line),
            );
        }
        netlist += &(line + "\n");
    }
    workshop.write(&format!("{side}.il"), netlist)?;
    // X counts as 0 on both sides, here past the end of a table, and above in a blank memory.
    yosys(format!(
        "read_rtlil {side}.il; expose -evert t:$mem_v2; techmap; setundef -zero -init; opt_clean; dffunmap; aigmap; \
         write_aiger -zinit -symbols {side}.aig"
    ))?;
    memories.sort();
    Ok(memories)
}

/// Whether the modules `top` of two files are proved to do the same from power-up, whatever the
/// inputs: the same outputs, and the same accesses to equal memories, at every clock.
///
/// The proof needs the two to have the same registers, so `false` does not mean that they differ.
pub fn are_equivalent(one: &str, other: &str, top: &str) -> Result<bool, Error> {
    if top.is_empty() || !top.chars().all(|c| c.is_ascii_alphanumeric() || c == '_') {
        return Err(Error::Failed(format!("{top:?} is no Verilog name")));
    }
    let workshop = Workshop::new(&[("one.v", one), ("other.v", other)])?;
    if as_gates(&workshop, "one", top)? != as_gates(&workshop, "other", top)? {
        return Ok(false);
    }
    // Induction pairs the registers off, and what is left must be a constant.
    let commands = "miter one.aig other.aig; scleanup; scorr; iprove";
    let said = tools::run(workshop.command("yosys-abc").args(["-c", commands]))?;
    Ok(said.lines().any(|line| line.starts_with("UNSATISFIABLE")))
}
