//===- Progress.h - Showing how far long work has come ----------*- C++ -*-===//

#ifndef CARL_SUPPORT_PROGRESS_H
#define CARL_SUPPORT_PROGRESS_H

#include "llvm/ADT/StringRef.h"
#include <chrono>

namespace carl {

/// A line on standard error that is redrawn in place and finally erased. It
/// appears only on a terminal, and only once the work has taken a while.
class Progress {
public:
  /// \p Label must outlive the line.
  explicit Progress(llvm::StringRef Label);
  Progress(const Progress &) = delete;
  Progress &operator=(const Progress &) = delete;
  ~Progress();

  /// A \p Fraction below zero is not known.
  void update(uint64_t Accesses, double Fraction);

private:
  llvm::StringRef Label;
  std::chrono::steady_clock::time_point NextDrawing;
  bool Enabled;
  bool Drawn = false;
};

} // namespace carl

#endif // CARL_SUPPORT_PROGRESS_H
