// When a row does what, for the proofs about gray and polarity.

  // A row reaches the pins this many clocks after it starts.
  localparam F_ON_PINS = 17 + `SEGMENTS;

  wire f_row_starts = timing_advancing && timing_running;
  reg [7:0] f_age = 8'hff;
  always @(posedge clk) f_age <= f_row_starts ? 8'd0 : f_age + {7'd0, f_age != 8'hff};

  // With `osc` at a sixteenth of `clk` or less, no row starts before the one before is done.
  wire f_scan_is_upset = host_resetting || !timing_running || (f_row_starts && f_age < 200);
  wire f_new_row = f_load_1 && drive;
  wire f_is_drawing = f_age >= 6 && f_age < 6 + `SEGMENTS;
  wire f_columns_lemma = f_age < 6 || !dots_columns_running || (f_is_drawing && dots_columns_column == f_age - 8'd6);

