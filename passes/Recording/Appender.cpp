//===- Appender.cpp - The code that appends to a buffer -------------------===//
//
// A call of the runtime would make the code around it save its registers,
// though it is made only once in thousands of accesses. So it goes through a
// stub that saves them all itself. The stub is in the module, where it can be
// compiled for the caller's processor and needs no PLT.
//
// No value is kept from one group to the next, which makes exceptions, longjmp
// and coroutines that change threads safe.
//
//===----------------------------------------------------------------------===//

#include "Recording/Appender.h"
#include "Recording/RecorderHooks.h"
#include "carl/Format/RecorderABI.h"
#include "llvm/ADT/SmallVectorExtras.h"
#include "llvm/IR/InlineAsm.h"
#include "llvm/IR/MDBuilder.h"
#include "llvm/IR/Module.h"
#include "llvm/Transforms/Utils/BasicBlockUtils.h"

using namespace llvm;
using namespace carl;

static constexpr size_t TagSize = sizeof(uint32_t);

static Value *offset(IRBuilder<> &B, Value *Base, size_t Bytes) {
  return B.CreateConstGEP1_64(B.getInt8Ty(), Base, Bytes);
}

Value *Appender::loadMember(IRBuilder<> &B, Type *Ty, size_t Offset) const {
  return B.CreateLoad(Ty, offset(B, &Descriptor, Offset));
}

static Value *isOpen(IRBuilder<> &B, Value *Gate) {
  static_assert(offsetof(CarlGate, Recording) == 0);
  LoadInst *Recording = B.CreateLoad(B.getInt32Ty(), Gate);
  Recording->setAtomic(AtomicOrdering::Monotonic);
  return B.CreateICmpSGT(Recording, B.getInt32(0));
}

Value *Appender::isRecording(IRBuilder<> &B) const {
  return isOpen(B, loadMember(B, B.getPtrTy(), offsetof(CarlModule, Gate)));
}

extern "C" LLVM_ATTRIBUTE_VISIBILITY_DEFAULT LLVM_ATTRIBUTE_WEAK void
LLVMInitializeX86AsmParser();

/// Flang has no inline assembly of its own, and so sets up no parser for it.
static bool canAssembleX86(const Triple &Target) {
  static const bool HasParser =
      LLVMInitializeX86AsmParser && (LLVMInitializeX86AsmParser(), true);
  return Target.isX86() && HasParser;
}

static Value *readThreadPointer(IRBuilder<> &B) {
  if (!B.GetInsertBlock()->getModule()->getTargetTriple().isAArch64())
    return B.CreateIntrinsic(B.getPtrTy(), Intrinsic::thread_pointer, {});
  // Here LLVM would keep it across calls, in which a fiber may change threads.
  LLVMContext &Context = B.getContext();
  Value *Register = MetadataAsValue::get(
      Context, MDNode::get(Context, MDString::get(Context, "tpidr_el0")));
  return B.CreateIntToPtr(B.CreateIntrinsic(B.getInt64Ty(),
                                            Intrinsic::read_volatile_register,
                                            Register),
                          B.getPtrTy());
}

static Value *addToCursor(IRBuilder<> &B, Value *Offset, size_t Bytes) {
  Type *Int64 = B.getInt64Ty();
  Value *Step = B.getInt64(Bytes);
  // LLVM would lock the bus even for an update that no other thread sees.
  if (canAssembleX86(B.GetInsertBlock()->getModule()->getTargetTriple()))
    return B.CreateCall(
        InlineAsm::get(FunctionType::get(Int64, {Int64, Int64}, false),
                       "xaddq $0, %fs:($1)", "=r,r,0,~{flags}",
                       /*hasSideEffects=*/true),
        {Offset, Step});
  Value *Base = readThreadPointer(B);
  return B.CreateAtomicRMW(AtomicRMWInst::Add, B.CreatePtrAdd(Base, Offset),
                           Step, Align::Of<uint64_t>(),
                           AtomicOrdering::Monotonic, SyncScope::SingleThread);
}

static BasicBlock *addBlock(const Twine &Name, BasicBlock *Before) {
  return BasicBlock::Create(Before->getContext(), "carl." + Name,
                            Before->getParent(), Before);
}

static Value *hasRoom(IRBuilder<> &B, Value *Cursor, Value *Gate) {
  Value *Low = B.CreateTrunc(Cursor, B.getInt32Ty());
  return B.CreateIsNotNull(B.CreateAnd(
      Low,
      B.CreateLoad(B.getInt32Ty(), offset(B, Gate, offsetof(CarlGate, Room)))));
}

