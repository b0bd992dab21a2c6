//===- SizeLog.h - The sizes that a trace gives -----------------*- C++ -*-===//

#ifndef CARL_ANALYSIS_SIZELOG_H
#define CARL_ANALYSIS_SIZELOG_H

#include "carl/LoopModel/ScaledFunctions.h"
#include "carl/Trace/TraceFile.h"

namespace carl {

/// Finds out from which sizes a simulation takes each function's leases.
class SizeLog {
public:
  /// \p Scaled must outlive the log.
  explicit SizeLog(const ScaledFunctions &Scaled);

  void add(const AccessBatch &Batch);
  /// The last sizes of each function that had a scaled site accessed.
  std::vector<FunctionSizes> finish(const Catalog &Program) const;

  /// The same for all of \p File.
  static llvm::Expected<std::vector<FunctionSizes>>
  read(TraceFile &File, const ScaledFunctions &Scaled);

private:
  const ScaledFunctions &Scaled;
  /// Parallel to the functions.
  std::vector<FunctionSizes> Last;
  std::vector<uint8_t> IsAccessed;
};

} // namespace carl

#endif // CARL_ANALYSIS_SIZELOG_H
