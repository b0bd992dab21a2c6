//===- LeaseBook.cpp - Leases by name -------------------------------------===//

#include "carl/Lease/LeaseBook.h"
#include "llvm/ADT/STLExtras.h"

using namespace llvm;
using namespace carl;

LeaseBook::LeaseBook(const Catalog &Program, const Assignment &Leases)
    : DefaultLease(Leases.DefaultLease), UniformLease(Leases.unprofiledLease()),
      Evict(Leases.Evict) {
  std::vector<SmallVector<Row, 1> *> Rows;
  for (auto [Index, Value] : enumerate(Leases.Sites)) {
    Rows.push_back(&Sites[Program.siteKey(Index)]);
    Rows.back()->push_back({0, Value});
  }
  // On the board a program may also go back to scope 0.
  Catalog Zero;
  Zero.Scopes = {Scope::numbered(0)};
  if (!Leases.Tables.empty())
    Tables[{Zero.scopeKey(1), 0}] = 0;
  for (const ScopeTable &Table : Leases.Tables) {
    Tables[{Program.scopeKey(Table.Scope),
            Program.Scopes[Table.Scope - 1].FirstIteration}] = Table.Number;
    for (const auto &[Site, Value] : Table.Sites)
      Rows[Site]->push_back({Table.Number, Value});
  }
}

LeaseBook LeaseBook::uniform(uint64_t Lease) {
  LeaseBook Book;
  Book.DefaultLease = Book.UniformLease = Lease;
  return Book;
}

std::optional<Assignment> LeaseBook::assignTo(const Catalog &Program) const {
  Assignment Result;
  Result.DefaultLease = DefaultLease;
  Result.UniformLease = UniformLease;
  Result.Evict = Evict;
  std::map<uint16_t, size_t> Positions;
  for (uint32_t Scope = 1; Scope <= Program.Scopes.size(); ++Scope) {
    auto It = Tables.find(
        {Program.scopeKey(Scope), Program.Scopes[Scope - 1].FirstIteration});
    if (It != Tables.end() && It->second &&
        Positions.try_emplace(It->second, Result.Tables.size()).second)
      Result.Tables.push_back({Scope, It->second, {}});
  }

  bool Matched = Sites.empty();
  for (auto [Index, S] : enumerate(Program.Sites)) {
    Result.Sites.push_back(Lease::single(S.pc() ? DefaultLease : UniformLease));
    auto Found = Sites.find(Program.siteKey(Index));
    if (Found == Sites.end())
      continue;
    Matched = true;
    for (const auto &[Table, Value] : Found->second) {
      if (!Table)
        Result.Sites.back() = Value;
      else if (auto It = Positions.find(Table); It != Positions.end())
        Result.Tables[It->second].Sites.emplace_back(Index, Value);
    }
  }
  return Matched ? std::optional(std::move(Result)) : std::nullopt;
}

bool LeaseBook::hasMarks() const {
  return any_of(make_second_range(Sites), [](ArrayRef<Row> Rows) {
    return any_of(Rows,
                  [](const Row &R) { return R.Value.Mark != MRUMark::None; });
  });
}
