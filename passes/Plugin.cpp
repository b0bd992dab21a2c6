//===- Plugin.cpp - Where Carl's passes join the pipeline -----------------===//

#include "Common/Diagnostics.h"
#include "Leasing/LeaseSource.h"
#include "Leasing/Leaser.h"
#include "LinkTime.h"
#include "Preflight.h"
#include "Recording/Instrumenter.h"
#include "Sites/Origin.h"
#include "Table/TableEmitter.h"
#include "llvm/IR/LegacyPassManager.h"
#include "llvm/Passes/PassBuilder.h"
#include "llvm/Plugins/PassPlugin.h"
#include "llvm/Support/Process.h"
#include "llvm/Support/Signals.h"
#include "llvm/Target/RegisterTargetPassConfigCallback.h"

using namespace llvm;
using namespace carl;

/// Runs \p Build unless the module was processed before or fails its checks.
static PreservedAnalyses
runOnce(Module &M, ModuleAnalysisManager &Analyses, BuildKind Kind,
        function_ref<Error(const PluginOptions &)> Build) {
  if (!claimModule(M))
    return PreservedAnalyses::all();
  // The machine code of a fat LTO object does not wait for the linker.
  bool IsSpare = hasRequest(M) && M.getNamedMetadata("llvm.embedded.objects");
  removeRequests(M);
  Expected<PluginOptions> Options = prepareModule(M, Analyses, Kind);
  if (Options)
    Options->IsSpare = IsSpare;
  if (Error E = Options ? Build(*Options) : Options.takeError())
    reportError(M, std::move(E));
  guardLeases(M);
  return PreservedAnalyses::none();
}

static Error tryRequests(Module &M, ModuleAnalysisManager &Analyses) {
  Expected<PluginOptions> Options = readRequests(M);
  if (!Options)
    return Options.takeError();
  if (!claimModule(M))
    return createStringError(M.getSourceFileName() +
                             ": has code from bitcode that is already "
                             "instrumented or leased; compile that with -flto");
  if (!Options->Instrument)
    return leaseModule(M, Analyses, *Options);
  instrumentModule(M, *Options);
  return Error::success();
}

/// Does in the linker what the compiler was asked to.
static void serveRequests(Module &M, ModuleAnalysisManager &Analyses) {
  if (Error E = tryRequests(M, Analyses)) {
    reportError(M, std::move(E));
    // ThinLTO would go on and cache a useless object, which would fail the next
    // link too. Its other threads are running, so no destructor may.
    sys::RunInterruptHandlers();
    sys::Process::Exit(1, /*NoCleanup=*/true);
  }
  removeRequests(M);
}

static void warnOfPlainFile(Module &M, const Twine &File) {
  reportWarning(M, File + " was compiled without the plugin, so the linker "
                          "neither instruments nor leases it");
}

static void registerAnalyses(ModuleAnalysisManager &Analyses) {
  Analyses.registerPass([] { return LeaseSourceAnalysis(); });
}

namespace carl {
struct InstrumentPass : PassInfoMixin<InstrumentPass> {
  PreservedAnalyses run(Module &M, ModuleAnalysisManager &Analyses) {
    return runOnce(M, Analyses, BuildKind::Profiling,
                   [&](const PluginOptions &Options) {
                     instrumentModule(M, Options);
                     return Error::success();
                   });
  }
  static bool isRequired() { return true; }
};

struct LeasePass : PassInfoMixin<LeasePass> {
  PreservedAnalyses run(Module &M, ModuleAnalysisManager &Analyses) {
    return runOnce(M, Analyses, BuildKind::Leased,
                   [&](const PluginOptions &Options) {
                     return leaseModule(M, Analyses, Options);
                   });
  }
  static bool isRequired() { return true; }
};

/// Ends the compiler's part of an LTO build.
struct RequestPass : PassInfoMixin<RequestPass> {
  explicit RequestPass(bool IsThin) : IsThin(IsThin) {}
  PreservedAnalyses run(Module &M, ModuleAnalysisManager &) {
    if (isClaimed(M))
      return PreservedAnalyses::all();
    Expected<PluginOptions> Options = getOptions();
    if (Error E =
            Options ? addRequest(M, *Options, IsThin) : Options.takeError())
      reportError(M, std::move(E));
    return PreservedAnalyses::none();
  }
  static bool isRequired() { return true; }

