//===- TableEmitter.cpp - Putting the lease table in the object -----------===//
//
// A late machine pass finds each instruction's sites in its memory operands and
// puts a label before it. The function's record of lease_types.h, which
// refers to those labels, becomes variables that the linker keeps only if it
// keeps the function.
//
// PC sections would do the same, but the assembly printer emits them in the
// order of their addresses in the compiler's memory, so no two builds would be
// alike.
//
//===----------------------------------------------------------------------===//

#include "Table/TableEmitter.h"
#include "Common/Diagnostics.h"
#include "Placement/SiteMatcher.h"
#include "Placement/TagKeeper.h"
#include "Table/Padding.h"
#include "Table/RecordEmitter.h"
#include "Table/SharedNames.h"
#include "Table/UnseenAccesses.h"
#include "carl/Options/PolicyRegistry.h"
#include "carl/Table/FunctionTable.h"
#include "llvm/ADT/Statistic.h"
#include "llvm/CodeGen/MachineFunctionPass.h"
#include "llvm/CodeGen/MachineInstrBuilder.h"
#include "llvm/CodeGen/Passes.h"
#include "llvm/CodeGen/TargetInstrInfo.h"
#include "llvm/CodeGen/TargetPassConfig.h"
#include "llvm/IR/Constants.h"
#include "llvm/IR/DiagnosticInfo.h"
#include "llvm/IR/Module.h"
#include "llvm/Support/Debug.h"
#include "llvm/Target/TargetMachine.h"
#include <cmath>
#include <set>

using namespace llvm;
using namespace carl;

#define DEBUG_TYPE "carl-table"

STATISTIC(NumLabels, "Machine instructions that carry out a site");
STATISTIC(NumUnplaced, "Sites that became no machine instruction");

static thread_local UnplacedHandler PendingHandler;

/// All of a function's table but its rows and unplaced sites.
static FunctionTable describeFunction(const FunctionLeases &Leases,
                                      const UnseenEstimate &Unseen) {
  FunctionTable Table;
  Table.Cache = {
      Leases.Cache.LineSize, uint32_t(Leases.Cache.Blocks), Leases.Cache.Ways,
      Leases.DefaultLease,   uint32_t(Leases.Evict.Victim), Leases.Evict.Pool};
  Table.Expired = uint32_t(Leases.Evict.Expired);
  for (auto [Number, Level] : enumerate(Leases.Upper.Levels))
    Table.Upper.push_back(
        {uint32_t(Number),
         uint32_t(Level.Bytes / std::max(Leases.Cache.LineSize, 1u)),
         Level.Ways, policyCode(Level.Policy), Leases.Upper.WriteBacks});
  Table.Enters = Leases.Enters;
  if (const PlanPlace &Place = Leases.Scaled; Place.Plan)
    Table.Scaled = {
        Place.Key,
        Place.NameBytes,
        Place.NameHash,
        uint32_t(std::ldexp(Unseen.added(), CARL_ADDED_BITS)),
        uint32_t(std::min<uint64_t>(Leases.LengthensTo, UINT32_MAX)),
        Place.Slots,
        Place.Curves};
  auto Units = [](double Count) {
    return uint64_t(
        std::round(std::ldexp(std::min(Count, 0x1p32), UnseenFractionBits)));
  };
  for (const UnseenWork &Work : Unseen.Blocks)
    Table.Unseen.push_back(
        {Work.Site->Key, Units(Work.Accesses), Units(Work.LibraryCalls)});
  return Table;
}

/// Adds the rows of an instruction that carries out \p Sites. Its entries are
/// lengthened for \p Unseen.
static void addRows(const SiteList &Sites, const FunctionLeases &Leases,
                    const UnseenEstimate &Unseen,
                    std::vector<FunctionTable::Row> &Rows) {
  assert(!Sites.empty() && "only a site's instruction has rows");
  std::set<uint16_t> Tables;
  for (const SiteLease *Site : Sites)
    for (const LeaseBook::Row &Row : Site->Rows)
      Tables.insert(Row.Table);

  // If one of the sites needs its fixed lease, the instruction keeps that.
  bool IsScaled = all_of(
      Sites, [](const SiteLease *Site) { return Site->Slot != CarlNoSlot; });

  // A table with no entry falls back on table 0. So once table 0 has an entry,
  // the others need one even for the default lease.
  bool HasFallback = false;
  for (uint16_t Table : Tables) {
    // The instruction can have only one lease. The longest is taken, since a
    // lease that is too long wastes some space but a short one loses hits.
    const SiteLease *Longest =
        *max_element(Sites, [&](const auto *A, const auto *B) {
          const Lease &First = A->in(Table), &Second = B->in(Table);
          return std::pair(First.mean(), First.Mark) <
                 std::pair(Second.mean(), Second.Mark);
        });
    const Lease &Value = Longest->in(Table);
    bool NeedsEntry = IsScaled || HasFallback || !Longest->SparesRows ||
                      !(Value == Lease::single(Leases.DefaultLease));
    HasFallback |= !Table && NeedsEntry;
    FunctionTable::Row &Row = Rows.emplace_back();
    Row.Scope = Table;
    Row.IsStore = Longest->Kind == SiteKind::Store;
    Row.IsSpared = !NeedsEntry;
    Row.Assigned = Value;
    Row.Length =
        NeedsEntry ? Unseen.lengthen(Value, Leases.LengthensTo) : Value;
    Row.Sites = {Longest->Key};
    for (const SiteLease *Site : Sites) {
      if (Site != Longest)
        Row.Sites.push_back(Site->Key);
      if (IsScaled)
        Row.Slots.push_back({Site->Key, Site->Slot});
    }
  }
}

