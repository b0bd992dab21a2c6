//===- LeaseBook.cpp - Leases by name or address --------------------------===//

#include "carl/Lease/LeaseBook.h"
#include "carl/Lease/WorthCurve.h"
#include "carl/Options/PolicyRegistry.h"
#include "llvm/ADT/STLExtras.h"

using namespace llvm;
using namespace carl;

uint64_t carl::pcOf(const Catalog &Program, size_t Site,
                    const SiteAddressMap &Addresses) {
  if (std::optional<uint64_t> PC = Program.Sites[Site].pc())
    return *PC;
  uint64_t Key = Program.siteKey(Site);
  auto Known = Addresses.find(Key);
  return Known == Addresses.end() ? Key : Known->second;
}

bool carl::isByAddress(const Catalog &Program) {
  return !Program.Sites.empty() &&
         all_of(Program.Sites, [](const Site &S) { return S.pc(); });
}

bool carl::tablesStandAlone(const Catalog &Program, const Assignment &Leases) {
  return (Leases.Limits.Rows || Leases.Limits.DualLeases) &&
         isByAddress(Program);
}

LeaseBook::LeaseBook(const Catalog &Program, const Assignment &Leases)
    : TableHeader(Leases.header()), UniformLease(Leases.unprofiledLease()),
      SwitchesByNumber(isByAddress(Program)),
      TablesStandAlone(tablesStandAlone(Program, Leases)),
      ProbabilityBits(Leases.Limits.ProbabilityBits) {
  // Whatever it was given, the C library's code has no entries.
  auto InBinary = [&](size_t Site, const Lease &Value) {
    return Program.Sites[Site].Form == SiteForm::Call
               ? Lease::single(DefaultLease)
               : Value;
  };
  std::vector<SmallVector<Row, 1> *> Rows;
  for (auto [Index, Value] : enumerate(Leases.Sites)) {
    Rows.push_back(&Sites[Program.siteKey(Index)]);
    Rows.back()->push_back({0, InBinary(Index, Value)});
    if (std::optional<uint64_t> PC = Program.Sites[Index].pc())
      PCs.insert(*PC);
    if (DefaultHint)
      loadHint(pcOf(Program, Index, Addresses), InBinary(Index, Value));
  }
  // On the board a program may also go back to scope 0.
  Catalog Zero;
  Zero.Scopes = {Scope::numbered(0)};
  if (!Leases.Tables.empty() || SwitchesByNumber)
    Tables[{Zero.scopeKey(1), 0}] = 0;
  // A scope that got no table of its own shares table 0.
  if (SwitchesByNumber)
    for (size_t Scope = 1; Scope <= Program.Scopes.size(); ++Scope)
      Tables[{Program.scopeKey(Scope), 0}] = 0;
  for (const ScopeTable &Table : Leases.Tables) {
    Tables[{Program.scopeKey(Table.Scope),
            Program.Scopes[Table.Scope - 1].FirstIteration}] = Table.Number;
    for (const auto &[Site, Value] : Table.Sites)
      Rows[Site]->push_back({Table.Number, InBinary(Site, Value)});
  }
}

Error LeaseBook::shareWith(LeaseBook Next) {
  if (bool(Curves) != bool(Next.Curves) ||
      (Curves && Curves->Duels != Next.Curves->Duels) ||
      isPlain() != Next.isPlain() || hasMarks() != Next.hasMarks() ||
      !(Evict == Next.Evict) || ProbabilityBits != Next.ProbabilityBits ||
      Upper != Next.Upper || !(Cache == Next.Cache))
    return createStringError("the tables are for different hardware; make "
                             "them together, with 'carl assign --shared'");
  if (Scaled || hasScopes() || Next.Scaled || Next.hasScopes())
    return createStringError("programs that share a cache cannot have scopes "
                             "or scaled leases; use another policy");
  if (Policy != Next.Policy)
    Policy = GivenPolicy;
  Others.push_back(std::move(Next));
  return Error::success();
}

void LeaseBook::loadHint(uint64_t PC, const Lease &Value) {
  Slots.resize(CARL_HINT_SLOTS);
  uint32_t &Key = Slots[carl_hint_slot(PC)];
  Key = std::max(Key, Value.Curve);
}

uint8_t LeaseBook::hintAt(uint64_t PC) const {
  return hintOf(Slots.empty() ? 0 : Slots[carl_hint_slot(PC)]);
}

std::vector<uint16_t> LeaseBook::hintsBySlot() const {
  std::vector<uint16_t> Hints;
  // Each of the first addresses has the slot of its own number.
  for (uint64_t PC = 0; DefaultHint && PC != CARL_HINT_SLOTS; ++PC)
    Hints.push_back(hintAt(PC));
  return Hints;
}

std::optional<uint32_t> LeaseBook::tableAt(uint64_t Key,
                                           uint64_t Iteration) const {
  if (auto It = Tables.find({Key, Iteration}); It != Tables.end())
    return It->second;
  if (!SwitchesByNumber || Iteration)
    return std::nullopt;
  return TablesStandAlone ? EmptyTable : 0;
}

std::optional<Assignment> LeaseBook::assignTo(const Catalog &Program) const {
  Assignment Result(header());
  Result.UniformLease = UniformLease;
  std::map<uint32_t, size_t> Positions;
  for (auto [Index, S] : enumerate(Program.Scopes)) {
    uint32_t Table =
        tableAt(Program.scopeKey(Index + 1), S.FirstIteration).value_or(0);
    if (Table == EmptyTable)
      Result.Tables.push_back({uint32_t(Index + 1), uint16_t(S.Ordinal), {}});
    else if (Table && Positions.try_emplace(Table, Result.Tables.size()).second)
      Result.Tables.push_back({uint32_t(Index + 1), uint16_t(Table), {}});
  }

  bool Matched = Sites.empty();
  for (auto [Index, S] : enumerate(Program.Sites)) {
    Result.Sites.push_back(Lease::single(S.pc() ? DefaultLease : UniformLease));
    auto Found = Sites.find(keyOf(Program, Index));
    if (Found == Sites.end())
      continue;
    Matched = true;
    for (const auto &[Table, Value] : Found->second) {
      if (!Table)
        Result.Sites.back() = Value;
      else if (auto It = Positions.find(Table); It != Positions.end())
        Result.Tables[It->second].Sites.emplace_back(Index, Value);
    }
    // An assignment falls back to table 0 unless it is told otherwise.
    if (TablesStandAlone)
      for (ScopeTable &Table : Result.Tables)
        if (!Table.find(Index))
          Table.Sites.emplace_back(Index, Lease::single(DefaultLease));
  }
  return Matched ? std::optional(std::move(Result)) : std::nullopt;
}

bool LeaseBook::hasMarks() const {
  return any_of(make_second_range(Sites), [](ArrayRef<Row> Rows) {
    return any_of(Rows,
                  [](const Row &R) { return R.Value.Mark != MRUMark::None; });
  });
}
