//===- Preflight.h - What is settled before optimization --------*- C++ -*-===//
//
// Carl's passes run last, and a large file can take a minute to get there. So
// whatever can fail without a look at the optimized code is tried first.
//
//===----------------------------------------------------------------------===//

#ifndef CARL_PASSES_PREFLIGHT_H
#define CARL_PASSES_PREFLIGHT_H

#include "Options.h"
#include "llvm/IR/PassManager.h"

namespace carl {

enum class BuildKind { Profiling, Leased };

/// Checks the options, the target and the files of a build of \p Kind, and
/// selects the region. A second call reads no file again.
llvm::Expected<PluginOptions>
prepareModule(llvm::Module &M, llvm::ModuleAnalysisManager &Analyses,
              BuildKind Kind);

/// Runs prepareModule before the optimizer can inline the region or spend time.
/// On an error it empties every function. It has Carl pass over a build tool's
/// probe, and keeps what is leased already from being inlined.
class PreflightPass : public llvm::PassInfoMixin<PreflightPass> {
public:
  explicit PreflightPass(BuildKind Kind) : Kind(Kind) {}
  llvm::PreservedAnalyses run(llvm::Module &M,
                              llvm::ModuleAnalysisManager &Analyses);
  static bool isRequired() { return true; }

private:
  BuildKind Kind;
};

} // namespace carl

#endif // CARL_PASSES_PREFLIGHT_H
