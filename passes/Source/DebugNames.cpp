//===- DebugNames.cpp - Naming data from debug records --------------------===//
//
// An address is a base, a constant, and indices times their scales. The debug
// records say which variable holds the base, and its type says what the rest
// selects. For `struct { long n; double a[8][8]; } *s`, the address
//
//   s + 8 + 64 * i + 8 * j
//
// is in the member a, whose rows have 64 bytes, and so is s->a[i][j]. A base
// that was loaded is named by where it came from. Members with reserved names
// are left out, which makes v[i] of a std::vector's v._M_impl._M_start[i].
//
//===----------------------------------------------------------------------===//

#include "Source/DebugNames.h"
#include "carl/Profile/Names.h"
#include "carl/Support/SourceText.h"
#include "llvm/ADT/MapVector.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Analysis/ValueTracking.h"
#include "llvm/BinaryFormat/Dwarf.h"
#include "llvm/IR/GlobalVariable.h"
#include "llvm/IR/InstIterator.h"
#include "llvm/IR/Instructions.h"
#include "llvm/IR/Operator.h"

using namespace llvm;
using namespace carl;

/// The most loads that a name goes through.
static constexpr unsigned MaxLoads = 3;
/// The most steps through an address or a type. Dead code may have cycles.
static constexpr unsigned MaxSteps = 16;

const DIType *carl::stripAliases(const DIType *Type) {
  while (const auto *Derived = dyn_cast_or_null<DIDerivedType>(Type)) {
    if (!is_contained({dwarf::DW_TAG_typedef, dwarf::DW_TAG_const_type,
                       dwarf::DW_TAG_volatile_type,
                       dwarf::DW_TAG_restrict_type},
                      Derived->getTag()))
      break;
    Type = Derived->getBaseType();
  }
  return Type;
}

const DIDerivedType *carl::memberAt(const DICompositeType &Struct,
                                    uint64_t Bit) {
  for (const DINode *Element : Struct.getElements()) {
    const auto *Member = dyn_cast_or_null<DIDerivedType>(Element);
    if (!Member || Member->isStaticMember() || Member->isBitField() ||
        !is_contained({dwarf::DW_TAG_member, dwarf::DW_TAG_inheritance},
                      Member->getTag()))
      continue;
    // An empty base class has a size of one byte, but holds nothing.
    const DIType *Type = stripAliases(Member->getBaseType());
    uint64_t Bits = Member->getSizeInBits();
    if (!Bits && Type && Type->getSizeInBits() > 8)
      Bits = Type->getSizeInBits();
    if (Bit - Member->getOffsetInBits() < Bits)
      return Member;
  }
  return nullptr;
}

/// A name, and the part of the address that it does not yet account for.
struct DebugNames::Path : DataName {
  const DILocation *Use = nullptr;
  int64_t Offset = 0;
  /// Indices and their scales.
  SmallVector<std::pair<const Value *, uint64_t>, 2> Terms;
  /// The address came through a pointer that is stepped.
  bool IsMoving = false;
  /// Expression is a pointer to the data, or to the structure that holds it.
  bool IsPointer = false;
  /// The name of the data so far, with [] for the subscripts that it has
  /// passed.
  std::string Route;
  bool IsElement = false;

  void addMember(StringRef Name);
};

bool carl::isReserved(StringRef Name) {
  return Name.size() > 1 && Name[0] == '_' &&
         (Name[1] == '_' || isUpper(Name[1]));
}

const DICompositeType *carl::asStruct(const DIType *Type) {
  const auto *Struct = dyn_cast_or_null<DICompositeType>(stripAliases(Type));
  return Struct && Struct->getTag() != dwarf::DW_TAG_array_type &&
                 Struct->getTag() != dwarf::DW_TAG_enumeration_type
             ? Struct
             : nullptr;
}

/// Clang leaves out the members of a class that another file will describe.
static bool isOpaque(const DIType *Type) {
  const DICompositeType *Struct = asStruct(Type);
  return Struct && Struct->isForwardDecl();
}

