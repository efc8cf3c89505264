// An HD66726 core in plain Verilog: writes one letter over the 80 bus, and prints the rows that
// come out on the pins.
//
//   hd667xx verilog --chip hd66726 --out hd66726.v
//   iverilog -o hello.vvp hello.v hd66726.v && vvp -n hello.vvp
`timescale 1ns / 1ps

module hello;
  reg clk = 0, osc = 0, reset_n = 0, rs = 0, wr_n = 1;
  reg [7:0] db = 0;
  wire [95:0] seg;
  wire [41:0] com;

  // The oscillator is as fast as the core allows, to keep the simulation short.
  initial forever #5 clk = ~clk;
  initial forever #80 osc = ~osc;

  /* verilator lint_off PINMISSING */
  hd66726 lcd (
    .clk(clk), .osc(osc), .reset_n(reset_n), .im(3'b110), .cs_n(1'b0), .rs(rs),
    .e_wr_scl(wr_n), .rw_rd_sda(1'b1), .db_in(db), .seg(seg), .com(com)
  );

  task write(input is_data, input [7:0] value);
    begin
      {rs, db} = {is_data, value};
      #100 wr_n = 0;
      #100 wr_n = 1;
      #200;
    end
  endtask

  integer row, column;
  initial begin
    #1000 reset_n = 1;
    repeat (1000) @(posedge osc);
    write(1, "H");
    write(0, 8'h16);  // triple boost
    write(0, 8'h0c);  // AMP=1
    write(0, 8'h34);  // D=1
    for (row = 1; row <= 8; row = row + 1) begin
      wait (com[row]);
      #1;
      for (column = 0; column < 7; column = column + 1) $write("%s", seg[column] ? "#" : ".");
      $display;
    end
    $finish;
  end
endmodule
