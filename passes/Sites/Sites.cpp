//===- Sites.cpp - Finding and naming a module's sites --------------------===//
//
// A file is known by its real path, whichever links and ".." led to it. So two
// files cannot be told apart if an option such as -ffile-compilation-dir=.
// gives them the very same path.
//
//===----------------------------------------------------------------------===//

#include "Sites/Sites.h"
#include "Sites/BodyHash.h"
#include "Sites/Fingerprint.h"
#include "Sites/Origin.h"
#include "carl/Support/Files.h"
#include "llvm/ADT/Statistic.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/IR/DebugInfo.h"
#include "llvm/IR/InstIterator.h"
#include "llvm/IR/Module.h"
#include "llvm/Support/Debug.h"
#include "llvm/Support/Path.h"
#include "llvm/Support/xxhash.h"

using namespace llvm;
using namespace carl;

#define DEBUG_TYPE "carl-sites"

STATISTIC(NumSites, "Sites found");
STATISTIC(NumUndescribed, "Memory instructions that cannot be described");

/// Two files of one program may share a name and the names of their static
/// functions, but not what they export.
std::string carl::nameUnit(const Module &M) {
  uint64_t Tag = 0;
  for (const GlobalValue &Global : M.global_values())
    if (Global.hasExternalLinkage() && !Global.isDeclaration() &&
        !isPromoted(Global))
      Tag += xxh3_64bits(Global.getName());
  return unitName(M.getSourceFileName(), Tag);
}

std::string carl::pathOf(const DIScope &Scope) {
  SmallString<128> File = Scope.getFilename();
  if (!sys::path::is_absolute(File)) {
    File = Scope.getDirectory();
    sys::path::append(File, Scope.getFilename());
  }
  return canonicalPath(File);
}

SourceLocation carl::locate(const DILocation *Location) {
  if (!Location)
    return {};
  return {pathOf(*Location->getScope()), Location->getLine(),
          Location->getColumn()};
}

/// The statement that loads \p Loaded, as told by what becomes of the value. It
/// is either put in a variable there, or used there.
static const DILocation *findTaker(Instruction &Loaded, unsigned Depth = 4) {
  SmallVector<DbgVariableRecord *> Records;
  findDbgValues(&Loaded, Records);
  for (const DbgVariableRecord *Record : Records) {
    const DILocation *At = Record->getDebugLoc().get();
    DILocalVariable *Holder = Record->getVariable();
    // An inlined function's parameter is loaded by its call.
    if (Holder->isParameter() && At->getInlinedAt())
      return At->getInlinedAt();
    // Only in an inner block is a variable likely to be set where it is
    // declared.
    if (isa<LoadInst>(Loaded) && !Holder->isArtificial())
      return isa<DILexicalBlock>(Holder->getScope())
                 ? DILocation::get(Loaded.getContext(), Holder->getLine(), 0,
                                   Holder->getScope(), At->getInlinedAt())
                 : nullptr;
  }
  // The users are in no fixed order.
  const DILocation *First = nullptr;
  for (User *Each : Loaded.users()) {
    auto &Taker = cast<Instruction>(*Each);
    const DILocation *At = Taker.getDebugLoc().get();
    if (!At || !At->getLine() || isa<PHINode>(Taker))
      At = Depth ? findTaker(Taker, Depth - 1) : nullptr;
    if (At && (!First || std::pair(At->getLine(), At->getColumn()) <
                             std::pair(First->getLine(), First->getColumn())))
      First = At;
  }
  return First;
}

/// An access that the optimizer moved or merged has lost its line. The lines of
/// its neighbours and of its address are those of other statements.
const DILocation *carl::findLocation(const MemoryAccess &Access) {
  const DILocation *Own = Access.Inst->getDebugLoc().get();
  if (Own && Own->getLine())
    return Own;
  LLVMContext &Context = Access.Inst->getContext();
  // A merged one keeps the innermost statement that held all of its parts.
  if (const auto *Statement =
          Own ? dyn_cast<DILexicalBlock>(Own->getScope()) : nullptr)
    return DILocation::get(Context, Statement->getLine(),
                           Statement->getColumn(), Own->getScope(),
                           Own->getInlinedAt());
  DISubprogram *Function = Access.Inst->getFunction()->getSubprogram();
  if (Own || !Function)
    return Own;
  const DILocation *Taker =
      Access.Kind == SiteKind::Load ? findTaker(*Access.Inst) : nullptr;
  return Taker ? Taker : DILocation::get(Context, 0, 0, Function);
}

/// Unoptimized code has loads, of `this` above all, that nothing uses and that
/// the code generator therefore leaves out.
static bool isUnused(const Instruction &I, unsigned Depth = 4) {
  if (I.mayHaveSideEffects() || I.isTerminator() || I.isEHPad() || !Depth)
    return false;
  return all_of(I.users(), [&](const User *U) {
    return isUnused(cast<Instruction>(*U), Depth - 1);
  });
}

bool carl::isEligible(const Function &F) {
  if (F.isDeclarationForLinker() || F.hasFnAttribute(Attribute::Naked) ||
      F.isPresplitCoroutine())
    return false;
  // A resolver runs before the program is relocated.
  return none_of(F.users(), IsaPred<GlobalIFunc>);
}

ModuleSites carl::findSites(Module &M) {
  ModuleSites Result;
  Catalog &Names = Result.Names;
  Names.LacksAccesses = true;
  std::string Unit = nameUnit(M);
  for (Function &F : M) {
    if (!isEligible(F))
      continue;
    FunctionSites Sites{&F, uint32_t(Names.Sites.size()), {}};
    for (Instruction &I : instructions(F))
      if (!isUnused(I) && !describeAccesses(I, Sites.Accesses))
        Result.Undescribed.push_back(&I);
    if (Sites.Accesses.empty())
      continue;
    for (auto [Ordinal, Access] : enumerate(Sites.Accesses))
      Names.Sites.push_back({uint32_t(Names.Functions.size()), Ordinal,
                             Access.Kind, Access.Form,
                             locate(findLocation(Access))});
    // A profile that numbered the sites without these must not seem to fit.
    uint64_t Hash =
        hashBody(F) + count_if(Sites.Accesses,
                               [](const MemoryAccess &A) { return A.IsLater; });
    Names.Functions.push_back(nameFunction(F, Unit, Hash));
    Names.Functions.back().AccessHash = hashAccesses(F, Sites.Accesses);
    fingerprintSites(Sites, Names);
    LLVM_DEBUG(dbgs() << F.getName() << ": " << Sites.Accesses.size()
                      << " sites\n");
    Result.Functions.push_back(std::move(Sites));
  }
  NumSites += Names.Sites.size();
  NumUndescribed += Result.Undescribed.size();
  return Result;
}

static constexpr StringLiteral ClaimedName = "carl.processed";

bool carl::isClaimed(const Module &M) {
  return M.getNamedMetadata(ClaimedName);
}

bool carl::claimModule(Module &M) {
  if (isClaimed(M))
    return false;
  M.getOrInsertNamedMetadata(ClaimedName)
      ->addOperand(MDNode::get(M.getContext(), {}));
  return true;
}
