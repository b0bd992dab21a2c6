//===- CurveEmitter.cpp - Putting curves in the object --------------------===//
//
// A curve is large and many functions use it, so unlike other records its own
// does not belong to a function. It belongs to a variable named by the curve's
// key, of which the linker keeps one copy. So does a compact table's default
// hint.
//
//===----------------------------------------------------------------------===//

#include "Table/CurveEmitter.h"
#include "Table/RecordEmitter.h"
#include "carl/Table/FunctionTable.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/IR/Constants.h"
#include "llvm/IR/Module.h"
#include "llvm/Transforms/Utils/ModuleUtils.h"
#include <set>

using namespace llvm;
using namespace carl;

static void emitShared(Module &M, const Twine &Name, carl_record_kind Kind,
                       unsigned Flags, uint16_t Scope,
                       std::vector<uint8_t> Stream) {
  Type *Byte = Type::getInt8Ty(M.getContext());
  auto *Owner = new GlobalVariable(M, Byte, /*isConstant=*/true,
                                   GlobalValue::LinkOnceODRLinkage,
                                   ConstantInt::get(Byte, 0), Name);
  Owner->setVisibility(GlobalValue::HiddenVisibility);
  // Among the program's own constants, it would move those that follow.
  Owner->setSection("carl_owners");
  Owner->setComdat(M.getOrInsertComdat(Owner->getName()));
  Owner->setNoSanitizeMetadata();
  // Nothing refers to any of them, so the linker must be told to keep the
  // owner.
  appendToUsed(M, Owner);
  appendToCompilerUsed(M, RecordEmitter(*Owner, Flags, /*Address=*/nullptr)
                              .finish(Kind, Scope, std::move(Stream)));
}

void carl::emitGrades(Module &M, const TableHeader &Table,
                      ArrayRef<Lease> Used) {
  if (Table.DefaultHint)
    emitShared(M, "__carl_default_hint_" + utostr(*Table.DefaultHint),
               CARL_RECORD_HINTS, /*Flags=*/0, *Table.DefaultHint, {});
  if (!Table.Curves)
    return;
  const CurveSet &Curves = *Table.Curves;
  std::set<uint32_t> Keys = {Curves.DefaultKey};
  for (const Lease &Value : Used)
    if (Value.Curve)
      Keys.insert(Value.Curve);
  for (uint32_t Key : Keys) {
    bool IsDefault = Key == Curves.DefaultKey;
    emitShared(M,
               (IsDefault ? "__carl_default_curve_" : "__carl_curve_") +
                   utohexstr(Key),
               CARL_RECORD_CURVE,
               IsDefault
                   ? CARL_FLAG_DEFAULT_CURVE | Curves.Duels * CARL_FLAG_DUELS
                   : 0,
               /*Scope=*/0, packCurve(Curves.ByKey.at(Key)));
  }
}