  bool IsThin;
};

/// Full LTO is about to mix the code of all files, after which there is no
/// leaving out those that were compiled without the plugin. Nor could they be
/// told from the functions that LTO makes itself, as for virtual calls.
struct MergeCheckPass : PassInfoMixin<MergeCheckPass> {
  PreservedAnalyses run(Module &M, ModuleAnalysisManager &) {
    auto Other = find_if(
        M, [](const Function &F) { return isEligible(F) && !hasOrigin(F); });
    if (Other == M.end() || isClaimed(M))
      return PreservedAnalyses::all();
    std::string File = ("the file of '" + Other->getName() + "'").str();
    if (hasRequest(M))
      reportWarning(M, File + " was compiled without the plugin, but full LTO "
                              "treats it like the others; to leave it out, "
                              "compile it with -fno-lto");
    else
      warnOfPlainFile(M, File);
    return PreservedAnalyses::all();
  }
  static bool isRequired() { return true; }
};

/// ThinLTO runs this on several threads, each with a module of its own.
struct LinkTimePass : PassInfoMixin<LinkTimePass> {
  explicit LinkTimePass(bool IsThin) : IsThin(IsThin) {}
  PreservedAnalyses run(Module &M, ModuleAnalysisManager &Analyses) {
    if (hasRequest(M)) {
      serveRequests(M, Analyses);
      return PreservedAnalyses::none();
    }
    if (IsThin && !isClaimed(M) && any_of(M, isEligible))
      warnOfPlainFile(M, M.getSourceFileName() + ":");
    return PreservedAnalyses::all();
  }
  static bool isRequired() { return true; }

  bool IsThin;
};
} // namespace carl

namespace {
/// Runs first in the code generator. A request is still there if the optimizer
/// ran no plugin's passes, as with distributed ThinLTO and ThinLTO at -O0.
struct CodeGenStart : ModulePass {
  static char ID;
  CodeGenStart() : ModulePass(ID) {}
  StringRef getPassName() const override { return "Carl requests"; }
  bool runOnModule(Module &M) override {
    if (!hasRequest(M))
      return releaseLeases(M);
    ModuleAnalysisManager Analyses;
    Analyses.registerPass([] { return PassInstrumentationAnalysis(); });
    registerAnalyses(Analyses);
    serveRequests(M, Analyses);
    return true;
  }
};
} // namespace

char CodeGenStart::ID = 0;

/// Bad options are reported by the passes of either kind.
static BuildKind requestedBuild() {
  std::optional<PluginOptions> Options = expectedToStdOptional(getOptions());
  return Options && Options->Instrument ? BuildKind::Profiling
                                        : BuildKind::Leased;
}

static void addFirstPass(ModulePassManager &Passes, OptimizationLevel) {
  Passes.addPass(PreflightPass(requestedBuild()));
}

/// Sites are found last, so that a profile describes the optimized program.
static void addLastPass(ModulePassManager &Passes, OptimizationLevel,
                        ThinOrFullLTOPhase Phase) {
  if (Phase == ThinOrFullLTOPhase::ThinLTOPreLink ||
      Phase == ThinOrFullLTOPhase::FullLTOPreLink)
    Passes.addPass(RequestPass(Phase == ThinOrFullLTOPhase::ThinLTOPreLink));
  else if (Phase != ThinOrFullLTOPhase::None)
    Passes.addPass(LinkTimePass(Phase == ThinOrFullLTOPhase::ThinLTOPostLink));
  else if (requestedBuild() == BuildKind::Profiling)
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
  Builder.registerAnalysisRegistrationCallback(registerAnalyses);
  Builder.registerPipelineStartEPCallback(addFirstPass);
  Builder.registerOptimizerLastEPCallback(addLastPass);
  Builder.registerFullLinkTimeOptimizationEarlyEPCallback(
      [](ModulePassManager &Passes, OptimizationLevel) {
        Passes.addPass(MergeCheckPass());
      });
  Builder.registerFullLinkTimeOptimizationLastEPCallback(
      [](ModulePassManager &Passes, OptimizationLevel) {
        Passes.addPass(LinkTimePass(/*IsThin=*/false));
      });
  Builder.registerPipelineParsingCallback(parsePass);
}

static void addCodeGenPasses(TargetMachine &Target, PassManagerBase &Passes,
                             TargetPassConfig *Config) {
  Passes.add(new CodeGenStart());
  addTableEmitter(Target, *Config);
}

extern "C" LLVM_ATTRIBUTE_VISIBILITY_DEFAULT PassPluginLibraryInfo
llvmGetPassPluginInfo() {
  // Never destroyed: LLVM's list of callbacks may be gone by then.
  [[maybe_unused]] static auto *Registration =
      ownsOptions() ? new RegisterTargetPassConfigCallback(addCodeGenPasses)
                    : nullptr;
  return {LLVM_PLUGIN_API_VERSION, "Carl", CARL_VERSION, registerPasses};
}
