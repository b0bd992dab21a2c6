//===- Simulation.h - The options of a comparison of policies ---*- C++ -*-===//

#ifndef CARL_TOOLS_SIMULATION_H
#define CARL_TOOLS_SIMULATION_H

#include "Assume.h"
#include "Input.h"
#include "Options.h"
#include "carl/Analysis/Trainer.h"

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
  /// The name for a result that was asked for as \p Policy and has these
  /// leases. Warns if that is another name, or cannot be checked.
  std::string labelFor(const PolicyInfo &Policy) const;
  /// The option that named them other than --binary, or empty.
  llvm::StringRef option() const;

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

  /// What the command makes of the simulation.
  enum Output : uint8_t { Table, Report };

  void addTo(OptionParser &Parser, llvm::ArrayRef<llvm::StringRef> Policies,
             llvm::StringRef PolicyHelp);

  /// Opens \p Path and any given leases. With no --policy, LRU and OPT come
  /// beside the given leases or the default policy.
  llvm::Expected<Prepared> prepare(llvm::StringRef Path, Output Use);
  /// As InputOptions::defaultUpper().
  bool defaultUpper(const Hierarchy &Levels) {
    return Input.defaultUpper(Levels);
  }
  /// For a command that turns out to simulate nothing.
  void warnOfAllOptions() const;

  /// For a command that also uses some of the options without simulating.
  const CommandSettings &values() const { return Values; }
  const GivenLeases &leases() const { return Given; }
  const AssumeOption &assumed() const { return Assumed; }
  InputOptions &input() { return Input; }

private:
  CommandSettings Values;
  InputOptions Input;
  GivenLeases Given;
  AssumeOption Assumed;
};

} // namespace carl

#endif // CARL_TOOLS_SIMULATION_H
