// Random bits from the linear-feedback shift register x^33 + x^20 + 1. Each
// draw shifts it 16 times, so the upper half of `random` is always new.
module carl_lfsr #(
    parameter logic [32:0] SEED = 1  // Not 0.
) (
    input  logic        clk,
    input  logic        reset,
    input  logic        draw,
    output logic [31:0] random
);
  logic [32:0] state;
  assign random = {state[15:0], state[31:16]};

  always_ff @(posedge clk)
    if (reset) state <= SEED;
    else if (draw) state <= {state[16:0], state[32:17] ^ state[19:4]};
endmodule
