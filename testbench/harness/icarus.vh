  // The body of the wrapper for Icarus. WIDEST, `HD667XX_CLOCK and the tasks `write` and `watch`
  // come before it. It obeys these lines on standard input, all in hexadecimal:
  //
  //   0 SIGNAL VALUE  drives an input
  //   1 SIGNAL 1      watches a signal, or with 0 no longer
  //   2 FIRST END     runs those edges until a watched signal changes, and answers "end EDGE TIME"
  //
  // Each change of a watched signal is answered with "SIGNAL BITS".
  localparam STDIN = 32'h8000_0000;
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
`define HD667XX_POLL(number, name) \
  initial begin : poll_``number \
    reg [WIDEST-1:0] shown; \
    forever begin \
      wait (watched_``number); \
      shown = {name}; \
      $display("=hd667xx= %0d %b", number, name); \
      changed = 1; \
      while (watched_``number && shown === {name}) @(settled); \
    end \
  end

  task settle;
    begin
      #4 -> settled;
      #1;
    end
  endtask

  integer command;
  reg [63:0] subject;
  reg [WIDEST-1:0] operand;
  reg must_settle = 1;
  initial begin
    // By then the inputs are 0.
    #5;
    while ($fscanf(STDIN, "%h %h %h", command, subject, operand) == 3) begin
      if (command == 0) write(subject[31:0], operand);
      if (command == 1) watch(subject[31:0], operand);
      if (command != 2) must_settle = 1;
      else begin
        if (must_settle) settle;
        must_settle = 0;
        // The clock stands high while edges are skipped, and must fall before it can rise.
        if (subject < operand[63:0] && !subject[0] && `HD667XX_CLOCK) begin
          `HD667XX_CLOCK = 0;
          settle;
        end
        changed = 0;
        while (subject < operand[63:0] && !changed) begin
          `HD667XX_CLOCK = !subject[0];
          settle;
          subject = subject + 1;
        end
        $display("=hd667xx= end %0d %0d", subject, $time);
        $fflush;
      end
    end
    $finish;
  end
