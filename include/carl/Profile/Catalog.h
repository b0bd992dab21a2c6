//===- Catalog.h - The sites and scopes of a program ------------*- C++ -*-===//
//
// Profiles, traces and lease files all name a program's parts with a catalog.
// Names depend on neither debug information nor the build folder, except where
// nothing else tells two functions apart.
//
//===----------------------------------------------------------------------===//

#ifndef CARL_PROFILE_CATALOG_H
#define CARL_PROFILE_CATALOG_H

#include "llvm/ADT/StringRef.h"
#include <cstdint>
#include <optional>
#include <set>
#include <string>
#include <vector>

namespace carl {

struct FunctionId {
  /// Empty unless the function is local to its file. Then it is "FILE@TAG":
  /// the file's base name and eight hex digits that tell files of one name
  /// apart.
  std::string Unit;
  std::string Symbol;
  /// A hash of the optimized body.
  uint64_t Hash = 0;
  /// A hash of only those parts of the body that decide its accesses, or 0 if
  /// that is not known. It is no part of the name.
  uint64_t AccessHash = 0;

  /// "[UNIT:]SYMBOL:HASH", with the hash in 16 hex digits. Always valid UTF-8:
  /// a percent sign, and the bytes of a name that is not, are written as %XX.
  std::string str() const;
  /// The inverse of str().
  static std::optional<FunctionId> parse(llvm::StringRef Text);
  /// The demangled symbol.
  std::string displayName() const;
  /// The id that it takes if its source is at \p Path, and the same program has
  /// a function of this very id in another file.
  FunctionId twinAt(llvm::StringRef Path) const;
};

/// A FunctionId's Unit.
std::string unitName(llvm::StringRef Path, uint32_t Tag);

/// Empty and zero without debug information.
struct SourceLocation {
  std::string File;
  uint32_t Line = 0;
  uint32_t Column = 0;
  /// The function whose source holds the line. Not kept on disk for a scope,
  /// a loop or a site that is known by its address.
  std::string Function = {};
};

/// An access that both reads and writes is a store. The values are on disk.
enum class SiteKind : uint8_t { Load, Store };

/// What kind of instruction a site is. The values are on disk.
enum class SiteForm : uint8_t {
  Plain,
  Atomic,
  /// memset, or either side of memcpy or memmove, which are a site each.
  Block,
  Masked,
  /// A gather or a scatter.
  Indexed,
  /// A side of a copy or fill that is left to the C library, whose instructions
  /// have the default lease.
  Call
};

llvm::StringRef toString(SiteKind Kind);
llvm::StringRef toString(SiteForm Form);

constexpr uint32_t NoFunction = UINT32_MAX;

/// Where a site's address comes from. The values are on disk.
enum class AddressKind : uint8_t {
  Unknown,
  /// It moves by the same amount in each iteration of the site's loop, though
  /// that amount may be known only at run time.
  Steady,
  /// It is computed from data that could be loaded iterations ahead.
  Indirect,
  /// It is computed from the function's arguments, and from nothing else that
  /// changes from call to call.
  FromArguments,
  /// It needs what an earlier such access loaded, as in a list or a tree.
  Chased
};

/// What the compiler knows of a site beyond its place, for advice. It is as the
/// source has it, however the loop was unrolled or vectorized.
struct SiteFacts {
  AddressKind Address = AddressKind::Unknown;
  /// If that is Indirect, or the start of a steady row is: the steady load that
  /// it comes from, as written, and how many loops further out than the site's
  /// own that load moves.
  std::string Lead = {};
  uint32_t LeadDepth = 0;
  /// If not 0, the same for the sites of a function that take one index, which
  /// is not steady, into different arrays.
  uint32_t Subscript = 0;
  /// The size of one element that it accesses; 0 if that is not known.
  uint32_t ElementBytes = 0;
  /// About how many instructions run for each of its accesses. A function's
  /// instructions are shared out among its sites.
  uint32_t Work = 0;
  /// The structure that it accesses, as a number from 1 into Catalog::Layouts,
  /// or 0; and the indices of the fields whose values it uses or changes.
  uint32_t Layout = 0;
  std::vector<uint32_t> Fields = {};
};

/// A structure or a class, with the fields of its bases.
struct Layout {
  struct Field {
    std::string Name;
    uint64_t Offset = 0;
    uint64_t Bytes = 0;
    uint64_t Alignment = 1;
  };

  std::string Name;
  uint64_t Bytes = 0;
  /// By offset. None overlaps another.
  std::vector<Field> Fields = {};
};

struct Site {
  /// An index into Catalog::Functions, or NoFunction for a site of a foreign
  /// trace, which is known only by its address.
  uint32_t Function = NoFunction;
  /// The position among the function's sites, or else the address.
  uint64_t Ordinal = 0;
  SiteKind Kind = SiteKind::Load;
  SiteForm Form = SiteForm::Plain;
  SourceLocation Location;
  /// Tells the site again after its function is edited; 0 if there is none.
  uint64_t Fingerprint = 0;
  /// The access as it is written in the source, such as C[k][j].
  std::string Expression = {};
  /// The array or variable that it accesses.
  std::string Variable = {};
  /// The innermost loop around it, as a number from 1 into Catalog::Loops, or
  /// 0 for none.
  uint32_t Loop = 0;
  /// The calls through which it was inlined, innermost first.
  std::vector<SourceLocation> InlinedAt = {};
  /// The bytes by which its address moves in one iteration of each loop around
  /// it, innermost first.
  std::vector<int64_t> Strides = {};
  /// Where several programs share a cache, the number of its own. No file has
  /// such a catalog.
  uint32_t Owner = 0;
  SiteFacts Facts = {};

