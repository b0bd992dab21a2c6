//===- Layouts.cpp - The structure and the fields of an access ------------===//
//
// An address is a base, a constant, and indices times their scales. If the base
// points at a structure of 24 bytes, then in
//
//   base + 48 * i + 32
//
// the index selects an element, and the field is at 32 mod 24. A scale that the
// size does not divide must be that of an array inside the structure. If it is
// not, the pointer was cast, and no field is given.
//
// Bit-fields that share storage count as one field, as does a union or a
// structure within another.
//
//===----------------------------------------------------------------------===//

#include "Source/Facts.h"
#include "carl/Profile/Names.h"
#include "carl/Support/Text.h"
#include "llvm/ADT/SmallBitVector.h"
#include "llvm/BinaryFormat/Dwarf.h"
#include "llvm/IR/PatternMatch.h"
#include <numeric>

using namespace llvm;
using namespace llvm::PatternMatch;
using namespace carl;

static constexpr unsigned MaxDepth = 8;
static constexpr size_t MaxFields = 1024;

static const DICompositeType *asArray(const DIType *Type) {
  const auto *Array = dyn_cast_or_null<DICompositeType>(stripAliases(Type));
  return Array && Array->getTag() == dwarf::DW_TAG_array_type ? Array : nullptr;
}

static SmallVector<const DIDerivedType *> membersOf(const DICompositeType &Of) {
  SmallVector<const DIDerivedType *> Members;
  for (const DINode *Element : Of.getElements())
    if (const auto *Member = dyn_cast_or_null<DIDerivedType>(Element);
        Member && !Member->isStaticMember() &&
        is_contained({dwarf::DW_TAG_member, dwarf::DW_TAG_inheritance},
                     Member->getTag()))
      Members.push_back(Member);
  return Members;
}

/// \p Budget is how many more members it may look at.
static uint64_t alignmentOf(const DIType *Type, unsigned &Budget) {
  uint64_t Given = Type ? Type->getAlignInBytes() : 1;
  if (Given || !Budget)
    return std::max<uint64_t>(Given, 1);
  --Budget;
  if (const auto *Alias = dyn_cast<DIDerivedType>(Type);
      Alias && (stripAliases(Alias) != Alias ||
                is_contained({dwarf::DW_TAG_member, dwarf::DW_TAG_inheritance},
                             Alias->getTag())))
    return alignmentOf(Alias->getBaseType(), Budget);
  if (asArray(Type) && !Type->isVector())
    return alignmentOf(asArray(Type)->getBaseType(), Budget);
  const DICompositeType *Struct = asStruct(Type);
  if (!Struct)
    return std::max<uint64_t>(bit_floor(bytesOf(Type)), 1);
  uint64_t Most = Struct->isForwardDecl() ? sizeof(uint64_t) : 1;
  for (const DIDerivedType *Member : membersOf(*Struct))
    Most = std::max(Most, alignmentOf(Member, Budget));
  return Most;
}

/// Returns false if some are not known, or are a library's own.
static bool appendFields(const DICompositeType &Struct, uint64_t Start,
                         unsigned Depth, std::vector<Layout::Field> &Fields) {
  if (Struct.isForwardDecl() || Depth > MaxDepth)
    return false;
  for (const DIDerivedType *Member : membersOf(Struct)) {
    uint64_t Bit = Member->getOffsetInBits();
    const DICompositeType *Inner = asStruct(Member->getBaseType());
    StringRef Name = Member->getName();
    if (Fields.size() > MaxFields || Member->isVirtual() ||
        (isReserved(Name) && isSystemHeader(Member->getFilename())))
      return false;
    if (Inner && Name.empty() && Inner->getTag() != dwarf::DW_TAG_union_type) {
      if (!appendFields(*Inner, Start + Bit / 8, Depth + 1, Fields))
        return false;
      continue;
    }
    if (Inner && Name.empty() && !membersOf(*Inner).empty())
      Name = membersOf(*Inner).front()->getName();
    if (!Member->getSizeInBits())
      continue;
    uint64_t End = divideCeil(Bit + Member->getSizeInBits(), 8);
    if (const auto *Storage = dyn_cast_or_null<ConstantInt>(
            Member->isBitField() ? Member->getStorageOffsetInBits() : nullptr))
      Bit = std::min(Bit, Storage->getZExtValue());
    unsigned Budget = 64;
    Fields.push_back({toValidUTF8(Name), Start + Bit / 8, End - Bit / 8,
                      alignmentOf(Member, Budget)});
  }
  return true;
}

