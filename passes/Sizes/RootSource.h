//===- RootSource.h - How the program gets a root at one point --*- C++ -*-===//

#ifndef CARL_PASSES_SIZES_ROOTSOURCE_H
#define CARL_PASSES_SIZES_ROOTSOURCE_H

#include "Static/FunctionCopy.h"
#include "llvm/ADT/MapVector.h"
#include "llvm/IR/IRBuilder.h"

namespace carl {

class RootSource {
public:
  /// Empty if \p Root is not known before \p Point, and nothing known there
  /// tells whether the program will load it.
  static std::optional<RootSource>
  find(llvm::Value &Root, llvm::Instruction &Point, FunctionCopy &Code);

  /// Emits the root at the point. It is 0 if the program will not load it.
  llvm::Value *emit(llvm::IRBuilder<> &B) const;

private:
  class Finder;

  /// A branch's condition, and the value that leads on to a load.
  using Test = std::pair<llvm::Value *, bool>;
  /// An instruction after the point that is repeated before it.
  struct Step {
    /// The address of a load, or the first value of a phi.
    llvm::Value *Input = nullptr;
    /// Of a load, in the order in which the program makes them.
    llvm::SmallVector<Test, 2> Tests;
    /// It is a load of the root itself.
    bool IsRoot = false;
  };

  /// The root's value unless a step loads it.
  llvm::Value *Held = nullptr;
  /// Each comes after those that it uses.
  llvm::MapVector<llvm::Instruction *, Step> Steps;
};

} // namespace carl

#endif // CARL_PASSES_SIZES_ROOTSOURCE_H
