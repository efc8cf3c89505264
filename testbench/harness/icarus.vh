  // The body of the wrapper for Icarus, whose unit of time is 1 fs. WIDEST, LOOKS, IS_TIMED, `HD667XX_CLOCK,
  // `started` and the tasks `write`, `watch` and `show` come before it. It obeys these commands on standard
  // input. Their numbers are hexadecimal, and their times in picoseconds.
  //
  //   p WHOLE PART PARTS                says how far apart the edges are, as in sim/clock.rs
  //   w SIGNAL ELEMENT SHIFT MASK WORD  writes some bits of an input, a register or a memory
  //   o SIGNAL 1                        watches a signal, or with 0 no longer
  //   l SLOT SIGNAL ELEMENT             puts a value into the list of looks
  //   n COUNT                           says how long that list is
  //   r FIRST COUNT TIME REMAINDER      runs those edges until a watched signal changes
  //   +                                 the same for as many edges again. Reading numbers is slow
  //   m TIME                            moves on to that time
  //   u TIME                            the same, but only until a watched signal changes
  //   ?                                 answers "show BITS" for each look, and "end EDGE FEMTOSECONDS"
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
  wire is_polling = polls != 0;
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

  // These two are macros, since calling a task takes Icarus a microsecond.
  reg must_settle = 1, round = 0;
`define HD667XX_SETTLE \
  begin \
    must_settle = 0; \
    if (IS_TIMED) repeat (ROUNDS) begin \
      round <= !round; \
      @(round); \
    end \
    else #1 if (is_polling) begin \
      -> settled; \
      #1; \
    end \
  end

  // If that time has passed, the difference wraps round.
  reg [63:0] femtoseconds;
`define HD667XX_MOVE_TO(picoseconds) \
  begin \
    femtoseconds = picoseconds * 1000 - $time; \
    if (picoseconds < END_OF_TIME && femtoseconds - 1 < END_OF_TIME * 1000) #(femtoseconds); \
  end

  integer command = 0, ignored, signal, slot, looks = 0;
  integer look_signal[0:LOOKS-1];
  reg [63:0] look_element[0:LOOKS-1];
  reg [63:0] element, shift, next_edge = 0, count, last, moment, remainder, whole, part, parts;
  reg [63:0] goal, alarm = 0, alarms = 0;
  reg [WIDEST-1:0] mask, word;
  initial begin
    $timeformat(-12, 0, "", 20);
    `HD667XX_SETTLE
    started = 1;
    `HD667XX_SETTLE
    while (command != -1) begin
      command = $fgetc(STDIN);
      case (command[7:0])
        "+", "r": begin
          if (command[7:0] == "r") ignored = $fscanf(STDIN, "%h %h %h %h", next_edge, count, moment, remainder);
          // The clock stands high while edges are skipped, and must fall before it can rise.
          if (!next_edge[0] && `HD667XX_CLOCK) begin
            `HD667XX_CLOCK = 0;
            `HD667XX_SETTLE
          end
          changed = 0;
          last = next_edge + count;
          while (next_edge < last && !changed) begin
            `HD667XX_MOVE_TO(moment)
            `HD667XX_CLOCK = !next_edge[0];
            `HD667XX_SETTLE
            next_edge = next_edge + 1;
            moment = moment + whole;
            remainder = remainder + part;
            if (remainder >= parts) begin
              remainder = remainder - parts;
              moment = moment + 1;
            end
          end
        end
        "?": begin
          if (must_settle) `HD667XX_SETTLE
          for (slot = 0; slot < looks; slot = slot + 1) show(look_signal[slot], look_element[slot]);
          $display("=hd667xx= end %h %h", next_edge, $time);
          $fflush;
        end
        "w": begin
          ignored = $fscanf(STDIN, "%h %h %h %h %h", signal, element, shift, mask, word);
          write(signal, element, ~(mask << shift), word << shift);
          must_settle = 1;
        end
        "o": begin
          ignored = $fscanf(STDIN, "%h %h", signal, element);
          watch(signal, element[0]);
          must_settle = 1;
        end
        "m": begin
          ignored = $fscanf(STDIN, "%h", goal);
          `HD667XX_MOVE_TO(goal)
          must_settle = must_settle || IS_TIMED;
        end
        "u": begin
          ignored = $fscanf(STDIN, "%h", goal);
          if (must_settle) `HD667XX_SETTLE
          changed = 0;
          alarms = alarms + 1;
          if (goal * 1000 > $time) begin
            alarm <= #(goal * 1000 - $time) alarms;
            wait (changed || alarm == alarms);
          end
          `HD667XX_SETTLE
        end
        "l": begin
          ignored = $fscanf(STDIN, "%h %h %h", slot, signal, element);
          look_signal[slot] = signal;
          look_element[slot] = element;
        end
        "n": ignored = $fscanf(STDIN, "%h", looks);
        "p": ignored = $fscanf(STDIN, "%h %h %h", whole, part, parts);
        default: ;
      endcase
    end
    $finish;
  end
