//===- CatalogMerger.h - Joining the catalogs of modules --------*- C++ -*-===//

#ifndef CARL_PROFILE_CATALOGMERGER_H
#define CARL_PROFILE_CATALOGMERGER_H

#include "carl/Profile/Catalog.h"
#include "llvm/ADT/ArrayRef.h"
#include "llvm/ADT/DenseMap.h"
#include "llvm/ADT/StringMap.h"
#include "llvm/Support/Error.h"

namespace carl {

/// The inverse of Catalog::encode(). The message does not name a file.
llvm::Expected<Catalog> decodeCatalog(llvm::StringRef Encoded);

/// Translates the numbers that a file uses to those of a merged catalog.
struct CatalogMapping {
  std::vector<uint32_t> Sites;
  /// Indexed by scope number, so it starts with scope 0.
  std::vector<uint32_t> Scopes = {0};
  std::vector<uint32_t> Calls = {};
};

/// Builds one catalog from many. Functions, sites and scopes with equal ids
/// become one, as do equal layouts and the calls of one function. A location
/// fills in an empty one. A function's loops are those of the first catalog
/// that has any for it.
class CatalogMerger {
public:
  /// Adds \p Part and appends the merged numbers of its sites, scopes and calls
  /// to
  /// \p Mapping, so that one mapping serves all the catalogs of a file. Fails
  /// if two catalogs name different regions; a catalog that names none agrees
  /// with any. The message does not name a file.
  llvm::Error add(const Catalog &Part, CatalogMapping &Mapping);
  llvm::Error addEncoded(llvm::StringRef Encoded, CatalogMapping &Mapping);

  /// The index of the function, which is added if it is new.
  uint32_t addFunction(const FunctionId &Function);
  /// The index of \p S, whose function is an index that addFunction gave.
  uint32_t addSite(const Site &S);
  /// The number of \p S, likewise.
  uint32_t addScope(const Scope &S);

  const Catalog &catalog() const { return Merged; }
  Catalog take() && { return std::move(Merged); }

private:
  /// A function and an ordinal. The function is widened so that no key is one
  /// that DenseMap reserves.
  using Key = std::pair<uint64_t, uint64_t>;

  /// The ids of \p Part's functions, with a new one for each whose id is known
  /// from another source file. Two plugins may be copies of one text.
  std::vector<FunctionId> nameTwins(const Catalog &Part,
                                    bool IsSameProgram) const;
  /// Gives the merged number of each of \p Part's loop numbers, or 0 for a loop
  /// of a function whose loops are already known.
  std::vector<uint32_t> addLoops(const Catalog &Part,
                                 llvm::ArrayRef<uint32_t> Functions);
  /// Gives the merged number of each of \p Part's layout numbers.
  std::vector<uint32_t> addLayouts(const Catalog &Part);

  Catalog Merged;
  /// By function, whether it has loops in Merged.
  std::vector<bool> HasLoops;
  llvm::StringMap<uint32_t> FunctionIndex;
  llvm::DenseMap<Key, uint32_t> SiteIndex;
  llvm::DenseMap<Key, uint32_t> ScopeIndex;
  llvm::StringMap<uint32_t> LayoutIndex;
  llvm::StringMap<uint32_t> CallIndex;
};

} // namespace carl

#endif // CARL_PROFILE_CATALOGMERGER_H
