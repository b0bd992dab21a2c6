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

Error Builder::build(StringRef Name, StringRef Output, bool KeepsSideFiles,
                     FlagMaker MakeFlags) const {
  ArgumentList Objects;
  auto Run = [&](const CompileCommand &Command, const ArgumentList &Inputs,
                 StringRef Path) -> Error {
    Settings ForCompiler = Values;
    ForCompiler.Clang = Command.compiler();
    Expected<ArgumentList> Flags = MakeFlags(std::move(ForCompiler));
    if (!Flags)
      return Flags.takeError();
    if (KeepsSideFiles)
      append_range(*Flags, Command.sideFileFlags(Values.OutputFile));
    append_range(*Flags, Inputs);
    if (Error E = Command.build(*Flags, Path))
      return fileError(Values.OutputFile,
                       "in the " + Name + " build, " +
                           (isFlang(Command.compiler()) ? "flang " : "clang ") +
                           toString(std::move(E)) + "; see its messages above");
    return Error::success();
  };
  for (const CompileCommand &Part : Compile.parts()) {
    Objects.push_back((Output + "-" + Twine(Objects.size()) + ".o").str());
    if (Error E = Run(Part, {}, Objects.back()))
      return E;
  }
  return Run(Compile, Objects, Output);
}

Expected<std::string> Builder::buildForProfiling() const {
  // Built in the folder, so that the compiler's side files are removed with it.
  std::string Built = Folder.path() + "/instrumented";
  if (Error E = build("profiling", Built, /*KeepsSideFiles=*/false,
                      [](Settings Recordable) {
                        // Other upper levels are put in front of the trace.
                        if (!Recordable.upper().isRecordable())
                          Recordable.UpperLevels.clear();
                        return instrumentFlags(Recordable);
                      }))
    return std::move(E);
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
  return buildTable(Options, {"-fno-discard-value-names"});
}

Expected<LeaseTable> Builder::buildTable(const ArgumentList &Options,
                                         const ArgumentList &Extra) const {
  if (Error E = build("leased", leasedPath(), /*KeepsSideFiles=*/true,
                      [&](const Settings &ForCompiler) {
                        return pluginFlags(ForCompiler, Options, Extra);
                      }))
    return std::move(E);
  return readLeaseTable(leasedPath());
}
