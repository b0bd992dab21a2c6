//===- Options.h - The plugin's command-line options ------------*- C++ -*-===//

#ifndef CARL_PASSES_OPTIONS_H
#define CARL_PASSES_OPTIONS_H

#include "carl/Lease/Assignment.h"
#include "llvm/ADT/StringMap.h"

namespace llvm {
class Module;
} // namespace llvm

namespace carl {

struct PluginOptions {
  bool Instrument = false;
  bool Static = false;
  std::string StaticOutput;
  llvm::StringMap<int64_t> Assumed;
  std::string ProfileFile;
  std::string LeaseFile;
  std::string ReportFile;
  std::string Region;
  AssignOptions Assign;
  /// Whether the user chose these, which a lease file must then agree with.
  bool HasCacheSize = false;
  bool HasLineSize = false;
  bool HasWays = false;
};

/// False if another copy of the plugin was loaded first; this one then does
/// nothing.
bool ownsOptions();

/// Fails on a bad value or on options that contradict each other.
llvm::Expected<PluginOptions> getOptions();

/// Reports \p E as an error of the compilation.
void reportError(llvm::Module &M, llvm::Error E);
void reportWarning(llvm::Module &M, const llvm::Twine &Message);

} // namespace carl

#endif // CARL_PASSES_OPTIONS_H
