//===- Simulation.h - The options of a comparison of policies ---*- C++ -*-===//

#ifndef CARL_TOOLS_SIMULATION_H
#define CARL_TOOLS_SIMULATION_H

#include "Input.h"
#include "Options.h"
#include "carl/Tune/Comparison.h"

namespace carl {

/// What the commands that simulate a trace have in common.
class SimulationOptions {
public:
  struct Prepared {
    std::unique_ptr<TraceFile> File;
    ComparisonOptions Options;
  };

  /// \p PolicyHelp describes the list that --policy takes.
  void addTo(OptionParser &Parser, const llvm::Twine &PolicyHelp);

  /// Opens \p Path and any given leases. With no --policy, LRU and OPT come
  /// beside the given leases or the default policy.
  llvm::Expected<Prepared> prepare(llvm::StringRef Path,
                                   TraceFile::Passes AtLeast);

private:
  llvm::Error readGivenLeases(ComparisonOptions &Options);

  PolicyOptions Policy;
  CacheOptions Cache;
  InputOptions Input;
  std::string LeasesPath;
  std::optional<uint64_t> Seed;
  bool Variable = false;
  /// The cache that the given leases were made for.
  std::optional<CacheGeometry> GivenCache;
};

} // namespace carl

#endif // CARL_TOOLS_SIMULATION_H
