//===- Board.cpp - The tables of the lease-cache FPGA ---------------------===//

#include "carl/Lease/Board.h"
#include "carl/Profile/CatalogMerger.h"
#include "llvm/ADT/BitVector.h"
#include "llvm/ADT/StringExtras.h"
#include <set>

using namespace llvm;
using namespace carl;

BoardRow BoardRow::of(uint32_t Scope, uint64_t PC, const Lease &Value) {
  return {Scope, PC, Value.Short, Value.isDual() ? Value.Long : 0,
          1 - Value.LongProbability};
}

Lease BoardRow::lease() const {
  if (ShortProbability == 1 || Short == Long)
    return Lease::single(Short);
  if (ShortProbability == 0)
    return Lease::single(Long);
  return Short < Long ? Lease{Short, Long, 1 - ShortProbability}
                      : Lease{Long, Short, ShortProbability};
}

void BoardTable::sortRows() {
  sort(Rows, [](const BoardRow &A, const BoardRow &B) {
    return std::tie(A.Scope, A.PC) < std::tie(B.Scope, B.PC);
  });
}

void carl::limitToBoard(HardwareLimits &Limits) {
  Limits.Rows = Limits.Rows.value_or(BoardTable::DefaultRows);
  Limits.LeaseBits = Limits.LeaseBits.value_or(BoardTable::FieldBits);
  Limits.DualLeases = Limits.DualLeases.value_or(1);
  Limits.Scopes = Limits.Scopes.value_or(
      std::max<uint64_t>(BoardTable::scopesFor(*Limits.Rows), 1));
}

bool carl::isLeaseText(StringRef Text) {
  Text = Text.ltrim(" \t\r\n\"");
  return Text.starts_with("#") || (!Text.empty() && isAlnum(Text.front()));
}

static bool parseRow(ArrayRef<StringRef> Fields, BoardRow &Row) {
  auto Hex = [](StringRef Field, uint64_t &Value) {
    Field.consume_front_insensitive("0x");
    return !Field.getAsInteger(16, Value);
  };
  return Fields.size() == 5 &&
         !Fields[0].getAsInteger(
             Fields[0].starts_with_insensitive("0x") ? 0 : 10, Row.Scope) &&
         Row.Scope <= UINT16_MAX && Hex(Fields[1], Row.PC) &&
         Hex(Fields[2], Row.Short) && Hex(Fields[3], Row.Long) &&
         to_float(Fields[4], Row.ShortProbability) &&
         Row.ShortProbability >= 0 && Row.ShortProbability <= 1;
}

Expected<BoardTable> carl::parseLeaseText(StringRef Text) {
  BoardTable Table;
  std::set<std::pair<uint32_t, uint64_t>> Seen;
  char Ending = Text.contains('\n') ? '\n' : '\r';
  size_t Number = 0;
  for (StringRef Line : split(Text, Ending)) {
    ++Number;
    SmallVector<StringRef> Fields;
    SplitString(Line.split('#').first, Fields, " \t\r,;\"");
    if (Fields.empty())
      continue;
    if (Table.Rows.empty() && isAlpha(Fields[0].front())) {
      if (Line.contains_insensitive("miss count"))
        to_integer(Fields.back(), Table.PredictedMisses, 10);
      continue;
    }
    BoardRow &Row = Table.Rows.emplace_back();
    if (!parseRow(Fields, Row))
      return createStringError("line " + Twine(Number) +
                               ": not a row of lease text; write the scope, "
                               "the PC and two leases in "
                               "hex, and the probability of the first");
    if (!Seen.emplace(Row.Scope, Row.PC).second)
      return createStringError("line " + Twine(Number) +
                               ": repeats a scope and PC; remove one");
  }
  if (Table.Rows.empty())
    return createStringError("is neither JSON nor lease text; write a lease "
                             "file with 'carl assign --json'");
  Table.sortRows();
  return Table;
}

LeaseFile carl::toLeaseFile(const BoardTable &Table) {
  LeaseFile File;
  Assignment &Leases = File.Leases;
  Leases.Policy = "custom";
  Leases.makeUniform(Table.DefaultLease);
  CatalogMerger Names;
  for (const BoardRow &Row : Table.Rows) {
    uint32_t Site = Names.addSite({NoFunction, Row.PC});
    Leases.Sites.resize(Names.catalog().Sites.size(),
                        Lease::single(Table.DefaultLease));
    if (!Row.Scope) {
      Leases.Sites[Site] = Row.lease();
      continue;
    }
    uint32_t Number = Names.addScope(Scope::numbered(Row.Scope));
    if (Number > Leases.Tables.size())
      Leases.Tables.push_back({Number, uint16_t(Row.Scope), {}});
    Leases.Tables.back().Sites.emplace_back(Site, Row.lease());
  }
  for (ScopeTable &Each : Leases.Tables)
    sort(Each.Sites, less_first());
  File.Program = std::move(Names).take();
  return File;
}

Expected<BoardTable> carl::toBoardTable(const LeaseFile &File) {
  const std::vector<Site> &Sites = File.Program.Sites;
  if (any_of(Sites, [](const Site &S) { return !S.pc(); }))
    return createStringError("its sites have no addresses yet; compile it into "
                             "the program, and export the linked binary");
  const Assignment &Leases = File.Leases;
  BoardTable Table = {File.PredictedMisses, Leases.DefaultLease, {}};
  BitVector IsScoped(Sites.size());
  for (const ScopeTable &Each : Leases.Tables) {
    for (const auto &[Site, Value] : Each.Sites) {
      Table.Rows.push_back(BoardRow::of(Each.Number, *Sites[Site].pc(), Value));
      IsScoped.set(Site);
    }
  }
  for (auto [Site, Value] : enumerate(Leases.Sites))
    if (!IsScoped[Site] || !(Value == Lease::single(Leases.DefaultLease)))
      Table.Rows.push_back(BoardRow::of(0, *Sites[Site].pc(), Value));
  Table.sortRows();
  return Table;
}
