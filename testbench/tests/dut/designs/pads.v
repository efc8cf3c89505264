// What only Verilog has: a pad, a falling edge, a derived clock, a generate loop and an X.
`include "widths.vh"

module pads #(
  parameter LANES = 1
) (
  input wire sys_clk,
  input wire pull_low,
  input wire [1:0] trouble,
  input wire \odd.name ,
  inout wire [1:0] line,
  output reg on_fall = 0,
  output reg [`WIDTH-1:0] slow = 0,
  output reg [1:0] half_known
);
  assign line[0] = pull_low ? 1'b0 : 1'bz;

  reg half = 0;
  always @(posedge sys_clk) half <= !half;
  always @(negedge sys_clk) on_fall <= \odd.name ;
  always @(posedge half) slow <= slow + `STEP;
  always @(posedge sys_clk) half_known[0] <= 1;

  genvar index;
  generate
    for (index = 0; index < LANES; index = index + 1) begin : lane
      reg [7:0] number = 0;
      always @(posedge sys_clk) number <= index;
    end
  endgenerate

  always @(posedge sys_clk) begin
    if (trouble == 1 && slow == 60) $error("slow is %0d", slow);
    if (trouble == 2) $finish;
  end
endmodule
