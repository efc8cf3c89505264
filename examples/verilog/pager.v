// A design with a core in it, which dumps its pins for `hd667xx decode` to check. It shows "Hi".
//
//   hd667xx verilog --chip hd66726 --out hd66726.v
//   iverilog -o pager.vvp pager.v hd66726.v && vvp -n pager.vvp
//   hd667xx decode pager.vcd --strict --require-pins
`timescale 1ns / 1ps

module pager;
  // Half periods. The slowest clock that a 50 kHz oscillator allows keeps the simulation short.
  parameter real CLK_NS = 625, OSC_NS = 10000;

  reg clk = 0, osc = 0, reset_n = 0, rs = 0, wr_n = 1;
  reg [7:0] db = 0;
  initial forever #(CLK_NS) clk = ~clk;
  initial forever #(OSC_NS) osc = ~osc;

  wire [95:0] core_seg, seg;
  wire [41:0] com;
  wire m;

  /* verilator lint_off PINMISSING */
  hd66726 lcd (
    .clk(clk), .osc(osc), .reset_n(reset_n), .im(3'b110), .cs_n(1'b0), .rs(rs),
    .e_wr_scl(wr_n), .rw_rd_sda(1'b1), .db_in(db), .seg(core_seg), .com(com), .m(m)
  );

  // `decode` reads the outermost `seg`, `com` and `m`, so it checks this too.
  assign seg = core_seg;

  task write(input is_data, input [7:0] value);
    begin
      {rs, db} = {is_data, value};
      #(200 + 12 * CLK_NS) wr_n = 0;
      #(200 + 12 * CLK_NS) wr_n = 1;
      #(200 + 12 * CLK_NS);
    end
  endtask

  initial begin
    $dumpfile("pager.vcd");
    $dumpvars(1, pager, lcd);
    #1000000 reset_n = 1;
    repeat (1001) @(posedge osc);
    write(1, "H");
    write(1, "i");
    write(0, 8'hb0);  // SEGRAM
    write(0, 8'hc0);  // from address 0
    repeat (96) write(1, 0);
    write(0, 8'h16);  // triple boost
    write(0, 8'h0c);  // AMP=1
    write(0, 8'h34);  // D=1
    // Three frames: M can only be seen to flip in the second.
    repeat (3 * 680) @(posedge osc);
    $finish;
  end
endmodule
