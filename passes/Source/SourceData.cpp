//===- SourceData.cpp - What the source says of each site -----------------===//
//
// Reports speak of lines, loops and arrays, and not of instructions. For the
// load of B in
//
//   for (j = 0; j < 100; j++)
//     for (k = 0; k < 100; k++)
//       sum += B[k][j];               // double B[100][100]
//
// this file notes the expression B[k][j], the variable B, the loop over k in
// that over j, and the strides 800 and 8. The expression comes from the source
// text where that can be trusted (SourceText.h), since only the text is exact.
// The variable comes from the debug records where they know the array
// (DebugNames.h), since only they see through a pointer into it. Each stands in
// for the other.
//
//===----------------------------------------------------------------------===//

#include "Source/SourceData.h"
#include "Sites/BodyHash.h"
#include "Sites/Origin.h"
#include "Source/Calls.h"
#include "Source/Facts.h"
#include "Source/SourceFiles.h"
#include "carl/Profile/Names.h"
#include "carl/Support/FunctionPattern.h"
#include "carl/Support/Text.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/ADT/StringSet.h"
#include "llvm/Analysis/ScalarEvolutionExpressions.h"
#include "llvm/Analysis/ValueTracking.h"
#include "llvm/Demangle/Demangle.h"
#include "llvm/IR/DebugInfo.h"
#include "llvm/IR/InstIterator.h"
#include "llvm/IR/IntrinsicInst.h"
#include "llvm/IR/Module.h"
#include "llvm/Support/Debug.h"
#include "llvm/Support/FormatVariadic.h"
#include <map>

using namespace llvm;
using namespace carl;

#define DEBUG_TYPE "carl-source"

static constexpr size_t MaxDataNameBytes = 80;
static constexpr size_t MaxFunctionNameBytes = 200;

namespace {

/// What the functions of a module share.
class ModuleSource {
public:
  ModuleSource(const Module &M, Catalog &Names)
      : Library(M.getTargetTriple()), Structs(Names.Layouts), M(M) {}

  /// As carl::locate(), with the function.
  SourceLocation locate(const DILocation &Location, const Function &In);
  /// The start of \p Text up to a call that follows \p Owner, as with domain.x
  /// in domain.x(i), if the user's code defines such a function; or \p Owner.
  StringRef withAccessor(StringRef Owner, StringRef Text);

  SourceFiles Files;
  TargetLibraryInfoImpl Library;
  Layouts Structs;

private:
  DenseMap<const DISubprogram *, std::string> FunctionNames;
  const Module &M;
  std::optional<StringSet<>> OwnFunctions;
};

class FunctionSource {
public:
  FunctionSource(const FunctionSites &Function, uint32_t Index,
                 ModuleSource &Shared, Catalog &Names)
      : F(*Function.F), Index(Index), Accesses(Function.Accesses),
        Sites(MutableArrayRef(Names.Sites)
                  .slice(Function.FirstSite, Accesses.size())),
        Shared(Shared), Names(Names), Records(F), Code(F, Shared.Library) {}

  /// With \p Calls, to which it appends, it also adds what advice needs.
  void describe(std::vector<CallBase *> *Calls);

private:
  template <typename T> void place(const DILocation *Location, T &SiteOrCall);
  void addNames();
  void addLoops();
  void addCalls(std::vector<CallBase *> &Calls);
  /// The number of \p L, which may be null.
  uint32_t addLoop(const Loop *L);
  const DILocation *startOf(const Loop &L) const;
  StringRef cutText(const MemoryAccess &Access);
  StringRef findCounter(const Loop &L, const DILocation *Start);

  Function &F;
  uint32_t Index;
  ArrayRef<MemoryAccess> Accesses;
  MutableArrayRef<Site> Sites;
  ModuleSource &Shared;
  Catalog &Names;
  DebugNames Records;
  Flow Code;
  /// The remainder of an unrolled loop loses its start, but keeps the location
  /// of its branch, which leads to the start of the loop that it was copied
  /// from.
  std::map<Position, const DILocation *> StartByLatch;
  std::map<Position, StringRef> Counters;
  ListedLoops Listed;
};

} // namespace

/// \p Text on one line, as valid UTF-8 of about \p MaxBytes at most.
static std::string tidy(StringRef Text, size_t MaxBytes = MaxDataNameBytes) {
  SmallVector<StringRef> Words;
  SplitString(Text, Words);
  std::string Line = toValidUTF8(join(Words, " "));
  if (Line.size() <= MaxBytes)
    return Line;
  size_t End = MaxBytes - 3;
  while ((Line[End] & 0xC0) == 0x80)
    --End;
  return Line.substr(0, End) + "...";
}

