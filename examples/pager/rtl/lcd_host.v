// Starts an HD66726, writes a greeting, and keeps one digit on the glass up to date.
//
// It takes one step for each `tick`, which is one clock of the chip's oscillator. That is far slower
// than the bus needs, and makes the datasheet's waits easy to count.
module lcd_host (
  input wire clk,
  input wire rst,
  input wire tick,
  input wire [3:0] digit,
  output wire ready,
  output wire reset_n,
  output wire rs,
  output wire wr_n,
  output wire [7:0] db
);
  localparam [2:0] RESET = 0, WAKE = 1, SET_UP = 2, STROBE = 3, HOLD = 4, IDLE = 5;
  // RESET* is low for over 1 ms, and the chip then needs 1,000 clocks.
  localparam [9:0] RESET_TICKS = 60, WAKE_TICKS = 1000;
  localparam [8*11-1:0] GREETING = "Pager ready";
  localparam [4:0] ICONS = 2, TEXT = 5, DIGIT = 22, LAST = 24;

  reg [2:0] state = RESET;
  reg [4:0] step = 0;
  reg [9:0] ticks = 0;
  // The icons that have been blanked, and the digit that is on the glass.
  reg [6:0] icons = 0;
  reg [3:0] shown = 0;

  // RS, and the byte of each step.
  function [8:0] word(input [4:0] number, input [3:0] value);
    case (number)
      0: word = 9'h0B0;  // SEGRAM
      1: word = 9'h0C0;  // from address 0
      ICONS: word = 9'h100;
      3: word = 9'h080;  // DDRAM
      4: word = 9'h0C0;  // from address 0
      16: word = 9'h016;  // triple boost
      17: word = 9'h01A;  // 1/6 bias
      18: word = 9'h012;  // a middling contrast,
      19: word = 9'h01C;  // in two parts
      20: word = 9'h00C;  // AMP=1
      21: word = 9'h034;  // D=1
      DIGIT: word = 9'h080;  // DDRAM
      23: word = 9'h0D0;  // the second line
      LAST: word = {5'h13, value};
      default: word = {1'b1, GREETING[8*(TEXT+10-number)+:8]};
    endcase
  endfunction

  always @(posedge clk) begin
    if (rst) {state, step, ticks, icons, shown} <= 0;
    else if (tick) begin
      ticks <= ticks + 10'd1;
      case (state)
        RESET: if (ticks == RESET_TICKS) {state, ticks} <= {WAKE, 10'd0};
        WAKE: if (ticks == WAKE_TICKS) state <= SET_UP;
        SET_UP: state <= STROBE;
        STROBE: state <= HOLD;
        HOLD: begin
          state <= step == LAST ? IDLE : SET_UP;
          if (step == ICONS && icons != 7'd95) icons <= icons + 7'd1;
          else if (step != LAST) step <= step + 5'd1;
        end
        default: if (digit != shown) {state, step, shown} <= {SET_UP, DIGIT, digit};
      endcase
    end
  end

  assign {rs, db} = word(step, shown);
  assign wr_n = state != STROBE;
  assign reset_n = state != RESET;
  assign ready = state == IDLE && digit == shown;
endmodule
