//===- FunctionMatch.cpp - Finding functions in a profile -----------------===//
//
// A function is looked up by its symbol. If the hash of its body, or that of
// its accesses, is the profiled one, its Nth site is the Nth site there.
// Otherwise it was edited, and its sites are aligned with the profiled ones
// (SiteAlignment.h).
//
// Static functions of different files may share a symbol, so their names also
// hold a unit: the file's name and a tag that hashes what the file exports.
// Exporting one more function turns util.c@1111:f into util.c@2222:f. It still
// matches, unless several files named util.c had an f that fits equally well,
// in which case there is no telling which one this is.
//
// A loop nest in an edited function keeps its tables only if its own sites are
// unchanged.
//
//===----------------------------------------------------------------------===//

#include "Leasing/FunctionMatch.h"
#include "carl/Profile/SiteAlignment.h"
#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/StringMap.h"

using namespace llvm;
using namespace carl;

using SiteList = SmallVector<const Site *, 0>;

size_t FunctionMatch::numMatchedSites() const {
  return Sites.size() - count(Sites, std::nullopt);
}

static StringRef fileOf(const FunctionId &Id) {
  return StringRef(Id.Unit).rsplit('@').first;
}

/// The sites of each function, by ordinal. A lease file has them in any order.
static std::vector<SiteList> groupSites(const Catalog &Names) {
  std::vector<SiteList> Groups(Names.Functions.size());
  for (const Site &S : Names.Sites)
    if (S.Function != NoFunction)
      Groups[S.Function].push_back(&S);
  for (SiteList &Group : Groups)
    sort(Group, [](auto *A, auto *B) { return A->Ordinal < B->Ordinal; });
  return Groups;
}

namespace {
class FunctionMatcher {
public:
  FunctionMatcher(const Catalog &Own, const Catalog &Profiled);

  FunctionMatch match(uint32_t Function) const;

private:
  FunctionMatch matchByOrdinal(uint32_t Function, uint32_t Other) const;
  FunctionMatch matchByAlignment(uint32_t Function, uint32_t Other) const;

  const Catalog &Own, &Profiled;
  std::vector<SiteList> OwnSites, ProfiledSites;
  /// The profiled functions that have each of the module's symbols.
  StringMap<SmallVector<uint32_t, 1>> Namesakes;
};
} // namespace

FunctionMatcher::FunctionMatcher(const Catalog &Own, const Catalog &Profiled)
    : Own(Own), Profiled(Profiled), OwnSites(groupSites(Own)),
      ProfiledSites(groupSites(Profiled)) {
  for (const FunctionId &Id : Own.Functions)
    Namesakes.try_emplace(Id.Symbol);
  for (auto [Index, Id] : enumerate(Profiled.Functions))
    if (auto Found = Namesakes.find(Id.Symbol); Found != Namesakes.end())
      Found->second.push_back(Index);
}

FunctionMatch FunctionMatcher::matchByOrdinal(uint32_t Function,
                                              uint32_t Other) const {
  FunctionMatch Match = {FunctionMatch::Same, Other};
  Match.Sites.resize(OwnSites[Function].size());
  for (const Site *S : ProfiledSites[Other])
    if (S->Ordinal < Match.Sites.size())
      Match.Sites[S->Ordinal] = S - Profiled.Sites.data();
  return Match;
}

FunctionMatch FunctionMatcher::matchByAlignment(uint32_t Function,
                                                uint32_t Other) const {
  const SiteList &Old = ProfiledSites[Other];
  FunctionMatch Match = {FunctionMatch::Changed, Other,
                         alignSites(OwnSites[Function], Old), Old.size()};
  for (std::optional<size_t> &Index : Match.Sites)
    if (Index)
      Index = Old[*Index] - Profiled.Sites.data();
  return Match;
}

FunctionMatch FunctionMatcher::match(uint32_t Function) const {
  const FunctionId &Id = Own.Functions[Function];
  FunctionMatch Unknown;
  Unknown.Sites.resize(OwnSites[Function].size());

  FunctionMatch Best = Unknown;
  // The same body, the same accesses, the same unit, and the sites matched.
  std::tuple<bool, bool, bool, size_t> BestFit;
  bool IsAmbiguous = false;
  for (uint32_t Index : Namesakes.at(Id.Symbol)) {
    const FunctionId &Other = Profiled.Functions[Index];
    if (fileOf(Other) != fileOf(Id))
      continue;
    Unknown.NumProfiled = ProfiledSites[Index].size();
    bool SameBody = Other.Hash == Id.Hash, SameUnit = Other.Unit == Id.Unit;
    if (SameBody && SameUnit)
      return matchByOrdinal(Function, Index);
    bool IsSame = SameBody || Other.AccessHash == Id.AccessHash;
    FunctionMatch Match = IsSame ? matchByOrdinal(Function, Index)
                                 : matchByAlignment(Function, Index);
    std::tuple Fit(SameBody, IsSame, SameUnit,
                   IsSame ? 0 : Match.numMatchedSites());
    if (Fit > BestFit) {
      Best = std::move(Match);
      BestFit = Fit;
      IsAmbiguous = false;
    } else if (Fit == BestFit) {
      IsAmbiguous = true;
    }
  }
  if (IsAmbiguous ||
      (Best.Status == FunctionMatch::Changed && !Best.numMatchedSites()))
    return Unknown;
  return Best;
}

std::vector<FunctionMatch> carl::matchFunctions(const Catalog &Own,
                                                const Catalog &Profiled) {
  FunctionMatcher Matcher(Own, Profiled);
  std::vector<FunctionMatch> Matches;
  Matches.reserve(Own.Functions.size());
  for (uint32_t Function = 0; Function != Own.Functions.size(); ++Function)
    Matches.push_back(Matcher.match(Function));
  return Matches;
}
