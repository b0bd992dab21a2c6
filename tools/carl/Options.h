//===- Options.h - Options that several commands share ----------*- C++ -*-===//

#ifndef CARL_TOOLS_OPTIONS_H
#define CARL_TOOLS_OPTIONS_H

#include "OptionParser.h"
#include "carl/Tune/Trainer.h"

namespace carl {

/// Each member of these groups is empty unless its option was given.
struct CacheOptions {
  std::string Size;
  std::optional<uint64_t> Blocks;
  std::optional<uint64_t> LineSize;
  std::optional<uint64_t> Ways;

  void addTo(OptionParser &Parser);
  /// \p DefaultLineSize applies unless --line-size was given.
  llvm::Expected<CacheGeometry>
  geometry(uint32_t DefaultLineSize = CacheGeometry().LineSize) const;
};

struct PolicyOptions {
  std::string Policy;
  std::optional<uint64_t> Phases;
  std::optional<uint64_t> UniformLease;
  std::optional<VictimRule> Victim;
  std::optional<uint64_t> Pool;
  HardwareLimits Limits;
  std::optional<uint64_t> LeastLease;
  std::optional<uint64_t> Stretches;
  double Effort = 1;
  bool ForBoard = false;
  PACMANOptions Marking;

  /// For a command that takes one of \p Policies.
  void addTo(OptionParser &Parser, llvm::ArrayRef<llvm::StringRef> Policies);
  void addTo(OptionParser &Parser, const llvm::Twine &PolicyHelp);

  /// The options that were given, as the plugin takes them, less the policy.
  std::vector<std::string> forPlugin() const;
  /// The one policy, which must be among \p Policies.
  llvm::Expected<std::string>
  single(llvm::ArrayRef<llvm::StringRef> Policies) const;
  /// The other options for \p Cache, validated.
  llvm::Expected<TrainingOptions> training(const CacheGeometry &Cache) const;

private:
  HardwareLimits limits() const;
  std::optional<uint64_t> leastLease() const;
};

struct ReportOptions {
  bool JSON = false;
  std::optional<uint64_t> Top;

  void addTo(OptionParser &Parser);
  /// How many sites text lists, or zero for all.
  size_t maxSites() const;
};

/// For a command that takes a line size without the rest of a cache.
void addLineSizeOption(OptionParser &Parser, std::optional<uint64_t> &LineSize);
void addRegionOption(OptionParser &Parser, std::string &Region);

/// The distinct items of "a, B,c", in lower case.
std::vector<std::string> splitList(llvm::StringRef Text);
/// \p Names on as many lines of help as they need.
std::string wrapList(llvm::ArrayRef<llvm::StringRef> Names);

void warn(const llvm::Twine &Message);

} // namespace carl

#endif // CARL_TOOLS_OPTIONS_H