/// A pointer or a reference.
static const DIDerivedType *asPointer(const DIType *Type) {
  return dyn_cast_or_null<DIDerivedType>(stripAliases(Type));
}

uint64_t carl::bytesOf(const DIType *Type) {
  Type = stripAliases(Type);
  return Type ? Type->getSizeInBits() / 8 : 0;
}

static unsigned inliningDepth(const DILocation *Call) {
  unsigned Depth = 0;
  for (; Call; Call = Call->getInlinedAt())
    ++Depth;
  return Depth;
}

/// A container may be opaque, but not what its subscript operator returns.
static const DIType *elementSelectedBy(const GetElementPtrInst &GEP) {
  const DILocation *At = GEP.getDebugLoc();
  const DISubprogram *In = At ? At->getScope()->getSubprogram() : nullptr;
  if (!In || In->getName() != "operator[]" || !In->getType() ||
      !In->getType()->getTypeArray().size() || GEP.getNumIndices() != 1 ||
      !GEP.getSourceElementType()->isStructTy())
    return nullptr;
  const DIDerivedType *Result = asPointer(In->getType()->getTypeArray()[0]);
  return Result && GEP.getDataLayout().getTypeAllocSize(
                       GEP.getSourceElementType()) ==
                       TypeSize::getFixed(bytesOf(Result->getBaseType()))
             ? Result->getBaseType()
             : nullptr;
}

DebugNames::DebugNames(const Function &F) : Layout(F.getDataLayout()) {
  const DISubprogram *Subprogram = F.getSubprogram();
  if (!Subprogram || !Subprogram->getUnit())
    return;
  DISourceLanguageName Language = Subprogram->getUnit()->getSourceLanguage();
  IsFortran = Language.hasVersionedName()
                  ? Language.getName() == dwarf::DW_LNAME_Fortran
                  : dwarf::isFortran(dwarf::SourceLanguage(Language.getName()));

  auto Add = [&](const Value *V, const Holder &New) {
    if (!V || isa<Constant>(V))
      return;
    auto Rank = [](const Holder &Each) {
      return std::pair(inliningDepth(Each.InlinedAt), Each.Bit.has_value());
    };
    SmallVector<Holder, 1> &Known = Holders[V];
    Known.insert(upper_bound(Known, New,
                             [&](const Holder &A, const Holder &B) {
                               return Rank(A) < Rank(B);
                             }),
                 New);
  };
  for (const Instruction &I : instructions(F)) {
    if (const auto *GEP = dyn_cast<GetElementPtrInst>(&I))
      if (const DIType *Element = elementSelectedBy(*GEP))
        Elements.try_emplace(GEP->getPointerOperand(), Element);
    for (DbgVariableRecord &Record : filterDbgVars(I.getDbgRecordRange())) {
      const DILocalVariable *Variable = Record.getVariable();
      if (Record.hasArgList() || Variable->getName().empty() ||
          isReserved(Variable->getName()) || !Record.getDebugLoc())
        continue;
      const DILocation *Call = Record.getDebugLoc().getInlinedAt();
      if (Call && isSystemHeader(Variable->getFilename()))
        continue;
      const DIExpression *Expression = Record.getExpression();
      std::optional<uint64_t> Bit;
      if (auto Fragment = Expression->getFragmentInfo())
        Bit = Fragment->OffsetInBits;
      bool IsInMemory = Record.isDbgDeclare() || Record.isDbgAssign();
      if (IsInMemory && !Bit && !Expression->getNumElements())
        Add(Record.getAddress(), {Variable, Call, true, Bit, I.getParent()});
      if (Expression->isDeref() && !IsInMemory)
        Add(Record.getValue(), {Variable, Call, true, Bit, I.getParent()});
      else if (!Record.isDbgDeclare() && !Expression->isComplex())
        Add(Record.getValue(), {Variable, Call, false, Bit, I.getParent()});
    }
  }
}

ArrayRef<DebugNames::Holder> DebugNames::holdersOf(const Value &V) const {
  auto It = Holders.find(&V);
  return It == Holders.end() ? ArrayRef<Holder>() : ArrayRef(It->second);
}

