// Which block is in which line, and whether it is dirty. The tags are brought up
// to date in the cycle in which a request is served, even if it misses.
//
// Two jobs walk through all the sets, and hold requests up meanwhile: emptying
// the cache after a reset, and cleaning its dirty lines for a flush.
module carl_tags #(
    parameter  int SETS       = 1,
    parameter  int WAYS       = 128,
    parameter  int BLOCK_BITS = 26,
    localparam int SetBits    = carl_pkg::index_bits(SETS),
    localparam int WayBits    = carl_pkg::index_bits(WAYS)
) (
    input  logic                  clk,
    input  logic                  reset,
    input  logic                  flush,
    output logic                  walking,
    input  logic                  data_ready,
    // The line in `way` is to be written back, and stays in the cache.
    output logic                  cleans,
    input  logic                  accept,
    input  logic [   SetBits-1:0] req_set,
    output logic [   SetBits-1:0] next_set,
    output logic [   SetBits-1:0] set_index,
    input  logic                  serve,
    input  logic [BLOCK_BITS-1:0] block,
    input  logic                  write,
    output logic                  hit,
    output logic                  full,
    input  logic [   WayBits-1:0] victim,
    input  logic                  bypass,
    // The line that hits, or else the first empty one, or else the victim.
    output logic [   WayBits-1:0] way,
    output logic                  evicts,
    output logic [BLOCK_BITS-1:0] evicted_block
);
  localparam int TagShift = $clog2(SETS), TagBits = BLOCK_BITS - TagShift;

  logic [WAYS-1:0] valid, dirty, same_tag;
  logic emptying, flushing;
  wire leaves_set = emptying || flushing && dirty == 0;
  assign walking = emptying || flushing;
  assign cleans = flushing && dirty != 0 && data_ready;
  assign next_set = SETS == 1 || reset || flush ? '0
      : accept ? req_set : set_index + SetBits'(leaves_set);
  always_ff @(posedge clk) begin
    set_index <= next_set;
    if (reset) {emptying, flushing} <= 2'b10;
    else if (flush) flushing <= 1;
    else if (leaves_set && set_index == SetBits'(SETS - 1)) {emptying, flushing} <= 0;
  end

  wire [TagBits-1:0] tags[WAYS];
  wire [TagBits-1:0] wanted = TagBits'(block >> TagShift);
  wire [WAYS-1:0] chosen = WAYS'(1) << way;
  wire keeps = serve && !bypass;
  for (genvar w = 0; w < WAYS; w++) begin : g_way
    logic [TagBits-1:0] tag;
    assign tags[w] = tag;
    assign same_tag[w] = tag == wanted;
    carl_set_ram #(.SETS(SETS), .BITS(TagBits)) ram (
        .*, .row(tag), .write(keeps && chosen[w]), .new_row(wanted));
  end

  logic [WayBits-1:0] found;
  carl_first #(.COUNT(WAYS)) first (
      .bits(flushing ? dirty : hit ? same_tag & valid : ~valid), .index(found));
  assign hit = |(same_tag & valid);
  assign full = &valid;
  assign way = flushing || hit || !full ? found : victim;
  assign evicts = !hit && !bypass && dirty[way];
  assign evicted_block = BLOCK_BITS'(tags[way]) << TagShift | BLOCK_BITS'(set_index);

  wire ends_dirty = !flushing && (write || hit && dirty[way]);
  carl_set_ram #(.SETS(SETS), .BITS(2 * WAYS)) flags (
      .*, .row({valid, dirty}), .write(emptying || cleans || keeps),
      .new_row(emptying ? '0 : {valid | chosen, ends_dirty ? dirty | chosen : dirty & ~chosen}));
endmodule
