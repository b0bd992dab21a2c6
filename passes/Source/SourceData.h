//===- SourceData.h - What the source says of each site ---------*- C++ -*-===//
//
// Loops and constant strides need no debug information. Lines and inlined calls
// need line tables. An access's text needs those and the source file, or else
// -g. The names of variables and fields need -g, except that a global always
// has its name.
//
// The loops are those of the optimized code: an unrolled or vectorized loop has
// a stride of several elements, and it and its remainder are two loops at one
// line.
//
//===----------------------------------------------------------------------===//

#ifndef CARL_PASSES_SOURCE_SOURCEDATA_H
#define CARL_PASSES_SOURCE_SOURCEDATA_H

#include "Sites/Sites.h"

namespace llvm {
class CallBase;
} // namespace llvm

namespace carl {

/// Adds to \p Names, the catalog of \p Functions, its loops, and each site's
/// expression, variable, inlined calls and strides. No name or key depends on
/// them, and the IR is left as it is.
void addSourceData(llvm::ArrayRef<FunctionSites> Functions, Catalog &Names);

/// The same for all of \p M, with the facts and the calls that advice needs.
/// Functions that have calls but no sites are appended to the catalog alone.
/// Returns the instructions of the catalog's calls.
std::vector<llvm::CallBase *> addSourceDataAndFacts(llvm::Module &M,
                                                    ModuleSites &Sites);

} // namespace carl

#endif // CARL_PASSES_SOURCE_SOURCEDATA_H
