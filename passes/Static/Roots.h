//===- Roots.h - The values that a function's loops start from --*- C++ -*-===//

#ifndef CARL_PASSES_STATIC_ROOTS_H
#define CARL_PASSES_STATIC_ROOTS_H

#include "llvm/Analysis/LoopInfo.h"
#include "llvm/IR/Dominators.h"
#include "llvm/IR/Instructions.h"
#include <map>

namespace carl {

/// A pointer plus a constant number of bytes.
struct Location {
  llvm::Value *Base = nullptr;
  int64_t Offset = 0;

  /// \p Access is a load or a store.
  static Location of(llvm::Instruction &Access);
};

/// An integer root, or the number of elements between two pointer roots.
struct Size {
  /// The integer, or the end of the range.
  llvm::Value *Root = nullptr;
  llvm::Value *Begin = nullptr;
  uint64_t ElementSize = 1;
};

/// What --assume may call a size of \p F. The best name comes first, and one of
/// them needs no debug information.
std::vector<std::string> nameSize(const Size &Named, llvm::Function &F);

/// Where the program has a root, as seen from one point.
struct RootPlaces {
  /// Its latest value before the point, or null.
  llvm::Value *Held = nullptr;
  /// The loads that may be the first to read it after the point.
  llvm::SmallVector<llvm::LoadInst *, 2> Ahead;
};

/// A root is a value that no loop is seen to change. One root stands for all
/// the loads of one field.
class Roots {
public:
  Roots(llvm::Function &F, const llvm::DominatorTree &Dominators,
        const llvm::LoopInfo &Loops);

  /// Null if \p V may change from one iteration to the next.
  llvm::Value *rootOf(llvm::Value *V) const;
  /// Leaves out the places whose value is not the one that loops will use.
  RootPlaces placesOf(llvm::Value &Root, llvm::Instruction &Point) const;

private:
  /// The root of a base, and an offset.
  using Path = std::pair<const llvm::Value *, int64_t>;
  struct Field {
    llvm::SmallVector<llvm::LoadInst *, 2> Loads;
    llvm::SmallVector<llvm::StoreInst *, 1> Stores;
  };

  void groupLoads(llvm::ArrayRef<llvm::Instruction *> Accesses);
  Path pathOf(llvm::Instruction &Access) const;
  bool isSettledAt(const Field &Stored, const llvm::Instruction &I) const;
  bool isFilledInLater(llvm::LoadInst &Load, llvm::Instruction &Point) const;

  const llvm::DominatorTree &Dominators;
  const llvm::LoopInfo &Loops;
  std::map<Path, Field> Fields;
  /// For each load of a field, the first of them.
  llvm::DenseMap<const llvm::Value *, llvm::LoadInst *> Leaders;
};

} // namespace carl

#endif // CARL_PASSES_STATIC_ROOTS_H
