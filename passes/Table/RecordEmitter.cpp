//===- RecordEmitter.cpp - Putting one record in the object ---------------===//

#include "Table/RecordEmitter.h"
#include "carl/Table/Checks.h"
#include "llvm/IR/Constants.h"
#include "llvm/IR/Module.h"
#include "llvm/Support/Endian.h"

using namespace llvm;
using namespace carl;

GlobalVariable *carl::addTableVariable(Module &M, StringRef Section,
                                       const Twine &Name) {
  // In position-independent code LLVM makes most tables writable. mold joins
  // sections only if they have the same flags, so there all must be.
  bool IsConstant = M.getPICLevel() == PICLevel::NotPIC;
  auto *Variable =
      new GlobalVariable(M, Type::getInt8Ty(M.getContext()), IsConstant,
                         GlobalValue::PrivateLinkage, nullptr, Name);
  Variable->setSection(Section);
  Variable->setAlignment(Align(1));
  Variable->setNoSanitizeMetadata();
  return Variable;
}

Constant *carl::byteOf(Constant *Start, int64_t Offset) {
  LLVMContext &Context = Start->getContext();
  return ConstantExpr::getGetElementPtr(
      Type::getInt8Ty(Context), Start,
      ConstantInt::getSigned(Type::getInt32Ty(Context), Offset));
}

static Constant *distance(const DataLayout &Layout, Constant *From,
                          Constant *To, unsigned Size) {
  IntegerType *Address = Layout.getIntPtrType(To->getContext());
  return ConstantExpr::getTruncOrBitCast(
      ConstantExpr::getSub(ConstantExpr::getPtrToInt(To, Address),
                           ConstantExpr::getPtrToInt(From, Address)),
      Type::getIntNTy(To->getContext(), 8 * Size));
}

RecordEmitter::Fields::Fields(GlobalObject &Owner, StringRef Section,
                              StringRef Name)
    : Variable(addTableVariable(*Owner.getParent(), Section, Name)) {
  Variable->setComdat(Owner.getComdat());
  Variable->setMetadata(
      LLVMContext::MD_associated,
      MDNode::get(Owner.getContext(), ValueAsMetadata::get(&Owner)));
}

Constant *RecordEmitter::Fields::end() const { return byteOf(Variable, Size); }

void RecordEmitter::Fields::add(Constant *Field) {
  Values.push_back(Field);
  Size += int64_t(Variable->getDataLayout().getTypeStoreSize(Field->getType()));
}

void RecordEmitter::Fields::addBytes(ArrayRef<uint8_t> Bytes) {
  add(ConstantDataArray::get(Variable->getContext(), Bytes));
}

void RecordEmitter::Fields::addLink(Constant *To, unsigned Size) {
  add(distance(Variable->getDataLayout(), end(), To, Size));
}

void RecordEmitter::Fields::finish() {
  Variable->replaceInitializer(
      ConstantStruct::getAnon(Values, /*Packed=*/true));
}

RecordEmitter::RecordEmitter(GlobalObject &Owner, unsigned Flags,
                             Constant *Address)
    : Flags(Flags), Address(Address),
      Data(Owner, CARL_DATA_SECTION, "carl.data"),
      Record(Owner, CARL_TABLE_SECTION, "carl.table"),
      Check(Owner, CARL_CHECKS_SECTION, "carl.check") {}

void RecordEmitter::addPrefix(StringRef Text, Constant *Variable) {
  Prefix = Text;
  Data.addLink(Variable, sizeof(int32_t));
}

void RecordEmitter::addPlan(Constant *Plan, Constant *State) {
  this->State = State;
  for (Constant *Target : {Plan, State})
    Data.addLink(Target, carl_link_size(Flags));
}

void RecordEmitter::addRow(Fields &To, Constant *Label) const {
  unsigned Size = carl_offset_size(Flags);
  if (Flags & CARL_FLAG_SCATTERED)
    To.addLink(Label, Size);
  else
    To.add(distance(To.Variable->getDataLayout(), Address, Label, Size));
}

void RecordEmitter::addRows(ArrayRef<Constant *> Labels) {
  Rows = Labels;
  for (Constant *Label : Labels)
    addRow(Data, Label);
}

/// The signs alternate and the last is a plus, so that the sum is between 0 and
/// the last offset. It is a balanced tree, since assemblers recurse through it.
Constant *RecordEmitter::sumOffsets(ArrayRef<Constant *> Labels) const {
  if (Labels.size() == 1)
    return distance(Data.Variable->getDataLayout(), Address, Labels.front(),
                    sizeof(uint32_t));
  size_t Half = Labels.size() / 2;
  Constant *Front = sumOffsets(Labels.drop_back(Half)),
           *Back = sumOffsets(Labels.take_back(Half));
  return Half % 2 ? ConstantExpr::getSub(Back, Front)
                  : ConstantExpr::getAdd(Back, Front);
}

std::array<GlobalValue *, 2>
RecordEmitter::finish(carl_record_kind Kind, uint16_t Scope,
                      std::vector<uint8_t> Stream) {
  const Module &M = *Data.Variable->getParent();
  // The link to the rest must point into its section, not at the end.
  Stream.resize(std::max<size_t>(Stream.size(), CARL_STREAM_HEAD + 1));
  ArrayRef<uint8_t> Head = ArrayRef(Stream).take_front(CARL_STREAM_HEAD),
                    Rest = ArrayRef(Stream).drop_front(CARL_STREAM_HEAD);
  uint8_t Start[offsetof(carl_record, as)] = {};
  Start[offsetof(carl_record, version)] = carl_version_of_kind(Kind);
  Start[offsetof(carl_record, kind_and_flags)] = Kind | Flags << 4;
  support::endian::write16(
      &Start[offsetof(carl_record, scope)], Scope,
      M.getDataLayout().isBigEndian() ? endianness::big : endianness::little);
  if (Address)
    Record.addLink(Address, carl_link_size(Flags));
  ArrayRef<uint8_t> Known = ArrayRef(Start).drop_front(Record.Size);
  Record.addBytes(Known);
  Constant *ToRest = Data.end();
  Record.addLink(ToRest, sizeof(int32_t));
  Record.addBytes(Head);
  Data.addBytes(Rest);

  // On RISC-V the linker shortens code, and so has the last word on offsets.
  bool Repeats = Flags & CARL_FLAG_SCATTERED || M.getTargetTriple().isRISCV();
  uint8_t CheckFlags = Repeats && !Rows.empty() ? CheckRepeatsRows : 0;
  Constant *Sum =
      ConstantInt::get(Type::getInt32Ty(M.getContext()),
                       hashRecord(CheckFlags, Known, Head, Rest, Prefix));
  if (!Repeats && !Rows.empty())
    Sum = ConstantExpr::getSub(Sum, sumOffsets(Rows));
  Check.addBytes({CheckVersion, CheckFlags});
  Check.addLink(Record.Variable, sizeof(int32_t));
  Check.add(Sum);
  // A short stream with no fields before it could be taken for another.
  for (Constant *Target : {Address ? Address : ToRest, State})
    if (Target)
      Check.addLink(Target, carl_link_size(Flags));
  if (Repeats)
    for (Constant *Label : Rows)
      addRow(Check, Label);

  for (Fields *Each : {&Data, &Record, &Check})
    Each->finish();
  return {Record.Variable, Check.Variable};
}
