//===- Instrumenter.cpp - Recording reuse intervals -----------------------===//

#include "Recording/Instrumenter.h"
#include "Common/Diagnostics.h"
#include "Recording/CallEvents.h"
#include "Recording/RecorderCode.h"
#include "Recording/RecorderHooks.h"
#include "Recording/RegionHooks.h"
#include "Sites/Scopes.h"
#include "Sizes/Sizes.h"
#include "Source/SourceData.h"
#include "carl/Format/RecorderABI.h"
#include "carl/Support/FunctionPattern.h"
#include "llvm/IR/MDBuilder.h"
#include "llvm/IR/Module.h"
#include "llvm/Support/FormatVariadic.h"
#include "llvm/Support/Path.h"
#include "llvm/Transforms/Utils/BasicBlockUtils.h"
#include "llvm/Transforms/Utils/ModuleUtils.h"

using namespace llvm;
using namespace carl;

/// A CarlUpper.
static Constant *describeUpper(IRBuilder<> &B, const Hierarchy &Upper) {
  static_assert(Hierarchy::MaxLevels == CarlMaxUpperLevels);
  assert(Upper.isRecordable() && "the runtime lacks a policy");
  SmallVector<Constant *> Fields = {B.getInt32(Upper.Levels.size()),
                                    B.getInt32(Upper.WriteBacks)};
  std::vector<UpperLevel> Levels = Upper.Levels;
  Levels.resize(CarlMaxUpperLevels);
  for (const UpperLevel &Level : Levels)
    Fields.append(
        {B.getInt64(Level.Bytes), B.getInt32(Level.Ways),
         B.getInt32(Level.Policy == policy::LRU ? CarlUpperLRU
                                                : CarlUpperTreePLRU)});
  return ConstantStruct::getAnon(Fields);
}

static GlobalVariable *addGlobal(Module &M, Constant *Value, StringRef Name) {
  auto *Global = new GlobalVariable(M, Value->getType(), /*isConstant=*/false,
                                    GlobalValue::PrivateLinkage, Value, Name);
  Global->setNoSanitizeMetadata();
  return Global;
}

static GlobalVariable &describeSites(Module &M, const ModuleSites &Sites) {
  std::vector<uint32_t> Tags;
  for (const FunctionSites &Each : Sites.Functions)
    for (const MemoryAccess &Access : Each.Accesses)
      Tags.push_back(Tags.size() << CarlTagBits | tagBitsOf(Access));
  return *addGlobal(M, ConstantDataArray::get(M.getContext(), Tags),
                    "__carl_tags");
}

/// Emits the module's CarlModule.
static GlobalVariable &describeModule(Module &M, const Catalog &Names,
                                      GlobalVariable &Tags, unsigned LineShift,
                                      const Hierarchy &Upper) {
  IRBuilder<> B(M.getContext());
  std::string Encoded = Names.encode();
  GlobalVariable *Bytes = B.CreateGlobalString(Encoded, "__carl_catalog", 0, &M,
                                               /*AddNull=*/false);
  return *addGlobal(
      M,
      ConstantStruct::getAnon(
          {B.getInt32(CarlABIVersion), B.getInt32(LineShift),
           B.getInt32(Names.Sites.size()), B.getInt32(Names.Scopes.size()),
           B.getInt32(!Names.Region.empty()), B.getInt32(Encoded.size()), Bytes,
           /*State=*/ConstantPointerNull::get(B.getPtrTy()),
           addGlobal(M, B.getInt64(0), "__carl_closed_gate"),
           /*CursorOffset=*/B.getInt64(0), /*MarkLimit=*/B.getInt64(0), &Tags,
           B.getInt32(Names.Calls.size()), /*FirstCall=*/B.getInt32(0),
           describeUpper(B, Upper)}),
      "__carl_module");
}

/// A function that passes \p Descriptor to the runtime's \p Hook.
static Function *createStructor(GlobalVariable &Descriptor, StringRef Hook) {
  Module &M = *Descriptor.getParent();
  Function *F = createSanitizerCtor(M, (Hook + ".call").str());
  IRBuilder<> B(F->getEntryBlock().getTerminator());
  B.CreateCall(declareHook(M, Hook, {B.getPtrTy()}), {&Descriptor});
  return F;
}

static Value *emitIsMarked(IRBuilder<> &B, const Appender &Code,
                           Value *Iteration) {
  return B.CreateICmpULT(
      Iteration,
      Code.loadMember(B, B.getInt64Ty(), offsetof(CarlModule, MarkLimit)));
}

/// A trace holds the sizes from which a --scaled build works out its leases.
static void emitSizeEvent(const SizedFunction &Sized, const Appender &Code) {
  Module &M = *Sized.point()->getModule();
  IRBuilder<> B(Sized.point());
  B.SetNoSanitizeMetadata();
  Instruction *Rare = SplitBlockAndInsertIfThen(
      emitIsMarked(B, Code, B.getInt64(1)), Sized.point(),
      /*Unreachable=*/false,
      MDBuilder(M.getContext()).createUnlikelyBranchWeights());
  emitRareCall(B.getTrue(), Rare,
               declareHook(M, "__carl_mark_sizes",
                           {B.getInt64Ty(), B.getPtrTy(), B.getInt32Ty()}),
               {B.getInt64(Sized.Key), Sized.emitSizes(Rare),
                B.getInt32(Sized.Loops.NumSizes)});
}

