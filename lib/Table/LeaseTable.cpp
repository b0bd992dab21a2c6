//===- LeaseTable.cpp - Decoding a lease table's records ------------------===//

#include "carl/Table/LeaseTable.h"
#include "LinkedFunction.h"
#include "Record.h"
#include "ScaledEntries.h"
#include "carl/LoopModel/ScaledFunctions.h"
#include "llvm/ADT/STLExtras.h"

using namespace llvm;
using namespace carl;

static auto placeOf(const TableEntry &Entry) {
  return std::pair(Entry.PC, Entry.Scope);
}

/// \p R is a cache or function record, which names \p Named.
static Error addCache(const Record &R, const carl_cache &Named, bool IsFirst,
                      LeaseTable &Table) {
  Expected<CacheGeometry> Cache =
      CacheGeometry::create("", Named.blocks, Named.line_size, Named.ways);
  if (!Cache) {
    consumeError(Cache.takeError());
    return damaged("it names an impossible cache");
  }
  if (Named.victim > CARL_VICTIM_LONGEST)
    return damaged("it names an unknown victim rule");
  Eviction Evict = {VictimRule(Named.victim), Named.pool};
  if (IsFirst) {
    Table.Evict = Evict;
    Table.Cache = *Cache;
    Table.Policy = R.policy();
  }
  // A default lease that the compiler chose by itself yields to one that was
  // asked for, and to a longer one.
  bool IsChosen = R.flags() & CARL_FLAG_CHOSEN_DEFAULT;
  if (IsFirst || (Table.DefaultIsChosen &&
                  (!IsChosen || Named.default_lease > Table.DefaultLease))) {
    Table.DefaultLease = Named.default_lease;
    Table.DefaultIsChosen = IsChosen;
  }
  if (R.policy() != Table.Policy)
    Table.Policy = GivenPolicy;
  if (!(*Cache == Table.Cache))
    return createStringError("its parts were compiled for different caches (" +
                             Table.Cache.str() + " and " + Cache->str() +
                             "); compile every file with the same options");
  if (!(Evict == Table.Evict))
    return createStringError("its parts were compiled with different victim "
                             "rules; compile every file with the same options");
  if (!IsChosen && Named.default_lease != Table.DefaultLease)
    return createStringError(
        "its parts were compiled with different default leases (" +
        Twine(Table.DefaultLease) + " and " + Twine(Named.default_lease) +
        "); compile every file with the same options and profile, or give "
        "each the same default lease");
  return Error::success();
}

/// Each of the table's \p NumFunctions must have named the same upper levels.
static Error addUpperLevels(ArrayRef<carl_upper> Records, size_t NumFunctions,
                            LeaseTable &Table) {
  std::map<uint32_t, std::vector<UpperLevel>> ByLevel;
  bool Agree = true;
  for (const carl_upper &Each : Records) {
    const PolicyInfo *Policy = findPolicyByCode(Each.policy);
    if (!Policy || Each.level >= Hierarchy::MaxLevels)
      return damaged("it names an impossible upper level");
    ByLevel[Each.level].push_back({uint64_t(Each.blocks) * Table.Cache.LineSize,
                                   Each.ways, Policy->Name.str()});
    Table.Upper.WriteBacks = Records.front().write_backs;
    Agree &= Each.write_backs == Records.front().write_backs;
  }
  for (const auto &[Level, Named] : ByLevel) {
    Agree &= Level == Table.Upper.Levels.size() &&
             Named.size() == NumFunctions && all_equal(Named);
    Table.Upper.Levels.push_back(Named.front());
  }
  if (Agree)
    return Error::success();
  return createStringError("its parts were compiled for different upper "
                           "levels; compile every file with the same options");
}

/// Keeps the longest lease of each instruction.
static void mergeEntries(std::vector<TableEntry> &Entries) {
  sort(Entries, [](const TableEntry &A, const TableEntry &B) {
    if (placeOf(A) != placeOf(B))
      return placeOf(A) < placeOf(B);
    return isLonger(A.Length, B.Length) ||
           (!isLonger(B.Length, A.Length) && A.SiteKey < B.SiteKey);
  });
  Entries.erase(unique(Entries,
                       [](const TableEntry &A, const TableEntry &B) {
                         return placeOf(A) == placeOf(B);
                       }),
                Entries.end());
}

static Error addDefaultHint(ArrayRef<Record> Records, LeaseTable &Table) {
  if (Records.empty() || any_of(Records, [](const Record &R) {
        return R.kind() != CARL_RECORD_HINTS || R.scope() >= CARL_HINTS;
      }))
    return damaged("its default hint is missing or altered");
  if (!all_equal(map_range(Records, std::mem_fn(&Record::scope))))
    return createStringError("its parts were compiled with different default "
                             "hints; compile every file with the same leases");
  Table.DefaultHint = Records.front().scope();
  return Error::success();
}

