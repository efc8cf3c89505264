// Reads "PINS CLOCKS" from standard input, runs until an output changes or the core is idle, and
// answers "CLOCKS IDLE", followed by the outputs if they changed.
module icarus;
  localparam STDIN = 32'h8000_0000;
  reg clk = 0;
  reg [16:0] pins = 0;
  wire [127:0] seg, com;
  wire [41:0] others;
  wire idle;
  harness harness (.clk(clk), .pins(pins), .seg(seg), .com(com), .others(others), .idle(idle));

  reg [297:0] reported = {298{1'bz}};
  reg [63:0] limit, clocks;
  reg stop;
  initial begin
    while ($fscanf(STDIN, "%h %h", pins, limit) == 2) begin
      clocks = 0;
      stop = 0;
      while (!stop) begin
        #5 clk = 1;
        #5 clk = 0;
        clocks = clocks + 1;
        stop = clocks == limit || idle === 1'b1 || {seg, com, others} !== reported;
      end
      if ({seg, com, others} === reported) $display("=hd667xx= %0h %b", clocks, idle);
      else $display("=hd667xx= %0h %b %h %h %h", clocks, idle, seg, com, others);
      reported = {seg, com, others};
      $fflush;
    end
    $finish;
  end
endmodule
