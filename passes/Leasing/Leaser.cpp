//===- Leaser.cpp - Giving each site its lease ----------------------------===//
//
// The leases are those of the whole program, and were assigned to the sites of
// an earlier build. Each function of this module is looked up among that
// build's (FunctionMatch.h). A site that is found there gets its leases, and
// every other site gets the uniform lease. Under -carl-scaled, a plan may then
// take over some of the sites (Scaler.h).
//
// The table knows a site by its name in this build, not in the profiled one, so
// that it fits a trace of the source that it was built from.
//
//===----------------------------------------------------------------------===//

#include "Leasing/Leaser.h"
#include "Common/Diagnostics.h"
#include "Leasing/LeaseReport.h"
#include "Leasing/LeaseSource.h"
#include "Leasing/Scaler.h"
#include "Leasing/ScopeHooks.h"
#include "Placement/SiteLeases.h"
#include "Sites/Sites.h"
#include "Table/CurveEmitter.h"
#include "Table/SharedNames.h"
#include "Table/UnseenAccesses.h"
#include "carl/Lease/Policies.h"
#include "carl/Lease/Prediction.h"
#include "carl/lease_table.h"
#include "llvm/ADT/Statistic.h"
#include "llvm/IR/Constants.h"
#include "llvm/IR/DebugInfoMetadata.h"
#include "llvm/IR/DiagnosticInfo.h"
#include "llvm/IR/Module.h"
#include "llvm/Support/Debug.h"
#include "llvm/Support/FormatVariadic.h"
#include "llvm/TargetParser/Triple.h"
#include "llvm/Transforms/Utils/ModuleUtils.h"

using namespace llvm;
using namespace carl;

#define DEBUG_TYPE "carl-lease"

STATISTIC(NumAssigned, "Sites given a lease of their own");
STATISTIC(NumUniform, "Sites given the uniform lease");
STATISTIC(NumStale, "Functions that are changed or were not profiled");

namespace {
class ModuleLeaser {
public:
  ModuleLeaser(Module &M, ModuleSites &Sites, LeaseSource &Source);

  Error scale(Scaler &Sizes) {
    return Sizes.run(Source, Matches, Choices).moveInto(Plans);
  }

  /// Returns the lease of each of the module's sites.
  std::vector<Lease> run(bool IsSpare);
  /// By a site's key, the key of the site whose leases it got.
  DenseMap<uint64_t, uint64_t> profiledKeys() const;

private:
  void chooseFixedLeases();
  void leaseFunction(const FunctionSites &Function, const FunctionMatch &Match,
                     const PlanPlace &Plan);
  void remark(const MemoryAccess &Access, const SiteChoice &Choice) const;
  void warnIfStale(size_t DroppedNests, bool IsSpare) const;

  Module &M;
  ModuleSites &Sites;
  LeaseSource &Source;
  const Catalog &Program;
  const Assignment &Leases;
  std::vector<FunctionMatch> Matches;
  /// Parallel to the module's functions and to its sites.
  std::vector<PlanPlace> Plans;
  std::vector<SiteChoice> Choices;
  /// By index in Program.Sites, its leases in tables other than 0.
  DenseMap<size_t, SmallVector<LeaseBook::Row, 0>> ScopedRows;
  bool WantsRemarks;
  std::optional<ProgramPrediction> Predicted;
  std::vector<Lease> Given;
};
} // namespace

/// Gives each function the id that the profile had to tell it apart by, if any.
static void renameTwins(ModuleSites &Sites, const Catalog &Profiled) {
  StringMap<FunctionId *> Twins;
  for (auto [Each, Id] : zip_equal(Sites.Functions, Sites.Names.Functions))
    if (const DISubprogram *Source = Each.F->getSubprogram())
      Twins[Id.twinAt(pathOf(*Source)).Unit + Id.Symbol] = &Id;
  for (const FunctionId &Other : Profiled.Functions)
    if (FunctionId *Id = Twins.lookup(Other.Unit + Other.Symbol))
      Id->Unit = Other.Unit;
}

ModuleLeaser::ModuleLeaser(Module &M, ModuleSites &Sites, LeaseSource &Source)
    : M(M), Sites(Sites), Source(Source), Program(Source.Assigned.Program),
      Leases(Source.Assigned.Leases),
      Matches(matchFunctions(Sites.Names, Program)), Plans(Matches.size()),
      WantsRemarks(M.getContext().getLLVMRemarkStreamer() ||
                   M.getContext().getDiagHandlerPtr()->isPassedOptRemarkEnabled(
                       "carl")) {
  chooseFixedLeases();
  for (const ScopeTable &Table : Leases.Tables)
    for (const auto &[Site, Value] : Table.Sites)
      ScopedRows[Site].push_back({Table.Number, Value});
}

