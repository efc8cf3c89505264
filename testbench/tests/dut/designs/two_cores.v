// Two cores deep in a design. The first has its four data lines on pads, and the second is not used.
module two_cores (
  input wire clk, osc, reset_n, cs_n, rs, e, rw, forget,
  inout wire [3:0] d
);
  wire [7:0] db_out, db_oe;
  assign d = db_oe[7] ? db_out[7:4] : 4'bz;

  generate
    if (1) begin : front
      hd66725 lcd (
        .clk(clk), .osc(osc), .reset_n(reset_n), .im(3'b011), .cs_n(cs_n), .rs(forget ? 1'bx : rs),
        .e_wr_scl(e), .rw_rd_sda(rw), .db_in({d, 4'b0}), .db_out(db_out), .db_oe(db_oe)
      );
    end
  endgenerate
  hd66704 spare (
    .clk(clk), .osc(osc), .reset_n(1'b0), .im(3'b000), .cs_n(1'b1), .rs(1'b1),
    .e_wr_scl(1'b1), .rw_rd_sda(1'b1), .db_in(8'b0)
  );
endmodule