static Error addCurves(ArrayRef<Record> Records, ArrayRef<TableEntry> Placed,
                       LeaseTable &Table) {
  auto Curves = std::make_shared<CurveSet>();
  for (const Record &R : Records) {
    Expected<WorthCurve> Curve = unpackCurve(R.stream());
    if (!Curve)
      return Curve.takeError();
    uint32_t Key = Curve->key();
    Curves->ByKey[Key] = *Curve;
    if (!(R.flags() & CARL_FLAG_DEFAULT_CURVE))
      continue;
    if (Curves->DefaultKey && Curves->DefaultKey != Key)
      return createStringError(
          "its parts were compiled with different default "
          "curves; compile every file with the same leases");
    Curves->DefaultKey = Key;
    Curves->Duels |= (R.flags() & CARL_FLAG_DUELS) != 0;
  }
  if (!Curves->DefaultKey || any_of(Placed, [&](const TableEntry &Site) {
        return Site.Length.Curve && !Curves->ByKey.count(Site.Length.Curve);
      }))
    return damaged("a curve is missing or altered");
  Table.Curves = std::move(Curves);
  return Error::success();
}

/// Reads the curves or the default hint in \p Records, and gives the entries
/// their keys. Of those that \p Placed name for one address, the greatest
/// holds.
static Error addGrades(ArrayRef<Record> Records, ArrayRef<TableEntry> Placed,
                       LeaseTable &Table) {
  std::map<uint64_t, uint32_t> ByAddress;
  for (const TableEntry &Site : Placed)
    if (Site.Length.Curve)
      ByAddress[Site.PC] = std::max(ByAddress[Site.PC], Site.Length.Curve);
  if (Records.empty() && ByAddress.empty())
    return Error::success();
  const PolicyInfo *Policy = findPolicy(Table.Policy);
  if (!Policy || Policy->isPlain())
    return createStringError(
        "only some of its parts have graded leases, or compact ones; "
        "compile every file with the same policy");
  if (Error E = Policy->Table == TableKind::Hints
                    ? addDefaultHint(Records, Table)
                    : addCurves(Records, Placed, Table))
    return E;
  for (TableEntry &Entry : Table.Entries)
    if (auto Found = ByAddress.find(Entry.PC); Found != ByAddress.end())
      Entry.Length.Curve = Found->second;
  return Error::success();
}

/// \p Placed has each site of each instruction, and \p Assigned the leases of
/// the entries that were lengthened. A trace that knows sites by name lacks the
/// accesses that they were lengthened for, so it gets the assigned leases.
static void fillBook(LeaseTable &Table, ArrayRef<TableEntry> Placed,
                     ArrayRef<TableEntry> Assigned) {
  std::map<std::pair<uint64_t, uint16_t>, Lease> Before;
  for (const TableEntry &Each : Assigned)
    if (const TableEntry *Kept = Table.find(Each.PC, Each.Scope);
        Kept && Kept->SiteKey == Each.SiteKey)
      (Before[placeOf(Each)] = Each.Length).Curve = Kept->Length.Curve;
  for (TableEntry &Entry : Table.Entries)
    if (auto Found = Before.find(placeOf(Entry)); Found != Before.end())
      Entry.Assigned = Found->second;

  Table.UniformLease = Table.DefaultLease;
  for (const TableEntry &Site : Placed) {
    const TableEntry *Kept = Table.find(Site.PC, Site.Scope);
    Lease Actual = Kept ? Kept->Assigned.value_or(Kept->Length) : Site.Length;
    if (!Kept)
      Actual.Curve = 0;
    auto &Rows = Table.Sites[Site.SiteKey];
    auto *Known = find_if(
        Rows, [&](const LeaseBook::Row &R) { return R.Table == Site.Scope; });
    if (Known == Rows.end())
      Rows.push_back({Site.Scope, Actual});
    else if (isLonger(Actual, Known->Value))
      Known->Value = Actual;
    Table.Unplaced.erase(Site.SiteKey);
  }

  // A trace of instructions knows addresses, and scopes by their numbers.
  Catalog Address;
  for (const ScopeEntry &Entry : make_second_range(Table.Scopes)) {
    Address.Scopes = {Scope::numbered(Entry.Table)};
    Table.Tables[{Address.scopeKey(1), 0}] = Entry.Table;
    Table.Tables[{Entry.Key, Entry.Iteration}] = Entry.Table;
  }
  Site &Instruction = Address.Sites.emplace_back();
  for (const TableEntry &Entry : Table.Entries) {
    Instruction.Ordinal = Entry.PC;
    Table.Sites[Address.siteKey(0)].push_back({Entry.Scope, Entry.Length});
    Table.PCs.insert(Entry.PC);
    Table.Addresses.try_emplace(Entry.SiteKey, Entry.PC);
    if (Table.DefaultHint)
      Table.loadHint(Entry.PC, Entry.Length);
  }
}