void ModuleLeaser::chooseFixedLeases() {
  for (const FunctionMatch &Match : Matches)
    for (std::optional<size_t> Profiled : Match.Sites)
      Choices.push_back({Profiled ? Leases.Sites[*Profiled]
                                  : Lease::single(Leases.unprofiledLease()),
                         Profiled});
}

DenseMap<uint64_t, uint64_t> ModuleLeaser::profiledKeys() const {
  DenseMap<uint64_t, uint64_t> Keys;
  for (auto [Index, Choice] : enumerate(Choices))
    if (Choice.Profiled)
      Keys[Sites.Names.siteKey(Index)] = Program.siteKey(*Choice.Profiled);
  return Keys;
}

void ModuleLeaser::remark(const MemoryAccess &Access,
                          const SiteChoice &Choice) const {
  using Argument = DiagnosticInfoOptimizationBase::Argument;
  OptimizationRemark Remark("carl", "Lease", Access.Inst);
  Remark << toString(Access.Kind) << " gets "
         << (Choice.Profiled || Choice.IsPlanned ? "" : "the uniform ")
         << "lease " << Argument("Lease", Choice.Value.str());
  if (Choice.Profiled && Predicted) {
    const Prediction &Part = Predicted->Sites[*Choice.Profiled];
    double Share = Part.AverageBlocks / double(Leases.Cache.Blocks);
    Remark << ": " << Argument("Accesses", Part.Accesses) << " accesses, "
           << Argument("Hits", formatv("{0:F0}", Part.Hits).str())
           << " predicted hits, "
           << Argument("CacheShare", formatv("{0:P1}", Share).str())
           << " of the cache";
  }
  M.getContext().diagnose(Remark);
}

/// The lease that unseen accesses would get on the papers' hardware.
static uint64_t lengtheningLimit(const Assignment &Leases) {
  Assignment Plain;
  Plain.Cache = Leases.Cache;
  Plain.Limits.LeaseBits = Leases.Limits.LeaseBits;
  chooseDefaultLease(Leases.UniformLease, Plain);
  return Plain.DefaultLease;
}

void ModuleLeaser::leaseFunction(const FunctionSites &Function,
                                 const FunctionMatch &Match,
                                 const PlanPlace &Plan) {
  FunctionLeases Result = {Leases.header()};
  Result.Scaled = Plan;
  bool Adjusts =
      Leases.AdjustsToClock && Match.Status != FunctionMatch::Unknown;
  // Static analysis may have assigned nothing, and so not have decided this.
  if (Source.File.empty() &&
      any_of(
          ArrayRef(Choices).slice(Function.FirstSite, Function.Accesses.size()),
          [](const SiteChoice &Each) { return Each.IsPlanned; }))
    Adjusts = !Leases.Limits.Rows && !Leases.Limits.LeaseBits;
  if (Adjusts)
    Result.LengthensTo = lengtheningLimit(Leases);
  for (auto [Ordinal, Access] : enumerate(Function.Accesses)) {
    const SiteChoice &Choice = Choices[Function.FirstSite + Ordinal];
    const std::optional<size_t> &Profiled = Choice.Profiled;
    const Lease &Value = Choice.Value;
    uint64_t Key = Sites.Names.siteKey(Function.FirstSite + Ordinal);
    Result.Sites.push_back({nullptr,
                            Key,
                            Access.Kind,
                            Access.Form,
                            Leases.Limits.Rows.has_value(),
                            {{0, Value}},
                            Choice.Slot.value_or(CarlNoSlot)});
    if (Profiled)
      Result.Sites.back().Rows.append(ScopedRows.lookup(*Profiled));
    ++(Profiled || Choice.IsPlanned ? NumAssigned : NumUniform);
    LLVM_DEBUG(dbgs() << Function.F->getName() << ": site " << Ordinal
                      << " gets lease " << Value.str() << '\n');
    Given.push_back(Value);
    if (WantsRemarks && !Choice.Slot)
      remark(Access, Choice);
  }
  if (!Function.Accesses.empty())
    attachName(*Function.F, Sites.Names, Function.FirstSite);
  attachLeases(*Function.F, Function.Accesses, std::move(Result));
}

/// Warns only if the object's machine code is linked. GNU ld prints such a
/// section. Other linkers keep it, and Carl's tools then print it.
static void warnAtLink(Module &M, const Twine &Message) {
  std::string Text;
  raw_string_ostream(Text).write_escaped(("carl: " + Message).str());
  M.appendModuleInlineAsm(".pushsection .gnu.warning,\"\"\n.asciz \"" + Text +
                          "\"\n.popsection");
}

