//===- Facts.h - What advice needs to know of a function --------*- C++ -*-===//

#ifndef CARL_PASSES_SOURCE_FACTS_H
#define CARL_PASSES_SOURCE_FACTS_H

#include "Sites/MemoryAccess.h"
#include "Source/DebugNames.h"
#include "Source/Flow.h"
#include "llvm/ADT/MapVector.h"

namespace carl {

/// A place in the source, in one inlined copy of its function.
using Position = std::tuple<unsigned, unsigned, const llvm::DILocation *>;

inline Position positionOf(const llvm::DILocation *Location) {
  return Location ? Position(Location->getLine(), Location->getColumn(),
                             Location->getInlinedAt())
                  : Position();
}

/// Fills in all the facts of a function's \p Sites but their layouts, and the
/// leads of its \p Calls. The sites must have their names.
void addSiteFacts(Flow &Code, llvm::ArrayRef<MemoryAccess> Accesses,
                  llvm::MutableArrayRef<Site> Sites,
                  llvm::ArrayRef<llvm::CallBase *> Instructions,
                  llvm::MutableArrayRef<Call> Calls);

struct ListedLoop {
  uint32_t Number;
  /// The same for all the compiled copies of a loop.
  Position Start;
};
using ListedLoops = llvm::MapVector<const llvm::Loop *, ListedLoop>;

void addLoopFacts(Flow &Code, const ListedLoops &Listed, Catalog &Names);

/// The layouts of a module's structures.
class Layouts {
public:
  explicit Layouts(std::vector<Layout> &Listed) : Listed(Listed) {}

  /// Sets Facts.Layout and Facts.Fields, if the debug types leave no doubt.
  void addFields(const MemoryAccess &Access, const DebugNames &Records,
                 Flow &Code, SiteFacts &Facts);

private:
  class Finder;

  /// It has no fields if \p Type is no structure, or is not to be listed.
  const Layout &layoutOf(const llvm::DIType *Type);

  std::vector<Layout> &Listed;
  llvm::DenseMap<const llvm::DIType *, std::unique_ptr<Layout>> Known;
  llvm::DenseMap<const Layout *, uint32_t> Numbers;
};

} // namespace carl

#endif // CARL_PASSES_SOURCE_FACTS_H
