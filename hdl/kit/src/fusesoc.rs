//! A FuseSoC core file for the exported Verilog.

/// The core `VENDOR:LIBRARY:TOP:VERSION` that `name` spells, whose one source is `verilog_file`,
/// relative to the core file. Its target `lint` runs Verilator.
pub fn fusesoc_core(name: [&str; 4], description: &str, verilog_file: &str) -> String {
    let (top, name) = (name[2], name.join(":"));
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
name: {name}
description: {description}

filesets:
  rtl:
    files: ["{file}"]
    file_type: verilogSource

targets:
  default:
    filesets: [rtl]
    toplevel: {top}
  lint:
    filesets: [rtl]
    toplevel: {top}
    flow: lint
    flow_options:
      tool: verilator
"#
    )
}
