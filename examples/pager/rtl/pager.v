// A pager: an HD66726 core, the state machine that is its host, and an oscillator for it.
//
// It shows "Pager ready", and below that how often `call` has pulsed, as one digit.
module pager #(
  parameter CLOCK_HZ = 12_000_000
) (
  input wire clk,
  input wire rst,
  input wire call,
  // The glass is up to date.
  output wire ready,
  output wire [95:0] seg,
  output wire [41:0] com,
  output wire m
);
  // The core wants 50 kHz.
  localparam HALF_PERIOD = CLOCK_HZ / 100_000;
  reg [15:0] divider = 0;
  reg osc = 0;
  wire half_is_over = divider == HALF_PERIOD[15:0] - 16'd1;
  always @(posedge clk) begin
    divider <= half_is_over ? 16'd0 : divider + 16'd1;
    if (half_is_over) osc <= !osc;
  end

  reg [3:0] calls = 0;
  always @(posedge clk) begin
    if (rst) calls <= 0;
    else if (call) calls <= calls == 4'd9 ? 4'd0 : calls + 4'd1;
  end

  wire reset_n, rs, wr_n;
  wire [7:0] db;
  lcd_host host (
    .clk(clk), .rst(rst), .tick(half_is_over && osc), .digit(calls), .ready(ready),
    .reset_n(reset_n), .rs(rs), .wr_n(wr_n), .db(db)
  );

  // On the 80 bus, with eight data lines. The tests add this module, since no file here has it.
  /* verilator lint_off PINMISSING */
  hd66726 lcd (
    .clk(clk), .osc(osc), .reset_n(reset_n), .im(3'b110), .cs_n(1'b0), .rs(rs),
    .e_wr_scl(wr_n), .rw_rd_sda(1'b1), .db_in(db), .seg(seg), .com(com), .m(m)
  );
endmodule