StringRef DebugNames::variableIn(const Value &V, const DILocation *Use) const {
  const Value *Inner = &V;
  for (unsigned Step = 0; Use && Step != MaxSteps; ++Step) {
    // Unoptimized code loads a variable for each use.
    const auto *Load = dyn_cast<LoadInst>(Inner);
    for (const Value *Held : {Inner, Load ? Load->getPointerOperand() : Inner})
      for (const Holder &Each : holdersOf(*Held))
        if (Each.IsAddress == (Held != Inner) && !Each.Bit &&
            Each.InlinedAt == Use->getInlinedAt() &&
            !isa_and_nonnull<DICompositeType>(
                stripAliases(Each.Variable->getType())))
          return Each.Variable->getName();
    if (!isa<SExtInst, ZExtInst>(Inner))
      break;
    Inner = cast<CastInst>(Inner)->getOperand(0);
  }
  return {};
}

SmallVector<const DIType *, 2>
DebugNames::typesAt(const Value &Pointer,
                    function_ref<bool(const BasicBlock *)> Counts) const {
  constexpr size_t MaxHolders = 64;
  SmallVector<const DIType *, 2> Types;
  auto AddTarget = [&](const DIType *Type) {
    if (const DIDerivedType *Known = asPointer(Type);
        Known && !is_contained(Types, Known->getBaseType()))
      Types.push_back(Known->getBaseType());
  };
  if (Path Walk; isa<GlobalVariable>(Pointer) && start(Pointer, Walk, 0))
    return {Walk.Type};
  for (const Holder &Each : holdersOf(Pointer).take_front(MaxHolders)) {
    if (Each.IsAddress && !Each.Bit)
      Types.push_back(Each.Variable->getType());
    else if (!Each.Bit && Counts(Each.SetIn))
      AddTarget(Each.Variable->getType());
  }
  if (const auto *Load = dyn_cast<LoadInst>(&Pointer))
    AddTarget(dataAt(*Load->getPointerOperand(), nullptr).Type);
  if (const DIType *Element = Elements.lookup(&Pointer))
    Types.push_back(Element);
  return Types;
}

void DebugNames::Path::addMember(StringRef Name) {
  if (Name.empty() || isReserved(Name))
    return;
  if (Expression == "this") {
    Expression = Route = Name;
  } else {
    std::string Suffix = (IsPointer ? "->" : ".") + Name.str();
    Expression += Suffix;
    Route += Suffix;
  }
  IsPointer = false;
  if (!IsElement) {
    Variable = Route;
    IsField = true;
  }
}

/// Accounts for the part of the address that selects an element of an array.
void DebugNames::subscript(uint64_t ElementBytes, bool IsRow,
                           Path &Walk) const {
  auto Selects = [&](const std::pair<const Value *, uint64_t> &Term) {
    return !ElementBytes || Term.second % ElementBytes == 0;
  };
  size_t NumTerms = count_if(Walk.Terms, Selects);
  StringRef Name;
  if (const auto *Term = find_if(Walk.Terms, Selects);
      NumTerms == 1 && Term->second == ElementBytes)
    Name = variableIn(*Term->first, Walk.Use);
  erase_if(Walk.Terms, Selects);

  int64_t Index = 0;
  if (auto Bytes = int64_t(ElementBytes)) {
    // In a[i][j - 1], the constant belongs to j and not to the row before.
    bool IsNearest = IsRow && !Walk.Terms.empty();
    Index = divideFloorSigned(Walk.Offset + (IsNearest ? Bytes / 2 : 0), Bytes);
    Walk.Offset -= Index * Bytes;
  }
  std::string Text;
  if (Walk.IsMoving || !ElementBytes || (NumTerms && Name.empty()))
    Text = "...";
  else if (!NumTerms)
    Text = itostr(Index);
  else
    Text = Name.str() + (Index > 0 ? "+" : "") + (Index ? itostr(Index) : "");
  Walk.Expression += "[" + Text + "]";
  if (!StringRef(Walk.Route).ends_with("[]")) {
    if (!Walk.IsElement)
      Walk.Variable = Walk.Route;
    Walk.Route += "[]";
  }
  Walk.IsPointer = false;
  Walk.IsElement = true;
}

