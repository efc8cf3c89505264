// Runs a bitstream that has been turned back into Verilog. It prints each change of the panel's
// pins, and then what a read on the serial bus returns and how the key strobes are driven.
module bench;
  reg clk = 0, cs_n = 1, scl = 1, sda_out = 1, sda_enable = 0;
  wire [8:0] panel;
  tri1 sda;
  // Pulled down, unlike on the board: an open-drain pin then never reads high.
  tri0 [3:0] kst_n;
  tri1 [7:0] db;
  assign sda = sda_enable ? sda_out : 1'bz;

  /* verilator lint_off PINMISSING */
  chip board (
    .clk(clk), .button_n(1'b1), .usb_rx(1'b1), .reset_n(1'b1), .im(3'b000), .cs_n(cs_n), .rs(1'b0),
    .e_wr_scl(scl), .rw_rd_sda(sda),
    .db_0(db[0]), .db_1(db[1]), .db_2(db[2]), .db_3(db[3]), .db_4(db[4]), .db_5(db[5]), .db_6(db[6]), .db_7(db[7]),
    .kst_n_0(kst_n[0]), .kst_n_1(kst_n[1]), .kst_n_2(kst_n[2]), .kst_n_3(kst_n[3]),
    .panel_0(panel[0]), .panel_1(panel[1]), .panel_2(panel[2]), .panel_3(panel[3]), .panel_4(panel[4]),
    .panel_5(panel[5]), .panel_6(panel[6]), .panel_7(panel[7]), .panel_8(panel[8])
  );

  integer clocks = 0, bit_index;
  reg [8:0] last_panel = 0;
  reg [3:0] strobes_seen_high = 0;
  reg [31:0] exchanged = {8'h73, 24'h0};

  task run(input integer count);
    repeat (count) begin
      #5 clk = 1;
      #5 clk = 0;
      clocks = clocks + 1;
      if (panel != last_panel) $display("panel %0d %0d", clocks, panel);
      last_panel = panel;
      strobes_seen_high = strobes_seen_high | kst_n;
    end
  endtask

  initial begin
    run(`CLOCKS);
    cs_n = 0;
    for (bit_index = 31; bit_index >= 0; bit_index = bit_index - 1) begin
      run(30);
      {scl, sda_enable, sda_out} = {1'b0, bit_index >= 24, exchanged[bit_index]};
      run(30);
      {scl, exchanged[bit_index]} = {1'b1, sda};
    end
    $display("read %h, strobes seen high %b", exchanged[7:0], strobes_seen_high);
    $finish;
  end
endmodule
