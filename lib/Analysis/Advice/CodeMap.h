//===- CodeMap.h - A program's loops as they were written -------*- C++ -*-===//
//
// The optimizer makes several loops of one, such as a vector loop and its
// remainder, and several sites of one access. This puts them together again,
// and puts each function inside the loops of its callers. Loops have the
// catalog's numbers, and the first copy stands for them all.
//
//===----------------------------------------------------------------------===//

#ifndef CARL_LIB_ANALYSIS_CODEMAP_H
#define CARL_LIB_ANALYSIS_CODEMAP_H

#include "../Explain/Evidence.h"
#include "carl/Profile/Names.h"

namespace carl {

class CodeMap {
public:
  /// A loop with all that is inside it, or is called from it.
  struct Loop {
    uint32_t Parent = 0;
    uint64_t Misses = 0;
    /// Those of sites that have no steady stride.
    uint64_t IrregularMisses = 0;
    uint64_t FirstTime = UINT64_MAX;
    /// About how many accesses an iteration takes; 0 if it has no site of its
    /// own to tell by.
    double Period = 0;
    /// Some address may depend on its counter. If not, it only repeats.
    bool MovesData = false;
    /// It calls code that has no sites, and gives it pointers.
    bool HidesAccesses = false;
    /// As in SourceLoop, for all its copies. Needs also has its inner loops'.
    bool LeavesEarly = false;
    Recurrence Carries = Recurrence::Unknown;
    std::vector<uint32_t> Needs;
    /// The sites that ran, and whose first usual loop it is.
    std::vector<uint32_t> Sites;
    /// The first loop with its place in the source, wherever that was inlined.
    uint32_t Original = 0;
    /// The calls through which it was inlined, innermost first.
    llvm::ArrayRef<SourceLocation> InlinedAt;

    bool isIrregular() const { return IrregularMisses * 2 > Misses; }
  };
  /// A loop around an access.
  struct Around {
    uint32_t Loop;
    /// How many calls lead from it to the access.
    uint32_t Calls;
    /// The bytes by which the access moves in an iteration, if that is known.
    std::optional<int64_t> Stride;
    /// If it is a caller's, an argument changes with it.
    bool Varies;
  };
  using Nest = llvm::SmallVector<Around, 8>;

  explicit CodeMap(const Evidence &Seen);

  const Loop &loop(uint32_t Number) const { return Loops[Number]; }
  /// The sites that ran in \p Number, in its inner loops, or in whatever it
  /// called.
  std::vector<uint32_t> sitesUnder(uint32_t Number) const;
  size_t numLoops() const { return Loops.size(); }
  /// The loops around \p Site in \p Context, innermost first. In context 0
  /// those are its own function's.
  Nest loopsAround(uint32_t Site, uint32_t Context = 0) const;
  /// The same in the context where its function misses most.
  Nest usualLoopsAround(uint32_t Site) const {
    return loopsAround(Site, usualContext(Seen.Program.Sites[Site].Function));
  }
  /// The bytes by which \p Site moves in an iteration of \p Loop or of another
  /// with its place in the source, if that is known.
  std::optional<int64_t> strideIn(uint32_t Loop, uint32_t Site) const;
  /// The first of its usual loops, or 0.
  uint32_t loopOf(uint32_t Site) const { return Homes[Site]; }

  /// The first of the sites that the optimizer made of the same access.
  uint32_t accessOf(uint32_t Site) const { return Accesses[Site]; }
  /// The call that allocated all the data that it missed on, or NoCall.
  uint32_t allocatorOf(uint32_t Site) const {
    return Allocators.lookup_or(accessOf(Site), NoCall);
  }
  /// Whether it mostly goes along a row, or moves as far as it did before.
  bool isSteady(uint32_t Site) const;
  /// The bytes by which it usually moves in an iteration as written.
  double step(uint32_t Site) const;
  bool leavesLine(uint32_t Site) const {
    return std::abs(step(Site)) >= 0.9 * Seen.lineSize();
  }
  /// Whether it has a fixed stride, of two elements or more.
  bool skipsElements(uint32_t Site) const;
  uint64_t elementBytes(uint32_t Site) const;
  /// Whether \p Site, or a copy, misses on one line for one element after
  /// another.
  bool shiftsInLine(uint32_t Site) const { return Shifts[Site]; }
  /// Whether \p Callee is a function that has no sites.
  bool isUnseen(llvm::StringRef Callee) const;

  CodePlace placeOfSite(uint32_t Site, uint32_t Context = 0) const;
  /// Empty for number 0.
  std::optional<CodePlace> placeOfLoop(uint32_t Number) const;
  /// Empty for NoCall.
  std::optional<CodePlace> placeOfCall(uint32_t Number) const;

private:
  void findInlining();
  void mergeLoops();
  void countCopies();
  void mergeSites();
  void chooseContexts();
  void addSite(uint32_t Site);
  uint32_t usualContext(uint32_t Function) const {
    return Function == NoFunction ? 0 : UsualContexts[Function];
  }
  void locate(CodePlace &Place, llvm::ArrayRef<SourceLocation> InlinedAt,
              uint32_t Context) const;

  const Evidence &Seen;
  FileNames Files;
  llvm::DenseSet<llvm::StringRef> Symbols;
  std::vector<uint32_t> FirstCopy;
  std::vector<Loop> Loops;
  std::vector<uint32_t> UsualContexts;
  /// By site. Copies is how many sites unrolling made of its access.
  std::vector<uint32_t> Homes;
  std::vector<uint32_t> Accesses;
  std::vector<uint32_t> Copies;
  std::vector<bool> Shifts;
  llvm::DenseMap<uint32_t, uint32_t> Allocators;
};

} // namespace carl

#endif // CARL_LIB_ANALYSIS_CODEMAP_H
