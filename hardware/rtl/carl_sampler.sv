// The sampler of reuse intervals: Prechtl et al., "CLAM: Compiler Lease of Cache
// Memory", section 3.2. It gives the samples of lib/Board/HardwareSampler.cpp,
// whose opening has an example.
//
// In place of the paper's running counter, an entry has the time at which it
// was made. It also has its rank among the entries in use, 0 for the oldest.
// At most one entry leaves in a cycle, since a reuse makes room for a newcomer.
module carl_sampler #(
    parameter int ENTRIES    = 64,
    parameter int LFSR_BITS  = 9,   // From 2 to 20.
    parameter int BLOCK_BITS = 26
) (
    input  logic                  clk,
    input  logic                  reset,
    // Gives up all the entries, as not reused.
    input  logic                  drain,
    output logic                  sampler_ready,
    input  logic                  access,
    input  logic [          31:0] site,
    input  logic [BLOCK_BITS-1:0] block,
    output logic                  sample_valid,
    input  logic                  sample_ready,
    output logic [          31:0] sample_site,
    output logic [          31:0] sample_interval,
    output logic [          31:0] sample_block,
    output logic [          47:0] sample_time
);
  localparam int EntryBits = carl_pkg::index_bits(ENTRIES);
  // From 20 bits down to 2, the taps of an LFSR that visits every state but 0.
  localparam logic [19*20-1:0] AllTaps = {
    20'h90000, 20'h72000, 20'h20400, 20'h12000, 20'hd008, 20'h6000, 20'h3802, 20'h1c80, 20'he08,
    20'h500, 20'h240, 20'h110, 20'hb8, 20'h60, 20'h30, 20'h14, 20'hc, 20'h6, 20'h3
  };
  localparam logic [LFSR_BITS-1:0] Taps = AllTaps[20*(LFSR_BITS-2)+:LFSR_BITS];

  logic [LFSR_BITS-1:0] gap, countdown;
  logic [47:0] clock, start;
  logic [EntryBits:0] used;
  logic [EntryBits-1:0] leaving, free;
  logic [ENTRIES-1:0] valid, reused, oldest;
  logic draining, was_reused;
  wire [EntryBits-1:0] ranks[ENTRIES];
  // What a sample says of its first access. This is never searched, so it is in RAM.
  logic [32+32+48-1:0] origins[ENTRIES];
  wire [31:0] low_block = 32'(block);

  wire has_room = !sample_valid || sample_ready;
  wire [47:0] now = clock + 48'(access);
  wire [LFSR_BITS-1:0] next_gap = gap >> 1 ^ (gap[0] ? Taps : '0);
  wire enters = access && countdown == 1;
  wire is_reuse = access && reused != 0;
  wire leaves = is_reuse || enters && &valid || draining && has_room && used != 0;
  wire [EntryBits-1:0] entering = leaves ? leaving : free, leaving_rank = ranks[leaving];
  wire [EntryBits-1:0] entering_rank = used[EntryBits-1:0] - EntryBits'(leaves);
  assign sampler_ready = has_room && !draining;
  carl_first #(.COUNT(ENTRIES)) first_leaving (.bits(is_reuse ? reused : oldest), .index(leaving));
  carl_first #(.COUNT(ENTRIES)) first_free (.bits(~valid), .index(free));

  for (genvar e = 0; e < ENTRIES; e++) begin : g_entry
    logic [BLOCK_BITS-1:0] awaited;
    logic [EntryBits-1:0] rank;
    assign ranks[e] = rank;
    assign reused[e] = valid[e] && awaited == block;
    assign oldest[e] = valid[e] && rank == 0;
    always_ff @(posedge clk)
      if (enters && entering == EntryBits'(e)) {awaited, rank} <= {block, entering_rank};
      else if (leaves && rank > leaving_rank) rank <= rank - 1'b1;
  end

  always_ff @(posedge clk) begin
    clock <= now;
    used <= used + (EntryBits + 1)'(enters) - (EntryBits + 1)'(leaves);
    valid <= valid & ~(ENTRIES'(leaves) << leaving) | ENTRIES'(enters) << entering;
    draining <= drain || draining && used != 0;
    if (sample_ready) sample_valid <= 0;
    if (access) countdown <= countdown - 1'b1;
    if (leaves) begin
      {sample_valid, was_reused, sample_time} <= {1'b1, is_reuse, now};
      {sample_site, sample_block, start} <= origins[leaving];
    end
    if (enters) begin
      {gap, countdown} <= {2{next_gap}};
      origins[entering] <= {site, low_block, now};
    end
    if (reset) begin
      {clock, used, valid, draining, sample_valid} <= 0;
      {gap, countdown} <= {2{LFSR_BITS'(1)}};
    end
  end

  // An interval too long for its field counts as no reuse, which is negative.
  localparam logic [31:0] MaxAge = 32'h7fffffff;
  wire [47:0] age = sample_time - start;
  assign sample_interval = age >= 48'(MaxAge) ? -MaxAge : was_reused ? 32'(age) : -(32'(age));
endmodule