/// Returns the address that is \p Offset from the label, as in Padding.h.
static Constant *addLabel(MachineInstr &MI, int Offset = 0) {
  MachineFunction &MF = *MI.getMF();
  Module &M = *MF.getFunction().getParent();
  // A declaration lets IR refer to the label; \1 keeps its name as it is.
  auto *Label = new GlobalVariable(
      M, Type::getInt8Ty(M.getContext()), /*isConstant=*/true,
      GlobalValue::ExternalLinkage, nullptr,
      "\1" + MF.getDataLayout().getPrivateGlobalPrefix() + "carl.pc");
  Label->setDSOLocal(true);
  Label->setUnnamedAddr(GlobalValue::UnnamedAddr::Global);
  BuildMI(*MI.getParent(),
          std::next(MachineBasicBlock::iterator(MI), Offset < 0),
          MI.getDebugLoc(),
          MF.getSubtarget().getInstrInfo()->get(TargetOpcode::ANNOTATION_LABEL))
      .addSym(MF.getTarget().getSymbol(Label));
  return byteOf(Label, Offset);
}

/// These targets end by unpacking bundles, after which nothing moves.
static bool endsByUnpacking(const Triple &Machine) {
  return Machine.isX86() || Machine.isAArch64() || Machine.isRISCV();
}

/// Whether \p MF surely has less than 64 KiB of code. The assembler has yet to
/// choose the instructions' sizes, and may pad them.
static bool isShort(const MachineFunction &MF) {
  constexpr uint64_t MostBytes = 20, MostBytesOfPseudo = 64;
  const TargetInstrInfo &Info = *MF.getSubtarget().getInstrInfo();
  uint64_t Bytes = 0;
  for (const MachineBasicBlock &Block : MF) {
    Bytes += Block.getAlignment().value();
    for (const MachineInstr &MI : Block.instrs()) {
      if (MI.isMetaInstruction() || MI.isLabel())
        continue;
      // Inline assembly, patch points and their like may have any size.
      if (!isTargetSpecificOpcode(MI.getOpcode()))
        return false;
      Bytes += MI.isPseudo() ? MostBytesOfPseudo : MostBytes;
      // An x86 instruction does not know its size.
      if (!MF.getTarget().getTargetTriple().isX86())
        Bytes += Info.getInstSizeInBytes(MI);
    }
  }
  return Bytes <= UINT16_MAX;
}

/// The flags of a function's record that tell how it holds addresses.
static unsigned chooseAddressing(const MachineFunction &MF) {
  const TargetMachine &Target = MF.getTarget();
  CodeModel::Model Model = Target.getCodeModel();
  unsigned Flags = 0;
  if ((Model == CodeModel::Medium || Model == CodeModel::Large) &&
      MF.getDataLayout().getPointerSizeInBits() == 64)
    Flags |= CARL_FLAG_WIDE;
  if (!endsByUnpacking(Target.getTargetTriple()) ||
      any_of(MF, [&](const MachineBasicBlock &Block) {
        return !Block.sameSection(&MF.front());
      }))
    return Flags | CARL_FLAG_SCATTERED;
  return isShort(MF) ? Flags : Flags | CARL_FLAG_LONG_OFFSETS;
}

