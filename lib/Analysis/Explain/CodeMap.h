//===- CodeMap.h - A program's loops as they were written -------*- C++ -*-===//
//
// The optimizer makes several loops of one, such as a vector loop and its
// remainder, and several sites of one access. This puts them together again.
// Loops have the catalog's numbers, and the first copy stands for them all.
//
//===----------------------------------------------------------------------===//

#ifndef CARL_LIB_ANALYSIS_CODEMAP_H
#define CARL_LIB_ANALYSIS_CODEMAP_H

#include "Evidence.h"
#include "carl/Analysis/Findings.h"
#include "carl/Profile/Names.h"

namespace carl {

class CodeMap {
public:
  /// A loop with all that is inside it.
  struct Loop {
    uint32_t Parent = 0;
    uint64_t Misses = 0;
    /// Those of sites that have no steady stride.
    uint64_t IrregularMisses = 0;
    uint64_t FirstTime = UINT64_MAX;
    /// About how many accesses an iteration takes; 0 if it has no site of its
    /// own to tell by.
    double Period = 0;
    bool HasLoads = false;
    /// Some address may depend on its counter. If not, it only repeats.
    bool MovesData = false;
    /// The sites that ran and are in no deeper loop.
    std::vector<uint32_t> Sites;
    /// The first loop with its place in the source, wherever that was inlined.
    uint32_t Original = 0;
    /// The calls through which it was inlined, innermost first.
    llvm::ArrayRef<SourceLocation> InlinedAt;

    bool isIrregular() const { return IrregularMisses * 2 > Misses; }
  };

  explicit CodeMap(const Evidence &Seen);

  /// Number 0 holds the sites that are in no loop.
  const Loop &loop(uint32_t Number) const { return Loops[Number]; }
  uint32_t loopOf(uint32_t Site) const {
    return FirstCopy[Seen.Program.Sites[Site].Loop];
  }
  /// Whether a loop has nearly all the misses of the loop around it, or if
  /// there is none, of its function's loops.
  bool isMainLoop(uint32_t Number) const;
  /// The loops around \p Site, innermost first.
  llvm::SmallVector<uint32_t> loopsAround(uint32_t Site) const;
  /// The bytes by which \p Site moves in that one of them, if that is known.
  std::optional<uint64_t> stride(uint32_t Site, size_t Depth) const;
  /// The lines by which \p Site moves in an iteration of its loop as written.
  double step(uint32_t Site) const;

  /// Of the misses on a line that \p Site or its copies missed on before, the
  /// share that are known to be at another place in the line.
  double shiftShare(uint32_t Site) const { return ShiftShares[Site]; }

  CodePlace placeOfSite(uint32_t Site) const;
  /// Empty for number 0.
  std::optional<CodePlace> placeOfLoop(uint32_t Number) const;

private:
  void findInlining();
  void mergeLoops();
  void countCopies();
  void poolShifts();
  void addSite(uint32_t Site);
  std::string label(const SourceLocation &At,
                    llvm::ArrayRef<SourceLocation> InlinedAt) const;

  const Evidence &Seen;
  FileNames Files;
  std::vector<uint32_t> FirstCopy;
  std::vector<Loop> Loops;
  /// By function, the misses in its loops.
  std::vector<uint64_t> FunctionMisses;
  /// By site, how many sites unrolling made of its access.
  std::vector<uint32_t> Copies;
  std::vector<double> ShiftShares;
};

} // namespace carl

#endif // CARL_LIB_ANALYSIS_CODEMAP_H
