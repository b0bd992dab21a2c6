//===- Preflight.cpp - What is settled before optimization ----------------===//

#include "Preflight.h"
#include "Common/Diagnostics.h"
#include "Leasing/LeaseSource.h"
#include "Placement/SiteLeases.h"
#include "Scaled/Engine.h"
#include "Sites/Region.h"
#include "Sites/Sites.h"
#include "carl/Support/Files.h"
#include "carl/Support/Outputs.h"
#include "llvm/IR/Instructions.h"
#include "llvm/IR/Module.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/Path.h"
#include "llvm/TargetParser/Triple.h"

using namespace llvm;
using namespace carl;

static Error checkTarget(const Module &M, BuildKind Kind) {
  if (Kind == BuildKind::Profiling &&
      M.getDataLayout().getPointerSize() != sizeof(uint64_t))
    return createStringError("the recorder needs a 64-bit target; profile on "
                             "one, or use a trace");
  if (Kind == BuildKind::Leased && !M.getTargetTriple().isOSBinFormatELF())
    return createStringError("a lease table needs an ELF target");
  return Error::success();
}

static Error checkRecordable(const PluginOptions &Options) {
  Hierarchy Upper = Options.upper();
  for (const UpperLevel &Level : Upper.Levels)
    if (Error E = Level.geometry(Options.Assign.Cache.LineSize).takeError())
      return E;
  if (!Upper.isRecordable())
    return createStringError(
        "-carl-upper: the recorder simulates only lru and tree-plru, not " +
        Upper.str() +
        "; build without it, record a trace and give that to carl with "
        "--upper");
  return Error::success();
}

static Error checkOutput(StringRef Path, StringRef Option) {
  StringRef Folder = sys::path::parent_path(Path);
  if (!Folder.empty() && !sys::fs::is_directory(Folder))
    return fileError(Path, "cannot write: its folder does not exist; create it "
                           "first");
  return Path.empty() ? Error::success() : claimOutput(Path, Option);
}

Expected<PluginOptions> carl::prepareModule(Module &M,
                                            ModuleAnalysisManager &Analyses,
                                            BuildKind Kind) {
  Expected<PluginOptions> Options = getOptions();
  if (!Options)
    return Options;
  if (Error E = checkTarget(M, Kind))
    return E;
  if (Error E = selectRegion(M, Options->Region))
    return E;
  if (Kind == BuildKind::Profiling) {
    if (Error E = checkRecordable(*Options))
      return E;
    return Options;
  }
  if (Options->Scaled)
    if (Error E = checkEngineTarget(M))
      return E;
  if (Error E = checkOutput(Options->ReportFile, "-carl-report"))
    return E;
  if (Error E = checkOutput(Options->StaticOutput, "-carl-static-output"))
    return E;
  if (Error E = noteInput(M.getSourceFileName()))
    return E;
  if (Error E = Analyses.getResult<LeaseSourceAnalysis>(M).preload(*Options))
    return E;
  return Options;
}

/// Reports an error of a module. Clang optimizes and generates code even
/// after an error, only to discard it, so it is left nothing to work on.
static void abandon(Module &M, Error E) {
  claimModule(M);
  reportError(M, std::move(E));
  for (Function &F : M) {
    if (F.isDeclaration())
      continue;
    // It stays a definition, as an alias or a comdat may require.
    F.dropAllReferences();
    F.removeFnAttr(Attribute::PresplitCoroutine);
    new UnreachableInst(M.getContext(),
                        BasicBlock::Create(M.getContext(), "", &F));
  }
}

/// Whether \p M is one of the programs with which Autoconf, CMake or Meson try
/// the compiler. It is in no profile, and a warning of that could change the
/// configuration. Its own profile or report would replace the real program's.
static bool isProbe(const Module &M) {
  SmallString<128> Folder;
  if (sys::fs::current_path(Folder))
    Folder.clear();
  return (sys::path::stem(M.getSourceFileName()) == "conftest" &&
          sys::fs::exists("confdefs.h")) ||
         std::any_of(sys::path::begin(Folder), sys::path::end(Folder),
                     [](StringRef Name) {
                       return Name == "CMakeFiles" || Name == "meson-private";
                     });
}

/// Leases belong to their function, so an inlined copy would have none.
static void keepLeasedFunctions(Module &M) {
  for (Function &F : make_filter_range(M, hasAttachedLeases)) {
    F.removeFnAttr(Attribute::AlwaysInline);
    F.addFnAttr(Attribute::NoInline);
  }
}

PreservedAnalyses PreflightPass::run(Module &M,
                                     ModuleAnalysisManager &Analyses) {
  if (isClaimed(M) || isProbe(M)) {
    claimModule(M);
    keepLeasedFunctions(M);
    return PreservedAnalyses::none();
  }
  Expected<PluginOptions> Options = prepareModule(M, Analyses, Kind);
  if (!Options)
    abandon(M, Options.takeError());
  else if (Options->Region.empty())
    return PreservedAnalyses::all();
  return PreservedAnalyses::none();
}
