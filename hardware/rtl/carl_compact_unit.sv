// Compact leases, as Lease/Countdown.h defines them and
// Cache/Units/CompactUnit.h simulates them. A line has three bits of state,
// which a request sets to the hint of its PC, and which a sweeper counts down
// one set at a time.
//
// The sweeper shares the RAM's port and the subtractors with the requests, so
// it takes a cycle of its own. After a miss that cycle is idle anyway.
module carl_compact_unit #(
    parameter  int SETS         = 2048,
    parameter  int WAYS         = 16,
    parameter  int PC_BITS      = 32,
    parameter  int SWEEP_PERIOD = 8,
    localparam int SetBits      = carl_pkg::index_bits(SETS),
    localparam int WayBits      = carl_pkg::index_bits(WAYS)
) (
    input  logic               clk,
    input  logic               reset,
    input  logic               reg_written,
    input  logic [        4:0] reg_address,
    input  logic [       31:0] reg_wdata,
    // The cycle in which a request enters, which is before it is served.
    input  logic               accept,
    input  logic [PC_BITS-1:0] req_pc,
    input  logic [SetBits-1:0] next_set,
    output logic               unit_ready,
    input  logic               serve,
    input  logic [SetBits-1:0] set_index,
    input  logic [        1:0] kind,
    input  logic               hit,
    input  logic               full,
    input  logic [WayBits-1:0] way,
    output logic [WayBits-1:0] victim,
    output logic               bypass
);
  // By state, from 7 down to 0.
  localparam logic [23:0] Grades = {3'd1, 3'd3, 3'd5, 3'd4, 3'd4, 3'd5, 3'd2, 3'd0};
  localparam logic [2:0] NeutralHint = 2, ReusedHint = 3;
  localparam int DuelGroup = SETS < 512 ? 32 : 64;
  localparam int WaitBits = carl_pkg::index_bits(SWEEP_PERIOD);

  function automatic logic [2:0] grade_of(input logic [2:0] state);
    grade_of = 0;
    for (int s = 0; s < 8; s++) if (state == 3'(s)) grade_of = Grades[3*s+:3];
  endfunction

  wire awaited = kind < carl_pkg::OwnPrefetch;
  wire ticks = serve && awaited;
  wire unused = &{reg_wdata, req_pc};

  // The hints.
  logic [2:0] hints[4096];
  logic [2:0] hint;
  logic [11:0] loading;
  wire [31:0] pc = 32'(req_pc);
  always_ff @(posedge clk)
    if (reg_written && reg_address == carl_pkg::RegHint) begin
      hints[loading] <= reg_wdata[2:0];
      loading <= loading + 1'b1;
    end else begin
      if (accept) hint <= hints[pc[11:0]^pc[23:12]^12'(pc[31:24])];
      if (reg_written && reg_address == carl_pkg::RegTable) loading <= 0;
    end

  // The duel.
  logic [9:0] duel;
  wire [31:0] place = (32'(set_index) ^ 32'(set_index) / 32) % DuelGroup;
  wire always_obeys = SETS < 64 || place == 0;
  wire never_obeys = place == DuelGroup - 1 && !always_obeys;
  wire obeys = always_obeys || !never_obeys && !duel[9];
  always_ff @(posedge clk)
    if (reset) duel <= 511;
    else if (ticks && !hit && (always_obeys && duel != '1 || never_obeys && duel != 0))
      duel <= duel + (never_obeys ? '1 : 10'd1);

  // The sweeper.
  logic [WaitBits-1:0] waited;
  logic [SetBits-1:0] swept_set;
  logic [6:0] lap;
  logic sweeping;
  wire sweeps_next = ticks && waited == WaitBits'(SWEEP_PERIOD - 1);
  // By state, whether it drops in this lap.
  wire [7:0] due = {lap == 0, lap[5:0] == 0, {3{lap[1:0] == 0}}, 1'b1, lap[2:0] == 0, 1'b0};
  assign unit_ready = !sweeping;
  always_ff @(posedge clk)
    if (reset) {waited, swept_set, lap, sweeping} <= 0;
    else begin
      sweeping <= sweeps_next;
      if (ticks) waited <= sweeps_next ? '0 : waited + 1'b1;
      if (sweeping) begin
        if (SETS > 1) swept_set <= swept_set + 1'b1;
        if (swept_set == SetBits'(SETS - 1)) lap <= lap + 1'b1;
      end
    end

  // The victim has the least key: its grade, or its state if the set does not
  // obey. From the highest bit down, the lines with a 1 drop out unless all have.
  logic [3*WAYS-1:0] states, new_states, key_bits;
  logic [WAYS-1:0] left;
  logic [2:0] least;
  always_comb begin
    left = '1;
    for (int b = 2; b >= 0; b--) begin
      least[b] = (left & ~key_bits[b*WAYS+:WAYS]) == 0;
      if (!least[b]) left = left & ~key_bits[b*WAYS+:WAYS];
    end
  end
  carl_first #(.COUNT(WAYS)) first (.bits(left), .index(victim));

  wire replaces = !hit && full;
  assign bypass = replaces && obeys && awaited && least != 0 && grade_of(hint) <= least;

  wire [2:0] after_hit = !obeys ? ReusedHint : hint == 3 || hint == 4 ? 3'd5 : hint;
  wire [2:0] after_miss = kind == carl_pkg::WriteBack ? 0 : awaited && obeys ? hint : NeutralHint;
  wire [2:0] ageing = replaces && !obeys && !sweeping ? least : 0;
  for (genvar w = 0; w < WAYS; w++) begin : g_way
    wire [2:0] state = states[3*w+:3];
    assign {key_bits[2*WAYS+w], key_bits[WAYS+w], key_bits[w]} = obeys ? grade_of(state) : state;
    assign new_states[3*w+:3] = !sweeping && way == WayBits'(w) ? (hit ? after_hit : after_miss)
        : state - (ageing | 3'(sweeping && due[state]));
  end
  carl_set_ram #(.SETS(SETS), .BITS(3 * WAYS)) ram (
      .clk, .next_set(sweeps_next ? swept_set : next_set), .row(states),
      .write(sweeping || serve && (hit ? awaited : !bypass)), .new_row(new_states));
endmodule
