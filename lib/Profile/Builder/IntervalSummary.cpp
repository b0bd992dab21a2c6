//===- IntervalSummary.cpp - Many intervals in little space ---------------===//
//
// A site of an irregular program has thousands of intervals. A count for each
// of them in each epoch and each set would be nearly a count for each access.
// So three smaller tables are kept in place of that one:
//
//   by interval          which gives the hits and the cost of every lease
//   by band and epoch    where a band is a quarter of a doubling, as 64 to 79
//   by range and set     where a range is two doublings, as 64 to 255
//
// A site with too many distinct intervals is binned: intervals that agree in
// their leading bits share a count. A bin also keeps its longest interval, and
// its slack, which is how far the others fall short of that in all. The
// intervals 1000, 1001 and 1003 become a count of 3, a longest of 1003 and a
// slack of 5, from which their sum is still exact: 3 * 1003 - 5.
//
// At the end, the intervals of each band are dealt out to its epochs, the
// shortest to the epoch whose mean is least. Say a band has 64 three times and
// 70 twice. Epoch 0 has two of them with a mean of 67, and epoch 1 has three
// with a mean of 66. Then epoch 1 gets each 64, and epoch 0 each 70. An access
// may thus trade epochs with another of its band, but both tables still hold.
//
//===----------------------------------------------------------------------===//

#include "IntervalSummary.h"
#include "carl/Profile/Histogram.h"
#include "carl/Profile/ProfileBuilder.h"
#include "llvm/ADT/STLExtras.h"

using namespace llvm;
using namespace carl;

void IntervalSummary::bin() {
  Binned = true;
  decltype(Intervals) Exact;
  Exact.swap(Intervals);
  for (const auto &[Interval, T] : Exact)
    Intervals[carlBinOf(Interval)].add(T);
}

void IntervalSummary::addToFew(SetCounts &Where, uint32_t Set,
                               uint64_t Count) const {
  static_assert(ProfileDetail::MaxSets <= UINT16_MAX);
  if (Where.Few.size() + Count < NumSets) {
    while (Count--)
      Where.Few.push_back(Set);
    return;
  }
  Where.Counts.resize(NumSets);
  Where.Counts[Set] = Count;
  for (uint16_t Earlier : std::exchange(Where.Few, {}))
    ++Where.Counts[Earlier];
}

inline void IntervalSummary::countInterval(uint64_t Interval, uint32_t Epoch,
                                           uint64_t Count) {
  uint64_t Key = Binned ? carlBinOf(Interval) : Interval;
  auto Known = Intervals.find(Key);
  if (LLVM_LIKELY(Known != Intervals.end())) {
    Known->second.add({Interval, Count, 0});
  } else {
    Intervals[Key] = {Interval, Count, 0};
    // One of the keys may stand for the accesses that are never reused.
    if (!Binned && Intervals.size() > CarlMaxExactIntervals + 1)
      bin();
  }
  EpochCount &When = findEpoch(grownTo(Bands, bandOf(Interval)), Epoch);
  When.Count += Count;
  When.Sum += double(Interval) * double(Count);
}

inline void IntervalSummary::countSet(uint64_t Interval, uint32_t Set,
                                      uint64_t Count) {
  if (NumSets == 1)
    return;
  SetCounts &Where = grownTo(Ranges, SetSpread::rangeOf(Interval));
  if (LLVM_UNLIKELY(Where.Counts.empty()))
    addToFew(Where, Set, Count);
  else
    Where.Counts[Set] += Count;
}

void IntervalSummary::add(uint64_t Interval, uint32_t Epoch, uint32_t Set,
                          uint64_t Count) {
  countInterval(Interval, Epoch, Count);
  countSet(Interval, Set, Count);
}

