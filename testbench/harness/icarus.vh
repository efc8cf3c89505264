  // The body of the wrapper for Icarus, whose unit of time is 1 fs. WIDEST, IS_TIMED, `HD667XX_CLOCK
  // and the tasks `write`, `watch` and `show` come before it. It obeys these lines on standard input.
  // Their numbers are hexadecimal, and their times in picoseconds.
  //
  //   0 SIGNAL ELEMENT SHIFT MASK WORD  writes some bits of an input, a register or a memory
  //   1 SIGNAL 1                        watches a signal, or with 0 no longer
  //   2 FIRST END TIME REMAINDER        runs those edges until a watched signal changes
  //   3 SIGNAL ELEMENT                  answers "show BITS"
  //   4                                 answers "end EDGE FEMTOSECONDS"
  //   5 TIME                            moves on to that time
  //   6 TIME                            the same, but only until a watched signal changes
  //   7 WHOLE PART PARTS                says how far apart the edges are, as in sim/clock.rs
  //
  // Each change of a watched signal is answered with "SIGNAL BITS".
  localparam STDIN = 32'h8000_0000;
  // After this many picoseconds, Icarus's own time would overflow.
  localparam [63:0] END_OF_TIME = 64'd18_000_000_000_000_000;
  // A timed design must settle in no time, so it gets this many rounds of nonblocking assignments.
  localparam ROUNDS = 32;
  reg changed = 0;

`define HD667XX_WATCH(number, name) \
  initial forever begin \
    wait (watched_``number); \
    $display("=hd667xx= %0d %b", number, name); \
    changed = 1; \
    @(name or watched_``number); \
  end

  // The same at no cost while it is not watched, and at more while it is.
  event settled;
  integer polls = 0;
`define HD667XX_POLL(number, name) \
  initial begin : poll_``number \
    reg [WIDEST-1:0] shown; \
    forever begin \
      wait (watched_``number); \
      shown = {name}; \
      $display("=hd667xx= %0d %b", number, name); \
      changed = 1; \
      polls = polls + 1; \
      while (watched_``number && shown === {name}) @(settled); \
      polls = polls - 1; \
    end \
  end

  reg must_settle = 1, round = 0;
  task settle;
    begin
      must_settle = 0;
      if (IS_TIMED) repeat (ROUNDS) begin
        round <= !round;
        @(round);
      end
      else #1 if (polls != 0) begin
        -> settled;
        #1;
      end
    end
  endtask

  reg [63:0] femtoseconds;
  task move_to(input [63:0] picoseconds);
    begin
      femtoseconds = picoseconds * 1000;
      if (picoseconds < END_OF_TIME && femtoseconds > $time) #(femtoseconds - $time);
    end
  endtask

  integer command, ignored, signal;
  reg [63:0] element, shift, next_edge = 0, last, moment, remainder, whole, part, parts;
  reg [63:0] alarm = 0, alarms = 0;
  reg [WIDEST-1:0] mask, word;
  initial begin
    $timeformat(-12, 0, "", 20);
    settle;
    while ($fscanf(STDIN, "%h", command) == 1) case (command)
      2: begin
        ignored = $fscanf(STDIN, "%h %h %h %h", next_edge, last, moment, remainder);
        // The clock stands high while edges are skipped, and must fall before it can rise.
        if (!next_edge[0] && `HD667XX_CLOCK) begin
          `HD667XX_CLOCK = 0;
          settle;
        end
        changed = 0;
        while (next_edge < last && !changed) begin
          femtoseconds = moment * 1000;
          if (moment < END_OF_TIME && femtoseconds > $time) #(femtoseconds - $time);
          `HD667XX_CLOCK = !next_edge[0];
          settle;
          next_edge = next_edge + 1;
          moment = moment + whole;
          remainder = remainder + part;
          if (remainder >= parts) begin
            remainder = remainder - parts;
            moment = moment + 1;
          end
        end
      end
      3: begin
        ignored = $fscanf(STDIN, "%h %h", signal, element);
        if (must_settle) settle;
        show(signal, element);
      end
      4: begin
        if (must_settle) settle;
        $display("=hd667xx= end %0d %0d", next_edge, $time);
        $fflush;
      end
      0: begin
        ignored = $fscanf(STDIN, "%h %h %h %h %h", signal, element, shift, mask, word);
        write(signal, element, ~(mask << shift), word << shift);
        must_settle = 1;
      end
      1: begin
        ignored = $fscanf(STDIN, "%h %h", signal, element);
        watch(signal, element[0]);
        must_settle = 1;
      end
      5: begin
        ignored = $fscanf(STDIN, "%h", moment);
        move_to(moment);
        must_settle = must_settle || IS_TIMED;
      end
      6: begin
        ignored = $fscanf(STDIN, "%h", moment);
        if (must_settle) settle;
        changed = 0;
        alarms = alarms + 1;
        if (moment * 1000 > $time) begin
          alarm <= #(moment * 1000 - $time) alarms;
          wait (changed || alarm == alarms);
        end
        settle;
      end
      default: ignored = $fscanf(STDIN, "%h %h %h", whole, part, parts);
    endcase
    $finish;
  end
