//===- Export.cpp - Leases in other tools' forms --------------------------===//

#include "carl/Table/Export.h"
#include "llvm/ADT/STLExtras.h"
#include "llvm/Support/FormatVariadic.h"
#include <charconv>
#include <cmath>

using namespace llvm;
using namespace carl;

BoardTable carl::toBoardTable(const LeaseTable &Table) {
  BoardTable Result = {0, Table.DefaultLease, {}};
  for (const TableEntry &Entry : Table.Entries)
    Result.Rows.push_back(BoardRow::of(Entry.Scope, Entry.PC, Entry.Length));
  Result.sortRows();
  return Result;
}

static Error cannotHold(const Twine &What, const Twine &Option) {
  return createStringError("the board cannot hold " + What +
                           "; assign the leases again with " + Option +
                           ", or with --board");
}

Error carl::fitToBoard(BoardTable &Table, uint64_t RowsPerScope) {
  const uint64_t Largest = maxUIntN(BoardTable::FieldBits);
  std::map<uint32_t, uint64_t> Rows, Duals;
  uint64_t Longest = Table.DefaultLease;
  for (BoardRow &Row : Table.Rows) {
    Row.PC &= Largest;
    ++Rows[Row.Scope];
    Longest = std::max({Longest, Row.Short, Row.Long});
    if (Row.ShortProbability < 1 && Duals[Row.Scope]++)
      return cannotHold("a second dual lease in scope " + Twine(Row.Scope),
                        "--dual-leases 1");
  }
  if (Longest > Largest)
    return cannotHold("a lease of " + Twine(Longest), "--lease-bits 24");
  erase_if(Table.Rows, [&](const BoardRow &Row) {
    bool Spared = Rows[Row.Scope] > RowsPerScope &&
                  Row.lease() == Lease::single(Table.DefaultLease);
    Rows[Row.Scope] -= Spared;
    return Spared;
  });
  uint64_t Scopes = BoardTable::scopesFor(RowsPerScope);
  for (auto [Scope, Count] : Rows) {
    if (Count > RowsPerScope)
      return cannotHold(Twine(Count) + " rows in scope " + Twine(Scope),
                        "--table-rows " + Twine(RowsPerScope));
    if (Scope >= Scopes)
      return cannotHold("scope " + Twine(Scope), "--scopes " + Twine(Scopes));
  }
  Table.sortRows();
  auto Same = adjacent_find(Table.Rows, [](auto &A, auto &B) {
    return A.Scope == B.Scope && A.PC == B.PC;
  });
  if (Same != Table.Rows.end())
    return createStringError(formatv("two PCs have {0:x} as their low 24 bits; "
                                     "link the code within 16 MB",
                                     Same->PC));
  return Error::success();
}

/// The fewest digits that read back as the same number.
static std::string shortest(double Value) {
  char Text[400];
  return {
      Text,
      std::to_chars(Text, std::end(Text), Value, std::chars_format::fixed).ptr};
}

void carl::printLeaseText(const BoardTable &Table, raw_ostream &OS) {
  OS << "Dump predicted miss count (no contention misses): "
     << Table.PredictedMisses << "\nDump formated leases\n";
  for (const BoardRow &Row : Table.Rows)
    OS << formatv("{0}, {1:x-}, {2:x-}, {3:x-}, {4}\n", Row.Scope, Row.PC,
                  Row.Short, Row.Long, shortest(Row.ShortProbability));
}

void carl::printLeaseArray(const BoardTable &Table, uint64_t RowsPerScope,
                           raw_ostream &OS) {
  enum { DefaultLease, LongLease, ShortChance, RowsInUse, DualSite };
  constexpr uint64_t Certain = 0x1ff;
  OS << "#include <stdint.h>\n\nstatic uint32_t lease["
     << BoardTable::MemoryWords
     << "] __attribute__((used, section(\".lease\"))) = {\n";
  ArrayRef<BoardRow> Rest = Table.Rows;
  for (uint32_t Scope = 0; Scope != BoardTable::scopesFor(RowsPerScope);
       ++Scope) {
    ArrayRef<BoardRow> Own = Rest.take_while(
        [&](const BoardRow &Row) { return Row.Scope == Scope; });
    Rest = Rest.drop_front(Own.size());
    std::vector<uint64_t> Words(BoardTable::HeaderWords + 2 * RowsPerScope);
    Words[DefaultLease] = Table.DefaultLease;
    Words[ShortChance] = Certain;
    Words[RowsInUse] = std::max<size_t>(Own.size(), 1);
    for (auto [Index, Row] : enumerate(Own)) {
      Words[BoardTable::HeaderWords + Index] = Row.PC;
      Words[BoardTable::HeaderWords + RowsPerScope + Index] = Row.Short;
      if (Row.ShortProbability == 1)
        continue;
      Words[LongLease] = Row.Long;
      Words[ShortChance] =
          std::max(std::lround((Certain + 1) * Row.ShortProbability - 1), 0L);
      Words[DualSite] = Row.PC / 4;
    }
    OS << "    /* Scope " << Scope << " */";
    for (auto [Index, Word] : enumerate(Words))
      OS << (Index % 8 ? " " : "\n    ") << formatv("{0:x8},", Word);
    OS << '\n';
  }
  OS << "};\n";
}

void carl::printLeaseCSV(const BoardTable &Table, raw_ostream &OS) {
  OS << "scope,pc,lease,long_lease,long_probability\n";
  for (const BoardRow &Row : Table.Rows) {
    Lease Value = Row.lease();
    OS << formatv("{0},{1:x},{2},{3},{4}\n", Row.Scope, Row.PC, Value.Short,
                  Value.Long, shortest(Value.LongProbability));
  }
}
