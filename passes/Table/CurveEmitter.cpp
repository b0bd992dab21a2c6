//===- CurveEmitter.cpp - Putting curves in the object --------------------===//
//
// A curve is large and many functions use it, so unlike other records its own
// does not belong to a function. It belongs to a variable named by the curve's
// key, of which the linker keeps one copy.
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

static void emitCurve(Module &M, uint32_t Key, const WorthCurve &Curve,
                      bool IsDefault) {
  Type *Byte = Type::getInt8Ty(M.getContext());
  auto *Owner = new GlobalVariable(
      M, Byte, /*isConstant=*/true, GlobalValue::LinkOnceODRLinkage,
      ConstantInt::get(Byte, 0),
      (IsDefault ? "__carl_default_curve_" : "__carl_curve_") + utohexstr(Key));
  Owner->setVisibility(GlobalValue::HiddenVisibility);
  // Among the program's own constants, it would move those that follow.
  Owner->setSection("carl_owners");
  Owner->setComdat(M.getOrInsertComdat(Owner->getName()));
  Owner->setNoSanitizeMetadata();
  GlobalVariable *Table = RecordEmitter(*Owner).finish(
      CARL_RECORD_CURVE, IsDefault ? CARL_FLAG_DEFAULT_CURVE : 0, /*Scope=*/0,
      /*Address=*/nullptr, packCurve(Curve));
  // Nothing refers to either, so the linker must be told to keep the owner.
  appendToUsed(M, Owner);
  appendToCompilerUsed(M, Table);
}

void carl::emitCurves(Module &M, const CurveSet &Curves, ArrayRef<Lease> Used) {
  std::set<uint32_t> Keys = {Curves.DefaultKey};
  for (const Lease &Value : Used)
    if (Value.Curve)
      Keys.insert(Value.Curve);
  for (uint32_t Key : Keys)
    emitCurve(M, Key, Curves.ByKey.at(Key), Key == Curves.DefaultKey);
}
