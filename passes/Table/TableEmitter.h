//===- TableEmitter.h - Putting the lease table in the object ---*- C++ -*-===//

#ifndef CARL_PASSES_TABLE_TABLEEMITTER_H
#define CARL_PASSES_TABLE_TABLEEMITTER_H

#include "llvm/ADT/DenseSet.h"
#include <functional>

namespace llvm {
class Module;
class TargetMachine;
class TargetPassConfig;
} // namespace llvm

namespace carl {

/// Adds the passes that emit the table to a code generator.
void addTableEmitter(const llvm::TargetMachine &Target,
                     llvm::TargetPassConfig &Config);

using UnplacedHandler =
    std::function<void(llvm::Module &, const llvm::DenseSet<uint64_t> &)>;

/// Has \p Handler called once, when this thread next finishes generating code
/// for a module, with the keys of the sites that got no instruction.
void onTableEmitted(UnplacedHandler Handler);

} // namespace carl

#endif // CARL_PASSES_TABLE_TABLEEMITTER_H