  static constexpr int64_t UnknownStride = INT64_MIN;

  /// Its place in the source of its own function, rather than an inlined one.
  const SourceLocation &outermost() const {
    return InlinedAt.empty() ? Location : InlinedAt.back();
  }
  std::optional<uint64_t> pc() const {
    return Function == NoFunction ? std::optional(Ordinal) : std::nullopt;
  }
};

/// What an iteration of a loop takes from the one before, other than through
/// memory and counters. The values are on disk.
enum class Recurrence : uint8_t {
  Unknown,
  None,
  /// A sum, a maximum or the like, which any order gives alike.
  Reduction,
  /// The same in floating point, where another order rounds differently.
  RoundedReduction,
  /// A value that depends on the order, such as a random generator's state.
  Ordered
};

struct SourceLoop {
  /// An index into Catalog::Functions.
  uint32_t Function = 0;
  /// The number of the loop around it, which is less than its own, or 0.
  uint32_t Parent = 0;
  SourceLocation Location;
  /// The name of the variable that counts its iterations, if that is known.
  std::string Counter;
  /// How many of the source's iterations one of its own does, once it has been
  /// unrolled and vectorized; 0 if that is not known.
  uint32_t Factor = 0;
  Recurrence Carries = Recurrence::Unknown;
  /// The numbers of the loops that must have ended before it starts, because it
  /// uses a result that they work out in registers.
  std::vector<uint32_t> Needs = {};
  /// Its data decides when it ends, as with a break or a search.
  bool LeavesEarly = false;
};

/// The values are on disk.
enum class CallKind : uint8_t {
  /// It may lead to sites.
  Plain,
  /// It is given pointers, and may run code that has no sites.
  Opaque,
  /// A function of the C library whose arguments or result tell how many bytes
  /// it goes through, such as memcmp.
  Scan,
  Allocation,
  Prefetch,
  /// It waits for other threads to get somewhere, which a lock does not.
  Wait
};

/// A call that a trace may tell of.
struct Call {
  /// An index into Catalog::Functions.
  uint32_t Function = 0;
  CallKind Kind = CallKind::Plain;
  /// Its symbol; empty if the call is through a pointer.
  std::string Callee = {};
  /// These three are as in a Site.
  SourceLocation Location = {};
  std::vector<SourceLocation> InlinedAt = {};
  uint32_t Loop = 0;
  /// Parallel to the loops around it, innermost first: whether some argument
  /// changes from one iteration to the next.
  std::vector<bool> Varies = {};
  /// A load that an argument is computed from, and that could be made
  /// iterations of Loop ahead, as written; or empty.
  std::string Lead = {};
};

/// The values are on disk.
enum class ScopeKind : uint8_t { LoopNest, Manual };

/// A point of the program at which the cache may change tables. The run is in
/// a scope from that point until it passes another.
struct Scope {
  /// The function holding the loop nest; NoFunction for a manual scope.
  uint32_t Function = NoFunction;
  /// The position among the function's nests, or the manual scope's number.
  uint64_t Ordinal = 0;
  ScopeKind Kind = ScopeKind::LoopNest;
  SourceLocation Location;
  /// Above 0 for a stretch of a nest that starts at this iteration of its outer
  /// loop. Stretches are cut from a trace, and no profile on disk has them.
  uint64_t FirstIteration = 0;
  /// Tells a nest again after its function is edited; 0 if there is none.
  uint64_t Fingerprint = 0;

  static Scope numbered(uint64_t Number) {
    return {NoFunction, Number, ScopeKind::Manual, {}};
  }
};

struct Catalog {
  /// The -carl-region pattern that the program was built with, if any.
  std::string Region;
  /// Every function that was instrumented, whether it ran or not.
  std::vector<FunctionId> Functions;
  std::vector<Site> Sites;
  /// Scope number N is Scopes[N - 1]; 0 is the run before any of them.
  std::vector<Scope> Scopes;
  /// The binary makes accesses that have no site, which leases must allow for.
  /// Not set for a trace of a binary, nor in the first release's files.
  bool LacksAccesses = false;
  /// Loop number N is Loops[N - 1].
  std::vector<SourceLoop> Loops = {};
  /// The instructions that ran and whose accesses could not be recorded, in
  /// words.
  std::set<std::string> Unrecorded = {};
  /// Layout number N is Layouts[N - 1].
  std::vector<Layout> Layouts = {};
  std::vector<Call> Calls = {};

  /// "FUNCTION-ID:ORDINAL", or "0xADDRESS".
  std::string siteId(size_t Index) const;
  /// The 64-bit hash of siteId() by which a lease table names the site.
  uint64_t siteKey(size_t Index) const;
  /// The name of the site's function for people; empty if it has none.
  std::string functionName(size_t Index) const;
  /// "FUNCTION-ID:nestORDINAL" or "scopeNUMBER", which a nest shares with its
  /// stretches. \p Number is above 0.
  std::string scopeId(size_t Number) const;
  uint64_t scopeKey(size_t Number) const;

  /// The encoding that ProfileFormat.h describes.
  std::string encode() const;
  /// Whether the encoding has sections, which no file of version 1 may hold.
  bool hasSections() const;
};

} // namespace carl

#endif // CARL_PROFILE_CATALOG_H
