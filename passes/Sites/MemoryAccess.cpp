//===- MemoryAccess.cpp - What an instruction does to memory --------------===//

#include "Sites/MemoryAccess.h"
#include "llvm/ADT/StringSwitch.h"
#include "llvm/Analysis/ValueTracking.h"
#include "llvm/IR/InlineAsm.h"
#include "llvm/IR/IntrinsicInst.h"
#include "llvm/IR/Module.h"

using namespace llvm;
using namespace carl;

namespace {
constexpr int None = -1;

/// The positions of a vector intrinsic's operands. One that has Stored is a
/// store.
struct VectorIntrinsic {
  StringLiteral Prefix;
  SiteForm Form;
  int Pointer;
  int Mask;
  int Stored = None;
  int Indices = None;
  int Scale = None;
  bool Packed = false;
};

constexpr SiteForm Masked = SiteForm::Masked, Indexed = SiteForm::Indexed;

constexpr VectorIntrinsic VectorIntrinsics[] = {
    // Prefix, Form, Pointer, Mask, Stored, Indices, Scale, Packed
    {"llvm.masked.load.", Masked, 0, 1},
    {"llvm.masked.store.", Masked, 1, 2, 0},
    {"llvm.masked.gather.", Indexed, 0, 1},
    {"llvm.masked.scatter.", Indexed, 1, 2, 0},
    {"llvm.masked.expandload.", Masked, 0, 1, None, None, None, true},
    {"llvm.masked.compressstore.", Masked, 1, 2, 0, None, None, true},
    {"llvm.x86.avx.maskload.", Masked, 0, 1},
    {"llvm.x86.avx2.maskload.", Masked, 0, 1},
    {"llvm.x86.avx.maskstore.", Masked, 0, 1, 2},
    {"llvm.x86.avx2.maskstore.", Masked, 0, 1, 2},
    {"llvm.x86.sse2.maskmov.dqu", Masked, 2, 1, 0},
    {"llvm.x86.sse3.ldu.dq", SiteForm::Plain, 0, None},
    {"llvm.x86.avx.ldu.dq.", SiteForm::Plain, 0, None},
    {"llvm.x86.avx2.gather.", Indexed, 1, 3, None, 2, 4},
    {"llvm.x86.avx512.mask.gather", Indexed, 1, 3, None, 2, 4},
    {"llvm.x86.avx512.mask.scatter", Indexed, 0, 1, 3, 2, 4},
};

/// Those of x86 that were no sites in the first release.
constexpr VectorIntrinsic LaterIntrinsics[] = {
    {"llvm.x86.avx512.gather", Indexed, 1, 3, None, 2, 4},
    {"llvm.x86.avx512.scatter", Indexed, 0, 1, 3, 2, 4},
    {"llvm.x86.avx512.mask.pmov", Masked, 0, 2, 1},
    {"llvm.x86.avx10.vmovrs", SiteForm::Plain, 0, None},
    {"llvm.x86.mmx.movnt.dq", SiteForm::Plain, 0, None, 1},
    {"llvm.x86.vbcstne", SiteForm::Plain, 0, None},
    {"llvm.x86.vcvtne", SiteForm::Plain, 0, None},
};
} // namespace

static MemoryAccess makeAccess(Instruction &I, SiteKind Kind, Value *Pointer,
                               Type *ValueType, Align Alignment) {
  MemoryAccess Access;
  Access.Inst = &I;
  Access.Kind = Kind;
  Access.Form = I.isAtomic() ? SiteForm::Atomic : SiteForm::Plain;
  Access.Pointer = Pointer;
  Access.ValueType = ValueType;
  Access.Alignment = Alignment;
  return Access;
}

