//===- Sizes.h - What the reports say of sizes ------------------*- C++ -*-===//

#ifndef CARL_REPORT_SIZES_H
#define CARL_REPORT_SIZES_H

#include "carl/LoopModel/ScaledFunctions.h"
#include <nlohmann/json_fwd.hpp>

namespace carl {

/// Adds the key "scaled_functions" to \p Root, unless \p Sizes is empty.
void addSizes(llvm::ArrayRef<FunctionSizes> Sizes,
              nlohmann::ordered_json &Root);

/// Says for which sizes a report shows leases.
void printShownSizes(llvm::ArrayRef<FunctionSizes> Sizes,
                     llvm::raw_ostream &OS);
/// Says for which sizes leases were simulated. Each line starts with \p Prefix.
void printPlayedSizes(llvm::ArrayRef<FunctionSizes> Sizes,
                      llvm::StringRef Prefix, llvm::raw_ostream &OS);

} // namespace carl

#endif // CARL_REPORT_SIZES_H
