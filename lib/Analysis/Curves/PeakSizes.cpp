//===- PeakSizes.cpp - Many variable-size lease caches at once ------------===//

#include "PeakSizes.h"
#include <numeric>

using namespace llvm;
using namespace carl;

PeakSizes::PeakSizes(const Catalog &Program,
                     ArrayRef<std::vector<Lease>> Assignments, uint64_t Rate,
                     ArrayRef<uint64_t> Limits)
    : Rate(Rate), Steps(Assignments.size()), Peaks(Assignments.size()),
      Looks(Assignments.size(), std::vector<uint64_t>(Limits.size() + 1)),
      Waits(Program.Sites.size() + 1), Swept(Waits.size()) {
  Bounds.push_back(-1);
  for (uint64_t Limit : Limits)
    Bounds.push_back(Weight(std::min<uint64_t>(Limit, INT32_MAX)) * Whole);
  Bounds.push_back(INT64_MAX);

  for (uint32_t Site = 0; Site != Program.Sites.size(); ++Site) {
    SiteOfKey.try_emplace(Program.siteKey(Site), Site);
    auto RowOf = [&](size_t Count) {
      return Count ? LeaseRow(Assignments[Count - 1][Site],
                              /*ProbabilityBits=*/32)
                   : LeaseRow();
    };
    uint64_t Shortest = LeaseRow::MaxLease;
    for (size_t Count = Assignments.size(); Count; --Count) {
      LeaseRow New = RowOf(Count), Old = RowOf(Count - 1);
      std::map<uint64_t, Weight> Leaving;
      Leaving[New.Short] += Whole - New.Chance;
      Leaving[New.Long] += New.Chance;
      Leaving[Old.Short] -= Whole - Old.Chance;
      Leaving[Old.Long] -= Old.Chance;
      Shortest = std::min(Shortest, New.Short);
      Step Change = {Site, {}, int64_t(Shortest)};
      for (auto [Length, Amount] : Leaving)
        if (Amount)
          Change.Leaving.emplace_back(Length, Amount);
      if (!Change.Leaving.empty())
        Steps[Count - 1].push_back(std::move(Change));
    }
  }
}

inline void PeakSizes::addWait(LastAccess Last) {
  Wait W = {int64_t(Last.Time - Start), int64_t(Now - Start)};
  if (Last.Site == Untouched ||
      placeOf(std::max<int64_t>(W.From, 0)) == placeOf(W.Until))
    return;
  Waits[Last.Site].push_back(W);
  ++NumWaits;
}

void PeakSizes::simulate(const TouchBatch &Batch) {
  // A site that has no lease goes with the last list of waits.
  while (Sites.size() != Batch.Program.Sites.size()) {
    auto Known = SiteOfKey.find(Batch.Program.siteKey(Sites.size()));
    Sites.push_back(Known == SiteOfKey.end() ? Waits.size() - 1
                                             : Known->second);
  }
  // Each window has an open wait for every block, so it must be long enough for
  // those to be the lesser part.
  size_t Window = std::max<size_t>(3 * Batch.Blocks.size(), 1 << 17);
  Open.resize(Batch.Blocks.size(), {0, Untouched});
  for (Touch T : Batch.Touches) {
    if (NumWaits >= Window)
      closeWindow();
    addWait(Open[T.Block]);
    Open[T.Block] = {Now++, Sites[T.Site]};
  }
}

void PeakSizes::tally(size_t Places, std::vector<uint64_t> &ByBand) const {
  Weight Size = 0;
  size_t Band = 0, Entered = 0;
  for (size_t Place = 0; Place != Places; ++Place) {
    Size += Changes[Place];
    if (LLVM_LIKELY(Size > Bounds[Band] && Size <= Bounds[Band + 1]))
      continue;
    ByBand[Band] += Place - std::exchange(Entered, Place);
    while (Size <= Bounds[Band])
      --Band;
    while (Size > Bounds[Band + 1])
      ++Band;
  }
  ByBand[Band] += Places - Entered;
}

void PeakSizes::sweep(size_t Places) {
  Changes.assign(Places + 1, 0);
  Weight *Change = Changes.data();
  for (auto [Changed, Peak, ByBand] : zip_equal(Steps, Peaks, Looks)) {
    for (const Step &Each : Changed) {
      std::vector<Wait> &Own = Swept[Each.Site];
      for (auto [Length, Amount] : Each.Leaving)
        for (Wait W : Own)
          Change[placeOf(std::min(std::max<int64_t>(W.From + Length, 0),
                                  W.Until))] -= Amount;
      Wait *Kept = Own.data();
      for (Wait W : Own) {
        *Kept = W;
        Kept += W.Until - W.From > Each.Shortest;
      }
      Own.resize(Kept - Own.data());
    }
    Weight Size = 0, Largest = Peak;
#pragma GCC unroll 4
    for (size_t Place = 0; Place != Places; ++Place) {
      Size += Change[Place];
      if (LLVM_UNLIKELY(Size > Largest))
        Peak = Largest = Size;
    }
    if (ByBand.size() > 1)
      tally(Places, ByBand);
  }
  // A list keeps no more room than its site has lately needed.
  for (std::vector<Wait> &Own : Swept)
    Own = std::vector<Wait>();
}

void PeakSizes::closeWindow() {
  for (LastAccess Last : Open)
    addWait(Last);
  if (Sweeping.valid())
    Sweeping.wait();
  Waits.swap(Swept);
  Sweeping = std::async(std::launch::async | std::launch::deferred,
                        &PeakSizes::sweep, this, placeOf(Now - Start));
  Start = Now;
  NumWaits = 0;
}

std::vector<double> PeakSizes::finish() {
  closeWindow();
  Sweeping.wait();
  std::vector<double> Sizes(Peaks.size());
  transform(Peaks, Sizes.begin(), [](Weight W) { return double(W) / Whole; });
  return Sizes;
}

std::vector<uint64_t> PeakSizes::looksWithin(size_t Assignment) const {
  std::vector<uint64_t> Within = Looks[Assignment];
  Within.pop_back();
  std::partial_sum(Within.begin(), Within.end(), Within.begin());
  return Within;
}
