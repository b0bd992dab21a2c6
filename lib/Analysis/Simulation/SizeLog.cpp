//===- SizeLog.cpp - The sizes that a trace gives -------------------------===//

#include "carl/Analysis/Study.h"
#include <set>

using namespace llvm;
using namespace carl;

namespace {

/// Finds the last sizes of each function that had a scaled site accessed.
class SizeLog final : public Analysis {
public:
  explicit SizeLog(const ScaledFunctions &Scaled);
  Error take(const Batch &Part) override;
  Error finish(RunResult &Result) override;

private:
  const ScaledFunctions &Scaled;
  /// Parallel to the functions.
  std::vector<FunctionSizes> Last;
  std::vector<uint8_t> IsAccessed;
};

} // namespace

SizeLog::SizeLog(const ScaledFunctions &Scaled)
    : Analysis(UsesAccesses), Scaled(Scaled) {
  for (const ScaledFunction &Function : Scaled.Functions)
    Last.push_back(Scaled.assumedOf(Function));
}

Error SizeLog::take(const Batch &Part) {
  IsAccessed.resize(Part.Program.Sites.size());
  for (const Access &A : Part.Issued)
    IsAccessed[A.Site] = true;
  for (const SizeEvent &Event : Part.Sizes) {
    auto Sizes = partition_point(Last, [&](const FunctionSizes &Each) {
      return Each.Key < Event.Function;
    });
    for (; Sizes != Last.end() && Sizes->Key == Event.Function; ++Sizes) {
      if (!Scaled.Functions[Sizes - Last.begin()].takes(Event.Sizes))
        continue;
      Sizes->Varied |=
          Sizes->Source == SizeSource::Trace && Sizes->Values != Event.Sizes;
      Sizes->Source = SizeSource::Trace;
      Sizes->Values = Event.Sizes;
    }
  }
  return Error::success();
}

Error SizeLog::finish(RunResult &Result) {
  std::set<uint64_t> Keys;
  for (auto [Site, Accessed] : enumerate(IsAccessed))
    if (Accessed)
      Keys.insert(Result.Program.siteKey(Site));
  for (auto [Function, Sizes] : zip_equal(Scaled.Functions, Last))
    if (any_of(slotsBySite(Function),
               [&](const auto &Site) { return Keys.count(Site.first); }))
      Result.Sizes.push_back(Sizes);
  return Error::success();
}

Error carl::planSizes(Study &Trace, const Query &Asked) {
  auto PlaysLeases = [](StringRef Policy) {
    return takesLeases(Policy) && findPolicy(Policy)->Table != TableKind::Marks;
  };
  if (Asked.Given && Asked.Given->Scaled &&
      (!Asked.Shown.empty() || any_of(Asked.Policies, PlaysLeases)))
    Trace.add<SizeLog>(*Asked.Given->Scaled);
  return Error::success();
}
