//===- TagKeeper.cpp - Keeping sites' tags in machine code ----------------===//
//
// A site that has lost its tag can be found by its address, but only while its
// instruction is still in the site's own basic block. By the time the table is
// written, instructions have been sunk, hoisted, and merged with the same tail
// of other blocks. Tags survive those moves, so each lost one is put back at
// once. They are lost at three points:
//
//   a target's IR passes   which turn gathers and wide vectors into intrinsics
//   instruction selection  when it merges or narrows accesses
//   stack colouring        if any two variables share a slot, it clears the
//                          alias information of nearly every access
//
// For example, ten cases of a switch end in `*P = 0`, and the function has two
// arrays that share a slot. Stack colouring clears the ten tags, and then the
// ten stores become one. Only one site is in that store's block, so nine would
// have no entry. With their tags put back, the store carries all ten.
//
// Only Carl's tags return. No !noalias names them, so they tell the code
// generator nothing.
//
//===----------------------------------------------------------------------===//

#include "Placement/TagKeeper.h"
#include "Placement/SiteMatcher.h"
#include "llvm/CodeGen/MachineFrameInfo.h"
#include "llvm/CodeGen/MachineFunctionPass.h"
#include "llvm/CodeGen/Passes.h"
#include "llvm/CodeGen/StackProtector.h"
#include "llvm/CodeGen/TargetPassConfig.h"
#include "llvm/IR/InstIterator.h"
#include "llvm/IR/IntrinsicInst.h"

using namespace llvm;
using namespace carl;

using InstructionTags =
    DenseMap<const MachineInstr *, SmallVector<Metadata *, 2>>;

/// The pass that writes the table reports damage.
static std::vector<SiteLease> sitesOf(const Function &F) {
  if (!hasAttachedLeases(F))
    return {};
  std::optional<FunctionLeases> Leases =
      expectedToOptional(readAttachedLeases(F));
  return Leases ? std::move(Leases->Sites) : std::vector<SiteLease>();
}

static bool movesVectors(const Instruction &I) {
  auto IsWide = [](const Value *V) {
    return isa<VectorType, StructType, TargetExtType>(V->getType());
  };
  return isa<IntrinsicInst>(I) && I.mayReadOrWriteMemory() &&
         (IsWide(&I) || any_of(I.operands(), IsWide));
}

/// A target puts its intrinsics where the site was. So those that follow a tag
/// are the sites that are missing after that one, if their numbers fit.
static bool tagReplacements(Function &F) {
  if (none_of(instructions(F), movesVectors))
    return false;
  std::vector<SiteLease> Sites = sitesOf(F);
  DenseMap<const Metadata *, size_t> Ordinals;
  for (auto [Ordinal, Site] : enumerate(Sites))
    Ordinals[Site.Tag] = Ordinal;
  BitVector IsMissing(Sites.size(), true);
  std::map<std::pair<size_t, SiteKind>, SmallVector<Instruction *>> Gaps;
  size_t Next = 0;
  for (Instruction &I : instructions(F)) {
    bool IsTagged = false;
    if (const MDNode *Scopes = I.getMetadata(LLVMContext::MD_alias_scope))
      for (const MDOperand &Scope : Scopes->operands())
        if (auto It = Ordinals.find(Scope); It != Ordinals.end()) {
          IsTagged = true;
          IsMissing.reset(It->second);
          Next = It->second + 1;
        }
    if (!IsTagged && movesVectors(I))
      Gaps[{Next, I.mayWriteToMemory() ? SiteKind::Store : SiteKind::Load}]
          .push_back(&I);
  }
  for (const auto &[Gap, Parts] : Gaps) {
    SmallVector<MDNode *> Tags;
    for (size_t At = Gap.first; At != Sites.size() && IsMissing[At]; ++At)
      if (Sites[At].Kind == Gap.second)
        Tags.push_back(Sites[At].Tag);
    if (Tags.empty() || Parts.size() % Tags.size())
      continue;
    for (auto [Index, Part] : enumerate(Parts))
      addTag(*Part, Tags[Index * Tags.size() / Parts.size()]);
  }
  return true;
}

