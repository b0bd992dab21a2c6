//===- Profile.h - Forward reuse intervals by site --------------*- C++ -*-===//
//
// Time advances by one for each cache line touched. An interval belongs to the
// site, scope and epoch of the earlier of its two accesses.
//
//===----------------------------------------------------------------------===//

#ifndef CARL_PROFILE_PROFILE_H
#define CARL_PROFILE_PROFILE_H

#include "carl/Profile/Catalog.h"
#include "carl/Profile/Cells.h"
#include "carl/Support/Hierarchy.h"
#include "llvm/ADT/bit.h"
#include "llvm/Support/Error.h"
#include "llvm/Support/MemoryBufferRef.h"

namespace carl {

/// Accesses whose block is not reused before the run leaves their scope.
struct Crossing {
  uint64_t Interval = NeverReused;
  /// The time from the access to the first one in the next scope.
  uint64_t Left = 0;
  uint64_t Count = 0;
  uint32_t Scope = 0;
  uint32_t NextScope = 0;
  uint32_t Set = 0;
};

/// How some accesses of a site divide among the sets of a cache: those in one
/// scope whose intervals are in one range.
struct SetSpread {
  /// Range 0 has the accesses that are never reused. The others start at 1, 4,
  /// 16 and so on.
  static unsigned rangeOf(uint64_t Interval) {
    return (llvm::bit_width(Interval) + 1) / 2;
  }

  uint32_t Scope = 0;
  uint32_t Range = 0;
  /// The set that their cells name, from which those of Shares count.
  uint32_t FirstSet = 0;
  /// Each set that has any of the accesses, and what fraction of them.
  std::vector<std::pair<uint32_t, float>> Shares = {};
};

struct SiteProfile {
  bool Binned = false;
  /// Sorted by interval, scope, epoch and set, with no two alike in all.
  CellList Cells;
  std::vector<Crossing> Crossings = {};
  /// If there are any, these tell the sets apart, and the cells do not.
  std::vector<SetSpread> Spreads = {};

  uint64_t accesses() const;
};

struct Profile {
  uint32_t LineSize = 64;
  /// Above 1, counts are estimates, already scaled to the whole run.
  uint32_t SampleRate = 1;
  /// The recorder stopped before the program did.
  bool Incomplete = false;
  /// Some of it was estimated by static analysis.
  bool IsStatic = false;
  /// The profile has only the accesses that got past these caches, and counts
  /// time in those.
  Hierarchy Upper;
  /// If there are such caches, the accesses that the program made.
  uint64_t IssuedAccesses = 0;
  /// A profile made from a trace can tell the sets of one cache apart, and list
  /// crossings. Neither survives writing.
  uint32_t Sets = 1;
  bool HasCrossings = false;
  /// Lists only the sites that ran, in an order that depends on their names
  /// alone.
  Catalog Program;
  /// Parallel to Program.Sites.
  std::vector<SiteProfile> Sites;

  uint64_t accesses() const;
  uint64_t programAccesses() const {
    return Upper.empty() ? accesses() : IssuedAccesses;
  }
};

constexpr uint64_t MaxProfileBytes = uint64_t(2) << 30;

/// Fails on a file that is missing, empty, truncated, damaged or of a newer
/// version, saying which.
llvm::Expected<Profile> readProfile(llvm::StringRef Path);
llvm::Expected<Profile> parseProfile(llvm::MemoryBufferRef File);

/// Whether \p Bytes start as a profile does.
bool isProfile(llvm::StringRef Bytes);

void writeProfile(const Profile &P, llvm::raw_ostream &OS);

/// Adds \p From to \p Into, which is unchanged on failure. Fails if their line
/// sizes or regions differ or a count overflows. The message names no file.
/// With \p KeepsDetail it keeps crossings and, where it can, sets.
llvm::Error mergeProfiles(Profile &Into, const Profile &From,
                          bool KeepsDetail = false);

/// Establishes what Profile and SiteProfile promise, given sites with distinct
/// ids and cells in any order: adds up equal cells, drops the sites that never
/// ran, sorts and renumbers functions, sites and scopes, and bins each site
/// that is marked as binned or has too many intervals. Fails if a count
/// overflows, with a message that names no file.
llvm::Error normalize(Profile &P);

} // namespace carl

#endif // CARL_PROFILE_PROFILE_H