const Layout &Layouts::layoutOf(const DIType *Type) {
  const DICompositeType *Struct = asStruct(Type);
  std::unique_ptr<Layout> &Entry = Known[Struct];
  if (Entry)
    return *Entry;
  Entry = std::make_unique<Layout>();
  std::vector<Layout::Field> All;
  if (!Struct || Struct->getTag() == dwarf::DW_TAG_union_type ||
      bytesOf(Struct) > UINT32_MAX || !appendFields(*Struct, 0, 0, All))
    return *Entry;
  // A library's templates are not the user's to rearrange, but a pair is.
  if (Struct->getName().contains('<') &&
      !Struct->getName().starts_with("pair<") &&
      isSystemHeader(Struct->getFilename()))
    return *Entry;
  StringRef Name = "(unnamed)";
  for (; Type != Struct; Type = cast<DIDerivedType>(Type)->getBaseType())
    Name = Type->getName().empty() ? Name : Type->getName();
  Entry->Name = toValidUTF8(Type->getName().empty() ? Name : Type->getName());
  Entry->Bytes = bytesOf(Struct);
  sort(All, [](auto &A, auto &B) {
    return std::tie(A.Offset, A.Bytes, A.Name) <
           std::tie(B.Offset, B.Bytes, B.Name);
  });
  std::vector<Layout::Field> &Fields = Entry->Fields;
  for (Layout::Field &Next : All) {
    uint64_t End = Next.Offset + Next.Bytes;
    if (End > Entry->Bytes)
      continue;
    // A packed structure, or a bit-field, has less than its type's.
    Next.Alignment = MinAlign(Next.Alignment, Next.Offset | Entry->Bytes);
    if (Layout::Field *Last = Fields.empty() ? nullptr : &Fields.back();
        Last && Next.Offset < Last->Offset + Last->Bytes) {
      Last->Name += "/" + Next.Name;
      Last->Bytes = std::max(Last->Bytes, End - Last->Offset);
    } else {
      Fields.push_back(Next);
    }
  }
  return *Entry;
}

/// Follows one address back to the pointers whose types are known.
class Layouts::Finder {
public:
  struct Spot {
    const Layout *Struct = nullptr;
    /// Several if the program chooses among fields.
    SmallVector<uint64_t, 2> Offsets = {};
    /// An index selects the structure.
    bool IsElement = false;
    /// The offset is in an array that is a field.
    bool IsInArray = false;
  };

  Spot find(Value *Base, const BasicBlock *In, int64_t Offset,
            SmallVector<int64_t, 4> Scales);

  Layouts &All;
  const DebugNames &Records;
  Flow &Code;
  const DataLayout &Sizes;
  unsigned Budget = 32;

private:
  Spot fit(const DIType *Type, int64_t Offset, SmallVector<int64_t, 4> Scales);
};

Layouts::Finder::Spot Layouts::Finder::fit(const DIType *Type, int64_t Offset,
                                           SmallVector<int64_t, 4> Scales) {
  Spot Found;
  bool MayRepeat = true;
  for (unsigned Depth = 0; Depth != 2 * MaxDepth; ++Depth) {
    if (const DICompositeType *Array = asArray(Type)) {
      Type = Array->getBaseType();
      Found.IsInArray = Found.Struct;
      MayRepeat = true;
      continue;
    }
    auto Bytes = int64_t(bytesOf(Type));
    const DICompositeType *Struct = asStruct(Type);
    if (Bytes <= 0)
      return {};
    // What lies beyond a structure that ends in an open array is that array.
    DINodeArray Members = Struct ? Struct->getElements() : nullptr;
    if (const auto *Last = Members.empty() ? nullptr
                                           : dyn_cast_or_null<DIDerivedType>(
                                                 Members[Members.size() - 1]);
        Last && asArray(Last->getBaseType()) && !Last->getSizeInBits())
      MayRepeat = false;
    size_t NumScales = Scales.size();
    if (MayRepeat)
      erase_if(Scales, [&](int64_t Scale) { return Scale % Bytes == 0; });
    bool IsElement = Scales.size() != NumScales;
    // With no index, it may as well be a part of a derived class.
    if (IsElement || (MayRepeat && Depth))
      Offset = int64_t(mod(Offset, Bytes));
    if (Offset < 0 || Offset >= Bytes)
      return {};
    if (const Layout &Own = All.layoutOf(Type);
        !Own.Fields.empty() && (!Found.Struct || IsElement > Found.IsElement))
      Found = {&Own, {uint64_t(Offset)}, IsElement};
    const DIDerivedType *Member =
        Struct ? memberAt(*Struct, uint64_t(Offset) * 8) : nullptr;
    if (!Member)
      break;
    Offset -= int64_t(Member->getOffsetInBits() / 8);
    Type = Member->getBaseType();
    MayRepeat = false;
  }
  return Scales.empty() ? Found : Spot();
}

