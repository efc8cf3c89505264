//! `verilog --no-init`.

use crate::Folder;
use hd667xx_testbench::signoff::starts_alike;

/// The HD66704's usual export, and that without initial values.
fn both(folder: &Folder) -> [String; 2] {
    ["", " --no-init"].map(|option| {
        folder.run(&format!("verilog --chip hd66704 --out a.v{option}")).expect(0);
        folder.text("a.v")
    })
}

fn changed(verilog: &str, from: &str, to: &str) -> String {
    assert!(verilog.contains(from), "{from}");
    verilog.replacen(from, to, 1)
}

/// The first value of the register behind `m`.
const POLARITY: &str = "      frame_bit <= 1'b0;\n";

#[test]
fn no_form_has_an_initial_value() {
    let folder = Folder::new();
    for options in ["--flat", "--chip hd66741 --panel", "--host wishbone --tft st7789"] {
        folder.run(&format!("verilog --no-init --out a.v {options}")).expect(0);
        let verilog = folder.text("a.v");
        let mut code = verilog.lines().map(|line| line.split("//").next().unwrap());
        assert!(
            !verilog.contains("initial")
                && !code
                    .any(|line| line.split("reg ").nth(1).is_some_and(|rest| rest.contains(" = ")))
        );
        assert!(verilog.contains("  input wire por_n,"));
    }
}

#[test]
#[ignore = "needs yosys"]
fn the_proof_fails_on_a_missing_or_wrong_first_value_and_on_another_rom() {
    let [usual, no_init] = both(&Folder::new());
    assert_eq!(starts_alike(&usual, &no_init, "hd66704"), Ok(true));
    let wrong = POLARITY.replace("1'b0", "1'b1");
    for (from, to) in
        [(POLARITY, ""), (POLARITY, &wrong), ("default: mem = 6'd0", "default: mem = 6'd1")]
    {
        assert_eq!(
            starts_alike(&usual, &changed(&no_init, from, to), "hd66704"),
            Ok(false),
            "{to}"
        );
    }
}

#[test]
#[ignore = "needs yosys"]
fn slow_so_is_each_top_proved() {
    let folder = Folder::new();
    folder.write("a.svg", hd667xx_drawing::demo(hd667xx_chips::Chip::Hd66726).unwrap());
    for (options, top) in [
        ("--host wishbone --tft st7789 --glass a.svg", "hd66726_wishbone_tft"),
        ("--chip hd66741 --host axi-lite --panel", "hd66741_axi_lite_panel"),
        ("--chip hd66704 --direct", "hd66704_direct"),
    ] {
        folder.run(&format!("verilog {options} --out a.v")).expect(0);
        folder.run(&format!("verilog {options} --out b.v --no-init")).expect(0);
        assert_eq!(starts_alike(&folder.text("a.v"), &folder.text("b.v"), top), Ok(true), "{top}");
    }
}

/// Icarus gets the tests that `filter` names, and Verilator seeks a stray register with the options `wide`.
fn passes_from_random_values_and_from_x_and_names_what_stays_x(filter: &str, wide: &str) {
    let folder = Folder::new();
    let [_, no_init] = both(&folder);
    let regress = |engine: &str, more: &str| {
        folder
            .run(&format!("regress --chip hd66704 --verilog a.v --seed 1 --engine {engine}{more}"))
    };
    regress("verilator", "").expect(0).says(" 0 failed");
    let short = &format!(" --filter {filter}");
    assert!(!regress("icarus", short).expect(0).err.contains("still X"));

    folder.write("a.v", changed(&no_init, POLARITY, ""));
    regress("icarus", short).says("still X after `por_n`: frames.frame_bit");
    // This register would do no harm if it began as 0.
    let stray =
        "reg stray;\n  always @(posedge clk) if (osc) stray <= stray;\n  assign irq_n = !stray;";
    folder.write("a.v", changed(&no_init, "assign irq_n = 1'b1;", stray));
    regress("icarus", short).expect(1).says("These pins are: irq_n");
    regress("verilator", wide).expect(1).says("IRQ*");
}

#[test]
#[ignore = "needs verilator and iverilog"]
fn a_short_test_shows_what_stays_x() {
    let wide = " --filter register_outputs --seeds 16";
    passes_from_random_values_and_from_x_and_names_what_stays_x("register_outputs", wide);
}

#[test]
#[ignore = "needs verilator and iverilog"]
fn slow_so_do_the_cursors_frames_and_the_whole_regression() {
    passes_from_random_values_and_from_x_and_names_what_stays_x("cursor", "");
}

#[test]
#[ignore = "needs yosys"]
fn slow_its_ram_is_block_ram_on_an_intel_fpga() {
    let folder = Folder::new();
    folder.run("verilog --no-init --out a.v").expect(0);
    folder.write("a.ys", "read_verilog a.v; synth_intel_alm -top hd66726; tee -o stat.txt stat");
    folder.tool("yosys", "-q a.ys").expect(0);
    let stat = folder.text("stat.txt");
    let count = |cell| {
        let line =
            stat.lines().find(|line| line.split_whitespace().any(|word| word == cell)).unwrap();
        line.split_whitespace().find_map(|word| word.parse::<u32>().ok()).unwrap()
    };
    assert!(count("MISTRAL_FF") < 1000 && count("MISTRAL_M10K") >= 2, "{stat}");
}