/// Goes down through arrays and structures, as far as the address tells.
void DebugNames::descend(Path &Walk) const {
  for (unsigned Step = 0; Step != MaxSteps; ++Step) {
    const auto *Type =
        dyn_cast_or_null<DICompositeType>(stripAliases(Walk.Type));
    if (!Type || Type->getTag() == dwarf::DW_TAG_enumeration_type)
      return;
    if (isOpaque(Type)) {
      Walk.IsField |= !Walk.IsElement;
      return;
    }
    if (Type->getTag() != dwarf::DW_TAG_array_type) {
      const DIDerivedType *Member = memberAt(*Type, uint64_t(Walk.Offset) * 8);
      // An index that is left over can only be into an array.
      if (!Member ||
          (!Walk.Terms.empty() && !isa_and_nonnull<DICompositeType>(
                                      stripAliases(Member->getBaseType()))) ||
          (Type->getTag() == dwarf::DW_TAG_union_type &&
           !isReserved(Member->getName()))) {
        Walk.IsField |= !Walk.IsElement;
        Walk.Type = nullptr;
        return;
      }
      Walk.Offset -= int64_t(Member->getOffsetInBits() / 8);
      Walk.Type = Member->getBaseType();
      Walk.addMember(Member->getName());
      continue;
    }
    Walk.Type = Type->getBaseType();
    if (IsFortran) {
      Walk.Expression += "(...)";
      return;
    }
    // The bytes of an element in each dimension, innermost first.
    SmallVector<uint64_t, 4> Sizes;
    uint64_t Bytes = bytesOf(Walk.Type);
    DINodeArray Dimensions = Type->getElements();
    for (unsigned Dimension = Dimensions.size(); Dimension--;) {
      Sizes.push_back(Bytes);
      const auto *Range = dyn_cast_or_null<DISubrange>(Dimensions[Dimension]);
      const auto *Count =
          Range ? dyn_cast_if_present<ConstantInt *>(Range->getCount())
                : nullptr;
      Bytes *= Count && !Count->isNegative() ? Count->getZExtValue() : 0;
    }
    Walk.IsMoving |= is_contained(Sizes, uint64_t(0));
    for (auto [Inner, Size] : enumerate(reverse(Sizes)))
      subscript(Size, Inner + 1 != Sizes.size(), Walk);
  }
}