/// Leaves out a C++ function's result and parameters, which would crowd its
/// name out of a report.
static std::string qualifiedName(StringRef Symbol) {
  // The versions and copies of a function are one in the source.
  Symbol = Symbol.split('.').first;
  std::string Terminated = Symbol.str();
  ItaniumPartialDemangler Parts;
  if (!Symbol.starts_with("_Z") || Parts.partialDemangle(Terminated.c_str()))
    return readableName(Symbol);
  std::unique_ptr<char, decltype(&std::free)> Name(
      Parts.getFunctionName(nullptr, nullptr), &std::free);
  return Name ? Name.get() : readableName(Symbol);
}

SourceLocation ModuleSource::locate(const DILocation &Location,
                                    const Function &In) {
  const DISubprogram *Subprogram = Location.getScope()->getSubprogram();
  auto [It, IsNew] = FunctionNames.try_emplace(Subprogram);
  if (IsNew) {
    // Line tables alone have no symbols, nor the scopes around a function.
    StringRef Symbol = Subprogram->getLinkageName();
    if (Symbol.empty() && Subprogram == In.getSubprogram() &&
        In.getName().starts_with("_Z"))
      Symbol = In.getName();
    std::string Name = qualifiedName(Symbol);
    if (Name.empty())
      Name = Subprogram->getName();
    It->second = tidy(Name, MaxFunctionNameBytes);
  }
  SourceLocation Result = carl::locate(&Location);
  Result.Function = It->second;
  return Result;
}

StringRef ModuleSource::withAccessor(StringRef Owner, StringRef Text) {
  Text.consume_front("this->");
  StringRef Callee = Text.split('(').first, Name = Callee;
  if (Callee == Text || !Name.consume_front(Owner) ||
      (!Owner.empty() && !Name.consume_front(".") && !Name.consume_front("->")))
    return Owner;
  if (!OwnFunctions) {
    OwnFunctions.emplace();
    DebugInfoFinder Finder;
    Finder.processModule(M);
    for (const DISubprogram *Each : Finder.subprograms())
      if (Each->isDefinition() && !isSystemHeader(Each->getFilename()))
        OwnFunctions->insert(Each->getName());
  }
  return OwnFunctions->contains(Name) ? Callee : Owner;
}

template <typename T>
void FunctionSource::place(const DILocation *Location, T &SiteOrCall) {
  if (!Location)
    return;
  SiteOrCall.Location = Shared.locate(*Location, F);
  while ((Location = Location->getInlinedAt()))
    SiteOrCall.InlinedAt.push_back(Shared.locate(*Location, F));
}

/// The innermost of \p Location and its calls that is in the user's own code,
/// or \p Location if none is.
static const DILocation *inOwnCode(const DILocation *Location) {
  for (const DILocation *At = Location; At; At = At->getInlinedAt())
    if (!isSystemHeader(At->getFilename()))
      return At;
  return Location;
}

static bool hasFixedAddress(const LoadInst &Load) {
  return !isa<GEPOperator, PHINode, SelectInst>(
      Load.getPointerOperand()->stripInBoundsConstantOffsets());
}

static void addPointerClues(const LoadInst &Load, const DILocation *At,
                            AccessClues &Clues) {
  const Value *Address = Load.getPointerOperand();
  if (const auto *Slot = dyn_cast<AllocaInst>(Address))
    Clues.IsVariable = Slot->getAllocatedType()->isPointerTy();
  else if (const auto *Global = dyn_cast<GlobalVariable>(Address))
    Clues.IsVariable = Global->getValueType()->isPointerTy();
  if (none_of(Load.users(), [&](const User *U) {
        return isa<GEPOperator>(U) || Load.getType()->isVectorTy() ||
               getLoadStorePointerOperand(U) == &Load;
      }))
    return;
  Clues.IsFixed = hasFixedAddress(Load);
  Clues.PointersBefore = 0;
  constexpr unsigned MaxLoads = 8;
  for (unsigned Step = 0; Step != MaxLoads; ++Step) {
    const auto *Earlier = dyn_cast<LoadInst>(getUnderlyingObject(Address));
    if (!Earlier)
      break;
    // One that was hoisted out of a loop has lost its position.
    const DILocation *Its = inOwnCode(Earlier->getDebugLoc().get());
    if (!hasFixedAddress(*Earlier) &&
        (!Its || !Its->getLine() || positionOf(Its) == positionOf(At)))
      ++*Clues.PointersBefore;
    Address = Earlier->getPointerOperand();
  }
}

