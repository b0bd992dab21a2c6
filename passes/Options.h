//===- Options.h - The plugin's command-line options ------------*- C++ -*-===//

#ifndef CARL_PASSES_OPTIONS_H
#define CARL_PASSES_OPTIONS_H

#include "Common/PluginOptions.h"

namespace carl {

/// False if another copy of the plugin was loaded first; this one then does
/// nothing.
bool ownsOptions();

/// \p Word is NAME or NAME=VALUE, without "-carl-".
llvm::Expected<Settings::Argument> parseArgument(llvm::StringRef Word);

/// Fails on a bad value or on options that contradict each other.
llvm::Expected<PluginOptions>
parseOptions(llvm::ArrayRef<Settings::Argument> Given);

/// Parses the command line's options. The first call that succeeds warns of
/// those that have no effect.
llvm::Expected<PluginOptions> getOptions();

} // namespace carl

#endif // CARL_PASSES_OPTIONS_H
