//===- Settings.h - The values of the options in Options.def ----*- C++ -*-===//

#ifndef CARL_OPTIONS_SETTINGS_H
#define CARL_OPTIONS_SETTINGS_H

#include "carl/Options/Values.h"
#include "carl/Support/CacheGeometry.h"
#include "llvm/ADT/ArrayRef.h"
#include "llvm/ADT/SmallVector.h"
#include <vector>

namespace carl {

struct Settings;

namespace taker {
/// The plugin, or a command. CMake takes what `carl flags` passes to the
/// plugin.
enum Taker : uint16_t {
  Plugin = 1 << 0,
  Flags = 1 << 1,
  Run = 1 << 2,
  Show = 1 << 3,
  Merge = 1 << 4,
  Assign = 1 << 5,
  Table = 1 << 6,
  Simulate = 1 << 7,
  Curve = 1 << 8,
  Explain = 1 << 9,
  Report = 1 << 10,
  Export = 1 << 11,
  Sample = 1 << 12,
  Diff = 1 << 13,

  Builds = Plugin | Flags,
  Simulators = Simulate | Report | Export,
  Assigners = Flags | Run | Assign | Simulators,
  Everyone = Plugin | Assigners,
  /// They read any kind of trace.
  Readers = Show | Merge | Assign | Curve | Explain | Sample | Simulators,
  /// They can put prefetchers in a trace's way.
  Prefetching = Assign | Explain | Simulators,
  /// They can analyse a program as it runs.
  Watchers = Simulate | Explain | Report,
  Lists = Run | Show | Assign | Simulate | Explain
};
} // namespace taker
using taker::Taker;

/// A row of Options.def.
struct OptionInfo {
  llvm::StringLiteral Name;
  llvm::StringLiteral Meta;
  llvm::StringLiteral Help;
  llvm::StringRef Group;
  bool IsCommon;
  unsigned Takers;
  /// Empty if the option always has an effect.
  llvm::SmallVector<llvm::StringRef, 3> Purposes;
  bool NamesInput;
  bool NamesOutput;
  llvm::Error (*Parse)(llvm::StringRef Text, Settings &Values);

  bool isTakenBy(Taker Who) const { return Takers & Who; }
};

llvm::ArrayRef<OptionInfo> allOptions();
/// \p Name, which has no prefix, must be in the table.
const OptionInfo &optionNamed(llvm::StringRef Name);

/// The options that a policy or a simulator reads as they are.
struct Tuning {
#define CARL_OPTION(...)
#define CARL_TUNING(Member, Name, Meta, Kind, Default, ...)                    \
  value::Kind::Type Member = Default;
#include "carl/Options/Options.def"

  MemorySystem memory() const {
    return {Prefetchers, BlindPrefetches, PageSeed};
  }
};

struct Settings : Tuning {
#define CARL_OPTION(Member, Name, Meta, Kind, Default, ...)                    \
  value::Kind::Type Member = Default;
#define CARL_TUNING(...)
#include "carl/Options/Options.def"

  struct Argument {
    const OptionInfo *Option;
    std::string Text;
  };
  /// What the user wrote, in order.
  std::vector<Argument> Given;

  /// The error does not name the option, whose prefix depends on the taker.
  llvm::Error set(const OptionInfo &Option, llvm::StringRef Text);

  /// Whether the option \p Name is among those.
  bool has(llvm::StringRef Name) const;
  /// Each value that it was given, in order.
  std::vector<std::string> all(llvm::StringRef Name) const;

  /// The policy that was named, or else the default.
  llvm::StringRef policy() const;
  Hierarchy upper() const {
    return {UpperLevels, UpperWriteBacks && !UpperLevels.empty()};
  }
  bool hasCacheSize() const { return !CacheSize.empty() || CacheBlocks; }
  /// The cache that the options describe, with \p Otherwise for what they leave
  /// out.
  llvm::Expected<CacheGeometry> geometry(const CacheGeometry &Otherwise) const;
  /// The same, where the rest is an 8K cache with lines of \p DefaultLineSize.
  llvm::Expected<CacheGeometry>
  geometry(uint32_t DefaultLineSize = CacheGeometry().LineSize) const;
};

} // namespace carl

#endif // CARL_OPTIONS_SETTINGS_H
