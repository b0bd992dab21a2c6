//===- Assume.h - Sizes for a binary's scaled leases ------------*- C++ -*-===//

#ifndef CARL_TOOLS_ASSUME_H
#define CARL_TOOLS_ASSUME_H

#include "OptionParser.h"
#include "carl/LoopModel/ScaledFunctions.h"
#include "carl/Table/LeaseTable.h"

namespace carl {

/// --assume, for the commands that read a binary's table.
class AssumeOption {
public:
  void addTo(OptionParser &Parser, llvm::StringRef Help);
  bool empty() const { return Given.empty(); }

  /// Has \p Book, which is from \p File, start from these sizes when it is
  /// played.
  llvm::Error bind(LeaseBook &Book, llvm::StringRef File) const;
  /// Also gives the entries of \p Table their leases for these sizes.
  llvm::Error apply(LeaseTable &Table, llvm::StringRef File) const;
  /// For a command that turns out to have no scaled leases.
  void warnIfGiven() const;

private:
  value::Bindings::Type Given;
};

/// Warns if the trace \p Trace left any of \p Played with its fixed leases.
void warnOfUnknownSizes(llvm::ArrayRef<FunctionSizes> Played,
                        llvm::StringRef Trace);

} // namespace carl

#endif // CARL_TOOLS_ASSUME_H
