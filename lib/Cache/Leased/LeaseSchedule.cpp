//===- LeaseSchedule.cpp - The lease in force at each site ----------------===//

#include "carl/Cache/LeaseSchedule.h"
#include "carl/Cache/Units/GradedUnit.h"
#include "carl/Lease/Policies.h"
#include "carl/Lease/WorthCurve.h"
#include <cmath>

using namespace llvm;
using namespace carl;

LeaseRow::LeaseRow(const Lease &Value, unsigned ProbabilityBits)
    : UnitLease{std::min(Value.Short, MaxLease), std::min(Value.Long, MaxLease),
                /*Chance=*/0, Value.Curve},
      Mark(Value.Mark) {
  int Bits = int(ProbabilityBits);
  uint64_t Units = std::llround(std::ldexp(Value.LongProbability, Bits));
  if (Units >> Bits)
    Short = Long;
  else
    Chance = Units << (32 - Bits);
  if (!Chance)
    Long = Short;
}

void LeasePlayer::addSite(const Lease &Value) {
  Base.emplace_back(Value, ProbabilityBits);
  Current.push_back(Base.back());
}

void LeasePlayer::addRow(uint32_t Site, uint16_t Table, const Lease &Value) {
  LeaseRow Row(Value, ProbabilityBits);
  if (Table || TablesStandAlone)
    Changes[Table].emplace_back(Site, Row);
  else
    Current[Site] = Base[Site] = Row;
}

void LeasePlayer::setFixed(uint32_t Site, const LeaseRow &Row) {
  auto Found = Hidden.find(Site);
  (Found == Hidden.end() ? Current[Site] : Found->second) = Row;
}

void LeasePlayer::load(uint32_t Table) {
  for (const auto &Change : Changes[Loaded])
    setFixed(Change.first, Base[Change.first]);
  for (const auto &[Site, Row] : Changes[Loaded = Table])
    setFixed(Site, Row);
}

void LeasePlayer::scale(uint32_t Site, const std::optional<Lease> &Value) {
  auto Fixed = Hidden.try_emplace(Site, Current[Site]).first;
  Current[Site] = Value ? LeaseRow(*Value, ProbabilityBits) : Fixed->second;
  Current[Site].Mark = Fixed->second.Mark;
  if (!Value)
    Hidden.erase(Fixed);
}

LeaseSchedule::LeaseSchedule(LeaseBook Leases, unsigned ProbabilityBits,
                             bool IsBlind)
    : Book(std::move(Leases)), Player(Book, ProbabilityBits) {
  if (IsBlind)
    Sources.emplace();
  if (Book.Curves) {
    Worths.resize(GradedUnit::Waiting);
    placeCurve(*unprofiledCurves(), 0);
  }
  if (Book.Scaled)
    Scaled.emplace(Book.Scaled, Worths);
}

uint32_t LeaseSchedule::placeCurve(const CurveSet &Curves, uint32_t Key) {
  Key = Key ? Key : Curves.DefaultKey;
  auto [Start, IsNew] = Starts.try_emplace(Key, Worths.size());
  if (IsNew)
    append_range(Worths, Curves.ByKey.at(Key).Worths);
  return Start->second;
}

void LeaseSchedule::addSites(const Catalog &Program) {
  for (size_t Site = Player.rows().size(); Site < Program.Sites.size();
       ++Site) {
    const LeaseBook &Own = Book.of(Program.Sites[Site]);
    auto AsPlayed = [&](Lease Value) {
      if (Own.Curves)
        Value.Curve = placeCurve(*Own.Curves, Value.Curve);
      if (Own.DefaultHint)
        Value.Curve = Own.hintAt(pcOf(Program, Site, Own.Addresses));
      return Value;
    };
    Player.addSite(AsPlayed(Lease::single(
        Program.Sites[Site].pc() ? Own.DefaultLease : Own.UniformLease)));
    if (Own.Sites.empty())
      continue;
    uint64_t Key = Own.keyOf(Program, Site);
    auto Found = Own.Sites.find(Key);
    if (Found == Own.Sites.end())
      continue;
    for (const auto &[Table, Listed] : Found->second) {
      Lease Value = AsPlayed(Listed);
      Player.addRow(Site, Table, Value);
      if (Scaled && !Table)
        Scaled->addSite(Site, Key, Value, Player);
    }
  }
  Player.load(Player.loaded());
}

ArrayRef<LeaseRow> LeaseSchedule::load(const Catalog &Program, uint32_t Table) {
  addSites(Program);
  Player.load(Table);
  return Player.rows();
}

void LeaseSchedule::follow(
    const TouchBatch &Batch,
    function_ref<void(ArrayRef<Touch>, ArrayRef<LeaseRow>)> Run) {
  const Catalog &Program = Batch.Program;
  if (Player.rows().size() < Program.Sites.size())
    addSites(Program);
  ArrayRef<Touch> Touches = Batch.Touches;
  if (Sources) {
    Guessed.assign(Touches.begin(), Touches.end());
    for (Touch &T : Guessed)
      if (T.isAwaited())
        T.Site = Sources->guess(Batch.Blocks[T.Block], T.isDemand(), T.Site);
    Touches = Guessed;
  }
  size_t Done = 0;
  auto RunUntil = [&](size_t Position) {
    Run(Touches.slice(Done, Position - Done), Player.rows());
    Done = Position;
  };
  auto OnScope = [&](const ScopeEvent &Event) {
    if (Book.Tables.empty())
      return;
    while (ScopeKeys.size() < Event.Scope)
      ScopeKeys.push_back(Program.scopeKey(ScopeKeys.size() + 1));
    std::optional<uint32_t> Next =
        Book.tableAt(ScopeKeys[Event.Scope - 1], Event.Iteration);
    if (!Next || *Next == Player.loaded())
      return;
    RunUntil(Event.Position);
    Player.load(*Next);
  };
  auto OnSizes = [&](const SizeEvent &Event) {
    if (!Scaled || !Scaled->changes(Event))
      return;
    RunUntil(Event.Position);
    Scaled->apply(Event, Player, Worths);
  };
  if (Scaled || !Book.Tables.empty())
    forEachEvent(Batch, OnScope, OnSizes);
  RunUntil(Batch.Touches.size());
}
