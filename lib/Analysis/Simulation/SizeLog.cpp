//===- SizeLog.cpp - The sizes that a trace gives -------------------------===//

#include "carl/Analysis/SizeLog.h"
#include <set>

using namespace llvm;
using namespace carl;

SizeLog::SizeLog(const ScaledFunctions &Scaled) : Scaled(Scaled) {
  for (const ScaledFunction &Function : Scaled.Functions)
    Last.push_back(Scaled.assumedOf(Function));
}

void SizeLog::add(const AccessBatch &Batch) {
  IsAccessed.resize(Batch.Program.Sites.size());
  for (const Access &A : Batch.Issued)
    IsAccessed[A.Site] = true;
  for (const SizeEvent &Event : Batch.Sizes) {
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
}

std::vector<FunctionSizes> SizeLog::finish(const Catalog &Program) const {
  std::set<uint64_t> Keys;
  for (auto [Site, Accessed] : enumerate(IsAccessed))
    if (Accessed)
      Keys.insert(Program.siteKey(Site));
  std::vector<FunctionSizes> Result;
  for (auto [Function, Sizes] : zip_equal(Scaled.Functions, Last))
    if (any_of(slotsBySite(Function),
               [&](const auto &Site) { return Keys.count(Site.first); }))
      Result.push_back(Sizes);
  return Result;
}

Expected<std::vector<FunctionSizes>>
SizeLog::read(TraceFile &File, const ScaledFunctions &Scaled) {
  SizeLog Log(Scaled);
  Expected<Catalog> Program =
      File.forEachBatch("Reading sizes", [&](const AccessBatch &Batch) {
        Log.add(Batch);
        return Error::success();
      });
  if (!Program)
    return Program.takeError();
  return Log.finish(*Program);
}