/// \p Labels is parallel to the rows of \p Table. The assembly printer emits
/// variables after the last function.
static void emitRecord(MachineFunction &MF, const FunctionLeases &Leases,
                       const FunctionTable &Table, Constant *Start,
                       ArrayRef<Constant *> Labels, const SharedNames &Names) {
  Function &F = MF.getFunction();
  SiteNames Sites = Names.lookup(F);
  for (const SiteLease &Site : Leases.Sites)
    Sites.Keys.push_back(Site.Key);
  PackedFunction Packed = packFunction(Table, Sites);

  unsigned Flags = chooseAddressing(MF);
  if (Leases.DefaultIsChosen)
    Flags |= CARL_FLAG_CHOSEN_DEFAULT;
  RecordEmitter Record(F, Flags, Start);
  if (Packed.UsesPrefix)
    Record.addPrefix(Sites.prefix(),
                     emitSharedName(*F.getParent(), Sites.prefix()));
  if (Table.Scaled)
    Record.addPlan(Leases.Scaled.Plan, Leases.Scaled.State);
  Record.addRows(Labels);
  Record.finish(CARL_RECORD_FUNCTION, policyCode(Leases.Policy), Packed.Stream);
}

namespace {
class TableEmitter : public MachineFunctionPass {
public:
  static char ID;
  TableEmitter() : MachineFunctionPass(ID) {}
  StringRef getPassName() const override { return "Carl lease table"; }
  void getAnalysisUsage(AnalysisUsage &Usage) const override {
    Usage.setPreservesAll();
    MachineFunctionPass::getAnalysisUsage(Usage);
  }
  bool runOnMachineFunction(MachineFunction &MF) override;
  bool doFinalization(Module &M) override;

private:
  DenseSet<uint64_t> Unplaced;
  std::optional<SharedNames> Names;
  /// One error is enough for a module, whose functions mostly share the fault.
  bool HasFailed = false;
};
} // namespace

char TableEmitter::ID = 0;

static void remarkUnplaced(const Function &F, const SiteLease &Site,
                           const Instruction *I) {
  DiagnosticLocation Location = I && I->getDebugLoc()
                                    ? DiagnosticLocation(I->getDebugLoc())
                                    : DiagnosticLocation(F.getSubprogram());
  OptimizationRemarkMissed Remark("carl", "NoInstruction", Location,
                                  &F.getEntryBlock());
  Remark << toString(Site.Kind)
         << " became no memory instruction of its own, so it has no entry in "
            "the lease table";
  F.getContext().diagnose(Remark);
}

bool TableEmitter::runOnMachineFunction(MachineFunction &MF) {
  Function &F = MF.getFunction();
  if (HasFailed || !hasAttachedLeases(F))
    return false;
  Expected<FunctionLeases> Leases = readAttachedLeases(F);
  if (!Leases) {
    HasFailed = true;
    reportError(*F.getParent(), Leases.takeError());
    return false;
  }

  SitePlacement Placement = placeSites(MF, Leases->Sites);
  NumLabels += Placement.SitesOf.size();
  NumUnplaced += Placement.Unplaced.size();
  LLVM_DEBUG(dbgs() << F.getName() << ": " << Leases->Sites.size()
                    << " sites on " << Placement.SitesOf.size()
                    << " instructions, " << Placement.Unplaced.size()
                    << " unplaced\n");
  UnseenEstimate Unseen = estimateUnseenWork(MF, Placement);
  FunctionTable Table = describeFunction(*Leases, Unseen);
  Constant *Start = nullptr;
  std::vector<Constant *> Labels;
  for (MachineBasicBlock &Block : MF) {
    for (MachineInstr &MI : Block) {
      if (!Start && !MI.isMetaInstruction())
        Start = addLabel(MI);
      SiteList Sites = Placement.SitesOf.lookup(&MI);
      if (Sites.empty())
        continue;
      addRows(Sites, *Leases, Unseen, Table.Rows);
      Labels.resize(Table.Rows.size(), addLabel(MI, offsetFromLabel(MI)));
    }
  }
  for (auto [Site, I] : Placement.Unplaced) {
    Table.Unplaced.push_back(Site->Key);
    Unplaced.insert(Site->Key);
    remarkUnplaced(F, *Site, I);
  }
  if (!Names) {
    Names.emplace(*F.getParent());
    avoidPadding(*this);
  }
  if (Start)
    emitRecord(MF, *Leases, Table, Start, Labels, *Names);
  return true;
}

bool TableEmitter::doFinalization(Module &M) {
  HasFailed = false;
  Names.reset();
  if (UnplacedHandler Handler = std::exchange(PendingHandler, nullptr))
    Handler(M, Unplaced);
  return false;
}

void carl::onTableEmitted(UnplacedHandler Handler) {
  PendingHandler = std::move(Handler);
}

void carl::addTableEmitter(const TargetMachine &Target,
                           TargetPassConfig &Config) {
  addTagKeepers(Config);
  // For other targets, the last pass that they all run must do.
  Config.insertPass(endsByUnpacking(Target.getTargetTriple())
                        ? &UnpackMachineBundlesID
                        : &StackMapLivenessID,
                    new TableEmitter());
}
