//===- CatalogMerger.cpp - Joining the catalogs of modules ----------------===//

#include "carl/Profile/CatalogMerger.h"
#include "carl/Profile/Names.h"
#include "llvm/Support/FormatVariadic.h"

using namespace llvm;
using namespace carl;

static void fillIn(SourceLocation &Known, const SourceLocation &Other) {
  if (!Known.Line && (Other.Line || Known.File.empty()))
    Known = Other;
}

static void fillIn(Site &Known, const Site &Other) {
  if (!Known.Location.Line && Other.Location.Line)
    Known.InlinedAt = Other.InlinedAt;
  fillIn(Known.Location, Other.Location);
  if (!Known.Fingerprint)
    Known.Fingerprint = Other.Fingerprint;
  if (Known.Expression.empty())
    Known.Expression = Other.Expression;
  if (Known.Variable.empty())
    Known.Variable = Other.Variable;
  if (!Known.Loop)
    Known.Loop = Other.Loop;
  if (Known.Strides.empty())
    Known.Strides = Other.Strides;
  if (!Known.Facts.Work || (!Known.Facts.Layout && Other.Facts.Layout))
    Known.Facts = Other.Facts;
}

uint32_t CatalogMerger::addFunction(const FunctionId &Function) {
  auto [It, New] =
      FunctionIndex.try_emplace(Function.str(), Merged.Functions.size());
  if (New)
    Merged.Functions.push_back(Function);
  else if (Function.AccessHash)
    Merged.Functions[It->second].AccessHash = Function.AccessHash;
  return It->second;
}

uint32_t CatalogMerger::addSite(const Site &S) {
  auto [It, New] =
      SiteIndex.try_emplace({S.Function, S.Ordinal}, Merged.Sites.size());
  if (New) {
    Merged.Sites.push_back(S);
    return It->second;
  }
  Site &Known = Merged.Sites[It->second];
  fillIn(Known, S);
  // In a foreign trace one instruction may both read and write.
  if (S.Kind == SiteKind::Store)
    Known.Kind = SiteKind::Store;
  return It->second;
}

uint32_t CatalogMerger::addScope(const Scope &S) {
  auto [It, New] =
      ScopeIndex.try_emplace({S.Function, S.Ordinal}, Merged.Scopes.size() + 1);
  if (New) {
    Merged.Scopes.push_back(S);
    return It->second;
  }
  Scope &Known = Merged.Scopes[It->second - 1];
  fillIn(Known.Location, S.Location);
  if (!Known.Fingerprint)
    Known.Fingerprint = S.Fingerprint;
  return It->second;
}

std::vector<uint32_t> CatalogMerger::addLoops(const Catalog &Part,
                                              ArrayRef<uint32_t> Functions) {
  HasLoops.resize(Merged.Functions.size());
  std::vector<uint32_t> Numbers = {0};
  for (SourceLoop Loop : Part.Loops) {
    Loop.Function = Functions[Loop.Function];
    Loop.Parent = Numbers[Loop.Parent];
    bool IsNew = !HasLoops[Loop.Function];
    if (IsNew)
      Merged.Loops.push_back(std::move(Loop));
    Numbers.push_back(IsNew ? Merged.Loops.size() : 0);
  }
  for (auto [Loop, Number] : zip_equal(Part.Loops, drop_begin(Numbers))) {
    HasLoops[Functions[Loop.Function]] = true;
    if (!Number)
      continue;
    std::vector<uint32_t> &Needs = Merged.Loops[Number - 1].Needs;
    for (uint32_t &Needed : Needs)
      Needed = Numbers[Needed];
    erase(Needs, 0U);
  }
  return Numbers;
}

std::vector<uint32_t> CatalogMerger::addLayouts(const Catalog &Part) {
  std::vector<uint32_t> Numbers = {0};
  for (const Layout &Struct : Part.Layouts) {
    Catalog Alone;
    Alone.Layouts = {Struct};
    auto [It, New] =
        LayoutIndex.try_emplace(Alone.encode(), Merged.Layouts.size() + 1);
    if (New)
      Merged.Layouts.push_back(Struct);
    Numbers.push_back(It->second);
  }
  return Numbers;
}

