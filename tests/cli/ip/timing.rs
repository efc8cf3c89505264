//! The constraints, the bus times of a clock, and a host that is too quick for it.

use crate::Folder;

/// `crossings` are the cells of one synchroniser.
fn check_constraints(options: &str, top: &str, crossings: &str) {
    let folder = Folder::new();
    folder.write("cells.lib", include_str!("cells.lib"));
    folder.write("own.toml", "name = 'own'\nbase = 'hd66724'\nsegments = 6\nlines = 1");
    folder
        .run(&format!("verilog {options} --no-init --clock 25MHz --out a.v --sdc a.sdc"))
        .expect(0);
    // The memories are left empty. Each register's cell is named after it, as synthesis tools do.
    let synthesis = format!(
        "read_verilog a.v; hierarchy -top {top}; proc; memory -nomap -nordff; delete t:$mem_v2; opt_clean; techmap; splitnets; \
         rename -wire t:$_DFF_P_; aigmap; opt_clean; chtype -map $_DFF_P_ DFF; chtype -map $_AND_ AND; chtype -map $_NOT_ NOT; \
         write_verilog -noattr -noexpr gates.v"
    );
    folder.write("a.ys", synthesis).tool("yosys", "-q a.ys").expect(0);
    let timing = format!(
        "read_liberty cells.lib\nread_verilog gates.v\nlink_design {top}\nread_sdc a.sdc\n\
         check_setup -verbose -no_input_delay -no_output_delay -no_clock\nputs READ\n\
         report_checks -from [get_cells {crossings}*]\nreport_checks -to [get_cells {crossings}*] -from [all_inputs]\n\
         report_checks -to [all_outputs]\nexit\n"
    );
    let out = folder.write("a.tcl", timing).tool("sta", "-no_splash a.tcl").out;
    let (complaints, reports) = out.split_once("READ\n").unwrap();
    assert_eq!(complaints, "");
    let words = Vec::from_iter(reports.split_whitespace()).join(" ");
    for limit in ["20.00 20.00 max_delay", "10.00 10.00 max_delay", "40.00 40.00 clock clk"] {
        assert!(words.contains(limit), "no {limit} in {reports}");
    }
}

#[test]
#[ignore = "needs yosys and sta"]
fn opensta_finds_all_that_the_constraints_name_and_nothing_unconstrained() {
    check_constraints("--chip hd66704", "hd66704", "host/cs_n/first");
}

#[test]
#[ignore = "needs yosys and sta"]
fn slow_so_it_does_in_a_flat_top_with_a_cpus_bus() {
    check_constraints(
        "--chip own.toml --host wishbone --flat",
        "own_wishbone",
        "lcd_host_db_first",
    );
}

#[test]
fn a_bare_core_gets_the_bus_times_of_its_clock() {
    let folder = Folder::new();
    // Four clocks of 83.3 ns, and 10 ns.
    let pulse = "| Read pulse                | 844 (230) !       | 344 (250) !";
    folder.run("verilog --clock 12MHz --out a.v").expect(0).says(pulse);
    assert!(folder.text("a.v").contains(pulse));
    folder.run("verilog --clock 500kHz --out a.v").expect(0).says("`osc` may be 31.25 kHz at most");
    assert_eq!(folder.run("verilog --out b.v").expect(0).out, "");
    let logic = |file| folder.text(file).split_once("\nmodule ").unwrap().1.to_string();
    assert!(logic("a.v") == logic("b.v"));
}

/// A host on a core at 12 MHz, which writes two letters and reads them back.
const HOST: &str = "`timescale 1ns / 1ps
module top;
  reg clk = 0, osc = 0, reset_n = 0, cs_n = 1, rs = 0, strobe = 1, second = 1;
  reg [7:0] db = 0;
  always #41.667 clk = !clk;
  always #1000 osc = !osc;
  hd66726 lcd (.clk(clk), .osc(osc), .reset_n(reset_n), .im(`IM), .cs_n(cs_n), .rs(rs), .e_wr_scl(strobe),
    .rw_rd_sda(second), .db_in(db));
  task send(input [7:0] value, input integer low);
    repeat (8) begin {strobe, second} = {1'b0, value[7]}; #low strobe = 1; #1000 value = value << 1; end
  endtask
  task write(input is_data, input [7:0] value);
    if (`IM == 0) begin #500 cs_n = 0; #500 send({6'b011100, is_data, 1'b0}, 500); send(value, 500); cs_n = 1; end
    else begin #500 {cs_n, rs, db} = {1'b0, is_data, value}; #500 strobe = 0; #500 strobe = 1; end
  endtask
  initial begin
    $dumpfile(\"a.vcd\");
    $dumpvars(1, `DUMPED);
    #1000000 reset_n = 1;
    #2100000 write(1, \"H\"); write(1, \"i\"); write(0, 8'h80); write(0, 8'hc0);
    if (`IM == 0) begin #500 cs_n = 0; #500 send(8'h73, 500); repeat (4) send(8'hff, `PULSE); cs_n = 1; end
    else begin #500 rs = 1; repeat (3) begin #`PAUSE second = 0; #`PULSE second = 1; end end
    #5000 $finish;
  end
endmodule";

#[test]
#[ignore = "needs iverilog"]
fn decode_blames_the_clock_for_a_read_that_is_too_quick_for_it() {
    let folder = Folder::new();
    folder.write("top.v", HOST).run("verilog --out lcd.v").expect(0);
    let decode = |im: u8, [pulse, pause]: [u32; 2], dumped: &str| {
        let options = format!(
            "-DIM=3'd{im} -DPULSE={pulse} -DPAUSE={pause} -DDUMPED={dumped} -o a.vvp top.v lcd.v"
        );
        folder.tool("iverilog", &options).expect(0);
        folder.tool("vvp", "-n a.vvp").expect(0);
        folder.run("decode a.vcd")
    };
    let quick = decode(6, [250, 250], "lcd").says("warning[read-mismatch]");
    let quick = quick.says("too quickly for the core's `clk` of 12 MHz: the read pulse lasts 250 ns, and needs 4 clocks");
    assert!(!quick.says("raise `clk` to 41.7 MHz").err.contains("releases the data pins"));
    decode(0, [150, 0], "lcd")
        .says("warning[read-mismatch]")
        .says("SCL is low for 150 ns, and needs 4 clocks");
    decode(6, [300, 1000], "lcd").says("No read went wrong here, but one may");
    // The times that `--clock` gives are enough.
    for im in [0, 6] {
        let said = decode(im, [344, 844], "lcd").says("\"Hi\"").err;
        assert!(!said.contains("read-mismatch") && !said.contains("too quickly"), "{said}");
    }

    let pins = "reset_n im cs_n rs e_wr_scl rw_rd_sda db_in db_out db_oe".split(' ');
    let pins = Vec::from_iter(pins.map(|pin| format!("lcd.{pin}"))).join(",");
    let without_clock =
        decode(6, [250, 250], &pins).says("need to be 41.7 MHz or more. Dump `clk`");
    assert!(!without_clock.err.contains("releases the data pins"));
}
