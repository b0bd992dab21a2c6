// Least recently used. Each line has its age: how many other lines of its set
// have been used since it was. A full set has every age once, and the oldest
// line is the victim. The age of an empty line is never looked at.
module carl_lru_unit #(
    parameter  int SETS    = 1,
    parameter  int WAYS    = 128,
    localparam int SetBits = carl_pkg::index_bits(SETS),
    localparam int WayBits = carl_pkg::index_bits(WAYS)
) (
    input  logic               clk,
    input  logic [SetBits-1:0] next_set,
    input  logic               serve,
    input  logic               hit,
    input  logic [WayBits-1:0] way,
    output logic [WayBits-1:0] victim
);
  wire [WayBits-1:0] ages[WAYS];
  wire [WayBits-1:0] used_age = ages[way];
  logic [WAYS-1:0] oldest;

  for (genvar w = 0; w < WAYS; w++) begin : g_way
    logic [WayBits-1:0] age;
    wire is_used = way == WayBits'(w);
    assign ages[w]   = age;
    assign oldest[w] = age == WayBits'(WAYS - 1);
    carl_set_ram #(.SETS(SETS), .BITS(WayBits)) ram (
        .*, .row(age), .write(serve && (is_used || !hit || age < used_age)),
        .new_row(is_used ? '0 : age + 1'b1));
  end
  carl_first #(.COUNT(WAYS)) first (.bits(oldest), .index(victim));
endmodule