/// A number that divides \p Index, in every lane.
static int64_t divisorOf(Value *Index, unsigned Depth = 4) {
  constexpr unsigned MaxBits = 12;
  Value *A, *B;
  const APInt *Number;
  if (match(Index, m_APInt(Number)))
    return Number->isSignedIntN(2 * MaxBits) ? Number->getSExtValue() : 1;
  if (const auto *Lanes = dyn_cast<ConstantDataVector>(Index)) {
    int64_t Common = 0;
    for (unsigned Lane = 0; Lane != Lanes->getNumElements(); ++Lane)
      Common = std::gcd(Common, divisorOf(Lanes->getElementAsConstant(Lane)));
    return Common;
  }
  if (!Depth--)
    return 1;
  if (match(Index, m_ZExtOrSExt(m_Value(A))))
    return divisorOf(A, Depth);
  if (match(Index, m_AddLike(m_Value(A), m_Value(B))))
    return std::gcd(divisorOf(A, Depth), divisorOf(B, Depth));
  int64_t Product = 1;
  if (match(Index, m_Mul(m_Value(A), m_Value(B))))
    Product = divisorOf(A, Depth) * divisorOf(B, Depth);
  else if (match(Index, m_Shl(m_Value(A), m_APInt(Number))))
    Product = divisorOf(A, Depth) *
              (int64_t(1) << Number->getLimitedValue(2 * MaxBits));
  return isIntN(2 * MaxBits, Product) ? Product : 1;
}

Layouts::Finder::Spot Layouts::Finder::find(Value *Base, const BasicBlock *In,
                                            int64_t Offset,
                                            SmallVector<int64_t, 4> Scales) {
  if (!Budget)
    return {};
  --Budget;
  auto *Phi = dyn_cast<PHINode>(Base);
  const Loop *Carrier = Phi ? Code.carrierOf(*Phi) : nullptr;
  Step By = Carrier ? Code.stepOf(*Phi, *Carrier) : std::nullopt;
  bool IsStepped = By && By != Site::UnknownStride;
  if (IsStepped && By != 0)
    Scales.push_back(*By);
  // Other branches may cast the pointer to other types.
  auto IsOnTheWay = [&](const BasicBlock *Block) {
    return Code.Dominators.dominates(Block, In);
  };
  // A pointer to a structure is also one to its first field.
  Spot Own;
  for (const DIType *Type : Records.typesAt(*Base, IsOnTheWay))
    if (Spot Next = fit(Type, Offset, Scales);
        Next.Struct && (!Own.Struct || Next.Struct->Bytes > Own.Struct->Bytes))
      Own = Next;

  // The pointers that it may be made from, and what is added to each.
  struct Source {
    Value *Pointer;
    int64_t Added = 0;
    const BasicBlock *From = nullptr;
  };
  SmallVector<Source, 2> Sources;
  Value *A, *B;
  if (auto *GEP = dyn_cast<GEPOperator>(Base)) {
    A = GEP->getPointerOperand();
    Sources = {{A, 0}};
    for (auto [Index, Bytes] : termsOf(*GEP, Sizes)) {
      uint64_t First, Second;
      if (!isInt<32>(Bytes))
        return Own;
      if (!Index)
        Offset += Bytes;
      else if (Bytes == 1 && GEP->getNumIndices() == 1 &&
               match(Index, m_Select(m_Value(), m_ConstantInt(First),
                                     m_ConstantInt(Second))))
        Sources = {{A, int32_t(First)}, {A, int32_t(Second)}};
      else
        Scales.push_back(Bytes * divisorOf(Index));
    }
  } else if (match(Base, m_ExtractElt(m_Value(A), m_Value()))) {
    Sources = {{A, 0}};
  } else if (!Own.Struct &&
             match(Base, m_Select(m_Value(), m_Value(A), m_Value(B)))) {
    Sources = {{A, 0}, {B, 0}};
  } else if (!Own.Struct && Phi && Phi->getNumIncomingValues() <= Budget) {
    for (auto [From, V] : zip_equal(Phi->blocks(), Phi->incoming_values()))
      if ((!IsStepped || !Carrier->contains(From)) && !isa<ConstantData>(V))
        Sources.push_back({V, 0, From});
  }
  Spot Outer;
  for (auto [Pointer, Added, From] : Sources) {
    Spot Next = find(Pointer, From ? From : In, Offset + Added, Scales);
    if (!Next.Struct || (Outer.Struct && Next.Struct != Outer.Struct))
      return Own;
    Next.Offsets.append(Outer.Offsets);
    Outer = Next;
  }
  return Outer.Struct && (!Own.Struct || Outer.Struct == Own.Struct ||
                          Outer.Struct->Bytes > Own.Struct->Bytes)
             ? Outer
             : Own;
}

