//===- Result.h - All that is known of one run ------------------*- C++ -*-===//
//
// Every figure that Carl prints of a trace is here. Text, JSON, HTML and
// Callgrind's format only render it, so they cannot disagree.
//
//===----------------------------------------------------------------------===//

#ifndef CARL_ANALYSIS_RESULT_H
#define CARL_ANALYSIS_RESULT_H

#include "carl/Analysis/Findings.h"
#include "carl/Cache/CacheModel.h"
#include "carl/LoopModel/ScaledFunctions.h"
#include "carl/Table/UnseenShare.h"
#include "carl/Trace/TraceFile.h"
#include "llvm/ADT/MapVector.h"

namespace carl {

/// When a policy's misses happen, and where their blocks had last been used.
/// Each list adds up to the policy's misses.
struct MissHistory {
  static constexpr size_t MaxSlices = 256;
  static constexpr uint32_t NoSite = UINT32_MAX;
  /// Stands for the sites that there was no room to keep apart.
  static constexpr uint32_t OtherSites = NoSite - 1;

  /// A stretch of the run. Time counts the requests that any cache has served.
  struct Slice {
    uint64_t End = 0;
    uint64_t Misses = 0;
    uint32_t WorstSite = NoSite;
  };
  /// The misses of Site on blocks that Previous, if any, had last used.
  struct LastUse {
    uint32_t Site;
    uint32_t Previous;
    uint64_t Misses;
    /// The mean time since then, or 0 if that is not known.
    double Interval = 0;
  };

  /// All but the last are of one length.
  std::vector<Slice> Slices;
  /// In the order of their sites, and for one site the most misses first.
  std::vector<LastUse> LastUses;
};

struct PolicyResult {
  std::string Policy;
  CacheStats Stats = {};
  /// For a policy with a table by site.
  std::optional<LeaseBook> Leases = {};
  /// The victim rule, if the cache was the fixed-size lease cache.
  Eviction Evict = {};
  /// Some of its leases were worked out from sizes.
  bool IsScaled = false;
  std::optional<MissHistory> History = {};
};

/// Something that an analysis counts at each site. Tables of misses have a
/// column for it, and JSON has it as Group.Name.
struct SiteCounts {
  static constexpr llvm::StringLiteral MissKinds = "miss_kinds";

  std::string Name;
  std::string Meaning;
  /// May end before the last site, until the study has finished.
  std::vector<uint64_t> BySite;
  std::string Group = "counts";
  /// If not, the cache rules it out, and text leaves out its column.
  bool CanOccur = true;
};

/// For fully associative caches, and the whole run with any warm-up.
struct MissCurves {
  struct Curve {
    /// Parallel to Sizes. An estimate has NaN where it cannot be trusted.
    std::vector<double> MissRatios;
    /// It is an estimate from a part of the run.
    bool IsSampled = false;
  };

  std::vector<uint64_t> Sizes;
  /// In the order in which they were asked for.
  llvm::MapVector<llvm::StringRef, Curve> ByName;
};

/// The lease cache over time (Prechtl et al., "CLAM: Compiler Lease of Cache
/// Memory", section 5). Its size is fixed, however long the run is.
struct Timeline {
  static constexpr size_t MaxMoments = 480;
  static constexpr size_t MaxLines = 128;

  struct Moment {
    uint64_t Time;
    /// Expired or empty lines, averaged since the last moment.
    double Vacant;
    /// What is left of the leases of evenly spaced lines.
    std::vector<uint64_t> Remaining;
  };

  std::string Policy;
  /// The parts of the run that have a budget each.
  unsigned Phases = 1;
  std::vector<Moment> Moments = {};
  /// When the run first entered each of its first few scopes.
  std::vector<uint64_t> ScopeStarts = {};
};

struct Trained {
  /// The profile whose catalog the leases are for.
  std::shared_ptr<const Profile> Recorded;
  Assignment Leases;
};

/// The leases that a report shows, site by site.
struct ShownLeases : Trained {
  /// Those for which they are scaled.
  std::vector<FunctionSizes> Sizes = {};
  /// If a binary was built: the keys of the sites that it has no entry for, and
  /// what it does that the profile could not see.
  std::optional<llvm::DenseSet<uint64_t>> Unplaced = {};
  std::optional<UnseenShare> Unseen = {};
};

struct RunResult {
  /// The file that was studied.
  std::string Source;
  CacheGeometry Cache;
  Hierarchy Upper;
  MemorySystem Memory;
  /// As in a Query.
  std::vector<CacheGeometry> Machine;
  /// If several programs share the cache, their files, by Site::Owner.
  std::vector<std::string> Programs;
  /// If they share no cache, each count is the sum over their caches.
  ThreadModel Threads;
  /// Above 1, about one part in so many was analysed, and every count is an
  /// estimate for the whole run.
  uint64_t SampleRate = 1;
  /// Why the figures are for only a part of the run; empty if they are not.
  std::string Loss;

  // The driver fills these in, if there is a trace.

  Catalog Program;
  /// The program's first accesses, which the other figures leave out.
  uint64_t WarmUp = 0;
  /// The program's accesses, and those that reached the cache under study.
  uint64_t Accesses = 0;
  uint64_t Reaching = 0;
  /// The same, parallel to the sites.
  std::vector<uint64_t> SiteAccesses;
  std::vector<uint64_t> SiteReaching;
  std::vector<Traffic> UpperTraffic;
  /// What reached the cache, with the warm-up.
  uint64_t Ticks = 0;
  /// The most distinct blocks that one cache was asked for.
  uint64_t Footprint = 0;

  // Analyses fill these in, if they were asked for.

  std::vector<PolicyResult> Results;
  /// The file of the given leases, and the accesses that reached the cache from
  /// sites that it lacks.
  std::string GivenFile;
  uint64_t UnlistedAccesses = 0;
  /// Of the scaled functions that ran, if their leases were played.
  std::vector<FunctionSizes> Sizes;
  std::vector<SiteCounts> Counts;
  MissCurves Curves;
  std::optional<Explanation> Explained;
  std::vector<Timeline> Timelines;
  std::optional<ShownLeases> Shown;
  /// The policy by whose misses a report ranks the sites.
  std::string Subject;

  /// The same for the leased binary itself, and the misses that the profile
  /// predicted for it, if the two can be compared.
  std::shared_ptr<const RunResult> Checked;
  std::optional<uint64_t> PredictedMisses;
  /// The functions whose work in the profile the leased binary did not do.
  std::vector<std::string> Unrepeated;

  /// Whether the cache gets other requests than the program's accesses.
  bool isFiltered() const { return !Upper.empty() || !Memory.empty(); }
  /// Null if the policy was not simulated.
  const PolicyResult *find(llvm::StringRef Policy) const {
    auto It =
        llvm::find_if(Results, [&](auto &R) { return R.Policy == Policy; });
    return It == Results.end() ? nullptr : &*It;
  }
  auto missKinds() const {
    return llvm::make_filter_range(Counts, [](const SiteCounts &Each) {
      return Each.Group == SiteCounts::MissKinds;
    });
  }
};

} // namespace carl

#endif // CARL_ANALYSIS_RESULT_H