void ModuleLeaser::warnIfStale(size_t DroppedNests, bool IsSpare) const {
  if (Source.File.empty())
    return;
  SmallVector<size_t> Stale;
  size_t NumSites = 0, NumMatched = 0;
  for (auto [Index, Match] : enumerate(Matches)) {
    if (Match.Status == FunctionMatch::Same)
      continue;
    Stale.push_back(Index);
    NumSites += Match.NumProfiled;
    NumMatched += Match.numMatchedSites();
  }
  NumStale += Stale.size();
  if (Stale.empty())
    return;
  std::string Nests;
  if (DroppedNests)
    Nests = formatv("{0} loop nest(s) lost their tables; ", DroppedNests);
  (IsSpare ? warnAtLink : reportWarning)(
      M,
      formatv("{0}: {1} of {2} function(s) in {3} changed since profiling "
              "or were not profiled, the first being '{4}'; {5}{6} of their "
              "{7} profiled site(s) were matched and keep their leases, and "
              "any others "
              "get the uniform lease until you profile again with the same "
              "options",
              Source.File, Stale.size(), Matches.size(), M.getSourceFileName(),
              Sites.Names.Functions[Stale.front()].displayName(), Nests,
              NumMatched, NumSites));
}

std::vector<Lease> ModuleLeaser::run(bool IsSpare) {
  if (WantsRemarks && Source.Recorded)
    Predicted = predict(*Source.Recorded, Leases);
  for (auto [Function, Match, Plan] :
       zip_equal(Sites.Functions, Matches, Plans))
    leaseFunction(Function, Match, Plan);
  assert(Given.size() == Sites.Names.Sites.size() && "a site has no lease");
  if (!Given.empty())
    emitGrades(M, Leases, Given);
  size_t DroppedNests = emitScopeHooks(M, Sites, Matches, Source.Assigned);
  markProgramFunctions(M, Program);
  warnIfStale(DroppedNests, IsSpare);
  return std::move(Given);
}

/// With --gc-sections gold drops the whole table, unless something live refers
/// to its bounds. Such a reference would make bfd keep every dead function, so
/// it goes in a section that only gold, by its name, takes for live.
static void keepInGold(Module &M, StringRef Section) {
  Type *Byte = Type::getInt8Ty(M.getContext());
  std::string Name = ("__start_" + Section).str();
  Constant *Start = M.getOrInsertGlobal(Name, Byte, [&] {
    auto *Bound =
        new GlobalVariable(M, Byte, /*isConstant=*/true,
                           GlobalValue::ExternalWeakLinkage, nullptr, Name);
    Bound->setVisibility(GlobalValue::HiddenVisibility);
    return Bound;
  });
  auto *Anchor =
      new GlobalVariable(M, Start->getType(), /*isConstant=*/false,
                         GlobalValue::PrivateLinkage, Start, "carl.anchor");
  Anchor->setSection(".data.rel.ro.carl.personality");
  Anchor->setNoSanitizeMetadata();
  appendToCompilerUsed(M, Anchor);
}

Error carl::leaseModule(Module &M, ModuleAnalysisManager &Analyses,
                        const PluginOptions &Options) {
  ModuleSites Sites = findSites(M);
  auto &Supply = Analyses.getResult<LeaseSourceAnalysis>(M);
  std::optional<Scaler> Sizes;
  if (Options.Scaled)
    Sizes.emplace(Sites, Options, Supply.lineSize(Options));
  Expected<LeaseSource> Source = Supply.take(
      M, Sites, Options, [&](const MemoryAccess &Access, StringRef Reason) {
        if (Sizes)
          return Sizes->skipStatically(Access, Reason);
        M.getContext().diagnose(
            OptimizationRemarkMissed("carl", "NotAnalysed", Access.Inst)
            << toString(Access.Kind) << " gets the uniform lease because "
            << Reason);
      });
  if (!Source)
    return Source.takeError();

  if (Source->Recorded && Source->Recorded->Incomplete)
    printWarning(Source->File + ": the profile is incomplete, so the leases "
                                "suit only a part of the run; profile again");
  renameTwins(Sites, Source->Assigned.Program);
  ModuleLeaser Leaser(M, Sites, *Source);
  if (Sizes)
    if (Error E = Leaser.scale(*Sizes))
      return E;
  std::vector<Lease> Given = Leaser.run(Options.IsSpare);
  if (!Given.empty() && M.getTargetTriple().isOSLinux())
    for (StringRef Section : {CARL_TABLE_SECTION, CARL_CHECKS_SECTION})
      keepInGold(M, Section);
  for (const Instruction *I : Sites.Undescribed)
    M.getContext().diagnose(
        OptimizationRemarkMissed("carl", "NoSite", I)
        << "the accesses of this instruction have no entry in the lease table");
  if (Options.ReportFile.empty())
    return Error::success();

  DenseMap<uint64_t, uint64_t> ProfiledKeys;
  if (Source->Recorded)
    ProfiledKeys = Leaser.profiledKeys();
  return writeLeaseReport(Options.ReportFile, std::move(*Source),
                          std::move(Sites.Names), std::move(Given),
                          Sizes ? Sizes->reported() : ScaledFunctions(),
                          std::move(ProfiledKeys));
}
