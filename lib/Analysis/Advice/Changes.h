//===- Changes.h - Changes that might help ----------------------*- C++ -*-===//

#ifndef CARL_LIB_ANALYSIS_CHANGES_H
#define CARL_LIB_ANALYSIS_CHANGES_H

#include "Causes.h"
#include "Timing.h"

namespace carl {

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
void addDataChanges(const Inquiry &Run, std::vector<Candidate> &All);

/// Describes \p Losses, but says nothing of a change.
Finding describeLosses(const Inquiry &Run, llvm::ArrayRef<uint32_t> Losses);
/// A finding for each piece of data that threads share falsely.
std::vector<Finding> describeSharing(const Inquiry &Run);
/// Sentences on what the trace lacks, or could not see.
std::vector<std::string> describeGaps(const Inquiry &Run,
                                      const Explanation &Totals);

} // namespace carl

#endif // CARL_LIB_ANALYSIS_CHANGES_H