void IntervalSummary::countWaiting() {
  for (const Reuse &R : Waiting)
    countSet(R.Interval, R.Set, 1);

  // Most intervals are short and repeat, so those are added up first.
  constexpr uint32_t NumShort = 256;
  std::array<uint32_t, NumShort> Short = {};
  SmallVector<uint32_t, NumShort> Seen;
  uint16_t Epoch = 0;
  auto CountShort = [&] {
    for (uint32_t Interval : Seen)
      countInterval(Interval, Epoch, std::exchange(Short[Interval], 0));
    Seen.clear();
  };
  for (const Reuse &R : Waiting) {
    if (R.Interval >= NumShort) {
      countInterval(R.Interval, R.Epoch, 1);
      continue;
    }
    if (R.Epoch != Epoch) {
      CountShort();
      Epoch = R.Epoch;
    }
    if (!Short[R.Interval]++)
      Seen.push_back(R.Interval);
  }
  CountShort();
  Waiting.clear();
}

/// The tables of an irregular site take some 100 bytes for each access, until
/// intervals begin to repeat. So its first accesses all wait in the list.
void IntervalSummary::makeRoom() {
  constexpr size_t FirstCount = 1 << 15, LaterCounts = 512;
  if (Waiting.size() < (IsBusy ? LaterCounts : FirstCount))
    return Waiting.reserve(Waiting.size() + Waiting.size() / 4 + 8);
  countWaiting();
  if (!std::exchange(IsBusy, true))
    Waiting.shrink_to_fit();
}

void IntervalSummary::mergeEpochs() {
  for (Reuse &R : Waiting)
    R.Epoch /= 2;
  for (Band &Epochs : Bands) {
    size_t Size = 0;
    for (EpochCount E : Epochs) {
      E.Epoch /= 2;
      if (!Size || Epochs[Size - 1].Epoch != E.Epoch) {
        Epochs[Size++] = E;
        continue;
      }
      Epochs[Size - 1].Count += E.Count;
      Epochs[Size - 1].Sum += E.Sum;
    }
    Epochs.resize(Size);
  }
}

void IntervalSummary::addSpreads(SiteProfile &Site, uint32_t Scope) const {
  for (auto [Range, Where] : enumerate(Ranges)) {
    if (Where.Few.empty() && Where.Counts.empty())
      continue;
    std::vector<uint64_t> Counts = Where.Counts;
    Counts.resize(NumSets);
    for (uint16_t Set : Where.Few)
      ++Counts[Set];
    auto Total = double(sum_of(Counts));
    SetSpread Spread = {Scope, uint32_t(Range)};
    Spread.Shares.reserve(NumSets - count(Counts, 0u));
    for (auto [Set, Count] : enumerate(Counts))
      if (Count)
        Spread.Shares.emplace_back(Set, double(Count) / Total);
    Site.Spreads.push_back(std::move(Spread));
  }
}

void IntervalSummary::addTo(SiteProfile &Site, uint32_t Scope,
                            function_ref<uint32_t(uint32_t)> Renumber) {
  countWaiting();
  Site.Binned |= Binned;
  auto Tallies = to_vector(Intervals.values());
  sort(Tallies,
       [](const Tally &A, const Tally &B) { return A.Longest < B.Longest; });
  Tally *Next = Tallies.begin();
  for (Band Epochs : Bands) {
    for (EpochCount &E : Epochs)
      E.Sum /= double(E.Count);
    sort(Epochs, [](const EpochCount &A, const EpochCount &B) {
      return std::tie(A.Sum, A.Epoch) < std::tie(B.Sum, B.Epoch);
    });
    for (EpochCount &E : Epochs) {
      while (E.Count) {
        uint64_t Count = std::min(E.Count, Next->Count);
        uint64_t Slack =
            Next->Slack ? BlockTime(Next->Slack) * Count / Next->Count : 0;
        Site.Cells.append(
            {Next->Longest, Count, Slack, Scope, Renumber(E.Epoch)});
        E.Count -= Count;
        Next->Slack -= Slack;
        Next->Count -= Count;
        if (!Next->Count)
          ++Next;
      }
    }
  }
  addSpreads(Site, Scope);
}
