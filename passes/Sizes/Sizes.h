//===- Sizes.h - The values on which a function's loops depend --*- C++ -*-===//
//
// The instrumenting and the leasing build must find the same sizes in the same
// order, so they depend on nothing but the function's IR.
//
//===----------------------------------------------------------------------===//

#ifndef CARL_PASSES_SIZES_SIZES_H
#define CARL_PASSES_SIZES_SIZES_H

#include "Sizes/RootSource.h"
#include "Static/ModelBuilder.h"

namespace carl {

class SizedFunction {
public:
  /// Empty if the function has no size. Leaves the function as it is.
  static std::optional<SizedFunction> find(const FunctionSites &Sites,
                                           const Catalog &Names,
                                           uint32_t LineSize, SkipHandler Skip);

  /// The same in both builds, if the function has not changed.
  uint64_t Key = 0;
  /// It has the nests that run after point().
  Model Loops;
  /// As in ScaledFunction.
  std::vector<std::vector<std::string>> SizeNames;
  /// The sites in nests that have calls, or loops whose trips are guessed. A
  /// profile knows their reuse better than the model does.
  llvm::DenseSet<uint32_t> Doubtful;

  /// Where all the sizes are known. It is in no loop.
  llvm::Instruction *point() const;
  /// Emits, before \p Before, an array of the sizes as int32_t, each clamped to
  /// that type, and returns its address. \p Before is point(), or in a block
  /// that point() dominates. No access that this adds is a site.
  llvm::Value *emitSizes(llvm::Instruction *Before) const;

  /// How the program gets a size. A range has a Begin, and Root is its end.
  struct Source {
    RootSource Root;
    std::optional<RootSource> Begin;
    uint64_t ElementSize;
    bool IsUnsigned;
  };

private:
  llvm::Instruction *Point = nullptr;
  std::vector<Source> Sources;
};

} // namespace carl

#endif // CARL_PASSES_SIZES_SIZES_H
