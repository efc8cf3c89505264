// Gives every chip the same ports. `CHIP, `SEGMENTS and `COMMONS are defined before this text.
module harness (
  input wire clk,
`ifdef FAULTS
  input wire [15:0] fault,
`endif
  input wire [16:0] pins,
  output wire [127:0] seg,
  output wire [127:0] com,
  output wire [41:0] others,
  output wire idle
);
  wire [`SEGMENTS-1:0] segments;
  wire [`COMMONS-1:0] commons;
  /* verilator lint_off WIDTH */
  assign seg = segments;
  assign com = commons;
  /* verilator lint_on WIDTH */

  `CHIP core (
`ifdef FAULTS
    .fault(fault),
`endif
    .clk(clk), .db_in(pins[7:0]), .rw_rd_sda(pins[8]), .e_wr_scl(pins[9]), .rs(pins[10]),
    .cs_n(pins[11]), .reset_n(pins[12]), .osc(pins[13]), .im(pins[16:14]),
    .seg(segments), .com(commons), .idle(idle),
    .db_out(others[7:0]), .db_oe(others[15:8]), .kst_n(others[19:16]), .port(others[22:20]),
    .contrast(others[28:23]), .bias(others[31:29]), .boost(others[33:32]), .sda_out(others[34]),
    .sda_oe(others[35]), .irq_n(others[36]), .m(others[37]), .frame(others[38]),
    .drive(others[39]), .amp(others[40]), .dcc(others[41])
  );
endmodule
