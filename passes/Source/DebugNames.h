//===- DebugNames.h - Naming data from debug records ------------*- C++ -*-===//

#ifndef CARL_PASSES_SOURCE_DEBUGNAMES_H
#define CARL_PASSES_SOURCE_DEBUGNAMES_H

#include "llvm/ADT/DenseMap.h"
#include "llvm/IR/DebugInfoMetadata.h"

namespace carl {

/// \p Type without typedefs and qualifiers. It may be null.
const llvm::DIType *stripAliases(const llvm::DIType *Type);
/// The member or base class that holds \p Bit of \p Struct, or null.
const llvm::DIDerivedType *memberAt(const llvm::DICompositeType &Struct,
                                    uint64_t Bit);
/// Null unless \p Type is a structure, a class or a union.
const llvm::DICompositeType *asStruct(const llvm::DIType *Type);
uint64_t bytesOf(const llvm::DIType *Type);
/// Whether only the compiler and its libraries may use \p Name.
bool isReserved(llvm::StringRef Name);

/// Something in memory. The names are empty if it has none.
struct DataName {
  std::string Expression;
  std::string Variable;
  const llvm::DIType *Type = nullptr;
  /// It is in a structure that is no element of an array.
  bool IsField = false;
};

/// The names that a function's debug records give to its values.
class DebugNames {
public:
  explicit DebugNames(const llvm::Function &F);

  /// What lies at \p Address. \p Use is where it is accessed, or null.
  DataName dataAt(const llvm::Value &Address, const llvm::DILocation *Use,
                  unsigned Depth = 0) const;
  /// The variable of the function at \p Use that holds \p V, or empty.
  llvm::StringRef variableIn(const llvm::Value &V,
                             const llvm::DILocation *Use) const;
  /// The types that \p Pointer is declared to point at, by the variables that
  /// are set in blocks that \p Counts.
  llvm::SmallVector<const llvm::DIType *, 2>
  typesAt(const llvm::Value &Pointer,
          llvm::function_ref<bool(const llvm::BasicBlock *)> Counts) const;

private:
  struct Holder {
    const llvm::DILocalVariable *Variable;
    const llvm::DILocation *InlinedAt;
    /// The value is the variable's address.
    bool IsAddress;
    /// The part of the variable that holds the value.
    std::optional<uint64_t> Bit;
    const llvm::BasicBlock *SetIn;
  };
  struct Path;

  llvm::ArrayRef<Holder> holdersOf(const llvm::Value &V) const;
  bool start(const llvm::Value &Base, Path &Walk, unsigned Depth) const;
  void subscript(uint64_t ElementBytes, bool IsRow, Path &Walk) const;
  void descend(Path &Walk) const;

  const llvm::DataLayout &Layout;
  bool IsFortran = false;
  /// Those of the function itself come before those of inlined ones.
  llvm::DenseMap<const llvm::Value *, llvm::SmallVector<Holder, 1>> Holders;
  /// What the containers hold whose arrays start at these pointers.
  llvm::DenseMap<const llvm::Value *, const llvm::DIType *> Elements;
};

} // namespace carl

#endif // CARL_PASSES_SOURCE_DEBUGNAMES_H