/// The most bytes that the code generator surely copies or fills in place. Only
/// it knows the true limit, and too late for a profile. Erring low is safe: the
/// instructions then have entries with the default lease.
static uint64_t mostBytesInPlace(const AnyMemIntrinsic &I) {
  const Function &F = *I.getFunction();
  const Triple &Target = F.getParent()->getTargetTriple();
  const auto *Copy = dyn_cast<AnyMemTransferInst>(&I);
  uint64_t Width = F.getDataLayout().getPointerSize();
  if (F.hasOptNone())
    return Copy && !isa<MemMoveInst>(I) && Target.isX86() ? 4 * Width : 0;
  uint64_t Stores = F.hasOptSize() ? 4 : 8;
  if (Target.isX86_64() || Target.isAArch64())
    return Stores * (Copy ? 16 : 32);
  Width = std::min(Width, I.getDestAlign().valueOrOne().value());
  if (Copy)
    Width = std::min(Width, Copy->getSourceAlign().valueOrOne().value());
  return Stores * Width;
}

static bool becomesCall(const AnyMemIntrinsic &I) {
  const auto *Plain = dyn_cast<MemIntrinsic>(&I);
  if (Plain && Plain->isForceInlined())
    return false;
  const auto *Length = dyn_cast<ConstantInt>(I.getLength());
  return !Plain || !Length || Length->getValue().ugt(mostBytesInPlace(I));
}

static MemoryAccess makeBlockAccess(AnyMemIntrinsic &I, SiteKind Kind,
                                    Value *Pointer) {
  MemoryAccess Access = makeAccess(I, Kind, Pointer, nullptr, Align());
  Access.Form = becomesCall(I) ? SiteForm::Call : SiteForm::Block;
  Access.Length = I.getLength();
  return Access;
}

static MemoryAccess makeVectorAccess(IntrinsicInst &I,
                                     const VectorIntrinsic &Layout) {
  auto Operand = [&](int Position) {
    return Position == None ? nullptr : I.getArgOperand(Position);
  };
  Value *Stored = Operand(Layout.Stored);
  MemoryAccess Access = makeAccess(
      I, Stored ? SiteKind::Store : SiteKind::Load, Operand(Layout.Pointer),
      Stored ? Stored->getType() : I.getType(), Align());
  Access.Form = Layout.Form;
  Access.Mask = Operand(Layout.Mask);
  Access.Indices = Operand(Layout.Indices);
  Access.Scale = Operand(Layout.Scale);
  Access.Packed = Layout.Packed;
  Access.IsLater = Access.ValueType->isScalableTy();
  return Access;
}

static std::optional<MemoryAccess> describeX86(IntrinsicInst &I,
                                               StringRef Name) {
  const auto *Layout = find_if(LaterIntrinsics, [&](const auto &Each) {
    return Name.starts_with(Each.Prefix);
  });
  if (Layout == std::end(LaterIntrinsics))
    return std::nullopt;
  MemoryAccess Access = makeVectorAccess(I, *Layout);
  // In pmov.db.mem, doublewords are narrowed to bytes.
  if (size_t End = Name.find(".mem."); End != StringRef::npos)
    Access.ValueType = Access.ValueType->getWithNewBitWidth(
        StringSwitch<unsigned>(Name.substr(End - 1, 1))
            .Case("b", 8)
            .Case("w", 16)
            .Default(32));
  else if (Name.contains(".vbcstne"))
    Access.ValueType = Type::getInt16Ty(I.getContext());
  return Access;
}

