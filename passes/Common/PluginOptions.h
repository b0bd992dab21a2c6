//===- PluginOptions.h - What a compilation was asked to do -----*- C++ -*-===//

#ifndef CARL_PASSES_COMMON_PLUGINOPTIONS_H
#define CARL_PASSES_COMMON_PLUGINOPTIONS_H

#include "carl/Lease/Policies.h"

namespace carl {

struct PluginOptions : Settings {
  AssignOptions Assign;
  /// The code is that of a fat LTO object, which a link may never use.
  bool IsSpare = false;
};

} // namespace carl

#endif // CARL_PASSES_COMMON_PLUGINOPTIONS_H
