// `m` flips on exactly the rows that the settings say: as each frame begins in the B waveform, and
// every NW+1 rows in the C waveform, where EOR adds the flip of each frame. It is counted on `m`
// and `frame`, from the last time that a setting changed or the scan stopped.

`ifdef N_LINE
  wire f_c_waveform = fields_c_waveform_bits_0, f_eor = fields_eor_bits_0;
  wire [4:0] f_nw = fields_nw_value, f_core_rows = frames_rows;
`else
  wire f_c_waveform = 0, f_eor = 0;
  wire [4:0] f_nw = 0, f_core_rows = 0;
`endif
  wire f_frames_flip = !f_c_waveform || f_eor;
  wire [6:0] f_waveform = {f_c_waveform, f_eor, f_nw};
  reg [6:0] f_waveform_1 = 0;
  wire f_waveform_is_upset = f_scan_is_upset || f_waveform != f_waveform_1;

  // Whether a row has been seen, its `m`, and the rows since it or since the last flip by NW.
  reg f_steady = 0, f_has_row = 0, f_last_m = 0, f_has_flipped = 0;
  reg [5:0] f_run = 0;
  wire f_flips_by_rows = m ^ f_last_m ^ (frame && f_frames_flip);
  wire f_judges_row = f_steady && !f_waveform_is_upset && f_has_row && f_new_row;
  always @(posedge clk) begin
    f_waveform_1 <= f_waveform;
    f_steady <= !f_waveform_is_upset && (f_steady || f_row_starts);
    if (!f_steady) begin
      {f_has_row, f_has_flipped, f_run} <= 0;
    end else if (f_new_row) begin
      {f_has_row, f_last_m} <= {1'b1, m};
      if (f_has_row && f_c_waveform) begin
        f_has_flipped <= f_has_flipped || f_flips_by_rows;
        f_run <= f_flips_by_rows ? 6'd0 : f_run + 6'd1;
      end
    end
  end

`ifdef PROVE_M_FLIPS_AS_SET
  wire f_will_flip = frames_m ^ f_last_m ^ (rows_is_first && f_frames_flip);
  wire [5:0] f_next_run = f_run + 6'd1;
  always @* begin
    if (f_judges_row && !f_c_waveform) assert (!f_flips_by_rows);
    if (f_judges_row && f_c_waveform) assert (f_flips_by_rows ? !f_has_flipped || f_run == f_nw : f_run < f_nw);

    assert (f_columns_lemma);
    if (f_steady && !f_waveform_is_upset) begin
      assert (rows_started && (!f_is_drawing || dots_columns_running));
      assert (f_has_row || f_age == 0 || (f_run == 0 && !f_has_flipped));
      assert (f_age == 0 || (f_core_rows <= f_nw && f_run <= f_nw));
      if (f_age > F_ON_PINS) begin
        assert (f_has_row && f_last_m == frames_m);
        assert (!f_c_waveform || (f_has_flipped ? f_run == f_core_rows : f_run <= f_core_rows));
      end else if (f_age >= 2 && f_has_row) begin
        assert (f_will_flip == (f_c_waveform && f_core_rows == 0));
        if (f_c_waveform && f_will_flip) assert (!f_has_flipped || f_run == f_nw);
        if (f_c_waveform && !f_will_flip) assert (f_has_flipped ? f_next_run == f_core_rows : f_next_run <= f_core_rows);
      end
    end
  end
`endif

  // A flip is judged: a frame's, or on the chip that has it, a counted one of the C waveform.
  reg f_polarity_covered = 0;
`ifdef N_LINE
  always @(posedge clk) if (f_judges_row && f_has_flipped && f_flips_by_rows && f_run != 0) f_polarity_covered <= 1;
`else
  always @(posedge clk) if (f_judges_row && frame && m != f_last_m) f_polarity_covered <= 1;
`endif

