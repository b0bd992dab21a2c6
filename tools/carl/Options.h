//===- Options.h - Options that several commands share ----------*- C++ -*-===//

#ifndef CARL_TOOLS_OPTIONS_H
#define CARL_TOOLS_OPTIONS_H

#include "OptionParser.h"
#include "carl/Lease/Assignment.h"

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

  void addTo(OptionParser &Parser);
  /// The options for \p Cache, validated.
  llvm::Expected<AssignOptions> resolve(const CacheGeometry &Cache) const;
};

/// How to read what a command takes in place of a profile.
struct InputOptions {
  /// The name of a trace format; empty for a profile.
  std::string Format;

  void addTo(OptionParser &Parser);
  /// Reads a profile, or profiles a trace. \p LineSize, if given, is the one
  /// that a trace is read with and a profile must have.
  llvm::Expected<Profile> read(llvm::StringRef Path,
                               std::optional<uint64_t> LineSize) const;
  /// Reads each of \p Paths, of which there is at least one, and adds them up.
  llvm::Expected<Profile> readAll(llvm::ArrayRef<std::string> Paths,
                                  std::optional<uint64_t> LineSize) const;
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

} // namespace carl

#endif // CARL_TOOLS_OPTIONS_H