/// Names what \p Base points at. Returns false if nothing does.
bool DebugNames::start(const Value &Base, Path &Walk, unsigned Depth) const {
  auto Begin = [&](const DIVariable &Variable) {
    Walk.Expression = Walk.Variable = Walk.Route = Variable.getName();
    Walk.Type = Variable.getType();
    return !Walk.Expression.empty();
  };
  if (const auto *Global = dyn_cast<GlobalVariable>(&Base)) {
    SmallVector<DIGlobalVariableExpression *, 1> Entries;
    Global->getDebugInfo(Entries);
    return Entries.size() == 1 &&
           !Entries.front()->getExpression()->getNumElements() &&
           Begin(*Entries.front()->getVariable());
  }
  ArrayRef<Holder> Known = holdersOf(Base);
  for (const Holder &Each : Known)
    if (Each.IsAddress)
      return Begin(*Each.Variable);

  // An array has one name in the whole function, that of where it came from.
  // A lone structure has the name by which the code at hand knows it.
  const Holder *Chosen = nullptr;
  if (Walk.Use && Walk.Terms.empty() && !Walk.IsMoving) {
    const Holder *Found = find_if(Known, [&](const Holder &Each) {
      if (Each.InlinedAt != Walk.Use->getInlinedAt())
        return false;
      const DIDerivedType *Type = asPointer(Each.Variable->getType());
      return Type && asStruct(Type->getBaseType()) &&
             Each.Variable->getName() != "this";
    });
    Chosen = Found == Known.end() ? nullptr : Found;
  }
  const auto *Load = dyn_cast<LoadInst>(&Base);
  DataName Source;
  if (!Chosen && Load && Depth < MaxLoads)
    Source = dataAt(*Load->getPointerOperand(), Walk.Use, Depth + 1);
  // A library's class that holds a pointer is taken for a container.
  if (isOpaque(Source.Type) && !Source.Expression.empty() &&
      isSystemHeader(stripAliases(Source.Type)->getFilename())) {
    Walk.Expression =
        (Source.Expression.front() == '*' ? "(" + Source.Expression + ")"
                                          : Source.Expression) +
        "[...]";
    Walk.Variable = variableOf(Walk.Expression);
    Walk.Type = Source.Type;
    Walk.IsElement = true;
    return true;
  }
  if (asPointer(Source.Type)) {
    Walk.Expression = Source.Expression;
    Walk.Variable = Walk.Route = variableOf(Source.Expression + "[0]");
    Walk.Type = Source.Type;
  } else if (Chosen || !Known.empty()) {
    Chosen = Chosen ? Chosen : &Known.front();
    Path Part;
    Part.Expression = Part.Route = Chosen->Variable->getName();
    Part.Type = Chosen->Variable->getType();
    Part.Offset = int64_t(Chosen->Bit.value_or(0) / 8);
    descend(Part);
    Walk.Expression = Part.Expression;
    Walk.Variable = Walk.Route = Part.Route;
    Walk.Type = Part.Type;
  } else {
    return false;
  }

  const DIDerivedType *Pointer = asPointer(Walk.Type);
  Walk.Type = Pointer ? Pointer->getBaseType() : nullptr;
  if (Pointer && Pointer->getTag() != dwarf::DW_TAG_pointer_type)
    return true;
  Walk.IsPointer = true;
  uint64_t Bytes = bytesOf(Walk.Type);
  bool IsIndexed = Walk.IsMoving || any_of(Walk.Terms, [&](const auto &Term) {
                     return !Bytes || Term.second % Bytes == 0;
                   });
  if (IsIndexed || !asStruct(Walk.Type))
    subscript(Bytes,
              isa_and_nonnull<DICompositeType>(stripAliases(Walk.Type)) &&
                  !asStruct(Walk.Type),
              Walk);
  return true;
}

DataName DebugNames::dataAt(const Value &Address, const DILocation *Use,
                            unsigned Depth) const {
  constexpr unsigned MaxOffsetBits = 48;
  Path Walk;
  Walk.Use = Use;
  // The name nearest to the allocation wins.
  DataName Best;
  const Value *Base = &Address;
  for (unsigned Step = 0; Step != MaxSteps; ++Step) {
    if (Path Attempt = Walk; start(*Base, Attempt, Depth)) {
      // A stepped pointer may have started at any member.
      if (Attempt.IsMoving && asStruct(Attempt.Type)) {
        Attempt.IsField = !Attempt.IsElement;
        Attempt.Type = nullptr;
      }
      descend(Attempt);
      if (Attempt.IsPointer)
        Attempt.Expression.insert(0, "*");
      Best = std::move(Attempt);
    }
    if (const auto *GEP = dyn_cast<GEPOperator>(Base)) {
      unsigned Bits = Layout.getIndexSizeInBits(GEP->getPointerAddressSpace());
      SmallMapVector<Value *, APInt, 4> Terms;
      APInt Offset(Bits, 0);
      if (GEP->getType()->isVectorTy() ||
          !GEP->collectOffset(Layout, Bits, Terms, Offset) ||
          !Offset.isSignedIntN(MaxOffsetBits))
        Walk.IsMoving = true;
      else
        Walk.Offset += Offset.getSExtValue();
      for (const auto &[Index, Scale] : Terms)
        Walk.Terms.emplace_back(Index, Scale.abs().getLimitedValue());
      Base = GEP->getPointerOperand();
      continue;
    }
    const Value *Object = Base->getType()->isPointerTy()
                              ? getUnderlyingObjectAggressive(Base)
                              : Base;
    if (Object == Base)
      break;
    Walk.IsMoving |= isa<PHINode, SelectInst>(Base);
    Base = Object;
  }
  return Best;
}