Value *Appender::reserve(IRBuilder<> &B, size_t NumEntries, BasicBlock *Off,
                         BasicBlock *Room, BasicBlock *Full) const {
  MDNode *Likely = MDBuilder(B.getContext()).createLikelyBranchWeights();
  BasicBlock *On = addBlock("reserve", Room);
  Value *Gate = loadMember(B, B.getPtrTy(), offsetof(CarlModule, Gate));
  B.CreateCondBr(isOpen(B, Gate), On, Off, Likely);
  B.SetInsertPoint(On);
  Value *Cursor = addToCursor(
      B, loadMember(B, B.getInt64Ty(), offsetof(CarlModule, CursorOffset)),
      NumEntries * TagSize);
  B.CreateCondBr(hasRoom(B, Cursor, Gate), Room, Full, Likely);
  return Cursor;
}

void Appender::emitRetry(Function &Stub, size_t NumEntries) const {
  BasicBlock *Off = BasicBlock::Create(Stub.getContext(), "carl.off", &Stub);
  BasicBlock *Room = addBlock("room", Off), *Full = addBlock("full", Room);
  IRBuilder<> B(addBlock("entry", Full));
  B.CreateBr(Full);
  B.SetInsertPoint(Full);
  B.CreateCall(declareHook(*Stub.getParent(), "__carl_flush"));
  Value *Cursor = reserve(B, NumEntries, Off, Room, Full);
  IRBuilder<>(Room).CreateRet(Cursor);
  IRBuilder<>(Off).CreateRet(B.getInt64(0));
}

Value *Appender::callStub(IRBuilder<> &B, const Twine &Name, Type *Result,
                          ArrayRef<Value *> Args,
                          function_ref<void(Function &)> Fill) {
  Module &M = *Descriptor.getParent();
  const Triple &Target = M.getTargetTriple();
  const Function &Caller = *B.GetInsertBlock()->getParent();
  StringRef CPU = Caller.getFnAttribute("target-cpu").getValueAsString();
  std::string Features =
      Caller.getFnAttribute("target-features").getValueAsString().str();
  // That instruction would wipe registers that the stub has just restored.
  if (Target.isX86() && !StringRef(Features).ends_with("-vzeroupper"))
    Features += Features.empty() ? "-vzeroupper" : ",-vzeroupper";

  Function *&Stub = Stubs[(Name + " " + CPU + " " + Features).str()];
  if (!Stub) {
    auto Types = map_to_vector(Args, std::mem_fn(&Value::getType));
    Stub = Function::createWithDefaultAttr(
        FunctionType::get(Result, Types, false), GlobalValue::InternalLinkage,
        0, "__carl." + Name, &M);
    if (Target.isX86() || Target.isAArch64())
      Stub->setCallingConv(CallingConv::PreserveAll);
    if (!CPU.empty())
      Stub->addFnAttr("target-cpu", CPU);
    if (!Features.empty())
      Stub->addFnAttr("target-features", Features);
    Stub->removeFnAttr("frame-pointer");
    for (auto Kind : {Attribute::NoUnwind, Attribute::NoInline,
                      Attribute::DisableSanitizerInstrumentation})
      Stub->addFnAttr(Kind);
    Fill(*Stub);
  }
  CallInst *Call = B.CreateCall(Stub, Args);
  Call->setCallingConv(Stub->getCallingConv());
  return Call;
}

void Appender::emitInline(IRBuilder<> &B, Value *Tags, ArrayRef<Entry> Group) {
  assert(!Group.empty() && Group.size() <= CarlMaxGroup);
  BasicBlock *Head = B.GetInsertBlock();
  BasicBlock *Done = Head->splitBasicBlock(B.GetInsertPoint(), "carl.done");
  BasicBlock *Store = addBlock("store", Done), *Full = addBlock("full", Done);
  Head->getTerminator()->eraseFromParent();
  B.SetInsertPoint(Head);
  Value *AtOnce = reserve(B, Group.size(), Done, Store, Full);
  BasicBlock *Reserved = B.GetInsertBlock();

  B.SetInsertPoint(Full);
  Value *Later =
      callStub(B, "flush." + Twine(Group.size()), B.getInt64Ty(), {},
               [&](Function &Stub) { emitRetry(Stub, Group.size()); });
  B.CreateCondBr(B.CreateIsNotNull(Later), Store, Done);

  // The stores are volatile to keep them in order.
  B.SetInsertPoint(Store);
  PHINode *Cursor = B.CreatePHI(B.getInt64Ty(), 2);
  Cursor->addIncoming(AtOnce, Reserved);
  Cursor->addIncoming(Later, Full);
  Value *Place = B.CreateIntToPtr(Cursor, B.getPtrTy());
  Value *Words =
      B.CreatePtrAdd(Place, B.CreateAnd(Cursor, CarlBufferAlignment - 1));
  for (auto [Index, Each] : enumerate(Group))
    for (auto [Word, Array] :
         {std::pair(Each.Address, offsetof(CarlBuffer, Addresses)),
          std::pair(Each.Size, offsetof(CarlBuffer, Sizes))})
      if (Word)
        B.CreateStore(Word,
                      offset(B, Words,
                             Array - 2 * offsetof(CarlBuffer, Tags) +
                                 Index * sizeof(uint64_t)),
                      /*isVolatile=*/true);
  for (size_t Left = Group.size(); Left;) {
    size_t Count = Left % 2 ? 1 : 2;
    Left -= Count;
    Value *Some = Tags->getType()->isIntegerTy()
                      ? Tags
                      : B.CreateAlignedLoad(
                            B.getIntNTy(Count * TagSize * CHAR_BIT),
                            offset(B, Tags, Left * TagSize), Align(TagSize));
    B.CreateAlignedStore(Some, offset(B, Place, Left * TagSize), Align(TagSize),
                         /*isVolatile=*/true);
  }
  B.CreateBr(Done);
  B.SetInsertPoint(Done, Done->begin());
}

