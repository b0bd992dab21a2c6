//===- Assignment.h - The leases of a program -------------------*- C++ -*-===//

#ifndef CARL_LEASE_ASSIGNMENT_H
#define CARL_LEASE_ASSIGNMENT_H

#include "carl/Lease/Eviction.h"
#include "carl/Profile/Profile.h"
#include "carl/Support/CacheGeometry.h"
#include "carl/lease_types.h"
#include "llvm/Support/MathExtras.h"

namespace carl {

struct CurveSet;

/// Which of a site's accesses an LRU-MRU cache is to evict first. The values
/// are on disk.
enum class MRUMark : uint8_t {
  None,
  Always,
  /// Those that touch the last byte of a line.
  LineEnd
};

/// "none", "always" or "line-end".
llvm::StringRef toString(MRUMark Mark);

/// How many accesses a block stays cached. A dual lease is Long with
/// probability LongProbability and otherwise Short; a single lease has the two
/// equal and the probability zero.
struct Lease {
  uint64_t Short = 0;
  uint64_t Long = 0;
  double LongProbability = 0;
  /// A lease cache ignores it.
  MRUMark Mark = MRUMark::None;
  /// In a graded table, the key of the curve, and in a compact one that of the
  /// hint. 0 stands for the default one.
  uint32_t Curve = 0;

  static Lease single(uint64_t Length) { return {Length, Length, 0}; }
  bool isDual() const { return LongProbability > 0; }
  double mean() const {
    return double(Short) + LongProbability * double(Long - Short);
  }
  /// "8", or "176 (20.4%) or 0".
  std::string str() const;

  bool operator==(const Lease &Other) const {
    return Short == Other.Short && Long == Other.Long &&
           LongProbability == Other.LongProbability && Mark == Other.Mark &&
           Curve == Other.Curve;
  }
};

llvm::StringRef toString(VictimRule Rule);
llvm::Expected<VictimRule> parseVictimRule(llvm::StringRef Name);

llvm::StringRef toString(ExpiredRule Rule);
llvm::Expected<ExpiredRule> parseExpiredRule(llvm::StringRef Name);

/// What one table of the hardware can hold. Each is unlimited if empty.
struct HardwareLimits {
  /// A site that has the default lease needs no row.
  std::optional<uint64_t> Rows;
  std::optional<uint64_t> LeaseBits;
  std::optional<uint64_t> ProbabilityBits;
  std::optional<uint64_t> DualLeases;
  /// How many tables there may be, table 0 among them.
  std::optional<uint64_t> Scopes;
  /// The shortest lease. Above 0, no miss bypasses the cache.
  std::optional<uint64_t> LeastLease;

  uint64_t minLease() const { return LeastLease.value_or(0); }
  uint64_t maxLease() const { return llvm::maxUIntN(LeaseBits.value_or(64)); }
  /// The lease nearest to \p Length that the hardware can hold.
  uint64_t clamp(uint64_t Length) const {
    return std::min(std::max(Length, minLease()), maxLease());
  }
};

/// The leases that hold from when the run enters a scope.
struct ScopeTable {
  /// A number in the catalog, above 0.
  uint32_t Scope = 0;
  /// What the binary calls the table, above 0.
  uint16_t Number = 0;
  /// By ascending site. Any other site has its lease in Assignment::Sites.
  std::vector<std::pair<uint32_t, Lease>> Sites;

  /// Null if the site is not listed.
  const std::pair<uint32_t, Lease> *find(uint32_t Site) const;
};

/// What holds for a whole table, in every form that it takes.
struct TableHeader {
  /// The policy that assigned the leases: empty if that is not known, and
  /// GivenPolicy if the parts of a binary differ in it.
  std::string Policy;
  CacheGeometry Cache;
  /// For an instruction that has no entry in the table, such as a spill.
  uint64_t DefaultLease = 1;
  Eviction Evict;
  /// Leases count time in the accesses that get past these caches.
  Hierarchy Upper = {};
  /// The default lease is for unseen accesses alone, and nobody asked for it.
  bool DefaultIsChosen = false;
  /// Leases count only the accesses of sites, so the compiler is to lengthen
  /// them for the others that it adds.
  bool AdjustsToClock = false;
  /// Null unless the leases are graded.
  std::shared_ptr<const CurveSet> Curves = {};
  /// Empty unless the leases are compact.
  std::optional<uint8_t> DefaultHint = {};

  /// Whether they are neither, and so for the papers' hardware.
  bool isPlain() const { return !Curves && !DefaultHint; }
  /// What they have if not.
  const char *gradeName() const { return Curves ? "curves" : "hints"; }
  /// The hint that \p Key stands for in a compact table.
  uint8_t hintOf(uint32_t Key) const {
    return Key ? Key % CARL_HINTS : *DefaultHint;
  }
  const TableHeader &header() const { return *this; }
};

/// A program's leases by site: the form that policies make and change. It is
/// tied to one catalog; LeaseBook is the form that is not.
struct Assignment : TableHeader {
  Assignment() = default;
  explicit Assignment(TableHeader Header) : TableHeader(std::move(Header)) {}

  /// For a site that the profile says nothing about.
  uint64_t UniformLease = 0;
  /// Parallel to the sites of the catalog that the assignment was made for.
  std::vector<Lease> Sites;
  /// By ascending scope; empty unless the policy has scopes.
  std::vector<ScopeTable> Tables;
  HardwareLimits Limits;
  /// Under pacman, parallel to the sites: the MRU ratio behind each mark.
  std::vector<double> MRURatios;

  /// Null if the scope has no table.
  const ScopeTable *tableOf(uint32_t Scope) const;
  const Lease &leaseOf(uint32_t Site, uint32_t Scope) const;
  /// Whether each table keeps to the limits on rows, lengths and dual leases.
  bool fitsLimits() const;
  /// With limited rows, there is none for a site that has no profile.
  uint64_t unprofiledLease() const {
    return Limits.Rows ? DefaultLease : UniformLease;
  }
  /// Gives \p Length to every site and instruction.
  void makeUniform(uint64_t Length);
};

} // namespace carl

#endif // CARL_LEASE_ASSIGNMENT_H