StringRef FunctionSource::cutText(const MemoryAccess &Access) {
  const DILocation *Location = Access.Inst->getDebugLoc().get();
  bool IsOwn = Location && Location->getLine();
  if (!IsOwn) {
    const auto *Address = dyn_cast<GetElementPtrInst>(Access.Pointer);
    Location = Address ? Address->getDebugLoc().get() : nullptr;
  }
  const DILocation *At = inOwnCode(Location);
  std::optional<TextPoint> Point = At ? Shared.Files.find(*At) : std::nullopt;
  if (!Point)
    return {};
  AccessClues Clues;
  bool IsStore = Access.Kind == SiteKind::Store;
  Clues.IsAtStore = IsStore && IsOwn && At == Location;
  Clues.IsCopySource = !IsStore && isa<AnyMemTransferInst>(Access.Inst);
  if (const auto *Load = dyn_cast<LoadInst>(Access.Inst);
      Load && Load->getType()->isPtrOrPtrVectorTy())
    addPointerClues(*Load, At, Clues);
  StringRef Text = cutAccess(*Point, Clues);
  // The address may have been computed by p++ or &a[i], for a later access.
  if (!IsOwn && !isAlpha(Point->Text[Point->Offset]))
    return {};
  return Text;
}

/// Whether the address comes from a function inlined on the access's own line,
/// as with m(i, j).
static bool usesAccessor(const MemoryAccess &Access) {
  const auto *Address = dyn_cast<Instruction>(Access.Pointer);
  const DILocation *Own = Access.Inst->getDebugLoc().get();
  if (!Address || !Address->getDebugLoc() || !Own)
    return false;
  for (const DILocation *Call = Address->getDebugLoc().getInlinedAt(); Call;
       Call = Call->getInlinedAt())
    if (Call->getLine() == Own->getLine() &&
        Call->getInlinedAt() == Own->getInlinedAt())
      return true;
  return false;
}

static std::string nameInIR(const Value &Object) {
  if (isa<Argument>(Object))
    return Object.getName().str();
  const auto *Global = dyn_cast<GlobalVariable>(&Object);
  return Global && !Global->hasPrivateLinkage()
             ? readableName(
                   GlobalValue::dropLLVMManglingEscape(Global->getName()))
             : "";
}

static const Value *objectOf(const MemoryAccess &Access) {
  const Value *Pointer = Access.Pointer;
  if (const auto *GEP = dyn_cast<GEPOperator>(Pointer))
    Pointer = GEP->getPointerOperand();
  return Pointer->getType()->isPointerTy()
             ? getUnderlyingObjectAggressive(Pointer)
             : Pointer;
}

void FunctionSource::addNames() {
  // The first name that the text gives to each array.
  DenseMap<const Value *, std::string> Arrays;
  for (auto [Access, Each] : zip_equal(Accesses, Sites)) {
    DataName Data =
        Records.dataAt(*Access.Pointer, inOwnCode(findLocation(Access)));
    StringRef Text = cutText(Access);
    if (isPlainCall(Text) && !Data.Expression.empty() && !usesAccessor(Access))
      Text = {};
    Each.Expression = tidy(Text.empty() ? StringRef(Data.Expression) : Text);
    std::string Written = variableOf(Text);
    if (!Written.empty() && !isSystemHeader(Each.Location.File))
      Written = Shared.withAccessor(Written, Text).str();
    if (Written.empty() || (!Data.Variable.empty() && !Data.IsField))
      Each.Variable = tidy(Data.Variable);
    else if (Data.IsField ||
             StringRef(Written).find_first_of(".>") != StringRef::npos)
      Each.Variable = tidy(Written);
    else
      Each.Variable =
          Arrays.try_emplace(objectOf(Access), tidy(Written)).first->second;
  }
  for (auto [Access, Each] : zip_equal(Accesses, Sites)) {
    if (!Each.Variable.empty())
      continue;
    const Value *Object = objectOf(Access);
    auto [It, IsNew] = Arrays.try_emplace(Object);
    if (IsNew)
      It->second = tidy(nameInIR(*Object));
    if (It->second.empty())
      It->second = Shared.withAccessor("", Each.Expression);
    Each.Variable = It->second;
  }
}

/// Where the front end says that \p L starts, or null.
static const DILocation *declaredStart(const Loop &L) {
  if (const MDNode *Id = L.getLoopID())
    for (const MDOperand &Operand : drop_begin(Id->operands()))
      if (const auto *Start = dyn_cast_or_null<DILocation>(Operand))
        return Start;
  return nullptr;
}

