//! Hands an exported core to ABC.

use crate::Error;
use crate::tools::{self, Workshop};

/// Replaces the body of each memory, which follows the top module.
fn with_any_memories(verilog: &str) -> String {
    let mut modules = verilog.split_inclusive("endmodule\n");
    let top = modules.next().unwrap_or_default().to_string();
    top + &String::from_iter(modules.filter_map(|module| {
        let header = module.split_once(");\n")?.0;
        let ports = match header.contains("write_enable") {
            true => "`define CLOCK read_clock\n`define ADDRESS read_address\n`define WORD read_data\n`define WRITTEN write_enable",
            false => "`define CLOCK clock\n`define ADDRESS address\n`define WORD data\n`define WRITTEN 0",
        };
        Some(format!("{header});\n{ports}\n{}endmodule\n", include_str!("../../harness/proofs/any_memory.v")))
    }))
}

/// A core as and-gates and registers, with memories that may hold anything.
pub struct Circuit(pub Workshop);

impl Circuit {
    /// Its outputs are its assertions, and any port that is named `f_outputs`.
    pub fn new(verilog: &str, top: &str) -> Result<Self, Error> {
        let workshop = Workshop::new(&[("core.v", &with_any_memories(verilog))])?;
        let script = format!(
            "read_verilog -formal -noautowire core.v; hierarchy -top {top}; proc; flatten; async2sync; delete -output o:* w:f_outputs %d; \
             opt -keepdc -nosdff -nodffe; setundef -init -zero; techmap; opt -fast -nosdff -nodffe; dffunmap; aigmap; \
             opt_clean; write_aiger -zinit core.aig"
        );
        tools::run(workshop.command("yosys").args(["-q", "-p", &script]))?;
        Ok(Circuit(workshop))
    }

    /// What ABC prints as it runs `commands` on it.
    pub fn abc(&self, commands: &str) -> Result<String, Error> {
        Ok(tools::run(
            self.0.command("yosys-abc").args(["-c", &format!("read core.aig; {commands}")]),
        )?)
    }
}