/// A profile needs to know when a scope is entered, and a trace also of each
/// further iteration.
static void emitScopeEvents(ArrayRef<ScopePoint> Scopes,
                            GlobalVariable &Descriptor, const Appender &Code) {
  Module &M = *Descriptor.getParent();
  emitAtScopes(Scopes, [&](const ScopePoint &Point, Value *Iteration,
                           Instruction *Before) {
    IRBuilder<> B(Before);
    B.SetNoSanitizeMetadata();
    emitRareCall(emitIsMarked(B, Code, Iteration), Before,
                 declareHook(M, "__carl_mark_scope",
                             {B.getPtrTy(), B.getInt64Ty(), B.getInt64Ty()}),
                 {&Descriptor, B.getInt64(Point.Number - 1), Iteration});
  });
}

static StringRef kindOfUnrecorded(const Instruction &I) {
  const auto *Call = dyn_cast<CallBase>(&I);
  if (!Call)
    return I.getOpcodeName();
  if (Call->isInlineAsm())
    return "assembly code";
  if (Call->getAttributes().hasAttrSomewhere(Attribute::ByVal))
    return "the copy of an argument";
  // The optimizer makes it of a memcmp that is only compared with zero.
  StringRef Name = Call->getCalledOperand()->getName();
  return Name == "bcmp" ? "memcmp" : Name;
}

/// As in "memcmp in 'find' (table.c:12)".
static std::string describeUnrecorded(const Instruction &I) {
  std::string What = formatv("{0} in '{1}'", kindOfUnrecorded(I),
                             readableName(I.getFunction()->getName()));
  if (SourceLocation At = locate(I.getDebugLoc().get()); At.Line)
    What += formatv(" ({0}:{1})", sys::path::filename(At.File), At.Line).str();
  return What;
}

/// Many such instructions never run. So each has a catalog of its own that
/// names it, and gives that to the runtime when it does.
static void emitUnrecordedEvents(ArrayRef<Instruction *> Unrecorded,
                                 const Appender &Code) {
  for (Instruction *I : Unrecorded) {
    Module &M = *I->getModule();
    Catalog Note;
    Note.Unrecorded = {describeUnrecorded(*I)};
    std::string Encoded = Note.encode();
    IRBuilder<> B(I);
    B.SetNoSanitizeMetadata();
    GlobalVariable *IsDue = addGlobal(M, B.getInt8(1), "__carl_due");
    Value *Due = B.CreateIsNotNull(B.CreateLoad(B.getInt8Ty(), IsDue));
    emitRareCall(B.CreateAnd(Due, Code.isRecording(B)), I,
                 declareHook(M, "__carl_add_catalog",
                             {B.getPtrTy(), B.getInt64Ty(), B.getPtrTy()}),
                 {B.CreateGlobalString(Encoded, "__carl_catalog"),
                  B.getInt64(Encoded.size()), IsDue});
  }
}

/// The stack starts at a random multiple of 16 bytes, which would change from
/// run to run which of its variables share a line.
static void alignStack(Function &Main, unsigned LineShift) {
  IRBuilder<> B(&Main.getEntryBlock().front());
  AllocaInst *Anchor = B.CreateAlloca(B.getInt8Ty(), nullptr, "carl.anchor");
  Anchor->setAlignment(Align(uint64_t(1) << LineShift));
  B.SetNoSanitizeMetadata();
  B.CreateStore(B.getInt8(0), Anchor, /*isVolatile=*/true);
}

void carl::instrumentModule(Module &M, const PluginOptions &Options) {
  ModuleSites Sites = findSites(M);
  Sites.Names.Region = Options.Region;
  std::vector<CallBase *> Calls = addSourceDataAndFacts(M, Sites);
  std::vector<ScopePoint> Scopes = findScopes(M, Sites);

  unsigned LineShift = Log2_32(Options.Assign.Cache.LineSize);
  GlobalVariable &Tags = describeSites(M, Sites);
  GlobalVariable &Descriptor =
      describeModule(M, Sites.Names, Tags, LineShift, Options.upper());
  Appender Code(Descriptor);
  for (const FunctionSites &Each : Sites.Functions)
    if (std::optional<SizedFunction> Sized = SizedFunction::find(
            Each, Sites.Names, Options.Assign.Cache.LineSize,
            [](const MemoryAccess &, StringRef) {}))
      emitSizeEvent(*Sized, Code);
  emitScopeEvents(Scopes, Descriptor, Code);
  emitCallEvents(Calls, Sites.Names, Code);
  for (const FunctionSites &Each : Sites.Functions)
    emitRecorderCode(Each, Tags, Code);
  if (!Sites.Undescribed.empty())
    printWarning(M.getSourceFileName() + ": the accesses of " +
                 Twine(Sites.Undescribed.size()) +
                 " instruction(s) will not be recorded, the first being " +
                 describeUnrecorded(*Sites.Undescribed.front()));
  emitUnrecordedEvents(Sites.Undescribed, Code);
  for (Function &F : M) {
    if (!isEligible(F))
      continue;
    // It, or what it calls, now writes to the recorder.
    F.removeFnAttr(Attribute::Memory);
    emitRecorderHooks(F);
    if (F.getName() == "main")
      alignStack(F, LineShift);
  }
  emitRegionHooks(M, Code, /*HasRegion=*/!Options.Region.empty());

  constexpr int Outermost = 0;
  appendToGlobalCtors(M, createStructor(Descriptor, "__carl_register_module"),
                      Outermost);
  appendToGlobalDtors(M, createStructor(Descriptor, "__carl_release_module"),
                      Outermost);
}
