//===- LeaseFileWriter.cpp - Writing an assignment as JSON ----------------===//

#include "LeaseFileKeys.h"
#include "carl/Lease/LeaseFile.h"
#include "carl/Lease/WorthCurve.h"
#include "carl/Support/Text.h"
#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/StringExtras.h"
#include <nlohmann/json.hpp>

using namespace llvm;
using namespace carl;

using Output = nlohmann::ordered_json;

static void addLease(const Lease &L, Output &Entry) {
  Entry["lease"] = L.Short;
  Entry["long_lease"] = L.Long;
  Entry["long_probability"] = L.LongProbability;
  if (L.Mark != MRUMark::None)
    Entry["mru"] = toString(L.Mark);
}

/// A hash is a string, because many readers of JSON round large numbers.
static std::string hashToJSON(uint64_t Hash) {
  return utohexstr(Hash, /*LowerCase=*/true, /*Width=*/16);
}

static Output tableToJSON(const Catalog &Program, const ScopeTable &Table) {
  const Scope &S = Program.Scopes[Table.Scope - 1];
  Output Entry = {
      {"number", Table.Number},        {"id", Program.scopeId(Table.Scope)},
      {"iteration", S.FirstIteration}, {"file", toValidUTF8(S.Location.File)},
      {"line", S.Location.Line},       {"sites", Output::array()}};
  if (S.Fingerprint)
    Entry["fingerprint"] = hashToJSON(S.Fingerprint);
  for (const auto &[Site, L] : Table.Sites) {
    Output &Row = Entry["sites"].emplace_back();
    Row["id"] = Program.siteId(Site);
    if (std::optional<uint64_t> PC = Program.Sites[Site].pc())
      Row["pc"] = *PC;
    addLease(L, Row);
  }
  return Entry;
}

void carl::addUpperLevels(const Hierarchy &Upper, Output &Root) {
  if (Upper.empty())
    return;
  for (const UpperLevel &Level : Upper.Levels)
    Root["upper"].push_back({{"size", Level.Bytes},
                             {"ways", Level.Ways},
                             {"policy", Level.Policy}});
  Root["upper_write_backs"] = Upper.WriteBacks;
}

void carl::addGrade(const TableHeader &Table, const Lease &Value,
                    Output &Entry) {
  if (Table.Curves)
    Entry["curve"] = Table.Curves->numberOf(Value.Curve);
  if (Table.DefaultHint)
    Entry.update({{"hint", Table.hintOf(Value.Curve)},
                  {"weight", Value.Curve / CARL_HINTS}});
}

void carl::addGrades(const TableHeader &Table, Output &Root) {
  if (Table.DefaultHint)
    Root["default_hint"] = *Table.DefaultHint;
  if (!Table.Curves)
    return;
  const CurveSet &Curves = *Table.Curves;
  Root["default_curve"] = Curves.numberOf(0);
  if (Curves.Duels)
    Root["duel"] = true;
  for (const WorthCurve &Curve : make_second_range(Curves.ByKey)) {
    ArrayRef<uint16_t> Worths = Curve.Worths;
    while (Worths.size() > 1 && Worths.back() == Worths.drop_back().back())
      Worths = Worths.drop_back();
    Root["curves"].push_back(Worths.vec());
  }
}

/// The oldest version whose readers do not misread \p Leases.
static uint64_t versionFor(const Assignment &Leases) {
  if (Leases.DefaultHint || (Leases.Curves && Leases.Curves->Duels))
    return 3;
  if (Leases.Evict.Expired != ExpiredRule::First || Leases.Curves)
    return 2;
  return Leases.Upper.empty() ? 1 : 2;
}

Output carl::leaseFileToJSON(const Catalog &Program, const Assignment &Leases) {
  Output File;
  File["format"] = FormatName;
  File["version"] = versionFor(Leases);
  File["policy"] = toValidUTF8(Leases.Policy);
  Output &Cache = File["cache"];
  Cache["size"] = Leases.Cache.bytes();
  Cache["blocks"] = Leases.Cache.Blocks;
  Cache["line_size"] = Leases.Cache.LineSize;
  Cache["ways"] = Leases.Cache.Ways;
  addUpperLevels(Leases.Upper, File);
  File["default_lease"] = Leases.DefaultLease;
  if (Leases.DefaultIsChosen)
    File["chosen_default_lease"] = Leases.DefaultLease;
  if (Leases.AdjustsToClock)
    File["adjust_to_clock"] = true;
  File["uniform_lease"] = Leases.UniformLease;
  File["victim"] = toString(Leases.Evict.Victim);
  File["pool"] = Leases.Evict.Pool;
  File["expired"] = toString(Leases.Evict.Expired);
  for (auto [Key, Limit] : LimitKeys)
    if (Leases.Limits.*Limit)
      File["limits"][Key] = *(Leases.Limits.*Limit);
  addGrades(Leases, File);
  File["region"] = toValidUTF8(Program.Region);
  Output &Scopes = File["scopes"] = Output::array();
  for (const ScopeTable &Table : Leases.Tables)
    Scopes.push_back(tableToJSON(Program, Table));
  // The board needs a table for each of these, even if the policy has one only.
  if (isByAddress(Program)) {
    Output &Entered = File["entered_scopes"] = Output::array();
    for (const Scope &S : Program.Scopes)
      if (S.Kind == ScopeKind::Manual)
        Entered.push_back(S.Ordinal);
  }

  std::vector<std::string> Names;
  Names.reserve(Program.Functions.size());
  Output &Functions = File["functions"] = Output::array();
  for (const FunctionId &F : Program.Functions) {
    Functions.push_back(F.str());
    Names.push_back(toValidUTF8(F.displayName()));
  }
  if (any_of(Program.Functions, std::mem_fn(&FunctionId::AccessHash)))
    for (const FunctionId &F : Program.Functions)
      File["access_hashes"].push_back(hashToJSON(F.AccessHash));

  Output &Sites = File["sites"] = Output::array();
  for (auto [Index, S, L] : enumerate(Program.Sites, Leases.Sites)) {
    Output &Entry = Sites.emplace_back();
    Entry["id"] = Program.siteId(Index);
    if (S.pc())
      Entry["pc"] = *S.pc();
    addLease(L, Entry);
    addGrade(Leases, L, Entry);
    if (!Leases.MRURatios.empty())
      Entry["mru_ratio"] = Leases.MRURatios[Index];
    Entry["function"] =
        S.pc() ? toValidUTF8(S.Location.Function) : Names[S.Function];
    Entry["file"] = toValidUTF8(S.Location.File);
    Entry["line"] = S.Location.Line;
    Entry["column"] = S.Location.Column;
    Entry["kind"] = toString(S.Kind).str();
    if (S.Fingerprint)
      Entry["fingerprint"] = hashToJSON(S.Fingerprint);
  }
  return File;
}
