//===- ChampSimTable.cpp - Leases for ChampSim's module -------------------===//
//
// The rows are those that Carl's simulator would play, so the two cannot differ
// in how they round a dual lease, scale one, or fall back on a default.
//
//===----------------------------------------------------------------------===//

#include "carl/Analysis/Export.h"
#include "carl/Cache/Factories.h"
#include "carl/Cache/LeaseSchedule.h"
#include "carl/Lease/WorthCurve.h"

using namespace llvm;
using namespace carl;

Expected<ChampSimTable> carl::toChampSimTable(const LeaseBook &Book) {
  if (Book.hasScopes())
    return createStringError(
        "has a table for each scope, but ChampSim does not tell a cache when "
        "one begins; assign with prl, graded or compact");
  if (Book.hasMarks())
    return createStringError("has MRU marks, which the module does not heed; "
                             "assign with prl, graded or compact");
  ChampSimTable Table;
  Table.Kind = Book.Curves        ? ChampSimTable::Graded
               : Book.DefaultHint ? ChampSimTable::Compact
                                  : ChampSimTable::Plain;
  Table.LineSize = Book.Cache.LineSize;
  Table.Sets = Book.Cache.sets();
  Table.Ways = Book.Cache.ways();
  Table.UpperLevels = Book.Upper.Levels.size();
  Table.CountsWriteBacks = Book.Upper.WriteBacks;
  Table.Victim = uint32_t(Book.Evict.Victim);
  Table.Pool = Book.Evict.Pool;
  Table.Expired = uint32_t(Book.Evict.Expired);
  Table.Duels = Book.Curves && Book.Curves->Duels;
  Table.Hints = Book.hintsBySlot();

  // The last site is one that no book lists.
  Catalog Program;
  for (uint64_t PC : Book.PCs)
    Program.Sites.emplace_back().Ordinal = PC;
  Program.Sites.emplace_back().Ordinal = UINT64_MAX;
  LeaseSchedule Schedule(Book, CacheConfig().ProbabilityBits);
  for (auto [S, R] : zip_equal(Program.Sites, Schedule.load(Program, 0)))
    Table.Rows.push_back({S.Ordinal, R.Short, R.Long, R.Chance, R.Curve});
  Table.Default = Table.Rows.back();
  Table.Default.PC = 0;
  Table.Rows.pop_back();
  Table.Worths = Schedule.worths();
  return Table;
}