/// The location of a branch back to the header of \p L, or null.
static const DILocation *latchLocation(const Loop &L) {
  SmallVector<BasicBlock *, 2> Latches;
  L.getLoopLatches(Latches);
  for (const BasicBlock *Latch : Latches)
    if (const DILocation *At = Latch->getTerminator()->getDebugLoc().get();
        At && At->getLine())
      return At;
  return nullptr;
}

StringRef FunctionSource::findCounter(const Loop &L, const DILocation *Start) {
  if (!Start)
    return {};
  if (std::optional<TextPoint> Point = Shared.Files.find(*Start))
    if (StringRef Name = cutCounter(*Point); !Name.empty())
      return Name;
  for (PHINode &Phi : L.getHeader()->phis())
    if (StringRef Name = Records.variableIn(Phi, Start);
        !Name.empty() && Code.Evolution.isSCEVable(Phi.getType()))
      if (const auto *Series =
              dyn_cast<SCEVAddRecExpr>(Code.Evolution.getSCEV(&Phi));
          Series && Series->getLoop() == &L)
        return Name;
  return {};
}

const DILocation *FunctionSource::startOf(const Loop &L) const {
  if (const DILocation *Start = declaredStart(L))
    return Start;
  const DILocation *Latch = latchLocation(L);
  if (!Latch)
    return L.getStartLoc().get();
  auto Found = StartByLatch.find(positionOf(Latch));
  return Found == StartByLatch.end() ? Latch : Found->second;
}

uint32_t FunctionSource::addLoop(const Loop *L) {
  if (!L)
    return 0;
  if (uint32_t Known = Listed.lookup(L).Number)
    return Known;
  uint32_t Parent = addLoop(L->getParentLoop());
  const DILocation *Start = startOf(*L);
  Names.Loops.push_back({Index, Parent, locate(Start), {}});
  if (StringRef &Counter = Counters[positionOf(Start)]; Counter.empty())
    Counter = findCounter(*L, Start);
  Listed[L] = {uint32_t(Names.Loops.size()), positionOf(Start)};
  return Names.Loops.size();
}

void FunctionSource::addLoops() {
  for (const Loop *L : Code.Loops.getLoopsInPreorder())
    if (const DILocation *Start = declaredStart(*L); Start && latchLocation(*L))
      StartByLatch.try_emplace(positionOf(latchLocation(*L)), Start);

  for (auto [Access, Each] : zip_equal(Accesses, Sites)) {
    const Loop *L = Code.loopOf(*Access.Inst);
    Each.Loop = addLoop(L);
    for (; L; L = L->getParentLoop())
      Each.Strides.push_back(
          Access.Indices || Access.Scale
              ? Site::UnknownStride
              : Code.stepOf(*Access.Pointer, *L).value_or(Site::UnknownStride));
  }
}

void FunctionSource::addCalls(std::vector<CallBase *> &Calls) {
  for (Instruction &I : instructions(F)) {
    auto *Made = dyn_cast<CallBase>(&I);
    std::optional<CallKind> Kind =
        Made ? classifyCall(*Made, Code.Library) : std::nullopt;
    if (!Kind)
      continue;
    Call New = {Index, *Kind};
    if (const auto *Callee = dyn_cast<GlobalValue>(Made->getCalledOperand()))
      New.Callee = Callee->getName();
    place(I.getDebugLoc().get(), New);
    const Loop *L = Code.loopOf(I);
    New.Loop = addLoop(L);
    for (; L; L = L->getParentLoop())
      New.Varies.push_back(any_of(Made->args(), [&](Value *Each) {
        return Code.stepOf(*Each, *L) != 0 ||
               (isa<AllocaInst>(Each) && Code.storesTo(*Each, L));
      }));
    Names.Calls.push_back(std::move(New));
    Calls.push_back(Made);
  }
}

void FunctionSource::describe(std::vector<CallBase *> *Calls) {
  for (auto [Access, Each] : zip_equal(Accesses, Sites))
    place(findLocation(Access), Each);
  addNames();
  addLoops();
  size_t FirstCall = Names.Calls.size();
  if (Calls)
    addCalls(*Calls);
  for (const ListedLoop &Each : make_second_range(Listed))
    Names.Loops[Each.Number - 1].Counter = tidy(Counters[Each.Start]);
  if (!Calls)
    return;
  addSiteFacts(Code, Accesses, Sites, ArrayRef(*Calls).drop_front(FirstCall),
               MutableArrayRef(Names.Calls).drop_front(FirstCall));
  addLoopFacts(Code, Listed, Names);
  for (auto [Access, Each] : zip_equal(Accesses, Sites))
    Shared.Structs.addFields(Access, Records, Code, Each.Facts);
}

