// Stands in for a memory in the proofs. It may hold anything, but gives the same word again for the
// same address if nothing was written meanwhile. `WORD, `ADDRESS and `WRITTEN are its ports.
  (* anyseq *) wire [7:0] anything;
  reg [15:0] last_address = 0;
  reg stale = 1;
  always @(posedge `CLOCK) begin
    last_address <= `ADDRESS;
    stale <= `WRITTEN;
    if (stale || last_address != `ADDRESS) `WORD <= anything;
  end
