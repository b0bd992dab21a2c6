//===- Builder.h - The two builds of carl run -------------------*- C++ -*-===//

#ifndef CARL_DRIVER_BUILDER_H
#define CARL_DRIVER_BUILDER_H

#include "carl/Driver/CompileCommand.h"
#include "carl/Support/Cleanup.h"
#include "carl/Table/LeaseTable.h"

namespace carl {

class SiteReport;

/// Builds a program for profiling and then with leases, under temporary names.
/// What is still under such a name is removed with the builder.
class Builder {
public:
  /// Makes an empty folder beside the output that \p Values name.
  static llvm::Expected<std::unique_ptr<Builder>>
  create(CompileCommand Compile, const Settings &Values);

  /// Returns the path of the program. It is in the output's own folder, so that
  /// it finds the same files through $ORIGIN or /proc/self/exe.
  llvm::Expected<std::string> buildForProfiling() const;
  /// Builds leasedPath() with the leases of \p Sites, and reads its table.
  llvm::Expected<LeaseTable> buildLeased(const SiteReport &Sites) const;
  /// The same for --scaled, under which the plugin needs the profile itself,
  /// and assigns from it under \p Options.
  llvm::Expected<LeaseTable> buildScaled(const Profile &P,
                                         ArgumentList Options) const;

  llvm::StringRef folder() const { return Folder.path(); }
  std::string leasedPath() const { return Folder.path() + "/leased"; }

private:
  Builder(CompileCommand Compile, const Settings &Values,
          llvm::StringRef Folder)
      : Compile(std::move(Compile)), Values(Values), Folder(Folder.str()),
        Profiling(Folder.str() + "-instrumented") {}

  /// Gives Carl's flags for the compiler that the settings name.
  using FlagMaker = llvm::function_ref<llvm::Expected<ArgumentList>(Settings)>;

  /// Messages call the build \p Name.
  llvm::Error build(llvm::StringRef Name, llvm::StringRef Output,
                    bool KeepsSideFiles, FlagMaker MakeFlags) const;
  llvm::Expected<LeaseTable> buildTable(const ArgumentList &Options,
                                        const ArgumentList &Extra) const;

  CompileCommand Compile;
  Settings Values;
  TemporaryPath Folder;
  TemporaryPath Profiling;
};

} // namespace carl

#endif // CARL_DRIVER_BUILDER_H
