//===- Origin.cpp - Names that outlast link-time optimization -------------===//
//
// A static function is named by its file and its symbol, and the linker changes
// both. Full LTO merges all files into one, where the second static `step`
// becomes `step.7`. ThinLTO turns it into `step.llvm.1234` if another file
// comes to call it; the number hashes the module, and so Carl's options too.
// Both make exported functions local.
//
// So the compiler notes each function's unit and symbol on it, and in the
// linker these restore the name. A copy that the optimizer makes inherits the
// note and keeps its own suffix: `step.7.specialized.1` is
// `step.specialized.1`.
//
//===----------------------------------------------------------------------===//

#include "Sites/Origin.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/IR/Module.h"

using namespace llvm;
using namespace carl;

static constexpr StringLiteral OriginKind = "carl.origin";
static constexpr StringLiteral PromotionMark = ".llvm.";

void carl::noteOrigins(Module &M, StringRef Unit) {
  LLVMContext &Context = M.getContext();
  for (Function &F : M)
    if (!F.isDeclaration())
      F.setMetadata(
          OriginKind,
          MDNode::get(Context,
                      {MDString::get(Context, F.hasLocalLinkage() ? Unit : ""),
                       MDString::get(Context, F.getName())}));
}

bool carl::hasOrigin(const Function &F) {
  const MDNode *Origin = F.getMetadata(OriginKind);
  return Origin && Origin->getNumOperands() == 2 &&
         all_of(Origin->operands(), [](const MDOperand &Field) {
           return isa_and_nonnull<MDString>(Field.get());
         });
}

bool carl::isPromoted(const GlobalValue &Global) {
  return Global.getName().contains(PromotionMark);
}

/// What the optimizer has added to \p Symbol in the name of \p F, less what the
/// linker has.
static StringRef suffixOf(const Function &F, StringRef Symbol) {
  StringRef Suffix = F.getName().drop_front(Symbol.size()), Rest = Suffix;
  if (Rest.consume_front(PromotionMark))
    return Rest.drop_while(isDigit);
  // Splitting a file for LTO, as CFI does, adds a dot and a hash of that file.
  constexpr size_t HashDigits = 32;
  if (Rest.starts_with(".") &&
      Rest.drop_front().take_while(isHexDigit).size() == HashDigits)
    return Rest.drop_front(1 + HashDigits);
  if (Rest.size() < 2 || Rest[0] != '.' || !isDigit(Rest[1]))
    return Suffix;
  // If the original has kept its symbol, the number is that of a copy.
  const Function *Namesake = F.getParent()->getFunction(Symbol);
  if (Namesake &&
      Namesake->getMetadata(OriginKind) == F.getMetadata(OriginKind))
    return Suffix;
  return Rest.drop_front().drop_while(isDigit);
}

FunctionId carl::nameFunction(const Function &F, StringRef Unit,
                              uint64_t Hash) {
  std::string Name = F.getName().str();
  if (!F.hasLocalLinkage())
    Unit = "";
  if (hasOrigin(F)) {
    const MDNode *Origin = F.getMetadata(OriginKind);
    StringRef OldUnit = cast<MDString>(Origin->getOperand(0))->getString();
    StringRef Symbol = cast<MDString>(Origin->getOperand(1))->getString();
    if (F.getName().starts_with(Symbol))
      Name = (Symbol + suffixOf(F, Symbol)).str();
    // Several modules may each make a local copy of an exported function.
    if (!OldUnit.empty() || Name == Symbol)
      Unit = OldUnit;
  }
  return {Unit.str(), GlobalValue::dropLLVMManglingEscape(Name).str(), Hash};
}
