//===- Builder.cpp - The two builds of carl run ---------------------------===//

#include "carl/Driver/Builder.h"
#include "carl/Report/SiteReport.h"
#include "carl/Support/Files.h"
#include "carl/Support/Outputs.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/Path.h"

using namespace llvm;
using namespace carl;

Expected<std::unique_ptr<Builder>> Builder::create(CompileCommand Compile,
                                                   const Settings &Values) {
  // LLVM's own functions would replace a '%' in the name of the parent.
  SmallString<128> Folder =
      sys::path::parent_path(absolutePath(Values.OutputFile));
  sys::path::append(Folder, ".carl-XXXXXX");
  Folder.c_str();
  if (!mkdtemp(Folder.data()))
    return fileError(Values.OutputFile, "cannot write in its folder (" +
                                            errnoAsErrorCode().message() +
                                            "); give another path to -o");
  return std::unique_ptr<Builder>(
      new Builder(std::move(Compile), Values, Folder));
}

Error Builder::buildError(StringRef Build, Error Cause) const {
  return fileError(Values.OutputFile,
                   "in the " + Build + " build, " +
                       (isFlang(Values.Clang) ? "flang " : "clang ") +
                       toString(std::move(Cause)) + "; see its messages above");
}

Expected<std::string> Builder::buildForProfiling() const {
  // Other upper levels are put in front of the trace.
  Settings Recordable = Values;
  if (!Values.upper().isRecordable())
    Recordable.UpperLevels.clear();
  Expected<ArgumentList> Flags = instrumentFlags(Recordable);
  if (!Flags)
    return Flags.takeError();
  // Built in the folder, so that the compiler's side files are removed with it.
  std::string Built = Folder.path() + "/instrumented";
  if (Error E = Compile.build(*Flags, Built))
    return buildError("profiling", std::move(E));
  if (std::error_code Failure = sys::fs::rename(Built, Profiling.path()))
    return fileError(Values.OutputFile,
                     "the profiling build left no program (" +
                         Failure.message() +
                         "); check that clang's arguments link one");
  return Profiling.path();
}

Expected<LeaseTable> Builder::buildLeased(const SiteReport &Sites) const {
  std::string Leases = Folder.path() + "/leases.json";
  if (Error E =
          writeFile(Leases, [&](raw_ostream &OS) { Sites.printJSON(OS); }))
    return std::move(E);
  return buildTable({"leases=" + Leases}, {});
}

Expected<LeaseTable> Builder::buildScaled(const Profile &P,
                                          ArgumentList Options) const {
  std::string Path = Folder.path() + "/scaled.carlprof";
  if (Error E = writeFile(Path, [&](raw_ostream &OS) { writeProfile(P, OS); }))
    return std::move(E);
  Options.push_back("profile=" + Path);
  // Sizes are called after the variables that hold them.
  return buildTable(std::move(Options),
                    isFlang(Values.Clang)
                        ? ArgumentList()
                        : ArgumentList{"-fno-discard-value-names"});
}

Expected<LeaseTable> Builder::buildTable(ArgumentList Options,
                                         const ArgumentList &Extra) const {
  Expected<ArgumentList> Flags = pluginFlags(Values, std::move(Options));
  if (!Flags)
    return Flags.takeError();
  append_range(*Flags, Extra);
  append_range(*Flags, Compile.sideFileFlags(Values.OutputFile));
  if (Error E = Compile.build(*Flags, leasedPath()))
    return buildError("leased", std::move(E));
  return readLeaseTable(leasedPath());
}
