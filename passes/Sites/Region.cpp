//===- Region.cpp - The functions that -carl-region selects ---------------===//

#include "Sites/Region.h"
#include "carl/Support/FunctionPattern.h"
#include "llvm/IR/InstrTypes.h"
#include "llvm/IR/Module.h"

using namespace llvm;
using namespace carl;

static constexpr StringLiteral RegionAttribute = "carl-region";
static constexpr StringLiteral Coroutine = "coroutine";

static bool isFromFlang(const Module &M) {
  const NamedMDNode *Compilers = M.getNamedMetadata("llvm.ident");
  return Compilers && any_of(Compilers->operands(), [](const MDNode *Each) {
           return cast<MDString>(Each->getOperand(0))
               ->getString()
               .contains("flang");
         });
}

Error carl::selectRegion(Module &M, StringRef Pattern) {
  if (Pattern.empty())
    return Error::success();
  Expected<FunctionPattern> Matcher = FunctionPattern::create(Pattern);
  if (!Matcher)
    return Matcher.takeError();
  bool IsFortran = isFromFlang(M);
  for (Function &F : M) {
    if (F.isIntrinsic() || isRegion(F) ||
        !Matcher->match(F.getName(), IsFortran))
      continue;
    // A declaration counts too, since the linker may bring its body.
    F.addFnAttr(RegionAttribute, F.isPresplitCoroutine() ? Coroutine : "");
    F.removeFnAttr(Attribute::AlwaysInline);
    F.addFnAttr(Attribute::NoInline);
    // The flatten attribute asks for inlining call by call.
    for (User *U : F.users())
      if (auto *Call = dyn_cast<CallBase>(U);
          Call && Call->getCalledOperand() == &F)
        Call->removeFnAttr(Attribute::AlwaysInline);
  }
  return Error::success();
}

bool carl::isRegion(const Function &F) {
  return F.hasFnAttribute(RegionAttribute);
}

bool carl::isRegionCoroutine(const Function &F) {
  return F.getFnAttribute(RegionAttribute).getValueAsString() == Coroutine;
}
