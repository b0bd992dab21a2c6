// Plain leases: Prechtl et al., "CLAM: Compiler Lease of Cache Memory", section
// 3.1, which Cache/Units/PlainUnit.h simulates. Each line counts its lease down
// by one at every access. A miss with lease 0 bypasses the cache. Any other
// replaces the first line whose count is 0, or else a random one.
//
// The paper's cache has one set. With more, the counts are in RAM, where they
// cannot all fall at once. So a set notes when it was last looked at, and makes
// up for the accesses since: a count of 9 noted at time 100 is 2 at time 107.
module carl_clam_unit #(
    parameter  int SETS             = 1,
    parameter  int WAYS             = 128,
    parameter  int PC_BITS          = 32,
    parameter  int ROWS             = 128,
    parameter  int DUAL_LEASES      = 1,
    parameter  int SCOPES           = 1,
    parameter  int LEASE_BITS       = 24,
    parameter  int PROBABILITY_BITS = 9,
    localparam int SetBits          = carl_pkg::index_bits(SETS),
    localparam int WayBits          = carl_pkg::index_bits(WAYS)
) (
    input  logic               clk,
    input  logic               reset,
    input  logic               reg_written,
    input  logic [        4:0] reg_address,
    input  logic [       31:0] reg_wdata,
    output logic               overflow,
    // Each number is used up in a cycle in which its draw is high.
    input  logic [       31:0] lease_random,
    output logic               lease_draw,
    input  logic [       31:0] victim_random,
    output logic               victim_draw,
    input  logic [SetBits-1:0] next_set,
    output logic               unit_ready,
    input  logic               serve,
    input  logic [PC_BITS-1:0] pc,
    input  logic [        1:0] kind,
    input  logic               hit,
    input  logic               full,
    input  logic [WayBits-1:0] way,
    output logic [WayBits-1:0] victim,
    output logic               bypass,
    output logic               listed
);
  // A line that the cache prefetched for itself waits this long for its use.
  localparam int WaitingLease = $clog2(SETS * WAYS + 1) > LEASE_BITS ? -1 : SETS * WAYS;

  logic [LEASE_BITS-1:0] lease, elapsed;
  logic is_dual;
  carl_clam_table #(
      .PC_BITS(PC_BITS), .ROWS(ROWS), .DUAL_LEASES(DUAL_LEASES), .SCOPES(SCOPES),
      .LEASE_BITS(LEASE_BITS), .PROBABILITY_BITS(PROBABILITY_BITS)) lookup (.*);

  wire ticks = kind != carl_pkg::OwnPrefetch;
  if (SETS == 1) begin : g_every_access
    assign elapsed = LEASE_BITS'(ticks);
  end else begin : g_catch_up
    logic [47:0] clock, noted;
    wire [47:0] now = clock + 48'(ticks), gap = now - noted;
    assign elapsed = gap >> LEASE_BITS != 0 ? '1 : LEASE_BITS'(gap);
    always_ff @(posedge clk)
      if (reset) clock <= 0;
      else if (serve) clock <= now;
    carl_set_ram #(.SETS(SETS), .BITS(48)) ram (.*, .row(noted), .write(serve), .new_row(now));
  end

  logic [WAYS-1:0] expired;
  wire renews = hit ? ticks : !bypass;
  wire [LEASE_BITS-1:0] granted = ticks ? lease : LEASE_BITS'(WaitingLease);
  for (genvar w = 0; w < WAYS; w++) begin : g_way
    logic [LEASE_BITS-1:0] count;
    wire  [LEASE_BITS:0] left = {1'b0, count} - {1'b0, elapsed};
    assign expired[w] = left[LEASE_BITS] || left == 0;
    carl_set_ram #(.SETS(SETS), .BITS(LEASE_BITS)) ram (
        .*, .row(count), .write(serve),
        .new_row(renews && way == WayBits'(w) ? granted : expired[w] ? '0 : LEASE_BITS'(left)));
  end

  logic [WayBits-1:0] first_expired;
  carl_first #(.COUNT(WAYS)) first (.bits(expired), .index(first_expired));
  assign victim = expired != 0 ? first_expired : WayBits'(64'(victim_random) * 64'(WAYS) >> 32);
  assign bypass = !hit && ticks && lease == 0;
  assign lease_draw = serve && ticks && is_dual;
  assign victim_draw = serve && !hit && !bypass && full && expired == 0;
endmodule
