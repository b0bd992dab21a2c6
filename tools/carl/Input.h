//===- Input.h - Opens the files that a command line names ------*- C++ -*-===//

#ifndef CARL_TOOLS_INPUT_H
#define CARL_TOOLS_INPUT_H

#include "Command.h"
#include "carl/Analysis/Study.h"
#include "carl/Driver/Machine.h"
#include "carl/Table/Binary.h"

namespace carl {

/// Leases or marks from outside the trace.
struct GivenLeases {
  std::optional<LeaseBook> Book;
  /// Where they came from.
  std::string File;
  /// The cache that they were made for.
  std::optional<CacheGeometry> Cache;
};

/// It must outlive the files that it opens.
class Input {
public:
  explicit Input(Settings &Values) : Values(Values) {}

  /// Opens a profile or a trace, or with --live starts a program. If the format
  /// is the board's, this and findFormat() set --board.
  llvm::Expected<std::unique_ptr<TraceFile>>
  open(llvm::StringRef Path, bool ManyPasses = false, bool Explains = false);
  llvm::Error findFormat();
  /// Reads profiles, or profiles traces, and adds them up.
  llvm::Expected<std::shared_ptr<const Profile>>
  readAll(llvm::ArrayRef<std::string> Paths);

  /// That of --binary, if it has one.
  llvm::Expected<std::optional<LeaseTable>> table();
  /// The lowest address of each site in the table of --binary, if it has one.
  llvm::Expected<SiteAddressMap> siteAddresses();
  /// Those of --mru-sites, --leases or --binary, if any.
  llvm::Expected<GivenLeases> leases();
  /// The first two of those options, if one was given.
  llvm::StringRef leaseOption() const {
    return Values.has("leases")      ? "--leases"
           : Values.has("mru-sites") ? "--mru-sites"
                                     : "";
  }

private:
  llvm::Error openBinary();
  llvm::Error addImage(TraceOptions &Options);
  llvm::Expected<std::unique_ptr<TraceFile>>
  start(llvm::StringRef Program, TraceOptions Options, bool ManyPasses);

  bool hasFormat(std::initializer_list<llvm::StringRef> Names) const {
    return Format && llvm::is_contained(Names, Format->Name);
  }

  Settings &Values;
  /// Null for a file of Carl's own.
  const TraceFormat *Format = nullptr;
  std::unique_ptr<Binary> Program;
};

/// Simulates the trace at each of \p Paths, all sharing the cache, with the
/// policies, cache and leases of \p Values. With no --policy, LRU and OPT come
/// beside the given leases or the default policy. \p Extend adds to the query
/// what the command needs.
llvm::Expected<RunResult>
simulate(llvm::ArrayRef<std::string> Paths, Settings &Values, bool IsReport,
         llvm::function_ref<void(Query &, const CacheGeometry &)> Extend);

/// Puts traces behind \p Levels, unless \p Values name upper levels. Returns
/// false if those are others.
bool defaultUpper(Settings &Values, const Hierarchy &Levels);

} // namespace carl

#endif // CARL_TOOLS_INPUT_H
