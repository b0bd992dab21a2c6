//===- Machine.h - The caches that --machine names --------------*- C++ -*-===//

#ifndef CARL_DRIVER_MACHINE_H
#define CARL_DRIVER_MACHINE_H

#include "carl/Options/Settings.h"

namespace carl {

/// Refuses --machine beside options for one cache. With neither, a live run
/// that has no leases given gets the machine "host".
llvm::Error chooseMachine(Settings &Values, bool HasLeases = false);

/// The levels of --machine with lines of \p LineSize, the nearest first; none
/// without that option.
llvm::Expected<std::vector<CacheGeometry>>
resolveMachine(const Settings &Values, uint32_t LineSize);

/// The data caches that Linux describes in \p Folder, each cut down to whole
/// sets of lines of \p LineSize. Empty unless the first level is among them.
std::vector<CacheGeometry> readCaches(llvm::StringRef Folder,
                                      uint32_t LineSize);

} // namespace carl

#endif // CARL_DRIVER_MACHINE_H
