// A write-back data cache that obeys leases. carl_pkg.sv has its registers.
//
// A request is *accepted* at the port, and then *served*: in that one cycle the
// tags are compared, the replacement unit decides, and both are updated. The
// data follows in carl_data. Tags and hints in RAM must be asked for a cycle
// ahead, so a cache that has any holds the request between the two steps.
//
// PARAMETERS
//
//   UNIT                    What chooses the lines to keep: 0 for plain leases,
//                           as in the CLAM paper, 1 for compact leases, and 2
//                           for LRU.
//   SETS, WAYS, LINE_BYTES  The first and the last are powers of two.
//   DATA_BITS               The width of a word, on both ports: a power of two,
//                           from 8 to a whole line.
//   ADDRESS_BITS, PC_BITS   Up to 64.
//   ROWS, DUAL_LEASES       The rows of a table, and how many of them may have
//                           a dual lease.
//   SCOPES                  The number of tables.
//   LEASE_BITS, PROBABILITY_BITS
//                           The widths of those fields, up to 32.
//   SWEEP_PERIOD            The requests after which the sweeper moves on.
//   SAMPLER_ENTRIES, SAMPLER_BITS
//                           The sizes of the sampler's table, and of its
//                           linear-feedback shift register (LFSR) from 2 to 20.
//
// PORTS
//
// Everything happens at the rising edge of clk. A port passes one item in each
// cycle in which both its valid and its ready are high. The cache never
// withdraws an item, and none of its valid signals waits for a ready. But
// req_ready and reg_ready follow resp_ready and sample_ready within the cycle,
// and req_ready also follows reg_valid, so do not make those three from them.
//
// Every request is for cacheable memory. Route the accesses to devices, and to
// the cache's own registers, around it. Only a reset invalidates lines.
//
//   reset            High for at least a cycle. It empties the cache WITHOUT
//                    WRITING BACK, and clears the counters and CLAM's tables.
//                    Memory must ignore the cache meanwhile, and drop the reads
//                    that it has not answered.
//   req_pc           The link-time address of the instruction.
//   req_address      A byte's address. The whole word that has it is read or
//                    written.
//   req_strobe       For a store, a bit for each byte to change.
//   req_kind         0 for a load or store. A lower cache also gets 1 for a
//                    prefetch from in front, 2 for one of its own, whose plain
//                    lease is the number of lines, and 3 for a write-back,
//                    which fetches its line first unless that is one word.
//   resp_*           One answer for each request, in order, with the word of a
//                    load.
//   mem_*            A read or write of one word. Memory must carry them out in
//                    order. mem_rvalid brings the word for the oldest read, at
//                    least a cycle after it, and the cache is always ready for
//                    that.
//   reg_*            A read or write of a register. reg_rdata has the value in
//                    the same cycle.
//   random_is_given  If low, CLAM's unit uses its two LFSRs. If high, give a
//                    new number after each cycle in which lease_draw or
//                    victim_draw is high.
//   sample_*         A row of a sample file. Requests and registers wait while
//                    it is not taken.
//
// TIMING
//
// A line has W words, and memory answers a read after L cycles. These are the
// cycles from a request to its answer, in which the next can be served:
//
//   a hit                      1
//   a miss that fills a line   2 + L + W, and W more if the victim is dirty
//   a load that bypasses       2 + L
//   a store that bypasses      2
//
// That is for one set. With more sets, or with the compact unit, every answer
// comes a cycle later, but hits still follow each other in every cycle. The
// sweeper takes one cycle in each SWEEP_PERIOD requests, unless a miss hides
// it. Entering a scope takes two cycles and one for each row of its table, or
// one in all if that table is loaded already. A reset or a flush takes a cycle
// for each set, and a flush also the time to write back.
module carl_cache #(
    parameter int UNIT             = carl_pkg::Clam,
    parameter int SETS             = 1,
    parameter int WAYS             = 128,
    parameter int LINE_BYTES       = 64,
    parameter int DATA_BITS        = 32,
    parameter int ADDRESS_BITS     = 32,
    parameter int PC_BITS          = 32,
    // For CLAM's unit.
    parameter int ROWS             = 128,
    parameter int DUAL_LEASES      = 1,
    parameter int SCOPES           = 1,
    parameter int LEASE_BITS       = 24,
    parameter int PROBABILITY_BITS = 9,
    // For the compact unit.
    parameter int SWEEP_PERIOD     = 2 * WAYS,
    // With no entries there is no sampler.
    parameter int SAMPLER_ENTRIES  = 0,
    parameter int SAMPLER_BITS     = 9
) (
    input  logic                    clk,
    input  logic                    reset,
    // The processor.
    input  logic                    req_valid,
    output logic                    req_ready,
    input  logic [     PC_BITS-1:0] req_pc,
    input  logic [ADDRESS_BITS-1:0] req_address,
    input  logic [             1:0] req_kind,
    input  logic                    req_write,
    input  logic [   DATA_BITS-1:0] req_wdata,
    input  logic [ DATA_BITS/8-1:0] req_strobe,
    output logic                    resp_valid,
    input  logic                    resp_ready,
    output logic [   DATA_BITS-1:0] resp_data,
    output logic                    resp_hit,
    // Memory.
    output logic                    mem_valid,
    input  logic                    mem_ready,
    output logic [ADDRESS_BITS-1:0] mem_address,
    output logic                    mem_write,
    output logic [   DATA_BITS-1:0] mem_wdata,
    output logic [ DATA_BITS/8-1:0] mem_strobe,
    input  logic                    mem_rvalid,
    input  logic [   DATA_BITS-1:0] mem_rdata,
    // Registers.
    input  logic                    reg_valid,
    output logic                    reg_ready,
    input  logic [             4:0] reg_address,
    input  logic                    reg_write,
    input  logic [            31:0] reg_wdata,
    output logic [            31:0] reg_rdata,
    // Random numbers to use in place of the cache's own LFSRs.
    input  logic                    random_is_given,
    input  logic [            31:0] given_lease_random,
    output logic                    lease_draw,
    input  logic [            31:0] given_victim_random,
    output logic                    victim_draw,
    // Samples.
    output logic                    sample_valid,
    input  logic                    sample_ready,
    output logic [            31:0] sample_site,
    output logic [            31:0] sample_interval,
    output logic [            31:0] sample_block,
    output logic [            47:0] sample_time
);
  localparam int SetBits = carl_pkg::index_bits(SETS), WayBits = carl_pkg::index_bits(WAYS);
  localparam int LineBits = carl_pkg::index_bits(SETS * WAYS);
  localparam int LineShift = $clog2(LINE_BYTES), BlockBits = ADDRESS_BITS - LineShift;

  if (UNIT < 0 || UNIT > carl_pkg::Lru || SETS != 1 << $clog2(SETS) || WAYS < 1 ||
      LINE_BYTES != 1 << LineShift || DATA_BITS < 8 || 8 * LINE_BYTES % DATA_BITS != 0 ||
      PC_BITS > 64 || LEASE_BITS > 32 || PROBABILITY_BITS > 32 || DUAL_LEASES < 1 ||
      DUAL_LEASES > ROWS || SCOPES < 1 || SWEEP_PERIOD < 1 || SAMPLER_BITS < 2 ||
      SAMPLER_BITS > 20) begin : g_refused
    $error("carl_cache: a parameter is out of range; see the top of carl_cache.sv");
  end

  // The request that is being served.
  logic serve, write;
  logic [PC_BITS-1:0] pc;
  logic [ADDRESS_BITS-1:0] address;
  logic [1:0] kind;
  logic [DATA_BITS-1:0] wdata;
  logic [DATA_BITS/8-1:0] strobe;
  wire [BlockBits-1:0] block = address[LineShift+:BlockBits];

  logic walking, data_ready, unit_ready, sampler_ready;
  wire can_serve = !reset && !walking && data_ready && unit_ready && sampler_ready;
  wire accept = req_valid && req_ready;
  wire reg_written = reg_valid && reg_ready && reg_write;

  if (SETS > 1 || UNIT == carl_pkg::Compact) begin : g_held
    logic waiting;
    assign req_ready = !reset && !reg_valid && !walking && (!waiting || can_serve);
    assign reg_ready = !waiting && can_serve;
    assign serve = waiting && can_serve;
    always_ff @(posedge clk) begin
      waiting <= !reset && (accept || waiting && !serve);
      if (accept)
        {pc, address, kind, write, wdata, strobe} <=
            {req_pc, req_address, req_kind, req_write, req_wdata, req_strobe};
    end
  end else begin : g_at_once
    assign req_ready = !reg_valid && can_serve;
    assign reg_ready = can_serve;
    assign serve = accept;
    assign {pc, address, kind, write} = {req_pc, req_address, req_kind, req_write};
    assign {wdata, strobe} = {req_wdata, req_strobe};
  end

  logic hit, full, bypass, evicts, cleans, listed, overflow;
  logic [SetBits-1:0] next_set, set_index;
  logic [WayBits-1:0] way, victim;
  logic [BlockBits-1:0] evicted_block;
  carl_tags #(.SETS(SETS), .WAYS(WAYS), .BLOCK_BITS(BlockBits)) directory (
      .*, .flush(reg_written && reg_address == carl_pkg::RegFlush),
      .req_set(req_address[LineShift+:SetBits]));
  carl_data #(
      .LINES(SETS * WAYS), .LINE_BYTES(LINE_BYTES), .DATA_BITS(DATA_BITS),
      .ADDRESS_BITS(ADDRESS_BITS)) data (.*, .line(LineBits'(32'(set_index) * WAYS + 32'(way))));

  if (UNIT == carl_pkg::Clam) begin : g_clam
    logic [31:0] own_lease_random, own_victim_random;
    carl_lfsr #(.SEED(33'h1_9e37_79b9)) lease_lfsr (
        .*, .draw(lease_draw), .random(own_lease_random));
    carl_lfsr #(.SEED(33'h0_7f4a_7c15)) victim_lfsr (
        .*, .draw(victim_draw), .random(own_victim_random));
    carl_clam_unit #(
        .SETS(SETS), .WAYS(WAYS), .PC_BITS(PC_BITS), .ROWS(ROWS), .DUAL_LEASES(DUAL_LEASES),
        .SCOPES(SCOPES), .LEASE_BITS(LEASE_BITS), .PROBABILITY_BITS(PROBABILITY_BITS)) unit (
        .*, .lease_random(random_is_given ? given_lease_random : own_lease_random),
        .victim_random(random_is_given ? given_victim_random : own_victim_random));
  end else begin : g_other
    wire unused = &{random_is_given, given_lease_random, given_victim_random, reg_wdata, pc, full};
    assign {lease_draw, victim_draw, listed, overflow} = 0;
    if (UNIT == carl_pkg::Compact) begin : g_compact
      carl_compact_unit #(
          .SETS(SETS), .WAYS(WAYS), .PC_BITS(PC_BITS), .SWEEP_PERIOD(SWEEP_PERIOD)) unit (.*);
    end else begin : g_lru
      carl_lru_unit #(.SETS(SETS), .WAYS(WAYS)) unit (.*);
      assign {unit_ready, bypass} = 2'b10;
    end
  end

  if (SAMPLER_ENTRIES > 0) begin : g_sampler
    logic [7:0] scope;
    wire [23:0] low_pc = 24'(pc);
    always_ff @(posedge clk)
      if (reset) scope <= 0;
      else if (reg_written && reg_address == carl_pkg::RegScope) scope <= reg_wdata[7:0];
    carl_sampler #(.ENTRIES(SAMPLER_ENTRIES), .LFSR_BITS(SAMPLER_BITS), .BLOCK_BITS(BlockBits))
        sampler (
        .*, .drain(reg_written && reg_address == carl_pkg::RegDrain),
        .access(serve && kind != carl_pkg::OwnPrefetch), .site({scope, low_pc}));
  end else begin : g_no_sampler
    wire unused = sample_ready;
    assign {sampler_ready, sample_valid} = 2'b10;
    assign {sample_site, sample_interval, sample_block, sample_time} = 0;
  end

  wire demands = serve && kind == carl_pkg::Demand;
  carl_counters counters (
      .*, .events({serve && listed, cleans || serve && (evicts || bypass && write),
                   serve && bypass, demands && !hit, demands && hit}));
endmodule