static InstructionTags findTags(const MachineFunction &MF) {
  InstructionTags Tags;
  std::vector<SiteLease> All = sitesOf(MF.getFunction());
  if (All.empty())
    return Tags;
  SitePlacement Placement = placeSites(MF, All);
  for (const auto &[MI, Sites] : Placement.SitesOf)
    for (const SiteLease *Site : Sites)
      Tags[MI].push_back(Site->Tag);
  return Tags;
}

static void addTags(MachineInstr &MI, ArrayRef<Metadata *> Tags) {
  MachineFunction &MF = *MI.getMF();
  auto IsPresent = [&](const Metadata *Tag) {
    return any_of(MI.memoperands(), [&](const MachineMemOperand *Operand) {
      const MDNode *Scopes = Operand->getAAInfo().Scope;
      return Scopes && is_contained(Scopes->operands(), Tag);
    });
  };
  if (all_of(Tags, IsPresent))
    return;
  MDNode *Added = MDNode::get(MF.getFunction().getContext(), Tags);
  SmallVector<MachineMemOperand *, 2> Operands;
  for (const MachineMemOperand *Operand : MI.memoperands()) {
    AAMDNodes Info = Operand->getAAInfo();
    Info.Scope = MDNode::concatenate(Info.Scope, Added);
    Operands.push_back(MF.getMachineMemOperand(Operand, Info));
  }
  MI.setMemRefs(MF, Operands);
}

static void restoreTags(MachineFunction &MF, const InstructionTags &Tags) {
  if (Tags.empty())
    return;
  for (MachineBasicBlock &Block : MF)
    for (MachineInstr &MI : Block)
      if (auto Found = Tags.find(&MI); Found != Tags.end())
        addTags(MI, Found->second);
}

namespace {
class TagKeeper : public MachineFunctionPass {
public:
  static char ID;
  explicit TagKeeper(std::function<void(MachineFunction &)> Step)
      : MachineFunctionPass(ID), Step(std::move(Step)) {}
  StringRef getPassName() const override { return "Carl site tags"; }
  void getAnalysisUsage(AnalysisUsage &Usage) const override {
    Usage.setPreservesAll();
    MachineFunctionPass::getAnalysisUsage(Usage);
  }
  bool runOnMachineFunction(MachineFunction &MF) override {
    Step(MF);
    return hasAttachedLeases(MF.getFunction());
  }

private:
  std::function<void(MachineFunction &)> Step;
};

struct ReplacementTagger : FunctionPass {
  static char ID;
  ReplacementTagger() : FunctionPass(ID) {}
  StringRef getPassName() const override { return "Carl site tags in IR"; }
  void getAnalysisUsage(AnalysisUsage &Usage) const override {
    Usage.setPreservesAll();
  }
  bool runOnFunction(Function &F) override { return tagReplacements(F); }
};
} // namespace

char TagKeeper::ID = 0;
char ReplacementTagger::ID = 0;

void carl::addTagKeepers(TargetPassConfig &Config) {
  if (Config.getOptLevel() == CodeGenOptLevel::None)
    return;
  // No pass changes the IR after this one.
  Config.insertPass(&StackProtector::ID, new ReplacementTagger());
  Config.insertPass(&FinalizeISelID, new TagKeeper([](MachineFunction &MF) {
    restoreTags(MF, findTags(MF));
  }));
  // Stack colouring follows this pass, and makes no new instructions.
  auto Noted = std::make_shared<InstructionTags>();
  Config.insertPass(&OptimizePHIsLegacyID,
                    new TagKeeper([Noted](MachineFunction &MF) {
                      if (MF.getFrameInfo().hasStackObjects())
                        *Noted = findTags(MF);
                    }));
  Config.insertPass(&StackColoringLegacyID,
                    new TagKeeper([Noted](MachineFunction &MF) {
                      restoreTags(MF, std::exchange(*Noted, InstructionTags()));
                    }));
}
