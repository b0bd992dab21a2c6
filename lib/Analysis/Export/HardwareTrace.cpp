//===- HardwareTrace.cpp - A trace for the hardware's test bench ----------===//
//
// The trace has each request that reaches the cache, and the writes to
// registers by which the program would change its leases. With each request
// goes what the simulator made of it, so that the bench can hold the hardware
// to that.
//
// With no leases, PCs and scopes are those of `carl sample`. The bench can then
// take samples, or play an image that was made from them.
//
//===----------------------------------------------------------------------===//

#include "HardwareImage.h"
#include "carl/Analysis/Export.h"
#include "carl/Cache/LeaseCache.h"
#include "carl/Support/Files.h"
#include "llvm/ADT/StringExtras.h"

using namespace llvm;
using namespace carl;
using namespace carl::hardware;

namespace {

class HardwareTrace final : public Analysis {
public:
  HardwareTrace(Study &Trace, const Query &Asked)
      : Analysis(UsesMisses | UsesAccesses), Trace(Trace), Asked(Asked),
        Leases(Trace.result().Results.back().Leases),
        Config(cacheConfig(Trace.options())) {
    Config.Below = &Missed;
  }

  Error take(const Batch &Part) override;
  Error finish(RunResult &Result) override {
    put({BenchStep::End, {Result.Accesses}});
    return Error::success();
  }

private:
  void put(const BenchStep &Next) {
    BenchStep::Bytes Bytes = Next.encode();
    *Asked.Hardware.Out << toStringRef(Bytes);
  }
  Error blame(Error E) const {
    return !E ? Error::success()
              : fileError(Asked.Given && Leases ? StringRef(Asked.GivenFile)
                                                : Trace.file().name(),
                          toString(std::move(E)));
  }
  Error putImage(const Catalog &Program);
  void startThread();
  void putRequest(const Batch &Part, size_t At);

  Study &Trace;
  const Query &Asked;
  const std::optional<LeaseBook> &Leases;
  CacheConfig Config;
  Outflow Missed = Outflow::ofMisses();
  std::unique_ptr<CacheModel> Model;
  /// The tables as the bench loads them for each thread, and as the running
  /// thread has them now.
  std::optional<HardwareImage> Initial, Image;
  std::vector<uint64_t> PCs;
  /// Of this batch, the positions still to come that miss in each cache.
  std::array<ArrayRef<uint32_t>, 2> Misses;
  SampledScopes Scopes;
  uint32_t Scope = 0;
};

} // namespace

Error HardwareTrace::putImage(const Catalog &Program) {
  using View = HardwareImage::View;
  Initial.emplace(Leases ? &*Leases : nullptr, Config.Cache,
                  !isByAddress(Program)      ? View::Names
                  : Asked.Hardware.IsRealLog ? View::Instructions
                                             : View::Mixed);
  if (Trace.result().Memory.endsInPrefetcher())
    Initial->allowOwnPrefetches();
  return blame(Initial->print(Asked.Hardware.Sizes, Trace.result().Upper,
                              *Asked.Hardware.Out));
}

void HardwareTrace::startThread() {
  Image.emplace(*Initial);
  Scope = 0;
  if (Leases)
    Model = Leases->DefaultHint
                ? createCompactCache(Config, *Leases)
                : std::make_unique<ScheduledLeaseCache>(Config, *Leases);
}

void HardwareTrace::putRequest(const Batch &Part, size_t At) {
  const Access &A = Part.Accesses[At];
  if (!Leases && std::exchange(Scope, A.Scope) != A.Scope)
    put({BenchStep::Write, {RegScope, Scopes.numberOf(Part.Program, Scope)}});
  BenchStep Next = {BenchStep::Request,
                    {PCs[A.Site], A.Block * Config.Cache.LineSize},
                    A.kind(),
                    A.IsWrite != 0};
  for (auto [Left, IsMiss] : zip_equal(Misses, Next.Misses)) {
    IsMiss = !Left.empty() && Left.front() == At;
    Left = Left.drop_front(IsMiss);
  }
  put(Next);
}

Error HardwareTrace::take(const Batch &Part) {
  if (Error E = Initial ? Error::success() : putImage(Part.Program))
    return E;
  if (!Image)
    startThread();
  for (const Access &A : Part.Accesses)
    if (Error E = checkAddress(A, Trace.file()))
      return E;
  while (PCs.size() < Part.Program.Sites.size())
    PCs.push_back(
        Leases ? Image->pcOf(Part.Program, PCs.size())
               : sampledPC(Part.Program, PCs.size(), Asked.SiteAddresses));
  if (Model)
    Model->simulate(Part);
  std::vector<uint32_t> LeasedMisses;
  Missed.locateMisses(Part.Touches, LeasedMisses);
  Misses = {Part.Misses, LeasedMisses};

  size_t At = 0;
  if (Error E = Image->follow(Part, [&](auto Writes, ArrayRef<Touch> Touches) {
        for (auto [To, Value] : Writes)
          put({BenchStep::Write, {To, Value}});
        for (size_t End = At + Touches.size(); At != End; ++At)
          putRequest(Part, At);
      }))
    return blame(std::move(E));
  if (Part.EndsCache) {
    put({BenchStep::EndThread,
         {Part.LRUStats.WriteBacks, Model ? Model->stats().WriteBacks : 0}});
    Image.reset();
  }
  return Error::success();
}

Error carl::planHardwareTrace(Study &Trace, const Query &Asked) {
  if (Asked.Hardware.Out)
    Trace.add<HardwareTrace>(Trace, Asked);
  return Error::success();
}