/// A vector load of some fields of each element takes in the others too.
static SmallBitVector usedLanes(const MemoryAccess &Access) {
  const auto *Vector = dyn_cast_or_null<FixedVectorType>(Access.ValueType);
  if (!Vector || Access.Form == SiteForm::Indexed)
    return SmallBitVector(1, true);
  auto Size = int(Vector->getNumElements());
  SmallBitVector Used(Size, Access.Kind == SiteKind::Store);
  for (const Use &Operand : Access.Inst->uses()) {
    uint64_t Lane;
    if (const auto *Shuffle = dyn_cast<ShuffleVectorInst>(Operand.getUser())) {
      for (int Picked : Shuffle->getShuffleMask())
        if (Picked >= 0 && Picked / Size == int(Operand.getOperandNo()))
          Used.set(Picked % Size);
    } else if (match(Operand.getUser(),
                     m_ExtractElt(m_Value(), m_ConstantInt(Lane)))) {
      Used.set(Lane % Size);
    } else {
      Used.set();
    }
  }
  if (const auto *Mask = dyn_cast_or_null<ConstantVector>(Access.Mask))
    for (const Use &Bit : Mask->operands())
      if (match(Bit.get(), m_Zero()))
        Used.reset(Bit.getOperandNo() % Size);
  return Used;
}

void Layouts::addFields(const MemoryAccess &Access, const DebugNames &Records,
                        Flow &Code, SiteFacts &Facts) {
  if (Access.Indices || Access.Scale ||
      (Access.ValueType && Access.ValueType->isScalableTy()))
    return;
  Finder::Spot Found =
      Finder{*this, Records, Code, Access.Inst->getDataLayout()}.find(
          Access.Pointer, Access.Inst->getParent(), 0, {});
  const Layout *Struct = Found.Struct;
  if (!Struct)
    return;
  uint64_t Bytes = Facts.ElementBytes;
  if (Access.Length && !match(Access.Length, m_ConstantInt(Bytes)))
    Bytes = Found.IsInArray ? 1 : Struct->Bytes;
  SmallBitVector Lanes = usedLanes(Access);
  SmallVector<uint64_t> Starts;
  for (uint64_t Offset : Found.Offsets)
    for (uint64_t Lane : Lanes.set_bits())
      Starts.push_back((Offset + Lane * Bytes) % Struct->Bytes);
  for (auto [Index, Field] : enumerate(Struct->Fields)) {
    for (uint64_t Start : Starts) {
      if (Start - Field.Offset < Field.Bytes ||
          (Field.Offset + Struct->Bytes - Start) % Struct->Bytes < Bytes) {
        Facts.Fields.push_back(Index);
        break;
      }
    }
  }
  if (Facts.Fields.empty())
    return;
  auto [Number, IsNew] = Numbers.try_emplace(Struct, Listed.size() + 1);
  if (IsNew)
    Listed.push_back(*Struct);
  Facts.Layout = Number->second;
}
