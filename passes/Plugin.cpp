//===- Plugin.cpp - Where Carl's passes join the pipeline -----------------===//

#include "InstrumentPass.h"
#include "LeasePass.h"
#include "Options.h"
#include "Region.h"
#include "TableEmitter.h"
#include "llvm/Passes/PassBuilder.h"
#include "llvm/Plugins/PassPlugin.h"

using namespace llvm;
using namespace carl;

namespace {
/// With LTO, inlining and code generation happen in the linker, after the sites
/// are named and out of the plugin's sight.
struct RefuseLTOPass : PassInfoMixin<RefuseLTOPass> {
  PreservedAnalyses run(Module &M, ModuleAnalysisManager &) {
    reportError(M, createStringError(
                       "link-time optimization is not supported, because the "
                       "linker would change the code after its sites are "
                       "named; compile with -fno-lto"));
    return PreservedAnalyses::all();
  }
  static bool isRequired() { return true; }
};
} // namespace

/// Sites are found last, so that a profile describes the optimized program.
static void addLastPass(ModulePassManager &Passes, OptimizationLevel,
                        ThinOrFullLTOPhase Phase) {
  if (Phase != ThinOrFullLTOPhase::None)
    return Passes.addPass(RefuseLTOPass());
  // Either pass reports bad options.
  std::optional<PluginOptions> Options = expectedToStdOptional(getOptions());
  if (Options && Options->Instrument)
    Passes.addPass(InstrumentPass());
  else
    Passes.addPass(LeasePass());
}

static bool parsePass(StringRef Name, ModulePassManager &Passes,
                      ArrayRef<PassBuilder::PipelineElement>) {
  if (Name == "carl-instrument")
    Passes.addPass(InstrumentPass());
  else if (Name == "carl-lease")
    Passes.addPass(LeasePass());
  else
    return false;
  return true;
}

static void registerPasses(PassBuilder &Builder) {
  if (!ownsOptions())
    return;
  Builder.registerPipelineStartEPCallback(
      [](ModulePassManager &Passes, OptimizationLevel) {
        Passes.addPass(RegionPass());
      });
  Builder.registerOptimizerLastEPCallback(addLastPass);
  Builder.registerPipelineParsingCallback(parsePass);
}

extern "C" LLVM_ATTRIBUTE_VISIBILITY_DEFAULT PassPluginLibraryInfo
llvmGetPassPluginInfo() {
  if (ownsOptions())
    registerTableEmitter();
  return {LLVM_PLUGIN_API_VERSION, "Carl", CARL_VERSION, registerPasses};
}
