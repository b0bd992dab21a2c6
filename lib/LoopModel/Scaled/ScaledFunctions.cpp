//===- ScaledFunctions.cpp - A binary's plans -----------------------------===//

#include "carl/LoopModel/ScaledFunctions.h"
#include "llvm/ADT/SetVector.h"
#include "llvm/ADT/StringExtras.h"
#include <cmath>

using namespace llvm;
using namespace carl;

bool carl::isLonger(const Lease &A, const Lease &B) {
  auto Encode = [](const Lease &L) {
    return carl_lease{L.Short, L.Long,
                      uint32_t(std::ldexp(L.LongProbability, 32))};
  };
  carl_lease First = Encode(A), Second = Encode(B);
  return carl_is_longer(&First, &Second);
}

std::optional<std::pair<Lease, uint32_t>>
SiteSlots::choose(const ScaledFunction &Function,
                  ArrayRef<std::optional<ScaledLease>> Leases,
                  const Lease &Fixed) const {
  std::optional<std::pair<Lease, uint32_t>> Longest;
  for (uint32_t Slot : Slots) {
    const std::optional<ScaledLease> &Found = Leases[Slot];
    Lease Offered = !Found      ? Fixed
                    : IsAddress ? Function.lengthen(Found->Value)
                                : Found->Value;
    if (!Longest || isLonger(Offered, Longest->first))
      Longest = {Offered, Slot};
  }
  return Longest && Leases[Longest->second] ? Longest : std::nullopt;
}

std::map<uint64_t, SiteSlots>
carl::slotsBySite(const ScaledFunction &Function) {
  std::map<uint64_t, SmallVector<uint32_t, 1>> ByPC;
  for (const ScaledFunction::Instruction &Each : Function.Instructions)
    ByPC[Each.PC].push_back(Each.Slot);

  std::map<uint64_t, SiteSlots> Result;
  Catalog Address;
  Site &Instruction = Address.Sites.emplace_back();
  for (const ScaledFunction::Instruction &Each : Function.Instructions) {
    Instruction.Ordinal = Each.PC;
    Result[Address.siteKey(0)] = {ByPC[Each.PC], /*IsAddress=*/true};
    append_range(Result[Each.SiteKey].Slots, ByPC[Each.PC]);
  }
  return Result;
}

FunctionSizes::FunctionSizes(const ScaledFunction &Function, SizeSource Source,
                             ArrayRef<int32_t> Values)
    : Key(Function.Key), Function(Function.Name), Source(Source),
      Values(Values) {
  for (ArrayRef<std::string> Aliases : Function.SizeNames)
    Names.push_back(Aliases.front());
}

std::string FunctionSizes::str() const {
  std::vector<std::string> Parts = Names;
  for (auto [Part, Value] : zip(Parts, Values))
    Part += "=" + itostr(Value);
  return Function + " with " + join(Parts, ", ");
}

FunctionSizes ScaledFunctions::assumedOf(const ScaledFunction &Function) const {
  auto Found = Assumed.find(Function.Key);
  if (Found == Assumed.end())
    return {Function, SizeSource::None, {}};
  return {Function, SizeSource::Assumed, Found->second};
}

/// The sizes of \p Function, or none if \p Given has none of their names.
static Expected<std::vector<int32_t>>
bindSizes(const ScaledFunction &Function, const value::Bindings::Type &Given) {
  std::vector<int32_t> Sizes;
  std::vector<StringRef> Missing;
  for (ArrayRef<std::string> Aliases : Function.SizeNames) {
    const value::Bindings::Type::value_type *First = nullptr;
    for (const std::string &Name : Aliases) {
      auto Found = Given.find(Name);
      if (Found == Given.end())
        continue;
      if (First && First->second != Found->second)
        return createStringError("'" + First->first + "' and '" + Name +
                                 "' are one size of " + Function.Name +
                                 "; give it one value");
      First = &*Found;
    }
    if (First)
      Sizes.push_back(std::clamp<int64_t>(First->second, INT32_MIN, INT32_MAX));
    else
      Missing.push_back(Aliases.front());
  }
  if (!Sizes.empty() && !Missing.empty())
    return createStringError(Function.Name + " has more sizes; also give " +
                             join(Missing, ", "));
  return Sizes;
}

Error ScaledFunctions::assume(const value::Bindings::Type &Given) {
  SetVector<StringRef> Shown, Known;
  for (const ScaledFunction &Function : Functions)
    for (ArrayRef<std::string> Aliases : Function.SizeNames) {
      Shown.insert(Aliases.front());
      Known.insert(Aliases.begin(), Aliases.end());
    }
  for (const std::string &Name : make_first_range(Given))
    if (!Known.contains(Name))
      return createStringError("no function has a size called '" + Name +
                               "'; choose from " + join(Shown, ", "));
  for (const ScaledFunction &Function : Functions) {
    Expected<std::vector<int32_t>> Sizes = bindSizes(Function, Given);
    if (!Sizes)
      return Sizes.takeError();
    if (!Sizes->empty())
      Assumed[Function.Key] = std::move(*Sizes);
  }
  return Error::success();
}

std::vector<FunctionSizes>
ScaledFunctions::applyTo(Assignment &Leases, const Catalog &Program,
                         ArrayRef<FunctionSizes> Traced) const {
  std::map<uint64_t, uint32_t> Sites;
  for (size_t Site = 0; Site != Leases.Sites.size(); ++Site)
    Sites[Program.siteKey(Site)] = Site;
  std::shared_ptr<CurveSet> Curves;
  if (Leases.Curves)
    Leases.Curves = Curves = std::make_shared<CurveSet>(*Leases.Curves);

  std::vector<FunctionSizes> Used;
  for (const ScaledFunction &Function : Functions) {
    std::map<uint64_t, SiteSlots> Slots = slotsBySite(Function);
    if (none_of(Slots, [&](auto &Each) { return Sites.count(Each.first); }))
      continue;
    FunctionSizes &Sizes = Used.emplace_back(assumedOf(Function));
    for (const FunctionSizes &Each : Traced)
      if (Each.Key == Function.Key && Sizes.Source == SizeSource::None)
        Sizes = Each;
    if (Sizes.Source == SizeSource::None)
      continue;

    auto Results = Function.Steps.workOut(Sizes.Values);
    for (const auto &[Key, Choices] : Slots) {
      auto Site = Sites.find(Key);
      if (Site == Sites.end())
        continue;
      Lease &Value = Leases.Sites[Site->second];
      auto Chosen = Choices.choose(Function, Results, Value);
      if (!Chosen)
        continue;
      Value = Chosen->first;
      if (const auto &Curve = Results[Chosen->second]->Curve; Curves && Curve)
        Value.Curve = Curves->add(*Curve);
      for (ScopeTable &Table : Leases.Tables)
        erase_if(Table.Sites,
                 [&](const auto &Row) { return Row.first == Site->second; });
    }
  }
  return Used;
}
