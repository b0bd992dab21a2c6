// What the modules share. include/carl/Format/HardwareFormat.h has the same
// numbers for software.
//
// An access to a register waits until all earlier requests have been answered,
// and until the work of an earlier write is done. Requests wait while reg_valid
// is high. So to learn that a flush has ended, read any register. These are
// written:
//
//   1 Scope                 Enters that scope: loads its table, and labels the
//                           samples. Have carl_enter_scope write it.
//   2 Flush                 Writes all dirty lines back. They stay in the
//                           cache.
//   3 Drain                 Has the sampler give up the samples that still wait
//                           for a reuse.
//   4 DefaultLease          The lease of a PC with no row, which is 1 after a
//                           reset.
//   5 SharesZero            If 1, a scope past the last table gets table 0. If
//                           0, it gets no rows.
//   6 Table                 Empties that table, and makes it the last. Write
//                           the tables in order from 0, and then Scope. For the
//                           compact unit, goes back to the first slot.
//   7 PcHigh, 8 Pc          The halves of the next row's PC. The high half
//                           stays for later rows.
//   9 LongLease, 10 Chance  Make the next row a dual lease. The chance is that
//                           of the long lease, in units of 2^-32. Such rows
//                           must come first.
//   11 Lease                Appends the row, with this as its only or its short
//                           lease. No two rows of a table may have one PC.
//   12 Hint                 Sets the next of the compact unit's 4,096 slots.
//                           They are undefined until then.
//
// These are read. A counter has 48 bits, and the next register has its high 16.
//
//   0 Status            The version, 1, in bits 0-7. Bit 8 says that a table,
//                       row, PC or lease written since the reset did not fit.
//   16 Hits, 18 Misses  Of the requests of kind 0.
//   20 Bypasses         The misses of any kind that filled no line.
//   22 Write-backs      The dirty lines evicted or flushed, and the stores that
//                       bypassed the cache.
//   24 Listed           The requests whose PC had a row in CLAM's table. If it
//                       stays 0, the PCs or the scopes are not those of the
//                       image.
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
