//===- UnseenAccesses.cpp - The accesses that have no site ----------------===//
//
// The code generator adds accesses that no profile sees: it saves and spills
// registers, and on x86 calls and returns go through the stack. The machine
// code shows them, but not how often they run. A profile does tell how often
// each site ran, so they are charged to a site that runs as often as they do.
//
// A block's own go to one of its sites. Those of a block with no site are
// shared among the blocks of the same loop that have one, by LLVM's estimate of
// how often each block runs. Outside any loop, the function counts as one.
//
//   entry:  push, push       no site
//           jump to A or B   equally likely
//   A:      site 0, call     site 0 is charged 1 + 5
//   B:      site 1           site 1 is charged 5
//   exit:   pop, pop, ret    no site
//
// If site 0 ran 10 times and site 1 ran 30 times, 210 accesses went unseen.
//
// These accesses also advance the cache's clock. A lease is usually just as
// long as an interval of the profile, so one spill in between makes it end too
// soon. The function's leases are therefore lengthened: if a loop has 4 sites
// and 1 spill, its clock runs 25% fast. A lease that is a little too long costs
// a little room, but one that is a little too short loses its hits, so twice
// the estimate is added, and a lease of 100 becomes 150. There is a limit,
// since the longest leases already hold more than their share of the cache.
//
// The rate is estimated once with LLVM's guess of how often each block runs and
// once as if every loop ran twice, and the greater is taken. Nothing is
// lengthened under a uniform lease, behind upper levels, with stretches, with a
// limit on rows or on a lease's bits, or for a profile or lease file from
// Carl's first release.
//
//===----------------------------------------------------------------------===//

#include "Table/UnseenAccesses.h"
#include "Sites/Origin.h"
#include "llvm/CodeGen/MachineBlockFrequencyInfo.h"
#include "llvm/CodeGen/MachineBranchProbabilityInfo.h"
#include "llvm/CodeGen/MachineDominators.h"
#include "llvm/CodeGen/MachineLoopInfo.h"
#include "llvm/IR/Module.h"
#include "llvm/Target/TargetMachine.h"
#include <cmath>

using namespace llvm;
using namespace carl;

static constexpr StringLiteral InProgramAttribute = "carl-in-program";

/// Below this many unseen accesses for each seen one, the estimate is mostly
/// the guessed trip count of an inner loop.
static constexpr double LeastPerSeen = 0.02;
/// A long lease outlasts its function, whose rate then says little.
static constexpr double MostAdded = 3;
static constexpr double ShortLoopTrips = 2;

double UnseenEstimate::added() const {
  return PerSeen < LeastPerSeen ? 0 : std::min(2 * PerSeen, MostAdded);
}

Lease UnseenEstimate::lengthen(Lease Assigned, uint64_t Limit) const {
  double Added = added();
  for (uint64_t *Length : {&Assigned.Short, &Assigned.Long})
    if (*Length < Limit)
      *Length += std::min(
          Limit - *Length,
          uint64_t(std::min(std::ceil(double(*Length) * Added), 0x1p63)));
  return Assigned;
}

void carl::markProgramFunctions(Module &M, const Catalog &Program) {
  // LTO may yet split the module, which leaves a function only its attributes
  // in the other parts.
  for (Function &F : M)
    if (!F.isDeclarationForLinker())
      F.addFnAttr(InProgramAttribute);
  for (const FunctionId &Id : Program.Functions)
    if (Function *F = M.getFunction(Id.Symbol); F && F->isDeclaration())
      F->addFnAttr(InProgramAttribute);
}

/// An indirect call is taken to stay within the program.
static bool callsLibrary(const MachineInstr &Call) {
  return any_of(Call.operands(), [](const MachineOperand &Operand) {
    // The accesses of these are those of sites.
    if (Operand.isSymbol())
      return !is_contained({"memcpy", "memmove", "memset"},
                           StringRef(Operand.getSymbolName()));
    const auto *Callee =
        Operand.isGlobal() ? dyn_cast<Function>(Operand.getGlobal()) : nullptr;
    return Callee && Callee->isDeclarationForLinker() &&
           !Callee->hasFnAttribute(InProgramAttribute) && !isPromoted(*Callee);
  });
}