/// Gives \p Stub a body that only returns, and gives that instruction.
static Instruction *addReturn(Function &Stub) {
  LLVMContext &Context = Stub.getContext();
  return ReturnInst::Create(Context, BasicBlock::Create(Context, "", &Stub));
}

void Appender::emitCall(IRBuilder<> &B, Value *Tags, ArrayRef<Entry> Group) {
  SmallVector<Value *> Args = {Tags};
  std::string Name = "append.";
  for (const Entry &Each : Group) {
    Args.push_back(Each.Address);
    if (Each.Size)
      Args.push_back(Each.Size);
    Name += Each.Size ? 'r' : 'a';
  }
  callStub(B, Name, B.getVoidTy(), Args, [&](Function &Stub) {
    IRBuilder<> Body(addReturn(Stub));
    Argument *Next = Stub.arg_begin();
    Value *OwnTags = Next++;
    SmallVector<Entry> Own;
    for (const Entry &Each : Group)
      Own.push_back({Next++, Each.Size ? Next++ : nullptr});
    emitInline(Body, OwnTags, Own);
  });
}

Value *Appender::localMember(IRBuilder<> &B, size_t Offset) const {
  static_assert(offsetof(CarlLocal, Cursor) == 0);
  Value *Start =
      loadMember(B, B.getInt64Ty(), offsetof(CarlModule, CursorOffset));
  return offset(B, B.CreatePtrAdd(readThreadPointer(B), Start), Offset);
}

Value *Appender::emitLeader(IRBuilder<> &B) {
  return callStub(B, "leader", B.getInt32Ty(), {}, [&](Function &Stub) {
    IRBuilder<> Body(BasicBlock::Create(B.getContext(), "", &Stub));
    Body.CreateRet(Body.CreateLoad(
        B.getInt32Ty(), localMember(Body, offsetof(CarlLocal, Leader))));
  });
}

void Appender::emitEvent(IRBuilder<> &B, uint32_t Tag, Value *Leader,
                         Entry Data) {
  Value *Operand = Data.Address ? Data.Address : Data.Size ? Data.Size : Leader;
  StringRef Name = Data.Address ? "prefetch"
                   : Data.Size  ? "scan"
                   : Leader     ? "call.led"
                                : "call";
  SmallVector<Value *, 2> Args = {B.getInt32(Tag)};
  if (Operand)
    Args.push_back(Operand);
  Type *Void = B.getVoidTy(), *Int32 = B.getInt32Ty(), *Int64 = B.getInt64Ty();
  callStub(B, Name, Void, Args, [&](Function &Stub) {
    IRBuilder<> Body(addReturn(Stub));
    Value *Own = Body.CreateAdd(
        Stub.getArg(0),
        loadMember(Body, Int32, offsetof(CarlModule, FirstCall)));
    if (!Data.Address && !Data.Size)
      Body.CreateStore(Leader ? Stub.getArg(1) : Own,
                       localMember(Body, offsetof(CarlLocal, Leader)));
    Value *Zero = B.getInt64(0),
          *Address = Data.Address ? Stub.getArg(1) : Zero;
    Value *Size = Data.Size ? Stub.getArg(1) : nullptr;

    Value *Gate = loadMember(Body, B.getPtrTy(), offsetof(CarlModule, Gate));
    Body.SetInsertPoint(SplitBlockAndInsertIfThen(
        isOpen(Body, Gate), Body.GetInsertPoint(), /*Unreachable=*/false));
    Value *Cursor =
        Body.CreateLoad(Int64, localMember(Body, 0), /*isVolatile=*/true);
    Instruction *Room, *Full;
    SplitBlockAndInsertIfThenElse(
        hasRoom(Body, Cursor, Gate), Body.GetInsertPoint(), &Room, &Full,
        MDBuilder(B.getContext()).createLikelyBranchWeights());
    Body.SetInsertPoint(Room);
    emitInline(Body, Own, Entry{Address, Size});
    Body.SetInsertPoint(Full);
    callStub(Body, "call.full", Void, {Own, Address, Size ? Size : Zero},
             [&](Function &Slow) {
               IRBuilder<>(addReturn(Slow))
                   .CreateCall(
                       declareHook(*Slow.getParent(), "__carl_record_call",
                                   {Int32, Int64, Int64}),
                       {Slow.getArg(0), Slow.getArg(1), Slow.getArg(2)});
             });
  });
}
