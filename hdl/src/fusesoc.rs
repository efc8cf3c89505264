//! A FuseSoC core file for the exported Verilog.

use hd667xx_chips::Chip;

/// The core `hd667xx:lcd:CHIP`, whose one source is `verilog_file`, relative to the core file.
/// Its target `lint` runs Verilator.
pub fn fusesoc_core(chip: Chip, verilog_file: &str) -> String {
    let (name, version) = (chip.name(), env!("CARGO_PKG_VERSION"));
    // In YAML's double quotes, so that any file name stays a name.
    let escape = |c: char| {
        if c.is_ascii_alphanumeric() || "./-_ ".contains(c) {
            c.to_string()
        } else {
            format!("\\U{:08X}", u32::from(c))
        }
    };
    let file: String = verilog_file.chars().map(escape).collect();
    format!(
        r#"CAPI=2:
name: hd667xx:lcd:{name}:{version}
description: Synthesizable {chip} LCD controller

filesets:
  rtl:
    files: ["{file}"]
    file_type: verilogSource

targets:
  default:
    filesets: [rtl]
    toplevel: {name}
  lint:
    filesets: [rtl]
    toplevel: {name}
    flow: lint
    flow_options:
      tool: verilator
"#
    )
}
