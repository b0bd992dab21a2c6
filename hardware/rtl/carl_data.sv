// The cache's data, and its traffic with memory. A hit reads or writes its word
// at once. A miss is held here, and goes through these states:
//
//   Evict   write the dirty victim's words to memory
//   Fetch   ask for the line's words, and store them as they come
//   Replay  read or write the word, as a hit does
//
// A miss that bypasses the cache sends its one word to memory in Pass, and a
// load then waits for it in Await.
module carl_data #(
    parameter  int LINES        = 128,
    parameter  int LINE_BYTES   = 64,
    parameter  int DATA_BITS    = 32,
    parameter  int ADDRESS_BITS = 32,
    localparam int LineBits     = carl_pkg::index_bits(LINES),
    localparam int BlockBits    = ADDRESS_BITS - $clog2(LINE_BYTES),
    localparam int WordBytes    = DATA_BITS / 8
) (
    input  logic                    clk,
    input  logic                    reset,
    output logic                    data_ready,
    input  logic                    serve,
    input  logic                    cleans,
    input  logic [ADDRESS_BITS-1:0] address,
    input  logic [             1:0] kind,
    input  logic                    write,
    input  logic [   DATA_BITS-1:0] wdata,
    input  logic [   WordBytes-1:0] strobe,
    input  logic                    hit,
    input  logic                    bypass,
    input  logic [    LineBits-1:0] line,
    input  logic                    evicts,
    input  logic [   BlockBits-1:0] evicted_block,
    output logic                    resp_valid,
    input  logic                    resp_ready,
    output logic [   DATA_BITS-1:0] resp_data,
    output logic                    resp_hit,
    output logic                    mem_valid,
    input  logic                    mem_ready,
    output logic [ADDRESS_BITS-1:0] mem_address,
    output logic                    mem_write,
    output logic [   DATA_BITS-1:0] mem_wdata,
    output logic [   WordBytes-1:0] mem_strobe,
    input  logic                    mem_rvalid,
    input  logic [   DATA_BITS-1:0] mem_rdata
);
  localparam int Words = LINE_BYTES / WordBytes, WordBits = carl_pkg::index_bits(Words);
  localparam int LineShift = $clog2(LINE_BYTES), WordShift = $clog2(WordBytes);
  localparam int AtBits = carl_pkg::index_bits(LINES * Words);
  localparam logic [WordBits-1:0] LastWord = WordBits'(Words - 1);
  localparam logic [2:0] Idle = 0, Evict = 1, Fetch = 2, Replay = 3, Pass = 4, Await = 5;

  function automatic logic [WordBits-1:0] word_of(input logic [ADDRESS_BITS-1:0] byte_address);
    word_of = WordBits'(byte_address >> WordShift) & LastWord;
  endfunction

  logic [2:0] state, after_evict;
  logic [WordBits-1:0] sent, received;
  logic has_asked, has_passed, held_write;
  logic [ADDRESS_BITS-1:0] held_address;
  logic [DATA_BITS-1:0] held_data, read_data;
  logic [WordBytes-1:0] held_strobe;
  logic [LineBits-1:0] held_line;
  logic [BlockBits-1:0] held_evicted;

  wire is_idle = state == Idle;
  wire sends = mem_valid && mem_ready, sends_last = sends && sent == LastWord;
  wire [WordBits-1:0] next_sent = (sent + 1'b1) & LastWord;
  // A cache in front that writes a whole line back needs nothing from memory.
  wire [2:0] filling = Words == 1 && kind == carl_pkg::WriteBack && &strobe ? Replay : Fetch;
  assign data_ready = is_idle && (!resp_valid || resp_ready);
  assign resp_data = has_passed ? held_data : read_data;

  always_ff @(posedge clk) begin
    if (resp_ready) resp_valid <= 0;
    if (sends && state != Pass) sent <= next_sent;
    case (state)
      Idle:
      if (serve || cleans) begin
        {held_address, held_write, held_data, held_strobe} <= {address, write, wdata, strobe};
        {held_line, held_evicted} <= {line, evicted_block};
        {sent, received, has_asked} <= 0;
        {resp_valid, resp_hit, has_passed} <= {serve && hit, hit, bypass};
        after_evict <= cleans ? Idle : filling;
        state <= cleans || evicts ? Evict : hit ? Idle : bypass ? Pass : filling;
      end
      Evict: if (sends_last) state <= after_evict;
      Fetch: begin
        if (sends_last) has_asked <= 1;
        if (mem_rvalid) received <= received + 1'b1;
        if (mem_rvalid && received == LastWord) state <= Replay;
      end
      Replay: {resp_valid, state} <= {1'b1, Idle};
      Pass: if (sends) {resp_valid, state} <= {held_write, held_write ? Idle : Await};
      default: if (mem_rvalid) {resp_valid, state, held_data} <= {1'b1, Idle, mem_rdata};
    endcase
    if (reset) {resp_valid, state} <= {1'b0, Idle};
  end

  wire [BlockBits-1:0] held_block = held_address[LineShift+:BlockBits];
  wire [BlockBits-1:0] mem_block = state == Evict ? held_evicted : held_block;
  wire [WordBits-1:0] mem_word = state == Pass ? word_of(held_address) : sent;
  assign mem_valid = state == Evict || state == Pass || state == Fetch && !has_asked;
  assign mem_address = ADDRESS_BITS'(mem_block) << LineShift | ADDRESS_BITS'(mem_word) << WordShift;
  assign mem_write = state == Evict || state == Pass && held_write;
  assign mem_wdata = state == Evict ? read_data : held_data;
  assign mem_strobe = state == Evict ? '1 : held_strobe;

  // The RAM has one port. An eviction reads each word a cycle before it is sent.
  logic [DATA_BITS-1:0] words[LINES*Words];
  logic [WordBits-1:0] word;
  logic reads;
  logic [WordBytes-1:0] stores;
  always_comb begin
    {word, reads, stores} = 0;
    case (state)
      Idle:
      if (serve && hit) {word, reads, stores} = {word_of(address), !write, write ? strobe : '0};
      else reads = serve || cleans;
      Evict: {word, reads} = {next_sent, mem_ready};
      Fetch: {word, stores} = {received, {WordBytes{mem_rvalid}}};
      Replay:
      {word, reads, stores} = {word_of(held_address), !held_write, held_write ? held_strobe : '0};
      default: ;
    endcase
  end

  wire [LineBits-1:0] at_line = is_idle ? line : held_line;
  wire [AtBits-1:0] at = AtBits'(32'(at_line) * Words + 32'(word));
  wire [DATA_BITS-1:0] stored = is_idle ? wdata : state == Fetch ? mem_rdata : held_data;
  always_ff @(posedge clk) if (reads && stores == 0) read_data <= words[at];
  for (genvar b = 0; b < WordBytes; b++) begin : g_byte
    always_ff @(posedge clk) if (stores[b]) words[at][8*b+:8] <= stored[8*b+:8];
  end
endmodule