/// AArch64's loads and stores of one to four registers, such as neon.ld3,
/// neon.st1x2, neon.ld2lane and sve.st4. The pointer is the last operand, and
/// SVE has its predicate before that.
static std::optional<MemoryAccess> describeAArch64(IntrinsicInst &I,
                                                   StringRef Name) {
  bool IsSVE = Name.consume_front("llvm.aarch64.sve.");
  if (!IsSVE && !Name.consume_front("llvm.aarch64.neon."))
    return std::nullopt;
  bool IsStore = Name.consume_front("st");
  if (!IsStore && !Name.consume_front("ld"))
    return std::nullopt;
  Name.consume_front(IsSVE ? "nt" : "1x");
  unsigned Registers;
  if (Name.consumeInteger(10, Registers))
    return std::nullopt;
  Name.consume_front(".sret");
  bool HasOneLane = Name.consume_front("lane") || Name.consume_front("r");
  if (IsSVE ? HasOneLane || !Name.starts_with(".nxv") : !Name.starts_with(".v"))
    return std::nullopt;

  Type *Moved = IsStore ? I.getArgOperand(0)->getType() : I.getType();
  auto *Register = cast<VectorType>(
      Moved->isStructTy() ? Moved->getStructElementType(0) : Moved);
  // The same lane of each register lies side by side in memory.
  Type *Lane = Type::getIntNTy(I.getContext(),
                               Registers * I.getDataLayout().getTypeSizeInBits(
                                               Register->getElementType()));
  MemoryAccess Access =
      makeAccess(I, IsStore ? SiteKind::Store : SiteKind::Load,
                 I.getArgOperand(I.arg_size() - 1),
                 HasOneLane ? Lane : VectorType::get(Lane, Register), Align());
  if (IsSVE) {
    Access.Form = Masked;
    Access.Mask = I.getArgOperand(I.arg_size() - 2);
  }
  return Access;
}

/// A vector-predicated load or store, which plain loops for RISC-V become.
static std::optional<MemoryAccess> describePredicated(VPIntrinsic &I) {
  // A load that may stop at a fault also returns how far it got.
  Value *Pointer = I.getMemoryPointerParam();
  if (!Pointer || I.getType()->isStructTy())
    return std::nullopt;
  Value *Stored = I.getMemoryDataParam();
  MemoryAccess Access =
      makeAccess(I, Stored ? SiteKind::Store : SiteKind::Load, Pointer,
                 (Stored ? Stored : &I)->getType(), Align());
  Access.Mask = I.getMaskParam();
  Access.NumLanes = I.getVectorLengthParam();
  Intrinsic::ID Id = I.getIntrinsicID();
  if (Id == Intrinsic::experimental_vp_strided_load ||
      Id == Intrinsic::experimental_vp_strided_store)
    Access.Scale =
        I.getArgOperand(*VPIntrinsic::getMemoryPointerParamPos(Id) + 1);
  Access.Form =
      Access.Scale || Pointer->getType()->isVectorTy() ? Indexed : Masked;
  return Access;
}

static bool hasOperand(const CallBase &Call, bool (Type::*Is)() const) {
  return any_of(Call.args(),
                [&](const Value *Arg) { return (Arg->getType()->*Is)(); });
}

/// Whether \p I may load or store the program's data. Any that LLVM lets do so
/// is taken to.
static bool movesData(const IntrinsicInst &I) {
  ModRefInfo Effect = I.getMemoryEffects().getModRef(IRMemLocation::ArgMem);
  // What has side effects of any kind is said to both read and write. What does
  // only one may have its addresses in a vector of integers.
  return isModOrRefSet(Effect) &&
         (hasOperand(I, &Type::isPtrOrPtrVectorTy) ||
          (!isModAndRefSet(Effect) && hasOperand(I, &Type::isVectorTy)));
}

/// Hints, and the upkeep of the stack, for which leases allow by estimate.
static bool isBookkeeping(const IntrinsicInst &I) {
  return I.isAssumeLikeIntrinsic() ||
         is_contained({Intrinsic::prefetch, Intrinsic::stackrestore,
                       Intrinsic::stackprotector, Intrinsic::vastart,
                       Intrinsic::vacopy, Intrinsic::vaend,
                       Intrinsic::eh_sjlj_setjmp, Intrinsic::eh_sjlj_longjmp,
                       Intrinsic::fake_use, Intrinsic::init_trampoline},
                      I.getIntrinsicID());
}