/// The work of \p Block alone. Its site is null if it has none.
static UnseenWork countBlock(MachineBasicBlock &Block,
                             const SitePlacement &Sites) {
  bool CallsUseStack = Block.getParent()->getTarget().getTargetTriple().isX86();
  UnseenWork Work = {};
  for (MachineInstr &MI : Block) {
    if (MI.isMetaInstruction() || MI.isInlineAsm())
      continue;
    // Only a plain site makes one access each time that it runs.
    SiteList Own = Sites.SitesOf.lookup(&MI);
    if (!Work.Site && !Own.empty() && Own.front()->Form == SiteForm::Plain) {
      Work.At = &MI;
      Work.Site = Own.front();
    }
    if (MI.isCall() || MI.isReturn()) {
      // A tail call is both, and leaves the return address alone.
      Work.Accesses += CallsUseStack && MI.isCall() != MI.isReturn();
      Work.LibraryCalls += MI.isCall() && callsLibrary(MI);
    } else if (Own.empty()) {
      Work.Accesses += MI.mayLoad() + MI.mayStore();
    }
  }
  return Work;
}

UnseenEstimate carl::estimateUnseenWork(MachineFunction &MF,
                                        const SitePlacement &Sites) {
  MachineDominatorTree Dominators(MF);
  MachineLoopInfo Loops(Dominators);
  MachineBranchProbabilityInfo Branches;
  MachineBlockFrequencyInfo Frequencies;
  Frequencies.calculate(MF, Branches, Loops);
  auto Runs = [&](const MachineBasicBlock &Block) {
    return Frequencies.getBlockFreqRelativeToEntryBlock(&Block);
  };

  // All are for one call of the function. The null loop is the function.
  struct LoopTotals {
    double SiteRuns = 0, Accesses = 0, LibraryCalls = 0;
  };
  DenseMap<const MachineLoop *, LoopTotals> Totals;
  SmallVector<UnseenWork> Blocks;
  for (MachineBasicBlock &Block : MF)
    if (Blocks.emplace_back(countBlock(Block, Sites)).Site)
      Totals[Loops.getLoopFor(&Block)].SiteRuns += Runs(Block);
  for (auto [Block, Work] : zip_equal(MF, Blocks)) {
    if (Work.Site)
      continue;
    const MachineLoop *Loop = Loops.getLoopFor(&Block);
    while (Loop && !Totals.lookup(Loop).SiteRuns)
      Loop = Loop->getParentLoop();
    Totals[Loop].Accesses += Work.Accesses * Runs(Block);
    Totals[Loop].LibraryCalls += Work.LibraryCalls * Runs(Block);
  }

  // A function's time is in its loops, if it has any.
  bool HasLoops = any_of(Totals, [](const auto &Each) {
    return Each.first && Each.second.SiteRuns;
  });
  auto PerSeenIf = [&](auto Weight) {
    double Seen = 0, Unseen = 0;
    for (auto [Block, Work] : zip_equal(MF, Blocks)) {
      if (HasLoops && !Loops.getLoopFor(&Block))
        continue;
      Unseen += Weight(Block) * Work.Accesses;
      for (const MachineInstr &MI : Block)
        if (Sites.SitesOf.contains(&MI))
          Seen += Weight(Block) * (MI.mayLoad() + MI.mayStore());
    }
    return Seen ? Unseen / Seen : 0;
  };
  // LLVM takes every loop to be long, which hides the spills around short ones.
  double PerSeen =
      std::max(PerSeenIf(Runs), PerSeenIf([&](const MachineBasicBlock &Block) {
                 return std::pow(ShortLoopTrips, Loops.getLoopDepth(&Block));
               }));

  erase_if(Blocks, [](const UnseenWork &Work) { return !Work.Site; });
  for (UnseenWork &Work : Blocks) {
    LoopTotals Loop = Totals.lookup(Loops.getLoopFor(Work.At->getParent()));
    if (!Loop.SiteRuns)
      continue;
    Work.Accesses += Loop.Accesses / Loop.SiteRuns;
    Work.LibraryCalls += Loop.LibraryCalls / Loop.SiteRuns;
  }
  erase_if(Blocks, [](const UnseenWork &Work) {
    return !Work.Accesses && !Work.LibraryCalls;
  });
  return {std::move(Blocks), PerSeen};
}