[[maybe_unused]] static void print(const Site &S, const Catalog &Names,
                                   raw_ostream &OS) {
  OS << S.Location.Line << ": " << toString(S.Kind) << " '" << S.Expression
     << "' of '" << S.Variable << "' in " << S.Location.Function;
  for (const SourceLocation &Call : S.InlinedAt)
    OS << " from " << Call.Function << ':' << Call.Line;
  uint32_t Number = S.Loop;
  for (int64_t Stride : S.Strides) {
    const SourceLoop &Around = Names.Loops[Number - 1];
    OS << ", loop '" << Around.Counter << "' at " << Around.Location.Line << ':'
       << Around.Location.Column << " by "
       << (Stride == Site::UnknownStride ? "?" : itostr(Stride));
    Number = Around.Parent;
  }
  OS << '\n';
}

[[maybe_unused]] static void printFacts(const Catalog &Names, raw_ostream &OS) {
  static constexpr StringLiteral Addresses[] = {"unknown", "steady", "indirect",
                                                "arguments", "chased"},
                                 Recurrences[] = {"unknown", "none",
                                                  "reduction", "rounded",
                                                  "ordered"},
                                 Kinds[] = {"plain",      "opaque",   "scan",
                                            "allocation", "prefetch", "wait"};
  for (const Site &S : Names.Sites) {
    const SiteFacts &Facts = S.Facts;
    OS << formatv("site {0} '{1}': {2} '{3}' {4}, subscript {5}, {6} bytes,",
                  S.outermost().Line, S.Expression,
                  Addresses[int(Facts.Address)], Facts.Lead, Facts.LeadDepth,
                  Facts.Subscript, Facts.ElementBytes);
    for (uint32_t Field : Facts.Fields)
      OS << ' ' << Names.Layouts[Facts.Layout - 1].Name << '.'
         << Names.Layouts[Facts.Layout - 1].Fields[Field].Name;
    OS << " work " << Facts.Work << '\n';
  }
  for (const Layout &Struct : Names.Layouts) {
    OS << "layout " << Struct.Name << ' ' << Struct.Bytes << ':';
    for (const Layout::Field &Field : Struct.Fields)
      OS << formatv(" {0}@{1}+{2}%{3}", Field.Name, Field.Offset, Field.Bytes,
                    Field.Alignment);
    OS << '\n';
  }
  for (const SourceLoop &L : Names.Loops) {
    OS << formatv("loop {0}: factor {1}, carries {2}, needs", L.Location.Line,
                  L.Factor, Recurrences[int(L.Carries)]);
    for (uint32_t Needed : L.Needs)
      OS << ' ' << Names.Loops[Needed - 1].Location.Line;
    OS << '\n';
  }
  for (const Call &C : Names.Calls) {
    OS << formatv("call {0} '{1}': {2} '{3}', varies ", C.Location.Line,
                  C.Callee, Kinds[int(C.Kind)], C.Lead);
    for (bool Varies : C.Varies)
      OS << Varies;
    OS << '\n';
  }
}

void carl::addSourceData(ArrayRef<FunctionSites> Functions, Catalog &Names) {
  if (Functions.empty())
    return;
  ModuleSource Shared(*Functions.front().F->getParent(), Names);
  for (auto [Index, Each] : enumerate(Functions))
    FunctionSource(Each, Index, Shared, Names).describe(/*Calls=*/nullptr);
  LLVM_DEBUG(for (const Site &Each : Names.Sites) print(Each, Names, dbgs()));
}

std::vector<CallBase *> carl::addSourceDataAndFacts(Module &M,
                                                    ModuleSites &Sites) {
  Catalog &Names = Sites.Names;
  ModuleSource Shared(M, Names);
  std::vector<CallBase *> Calls;
  SmallPtrSet<const Function *, 32> HasSites;
  for (auto [Index, Each] : enumerate(Sites.Functions)) {
    FunctionSource(Each, Index, Shared, Names).describe(&Calls);
    HasSites.insert(Each.F);
  }
  std::string Unit = nameUnit(M);
  for (Function &F : M) {
    if (HasSites.contains(&F) || !isEligible(F))
      continue;
    size_t NumCalls = Calls.size();
    FunctionSource({&F, 0, {}}, Names.Functions.size(), Shared, Names)
        .describe(&Calls);
    // Advice must not take an empty function for a library's.
    if (Calls.size() != NumCalls || !F.hasLocalLinkage())
      Names.Functions.push_back(nameFunction(F, Unit, hashBody(F)));
  }
  LLVM_DEBUG(for (const Site &Each : Names.Sites) print(Each, Names, dbgs()));
  DEBUG_WITH_TYPE("carl-facts", printFacts(Names, dbgs()));
  return Calls;
}
