//! The two forms of the Verilog are the same logic, and the proof of that can fail.

use hd667xx_chips::Chip;
use hd667xx_font::BUILT_IN;
use hd667xx_hdl::{export, export_modules, flat_verilog, verilog};
use hd667xx_testbench::signoff::are_equivalent;

#[path = "../../hdl/kit/tests/designs/mod.rs"]
mod designs;

#[test]
#[ignore = "needs yosys"]
fn a_users_design_is_the_same_in_both_forms() {
    let (all, dividers) = (designs::Everything::new(), designs::Dividers::default());
    let (fifo, line, spi) = designs::widgets();
    for (flat, modules) in [
        (export(&fifo, "top"), export_modules(&fifo, "top")),
        (export(&line, "top"), export_modules(&line, "top")),
        (export(&spi, "top"), export_modules(&spi, "top")),
        (export(&all, "top"), export_modules(&all, "top")),
        (export(&dividers, "top"), export_modules(&dividers, "top")),
    ] {
        let modules = modules.unwrap();
        assert_eq!(are_equivalent(&flat.unwrap().verilog, &modules, "top"), Ok(true), "{modules}");
    }
}

#[test]
#[ignore = "needs yosys"]
fn a_change_of_logic_or_of_a_memory_is_not_proved() {
    let (flat, modules) =
        (flat_verilog(Chip::Hd66704, &BUILT_IN), verilog(Chip::Hd66704, &BUILT_IN));
    for (sound, broken) in [
        ("bit_count <= bit_count + 3'd1;", "bit_count <= bit_count - 3'd1;"),
        ("mem[i] = 8'd0;", "mem[i] = 8'd1;"),
        (".write_enable(write)", ".write_enable(!write)"),
    ] {
        assert!(modules.contains(sound), "no `{sound}`");
        assert_eq!(
            are_equivalent(&flat, &modules.replace(sound, broken), "hd66704"),
            Ok(false),
            "{broken}"
        );
    }
}
