//===- IntervalSummary.h - Many intervals in little space -------*- C++ -*-===//

#ifndef CARL_LIB_PROFILE_BUILDER_INTERVALSUMMARY_H
#define CARL_LIB_PROFILE_BUILDER_INTERVALSUMMARY_H

#include "NearbyKeyInfo.h"
#include "carl/Format/ProfileFormat.h"
#include "carl/Profile/Profile.h"
#include "llvm/ADT/DenseMap.h"
#include "llvm/ADT/STLFunctionalExtras.h"

namespace carl {

/// The accesses of one site in one scope. Their histogram is as exact as a
/// profile's, but their epochs and sets are known only for groups of intervals.
class IntervalSummary {
public:
  explicit IntervalSummary(uint32_t NumSets) : NumSets(NumSets) {}

  void add(uint64_t Interval, uint32_t Epoch, uint32_t Set, uint64_t Count);

  /// Adds one access. With many sites, few of their tables are in the
  /// processor's cache, so accesses wait to be counted together.
  LLVM_ATTRIBUTE_ALWAYS_INLINE void add(uint64_t Interval, uint16_t Epoch,
                                        uint16_t Set) {
    if (LLVM_UNLIKELY(Interval > UINT32_MAX))
      return add(Interval, Epoch, Set, 1);
    if (LLVM_UNLIKELY(Waiting.size() == Waiting.capacity()))
      makeRoom();
    Waiting.push_back({uint32_t(Interval), Epoch, Set});
    // Without this, every eighth store would wait for memory.
    LLVM_PREFETCH(Waiting.data() +
                      std::min(Waiting.size() + 8, Waiting.capacity()),
                  1, 3);
  }

  /// Joins neighbouring epochs in pairs.
  void mergeEpochs();

  /// Adds cells and spreads to \p Site. \p Renumber gives the profile's number
  /// for an epoch.
  void addTo(SiteProfile &Site, uint32_t Scope,
             llvm::function_ref<uint32_t(uint32_t)> Renumber);

private:
  /// Some intervals, in the terms of a Cell.
  struct Tally {
    uint64_t Longest = 0;
    uint64_t Count = 0;
    uint64_t Slack = 0;

    void add(const Tally &Other) {
      uint64_t Both = std::max(Longest, Other.Longest);
      Slack += Other.Slack + Count * (Both - Longest) +
               Other.Count * (Both - Other.Longest);
      Count += Other.Count;
      Longest = Both;
    }
  };

  struct Reuse {
    uint32_t Interval;
    uint16_t Epoch;
    uint16_t Set;
  };

  struct EpochCount {
    uint32_t Epoch;
    uint64_t Count = 0;
    /// Of the intervals.
    double Sum = 0;
  };
  /// By ascending epoch.
  using Band = std::vector<EpochCount>;

  struct SetCounts {
    /// The set of each access, while there are fewer accesses than sets.
    std::vector<uint16_t> Few;
    /// After that, the number of accesses in each set.
    std::vector<uint64_t> Counts;
  };

  /// The intervals of a band agree in this many leading bits.
  static constexpr int BandBits = 3;
  static_assert(BandBits <= CarlBinBits, "a bin must lie in one band");

  static unsigned bandOf(uint64_t Interval) {
    int Dropped = std::max(llvm::bit_width(Interval | 1) - BandBits, 0);
    return (Dropped << (BandBits - 1)) + (Interval >> Dropped);
  }

  template <typename T> static T &grownTo(std::vector<T> &Items, size_t Index) {
    if (LLVM_UNLIKELY(Index >= Items.size()))
      Items.resize(Index + 1);
    return Items[Index];
  }

  /// A band's intervals are about equal, so they end in about the order that
  /// they began, and the epoch is nearly always the last.
  static EpochCount &findEpoch(Band &Epochs, uint32_t Epoch) {
    auto After = Epochs.end();
    for (; After != Epochs.begin() && After[-1].Epoch >= Epoch; --After)
      if (After[-1].Epoch == Epoch)
        return After[-1];
    return *Epochs.insert(After, {Epoch});
  }

  void makeRoom();
  void countWaiting();
  void countInterval(uint64_t Interval, uint32_t Epoch, uint64_t Count);
  void countSet(uint64_t Interval, uint32_t Set, uint64_t Count);
  void bin();
  void addToFew(SetCounts &Where, uint32_t Set, uint64_t Count) const;
  void addSpreads(SiteProfile &Site, uint32_t Scope) const;

  std::vector<Reuse> Waiting;
  uint32_t NumSets;
  bool Binned = false;
  bool IsBusy = false;
  /// By interval, or by the smallest of its bin once binned.
  llvm::DenseMap<uint64_t, Tally, NearbyKeyInfo> Intervals;
  std::vector<Band> Bands;
  std::vector<SetCounts> Ranges;
};

} // namespace carl

#endif // CARL_LIB_PROFILE_BUILDER_INTERVALSUMMARY_H