/// Whether the code for \p Call, which is no intrinsic, may itself touch the
/// program's data.
static bool hidesAccesses(const CallBase &Call) {
  // Assembly code often fails to say that it touches memory. With no
  // instructions, it only keeps the optimizer from moving code. An address
  // that is no pointer stands in brackets.
  if (const auto *Assembly = dyn_cast<InlineAsm>(Call.getCalledOperand())) {
    StringRef Text = Assembly->getAsmString().trim();
    return (!Text.empty() && hasOperand(Call, &Type::isPointerTy)) ||
           (Call.mayReadOrWriteMemory() &&
            Text.find_first_of("([") != StringRef::npos);
  }
  StringRef Name = Call.getCalledOperand()->getName();
  if ((Name == "memcmp" || Name == "bcmp") && Call.arg_size() == 3 &&
      isa<ConstantInt>(Call.getArgOperand(2)) && !Call.isNoBuiltin())
    return true;
  // An argument that is passed in memory is copied from where it lies.
  return any_of(Call.args(), [&](const Use &Arg) {
    return Call.isByValArgument(Call.getArgOperandNo(&Arg)) &&
           !isa<AllocaInst>(getUnderlyingObject(Arg));
  });
}

static bool describeIntrinsic(IntrinsicInst &I,
                              SmallVectorImpl<MemoryAccess> &Accesses) {
  if (auto *Block = dyn_cast<AnyMemIntrinsic>(&I)) {
    if (auto *Copy = dyn_cast<AnyMemTransferInst>(Block))
      Accesses.push_back(
          makeBlockAccess(*Copy, SiteKind::Load, Copy->getRawSource()));
    Accesses.push_back(
        makeBlockAccess(*Block, SiteKind::Store, Block->getRawDest()));
    return true;
  }
  if (isBookkeeping(I) || !movesData(I))
    return true;
  StringRef Name = I.getCalledFunction()->getName();
  for (const VectorIntrinsic &Layout : VectorIntrinsics) {
    if (Name.starts_with(Layout.Prefix)) {
      Accesses.push_back(makeVectorAccess(I, Layout));
      return true;
    }
  }
  auto *Predicated = dyn_cast<VPIntrinsic>(&I);
  std::optional<MemoryAccess> Access =
      Predicated ? describePredicated(*Predicated) : describeX86(I, Name);
  if (!Access)
    Access = describeAArch64(I, Name);
  if (Access)
    Accesses.emplace_back(*Access).IsLater = true;
  return Access.has_value();
}

static bool isDescribable(const MemoryAccess &Access) {
  // Such an address is not in the space that the cache sees, or no address.
  return Access.Pointer->getType()->getPointerAddressSpace() == 0 &&
         !Access.Pointer->isSwiftError();
}

bool carl::describeAccesses(Instruction &I,
                            SmallVectorImpl<MemoryAccess> &Accesses) {
  // Another tool's instrumentation is not part of the program.
  if (I.hasMetadata(LLVMContext::MD_nosanitize))
    return true;

  SmallVector<MemoryAccess, 2> Found;
  if (isa<LoadInst, StoreInst>(I))
    Found.push_back(
        makeAccess(I, isa<LoadInst>(I) ? SiteKind::Load : SiteKind::Store,
                   getLoadStorePointerOperand(&I), getLoadStoreType(&I),
                   getLoadStoreAlignment(&I)));
  else if (auto *RMW = dyn_cast<AtomicRMWInst>(&I))
    Found.push_back(makeAccess(I, SiteKind::Store, RMW->getPointerOperand(),
                               RMW->getType(), RMW->getAlign()));
  else if (auto *Swap = dyn_cast<AtomicCmpXchgInst>(&I))
    Found.push_back(makeAccess(I, SiteKind::Store, Swap->getPointerOperand(),
                               Swap->getNewValOperand()->getType(),
                               Swap->getAlign()));
  else if (!isa<CallBase>(I))
    return !I.mayReadOrWriteMemory() || isa<FenceInst>(I);
  else if (!isa<IntrinsicInst>(I))
    return !hidesAccesses(cast<CallBase>(I));
  else if (!describeIntrinsic(cast<IntrinsicInst>(I), Found))
    return false;

  if (!all_of(Found, isDescribable))
    return false;
  Accesses.append(Found);
  return true;
}
