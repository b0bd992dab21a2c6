// What the modules share. docs/hardware.md describes the ports and registers,
// and include/carl/Format/HardwareFormat.h has the same numbers for software.
package carl_pkg;
  // The replacement units.
  localparam int Clam = 0, Compact = 1, Lru = 2;

  // The kinds of request. Kind 1 is a prefetch by a cache in front.
  localparam logic [1:0] Demand = 0, OwnPrefetch = 2, WriteBack = 3;

  // The registers that are written.
  localparam logic [4:0] RegScope = 1, RegFlush = 2, RegDrain = 3, RegDefaultLease = 4;
  localparam logic [4:0] RegSharesZero = 5, RegTable = 6, RegPcHigh = 7, RegPc = 8;
  localparam logic [4:0] RegLongLease = 9, RegChance = 10, RegLease = 11, RegHint = 12;
  // Those that are read. Each counter has two, the low half first.
  localparam logic [4:0] RegStatus = 0, RegCounters = 16;

  // The width of an index into `count` things. Verilog has no empty vector.
  function automatic int index_bits(input int count);
    index_bits = count > 1 ? $clog2(count) : 1;
  endfunction
endpackage