std::vector<FunctionId> CatalogMerger::nameTwins(const Catalog &Part,
                                                 bool IsSameProgram) const {
  std::vector<std::optional<uint32_t>> Namesakes;
  for (const FunctionId &F : Part.Functions) {
    auto Found = FunctionIndex.find(F.str());
    Namesakes.push_back(Found == FunctionIndex.end()
                            ? std::nullopt
                            : std::optional(Found->second));
  }
  std::vector<FunctionId> Names = Part.Functions;
  for (const Site &S : Part.Sites) {
    if (S.Function == NoFunction || !Namesakes[S.Function])
      continue;
    auto Found = SiteIndex.find({*Namesakes[S.Function], S.Ordinal});
    if (Found == SiteIndex.end())
      continue;
    const SourceLocation &Own = S.outermost(),
                         &Other = Merged.Sites[Found->second].outermost();
    // A site that names no function may be in one that was inlined.
    if (Own.Function.empty() || Other.Function.empty())
      continue;
    if (Own.File == Other.File) {
      IsSameProgram |= !isSystemHeader(Own.File);
    } else {
      Names[S.Function] = Names[S.Function].twinAt(Own.File);
      Namesakes[S.Function].reset();
    }
  }
  // With no file in common, it is the program as built in another folder.
  return IsSameProgram ? Names : Part.Functions;
}

Error CatalogMerger::add(const Catalog &Part, CatalogMapping &Mapping) {
  if (Merged.Region.empty())
    Merged.Region = Part.Region;
  else if (!Part.Region.empty() && Part.Region != Merged.Region)
    return createStringError("parts of the program were built with the "
                             "regions '" +
                             Merged.Region + "' and '" + Part.Region +
                             "'; build them all with one -carl-region");

  Merged.LacksAccesses |= Part.LacksAccesses;
  Merged.Unrecorded.insert(Part.Unrecorded.begin(), Part.Unrecorded.end());
  std::vector<uint32_t> Functions;
  Functions.reserve(Part.Functions.size());
  for (const FunctionId &F : nameTwins(Part, !Mapping.Sites.empty()))
    Functions.push_back(addFunction(F));
  auto Renumbered = [&](auto Item) {
    if (Item.Function != NoFunction)
      Item.Function = Functions[Item.Function];
    return Item;
  };
  std::vector<uint32_t> Loops = addLoops(Part, Functions);
  std::vector<uint32_t> Layouts = addLayouts(Part);
  for (Site S : Part.Sites) {
    S.Loop = Loops[S.Loop];
    S.Facts.Layout = Layouts[S.Facts.Layout];
    Mapping.Sites.push_back(addSite(Renumbered(std::move(S))));
  }
  for (const Scope &S : Part.Scopes)
    Mapping.Scopes.push_back(addScope(Renumbered(S)));
  // A module that knows a callee to touch no memory leaves its calls out, so a
  // call is told by its position among those to the same callee.
  StringMap<uint32_t> Counts;
  for (Call C : Part.Calls) {
    C.Function = Functions[C.Function];
    C.Loop = Loops[C.Loop];
    if (!C.Loop)
      C.Varies.clear();
    std::string Pair = formatv("{0}:{1}", C.Function, C.Callee);
    auto [It, New] = CallIndex.try_emplace(
        formatv("{0}:{1}", Counts[Pair]++, Pair).str(), Merged.Calls.size());
    if (New)
      Merged.Calls.push_back(std::move(C));
    Mapping.Calls.push_back(It->second);
  }
  return Error::success();
}

Error CatalogMerger::addEncoded(StringRef Encoded, CatalogMapping &Mapping) {
  Expected<Catalog> Part = decodeCatalog(Encoded);
  return Part ? add(*Part, Mapping) : Part.takeError();
}
