// A priority encoder: the position of the lowest bit that is set, or 0.
module carl_first #(
    parameter  int COUNT     = 2,
    localparam int IndexBits = carl_pkg::index_bits(COUNT)
) (
    input  logic [    COUNT-1:0] bits,
    output logic [IndexBits-1:0] index
);
  wire [COUNT-1:0] lowest = bits & -bits;

  for (genvar b = 0; b < IndexBits; b++) begin : g_bit
    // The positions whose number has bit b come in runs of this length.
    localparam int Run = 1 << b;
    assign index[b] = |(lowest & COUNT'({(COUNT / (2 * Run) + 1) {{Run{1'b1}}, {Run{1'b0}}}}));
  end
endmodule
