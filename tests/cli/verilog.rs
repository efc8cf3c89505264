//! The Verilog, as its reader and other people's tools see it.

use crate::{Folder, read_project};
use hd667xx_chips::Chip;

/// Each module's name and lines.
fn modules(verilog: &str) -> Vec<(&str, Vec<&str>)> {
    let texts = verilog.split("\nmodule ").skip(1);
    texts.map(|text| (text.split(' ').next().unwrap(), text.lines().collect())).collect()
}

#[test]
fn every_chip_is_short_documented_modules() {
    let folder = Folder::new();
    for chip in Chip::ALL.map(Chip::name) {
        folder.run(&format!("verilog --chip {chip} --out a.v")).expect(0);
        let verilog = folder.text("a.v");
        let modules = modules(&verilog);
        assert!(modules[0].0 == chip && modules.len() > 20 && verilog.is_ascii());
        for (name, lines) in &modules {
            let logic = lines.iter().filter(|line| !line.trim().starts_with("mem["));
            assert!(logic.count() <= 450 && name.starts_with(chip), "{name}");
            let above = verilog.split_once(&format!("\nmodule {name} (")).unwrap().0;
            assert!(above.lines().last().unwrap().starts_with("// "), "{name} has no comment");
            assert!(!name.contains("_ram_") || lines.len() < 30, "{name} lists blank words");
        }
        let preface = verilog.split("\nmodule ").next().unwrap();
        assert!(preface.contains(&format!("// The {}, with", chip.to_uppercase())));
        assert_eq!(preface.contains("tie rs and cs_n together"), chip == "hd66704");
        assert_eq!(preface.contains("  - key scan\n"), ["hd66704", "hd66741"].contains(&chip));
        assert_eq!(verilog.lines().find(|line| line.len() > 100), None);
        for line in [
            "// The address counter (HD66726 tables 25-29).",
            "  // I/D: upwards.",
            "phase <= PHASE_READING;",
            "function [8:0] last_clocks(",
            "(* ASYNC_REG = \"TRUE\" *) reg first;",
            "    ct = ",
        ] {
            assert!(verilog.contains(line), "{chip} has no `{line}`");
        }
    }
}

#[test]
fn the_flat_form_is_one_module_and_its_memories() {
    let folder = Folder::new();
    folder.run("verilog --flat --out a.v").expect(0);
    let verilog = folder.text("a.v");
    let names = Vec::from_iter(modules(&verilog).into_iter().map(|module| module.0));
    let memories = ["memory_copy", "dots_fetch_ddram", "dots_fetch_ram", "dots_fetch_font_rom"];
    assert_eq!(names[0], "hd66726");
    assert_eq!(names[1..], memories.map(|memory| format!("hd66726_{memory}")));
}

#[test]
#[ignore = "needs verilator and iverilog"]
fn the_five_exports_lint_cleanly_and_compile_together() {
    let (folder, names) = (Folder::new(), Chip::ALL.map(Chip::name));
    for form in ["", " --flat"] {
        for chip in names {
            folder.run(&format!("verilog --chip {chip} --out {chip}.v{form}")).expect(0);
            assert_eq!(
                folder
                    .tool("verilator", &format!("--lint-only -Wall -Wno-DECLFILENAME {chip}.v"))
                    .expect(0)
                    .err,
                ""
            );
            assert!(!folder.text(&format!("{chip}.v")).contains("lint_off"));
        }
        let all = names.map(|chip| format!("{chip}.v")).join(" ");
        assert_eq!(
            folder.tool("verilator", &format!("--lint-only -Wno-MULTITOP {all}")).expect(0).err,
            ""
        );
        assert_eq!(folder.tool("iverilog", &format!("-g2001 -o all.vvp {all}")).expect(0).err, "");
    }
}

#[test]
#[ignore = "needs iverilog"]
fn the_plain_verilog_example_shows_its_letter() {
    let folder = Folder::new();
    folder.write("hello.v", read_project("examples/verilog/hello.v"));
    folder.run("verilog --chip hd66726 --out hd66726.v").expect(0);
    folder.tool("iverilog", "-o hello.vvp hello.v hd66726.v").expect(0);
    folder.tool("vvp", "-n hello.vvp").expect(0).says(".#...#.").says(".#####.");
}

#[test]
#[ignore = "needs verilator"]
fn the_guides_instance_has_every_port_at_the_width_that_it_states() {
    let page = read_project("docs/guides/put-the-core-in-your-design.md");
    let instance = page.split("```verilog").nth(1).unwrap().split("```").next().unwrap();
    let ports = "input clk, osc, reset_n, cs_n, rs, wr_n, rd_n, input [7:0] db_in, \
                 output [7:0] db_out, db_oe, output [95:0] seg, output [41:0] com, output m";
    let folder = Folder::new();
    folder
        .write("top.v", format!("`timescale 1ns / 1ps\nmodule top({ports});{instance}endmodule\n"));
    folder.run("verilog --chip hd66726 --out hd66726.v").expect(0);
    folder.tool("verilator", "--lint-only top.v hd66726.v").expect(0);
}

#[test]
#[ignore = "needs fusesoc and verilator"]
fn fusesoc_lints_the_core_file() {
    let folder = Folder::new();
    folder.run("verilog --chip hd66741 --out ip/rtl/lcd.v --core ip/lcd.core").expect(0);
    let mut fusesoc =
        folder.command("fusesoc", "--cores-root ip run --target lint hd667xx:lcd:hd66741");
    crate::finish(fusesoc.env("XDG_CACHE_HOME", folder.path("cache")))
        .expect(0)
        .says("verilator -f");
}
