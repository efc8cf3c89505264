// What a test may reach for inside a design.
typedef enum logic [1:0] {IDLE, BUSY, DONE} phase_t;
typedef struct packed { logic valid; logic [6:0] data; } beat_t;

module lane #(parameter FIRST = 1) (input clk, output reg [FIRST+3:FIRST] count = 0);
  always @(posedge clk) count <= count + 1;
endmodule

module inside_ #(parameter IMAGE = "", parameter [99:0] BIG = 100'h9_0000_0000_0000_0001) (
  input clk,
  input [2:-1] below,
  input [1:0] at,
  output [7:0] word,
  output [7:0] pair [2:1],
  output [3:0] doubled,
  output is_done
);
  localparam LESS = -3;
  reg [7:0] rom [0:3];
  reg [0:99] long_words [5:2];
  reg [2:0] setting = 1;
  reg [15:0] given = 0;
  phase_t phase = IDLE;
  beat_t [1:0] beats = 16'h8142;
  initial begin
    if (IMAGE != "") $readmemh(IMAGE, rom);
    if (!$value$plusargs("given=%d", given)) given = `ifdef FLAGGED 7 `else 0 `endif;
  end
  always @(posedge clk) long_words[at + 3'd2] <= {below, beats, 80'd5};
  always @(posedge clk) if (phase == BUSY) phase <= DONE;
  assign word = rom[at];
  assign pair[1] = {4'd0, below};
  assign pair[2] = given[7:0];
  assign doubled = {setting, 1'b0};
  assign is_done = phase == DONE;
  for (genvar g = 0; g < 2; g = g + 1) begin : lanes
    lane #(g + 4) u (.clk(clk), .count());
  end
endmodule
