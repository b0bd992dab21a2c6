//===- Cleanup.h - What must not outlive Carl -------------------*- C++ -*-===//

#ifndef CARL_SUPPORT_CLEANUP_H
#define CARL_SUPPORT_CLEANUP_H

#include "llvm/ADT/ilist_node.h"
#include <csignal>
#include <string>

namespace carl {

/// Removes a file or a whole folder, if it exists, when this is destroyed.
class TemporaryPath : public llvm::ilist_node<TemporaryPath> {
public:
  explicit TemporaryPath(std::string Path);
  TemporaryPath(const TemporaryPath &) = delete;
  TemporaryPath &operator=(const TemporaryPath &) = delete;
  ~TemporaryPath();

  const std::string &path() const { return Path; }

private:
  std::string Path;
};

/// While this lives, a signal cannot end the process. They do not nest.
class Uninterrupted {
public:
  Uninterrupted();
  Uninterrupted(const Uninterrupted &) = delete;
  Uninterrupted &operator=(const Uninterrupted &) = delete;
  ~Uninterrupted();

private:
  sigset_t Before;
};

/// From now on, every TemporaryPath is also removed if a signal ends the
/// process. Running out of memory or threads, or into the limit on a file's
/// size, becomes a failure like any other: one line, and status 1.
void cleanUpHoweverItEnds();
/// Such a signal first stops the process \p Child, unless that is 0.
void stopOnSignal(int Child);

} // namespace carl

#endif // CARL_SUPPORT_CLEANUP_H
