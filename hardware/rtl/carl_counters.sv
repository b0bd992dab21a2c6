// The registers that can be read: the status, and a counter for each event.
module carl_counters #(
    localparam int Events = 5
) (
    input  logic              clk,
    input  logic              reset,
    input  logic [Events-1:0] events,
    input  logic              overflow,
    input  logic [       4:0] reg_address,
    output logic [      31:0] reg_rdata
);
  localparam logic [7:0] Version = 1;

  wire [31:0] halves[2*Events];
  for (genvar e = 0; e < Events; e++) begin : g_event
    logic [47:0] count;
    assign halves[2*e]   = count[31:0];
    assign halves[2*e+1] = 32'(count[47:32]);
    always_ff @(posedge clk)
      if (reset) count <= 0;
      else if (events[e]) count <= count + 1'b1;
  end

  wire [4:0] half = reg_address - carl_pkg::RegCounters;
  assign reg_rdata = reg_address == carl_pkg::RegStatus ? 32'({overflow, Version})
      : half < 5'(2 * Events) ? halves[4'(half)] : 0;
endmodule
