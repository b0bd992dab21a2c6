//===- Simulation.h - The options of a comparison of policies ---*- C++ -*-===//

#ifndef CARL_TOOLS_SIMULATION_H
#define CARL_TOOLS_SIMULATION_H

#include "Input.h"
#include "Options.h"
#include "carl/Tune/Comparison.h"

namespace carl {

/// Leases or marks from outside the trace.
struct GivenLeases {
  std::optional<LeaseBook> Book;
  /// Where they came from.
  std::string File;
  /// The cache that they were made for.
  std::optional<CacheGeometry> Cache;

  void addTo(OptionParser &Parser);
  /// Reads them, if an option names any.
  llvm::Error read(InputOptions &Input);

private:
  llvm::Error markSites();

  std::string LeasesPath;
  std::string MRUSites;
};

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
  PolicyOptions Policy;
  CacheOptions Cache;
  InputOptions Input;
  GivenLeases Given;
  std::optional<uint64_t> Seed;
  bool Variable = false;
};

} // namespace carl

#endif // CARL_TOOLS_SIMULATION_H
