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

  static constexpr int64_t UnknownStride = INT64_MIN;

  /// Its place in the source of its own function, rather than an inlined one.
  const SourceLocation &outermost() const {
    return InlinedAt.empty() ? Location : InlinedAt.back();
  }
  std::optional<uint64_t> pc() const {
    return Function == NoFunction ? std::optional(Ordinal) : std::nullopt;
  }
};

struct SourceLoop {
  /// An index into Catalog::Functions.
  uint32_t Function = 0;
  /// The number of the loop around it, which is less than its own, or 0.
  uint32_t Parent = 0;
  SourceLocation Location;
  /// The name of the variable that counts its iterations, if that is known.
  std::string Counter;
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
