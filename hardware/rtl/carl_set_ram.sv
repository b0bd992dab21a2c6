// A row for each set. The set is named a cycle ahead, so that the rows can be
// in a synchronous RAM. In the next cycle its row can be read and replaced.
module carl_set_ram #(
    parameter  int SETS    = 2,
    parameter  int BITS    = 1,
    localparam int SetBits = carl_pkg::index_bits(SETS)
) (
    input  logic               clk,
    input  logic [SetBits-1:0] next_set,
    output logic [   BITS-1:0] row,
    input  logic               write,
    input  logic [   BITS-1:0] new_row
);
  if (SETS == 1) begin : g_register
    wire unused = &next_set;
    always_ff @(posedge clk) if (write) row <= new_row;
  end else begin : g_ram
    logic [BITS-1:0] rows[SETS];
    logic [SetBits-1:0] at;
    assign row = rows[at];
    always_ff @(posedge clk) begin
      at <= next_set;
      if (write) rows[at] <= new_row;
    end
  end
endmodule
