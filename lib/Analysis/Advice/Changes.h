//===- Changes.h - Changes that might help ----------------------*- C++ -*-===//

#ifndef CARL_LIB_ANALYSIS_CHANGES_H
#define CARL_LIB_ANALYSIS_CHANGES_H

#include "Causes.h"
#include "Timing.h"

namespace carl {

/// A change to data must at least shrink what a loop fetches to this share.
constexpr double LeastShrink = 0.7;

/// Indices into Evidence::Lost.
using LossList = std::vector<uint32_t>;

/// What is known of a run's misses before any change is weighed.
struct Inquiry {
  explicit Inquiry(const Evidence &Seen);

  uint64_t misses(llvm::ArrayRef<uint32_t> Losses) const;
  double stall(llvm::ArrayRef<uint32_t> Losses) const;
  /// What findings are ranked by: time on a machine, and otherwise misses.
  double cost(uint32_t Lost) const {
    return Seen.IsMachine ? Stalls[Lost] : double(Seen.Lost[Lost].Misses);
  }
  double cost(llvm::ArrayRef<uint32_t> Losses) const;
  /// The costliest of \p Losses, and of the reuses if there are any.
  uint32_t mainLoss(llvm::ArrayRef<uint32_t> Losses) const;
  /// Whether they cost so little that no change need be weighed for them.
  bool isSlight(llvm::ArrayRef<uint32_t> Losses) const {
    return cost(Losses) * 200 < AllCosts;
  }
  /// How much of the lines that they fetch is used, by any site.
  double usedShare(llvm::ArrayRef<uint32_t> Losses) const;
  /// The losses that \p KeyOf gives a key for, by that key.
  template <typename Key, typename Fn>
  std::map<Key, LossList> group(Fn KeyOf) const {
    std::map<Key, LossList> Groups;
    for (auto [Index, Lost] : llvm::enumerate(Seen.Lost))
      if (std::optional<Key> Found = KeyOf(Lost, Causes[Index]))
        Groups[*Found].push_back(Index);
    return Groups;
  }

  const SiteFacts &factsOf(uint32_t Site) const {
    return Seen.Program.Sites[Site].Facts;
  }
  /// The loop of \p Site, or for want of one its function.
  uint64_t scopeOf(uint32_t Site) const;

  const Evidence &Seen;
  CodeMap Code;
  Timing Time;
  /// Parallel to Seen.Lost.
  std::vector<Cause> Causes;
  std::vector<double> Stalls;
  double AllCosts = 0;
};

/// A change, and the misses that it is for.
struct Candidate {
  FindingKind Kind;
  Change What;
  LossList Losses;
  /// What it saves, which may be less than nothing.
  double Misses = 0;
  double Cycles = 0;
  /// The loop that it rewrites, if any. A loop gets one such change.
  uint32_t Loop = 0;
  /// Among rivals, it counts for this share of its saving.
  double Appeal = 1;
  /// If so, What.Checked says why.
  bool IsRuledOut = false;
  /// As in a Finding.
  double UsedShare = 0;
  std::vector<std::string> Fields = {};
};

void addLoopChanges(const Inquiry &Run, std::vector<Candidate> &All);
void addLayoutChanges(const Inquiry &Run, std::vector<Candidate> &All);
void addMerges(const Inquiry &Run, std::vector<Candidate> &All);
void addPrefetches(const Inquiry &Run, std::vector<Candidate> &All);

/// Describes \p Losses, but says nothing of a change.
Finding describeLosses(const Inquiry &Run, llvm::ArrayRef<uint32_t> Losses);
/// A finding for each piece of data that threads share falsely.
std::vector<Finding> describeSharing(const Inquiry &Run);
/// Sentences on what the trace lacks, or could not see.
std::vector<std::string> describeGaps(const Inquiry &Run,
                                      const Explanation &Totals);

} // namespace carl

#endif // CARL_LIB_ANALYSIS_CHANGES_H