/// Adds to \p Placed and \p Assigned as fillBook wants them.
static void addFunction(const LinkedFunction &F, LeaseTable &Table,
                        std::vector<TableEntry> &Placed,
                        std::vector<TableEntry> &Assigned) {
  for (auto [Row, PC] : zip_equal(F.Rows, F.Addresses)) {
    TableEntry Entry = {PC, Row.Scope, Row.IsStore, Row.Sites.front(),
                        Row.Length};
    if (!Row.IsSpared)
      Table.Entries.push_back(Entry);
    for (uint64_t Key : Row.Sites)
      Placed.emplace_back(Entry).SiteKey = Key;
    if (!(Row.Assigned == Row.Length))
      Assigned.emplace_back(Entry).Length = Row.Assigned;
  }
  if (F.Enters.Table)
    Table.Scopes[F.Start] = F.Enters;
  Table.Unplaced.insert_range(F.Unplaced);
  for (const FunctionTable::Work &Work : F.Unseen) {
    LeaseTable::UnseenWork &Sum = Table.Unseen[Work.Site];
    Sum.Accesses += std::ldexp(double(Work.Accesses), -UnseenFractionBits);
    Sum.LibraryCalls +=
        std::ldexp(double(Work.LibraryCalls), -UnseenFractionBits);
    ++Sum.Copies;
  }
}

Expected<LeaseTable> carl::decodeLeaseTable(const TableSection &Section) {
  LeaseTable Table;
  std::vector<TableEntry> Placed, Assigned;
  std::vector<carl_upper> Upper;
  size_t NumFunctions = 0, NumOldest = 0;
  std::vector<Record> Graded;
  std::vector<LinkedFunction> Scaled;
  for (size_t Offset = 0; Offset != Section.Bytes.size();
       Offset += sizeof(carl_record)) {
    if (Section.Bytes.size() - Offset < sizeof(carl_record))
      return damaged("it ends inside a record");
    Record R(Section, Offset);
    if (R.version() > CARL_TABLE_LATEST_VERSION)
      return createStringError("the lease table has version " +
                               Twine(R.version()) + ", newer than " +
                               Twine(CARL_TABLE_LATEST_VERSION) +
                               "; upgrade Carl");
    if (R.kind() > CARL_RECORD_HINTS ||
        int(R.version()) != carl_version_of_kind(int(R.kind())))
      return damaged("unknown record at byte " + Twine(Offset));

    if (R.kind() == CARL_RECORD_CACHE) {
      if (Error E = addCache(R, R.cache(), !NumFunctions++, Table))
        return std::move(E);
      continue;
    }
    if (R.kind() == CARL_RECORD_FUNCTION) {
      Expected<LinkedFunction> F = readFunction(R, Section);
      if (!F)
        return F.takeError();
      if (Error E = addCache(R, F->Cache, !NumFunctions++, Table))
        return std::move(E);
      if (F->Expired > CARL_EXPIRED_OLDEST)
        return damaged("it names an unknown rule for expired lines");
      NumOldest += F->Expired == CARL_EXPIRED_OLDEST;
      append_range(Upper, F->Upper);
      addFunction(*F, Table, Placed, Assigned);
      if (F->Scaled)
        Scaled.push_back(std::move(*F));
      continue;
    }
    if (R.kind() == CARL_RECORD_CURVE || R.kind() == CARL_RECORD_HINTS) {
      Graded.push_back(R);
      continue;
    }
    TableEntry Entry = R.entry();
    if (R.kind() == CARL_RECORD_SCOPE) {
      Table.Scopes[Entry.PC] = {Entry.Scope, Entry.SiteKey, Entry.Length.Short};
      continue;
    }
    // DenseSet reserves the two greatest keys.
    if (Entry.SiteKey >= UINT64_MAX - 1)
      return damaged("unknown site at byte " + Twine(Offset));
    if (R.kind() == CARL_RECORD_UNPLACED) {
      Table.Unplaced.insert(Entry.SiteKey);
      continue;
    }
    if (Entry.Length.Long < Entry.Length.Short)
      return damaged("a long lease is below its short lease");
    Placed.push_back(Entry);
    if (R.kind() == CARL_RECORD_ENTRY)
      Table.Entries.push_back(Entry);
  }
  if (!NumFunctions)
    return damaged("it names no cache");
  if (NumOldest && NumOldest != NumFunctions)
    return createStringError(
        "its parts were compiled with different rules for expired lines; "
        "compile every file with the same options");
  if (NumOldest)
    Table.Evict.Expired = ExpiredRule::Oldest;
  if (Error E = addUpperLevels(Upper, NumFunctions, Table))
    return std::move(E);

  mergeEntries(Table.Entries);
  if (Error E = addGrades(Graded, Placed, Table))
    return std::move(E);
  if (Error E = addScaledFunctions(Scaled, Section, Table))
    return std::move(E);
  fillBook(Table, Placed, Assigned);
  return Table;
}

const TableEntry *LeaseTable::find(uint64_t PC, uint16_t Scope) const {
  auto It = partition_point(Entries, [&](const TableEntry &Entry) {
    return placeOf(Entry) < std::pair(PC, Scope);
  });
  if (It != Entries.end() && It->PC == PC && It->Scope == Scope)
    return &*It;
  return Scope ? find(PC) : nullptr;
}
