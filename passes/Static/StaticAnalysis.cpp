//===- StaticAnalysis.cpp - A module's profile, with no run ---------------===//
//
// Builds a model of each function (ModelBuilder.h) and has LoopModel estimate
// a profile from the models. A model needs numbers for the loop bounds. In
// `void f(int N)`, N is known if -carl-assume gives it, or if every call in the
// module passes the same constant.
//
// A function is too complex if it has over 20,000 instructions, a computed
// goto, or a loop with several entries. So is a site that is more than 11 loops
// deep, or that would take more than its share of the function's work
// (SamplingLimits). A site outside the loops is left out if one of those is.
//
//===----------------------------------------------------------------------===//

#include "Static/StaticAnalysis.h"
#include "Common/Diagnostics.h"
#include "Sites/Region.h"
#include "Source/SourceData.h"
#include "Static/ModelBuilder.h"
#include "llvm/ADT/Statistic.h"
#include "llvm/ADT/StringSet.h"
#include "llvm/IR/DebugInfoMetadata.h"
#include "llvm/IR/InstIterator.h"
#include "llvm/IR/Module.h"
#include "llvm/Support/Debug.h"

using namespace llvm;
using namespace carl;

#define DEBUG_TYPE "carl-static"

STATISTIC(NumSkipped, "Sites that static analysis left out");

/// The constant that every call in the module passes, if there is one.
static std::optional<int64_t> passedConstant(const Argument &Arg) {
  std::optional<int64_t> Passed;
  for (const Use &U : Arg.getParent()->uses()) {
    const auto *Call = dyn_cast<CallBase>(U.getUser());
    if (!Call || !Call->isCallee(&U) || Arg.getArgNo() >= Call->arg_size())
      return std::nullopt;
    const auto *Number =
        dyn_cast<ConstantInt>(Call->getArgOperand(Arg.getArgNo()));
    if (!Number || (Passed && Passed != Number->getValue().trySExtValue()))
      return std::nullopt;
    Passed = Number->getValue().trySExtValue();
  }
  return Passed;
}

/// Adds to \p Used each name of \p Given that \p F has.
static ValueTranslator::Assumptions
findAssumptions(Function &F, const value::Bindings::Type &Given,
                StringSet<> &Used) {
  ValueTranslator::Assumptions Assumed;
  auto Offer = [&](const Value *V, StringRef Name) {
    auto It = Given.find(Name);
    if (It != Given.end() && V && V->getType()->isIntegerTy()) {
      Assumed[V] = It->second;
      Used.insert(Name);
    }
  };
  for (Argument &Arg : F.args()) {
    if (std::optional<int64_t> Passed = passedConstant(Arg))
      Assumed[&Arg] = *Passed;
    Offer(&Arg, Arg.getName());
    Offer(&Arg, "arg" + std::to_string(Arg.getArgNo() + 1));
  }
  for (Instruction &I : instructions(F)) {
    if (auto *Load = dyn_cast<LoadInst>(&I);
        Load && isa<GlobalVariable>(Load->getPointerOperand()))
      Offer(Load, Load->getPointerOperand()->getName());
    for (DbgVariableRecord &Record : filterDbgVars(I.getDbgRecordRange()))
      if (!Record.hasArgList() && !Record.getExpression()->getNumElements())
        Offer(Record.getValue(), Record.getVariable()->getName());
  }
  return Assumed;
}

Expected<Profile> carl::analyzeModule(Module &M, ModuleSites &Sites,
                                      const PluginOptions &Options,
                                      SkipHandler Report) {
  auto Skip = [&](const MemoryAccess &Access, StringRef Reason) {
    ++NumSkipped;
    LLVM_DEBUG(dbgs() << "left out" << *Access.Inst << ": " << Reason << '\n');
    Report(Access, Reason);
  };
  StringSet<> Used;
  std::vector<ValueTranslator::Assumptions> Assumed;
  Assumed.reserve(Sites.Functions.size());
  for (const FunctionSites &Each : Sites.Functions)
    Assumed.push_back(findAssumptions(*Each.F, Options.Assumed, Used));

  std::vector<ScopePoint> Scopes = findScopes(M, Sites);
  uint32_t LineSize = Options.Assign.Cache.LineSize;
  auto Build = [&](const FunctionSites &Each,
                   const ValueTranslator::Assumptions &Values,
                   SkipHandler OnSkip) {
    auto Given = [&](const Size &Wanted) -> std::optional<int64_t> {
      if (Options.Assumed.empty())
        return std::nullopt;
      for (const std::string &Name : nameSize(Wanted, *Each.F))
        if (auto It = Options.Assumed.find(Name); It != Options.Assumed.end()) {
          Used.insert(Name);
          return It->second;
        }
      return std::nullopt;
    };
    return buildModel(Each, Scopes, Values, LineSize, OnSkip, Given);
  };

  // Clang keeps the names of parameters only if it is asked to.
  bool HasNames =
      M.getContext().shouldDiscardValueNames()
          ? any_of(M.debug_compile_units(),
                   [](DICompileUnit *Unit) {
                     return Unit->getEmissionKind() == DICompileUnit::FullDebug;
                   })
          : true;
  // Only building a model shows whether it uses a name such as arg1.8.
  for (auto [Each, Values] : zip_equal(Sites.Functions, Assumed))
    if (!HasNames && Used.size() < Options.Assumed.size())
      Build(Each, Values, [](const MemoryAccess &, StringRef) {});
  if (!HasNames && Used.size() < Options.Assumed.size()) {
    bool IsSingle = Options.Assumed.size() == 1;
    reportWarning(
        M, M.getSourceFileName() +
               ": -carl-assume cannot see names without -g or "
               "-fno-discard-value-names" +
               (IsSingle ? ", so every unknown integer parameter gets its value"
                         : ""));
    for (auto [Each, Values] : zip_equal(Sites.Functions, Assumed))
      for (Argument &Arg : Each.F->args())
        if (IsSingle && Arg.getType()->isIntegerTy())
          Values.try_emplace(&Arg, Options.Assumed.begin()->second);
  }

  std::vector<Model> Models;
  std::vector<const MemoryAccess *> Accesses;
  for (auto [Each, Values] : zip_equal(Sites.Functions, Assumed)) {
    append_range(Accesses, make_pointer_range(Each.Accesses));
    if (Options.Region.empty() || isRegion(*Each.F))
      Models.push_back(Build(Each, Values, Skip));
  }
  Catalog Program = Sites.Names;
  Program.Region = Options.Region;
  addSourceData(Sites.Functions, Program);
  Expected<StaticProfile> Result =
      estimateProfile(Models, std::move(Program), LineSize);
  if (!Result)
    return Result.takeError();
  for (uint32_t Site : Result->Abandoned)
    Skip(*Accesses[Site], "finding its reuse would take too long");
  return std::move(Result->Estimate);
}
