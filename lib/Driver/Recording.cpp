//===- Recording.cpp - Running a profiling build --------------------------===//

#include "carl/Driver/Recording.h"
#include "carl/Support/Files.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/MemoryBuffer.h"
#include "llvm/Support/Path.h"
#include "llvm/Support/Program.h"

using namespace llvm;
using namespace carl;

/// Runs the program, and waits for the processes that it starts.
/// Gives how the program ended.
static Expected<std::string> runToEnd(const Process &Run,
                                      const Settings &Values) {
  StringRef Output = Values.OutputFile;
  Orphanage Orphans;
  bool Started = false;
  std::string Ending = toString(Run.run(Started));
  if (!Ending.empty() && !(Started && Values.AnyStatus))
    return fileError(Output,
                     "the program " + Ending + "; check its " +
                         (Started ? "--args and --input, or give --any-status"
                                  : "target and --runner"));
  if (!Orphans.wait(Values.Wait))
    warn(Output +
         ": a process that the program started is still running after " +
         Twine(Values.Wait) +
         " seconds, and what it has yet to write is left out; give a longer "
         "--wait");
  return Ending;
}

Expected<Process> carl::describeRun(StringRef Program, const Settings &Values) {
  Process Run;
  Run.Program = Program;
  Run.Arguments = {Values.OutputFile};
  if (!Values.Runner.empty()) {
    ErrorOr<std::string> Found = sys::findProgramByName(Values.Runner.front());
    if (!Found)
      return fileError(Values.Runner.front(),
                       "no such program; check --runner");
    Run.Arguments = Values.Runner;
    Run.Arguments.push_back(std::exchange(Run.Program, *Found));
  }
  append_range(Run.Arguments, Values.ProgramArgs);
  Run.Input = Values.ProgramInput;
  Run.OutputToStderr = Values.AsJSON;
  Run.FixedAddresses = true;
  return Run;
}

Expected<Recording> Recording::run(StringRef Program, const Settings &Values,
                                   StringRef Folder, bool IsTracing) {
  StringRef Output = Values.OutputFile;
  Process Run;
  if (Error E = describeRun(Program, Values).moveInto(Run))
    return std::move(E);
  // With %p, the recorder replaces no file.
  std::string Pattern = join(split(Folder, '%'), "%%");
  Run.Environment = {"CARL_PROFILE_FILE=" + Pattern + "/profile.%p",
                     ("CARL_PENDING_DIR=" + Folder).str()};
  if (IsTracing)
    Run.Environment.push_back("CARL_TRACE_FILE=" + Pattern + "/trace.%p");
  Expected<std::string> Ending = runToEnd(Run, Values);
  Expected<Recording> Left =
      Ending ? collect(Folder, Output) : Ending.takeError();
  if (Left)
    Left->Ending = *Ending;
  if (!Left || Left->Sum.accesses())
    return Left;
  if (Values.Region.empty())
    return fileError(Output, "the program made no memory access; check that "
                             "its work is not optimized away");
  return fileError(Output, "no access was recorded in the region '" +
                               Values.Region +
                               "'; give --region the name of a function that "
                               "runs");
}

/// The files in \p Folder that the recorder named with \p Prefix, numbers and
/// \p Suffix.
static Expected<std::vector<std::string>>
listFiles(StringRef Folder, StringRef Prefix, StringRef Suffix = "") {
  std::vector<std::string> Paths;
  std::error_code Failure;
  for (sys::fs::directory_iterator It(Folder, Failure), End;
       !Failure && It != End; It.increment(Failure)) {
    StringRef Name = sys::path::filename(It->path());
    if (Name.consume_front(Prefix) && Name.consume_back(Suffix) &&
        Name.ltrim("0123456789.-tlib").empty())
      Paths.push_back(It->path());
  }
  if (Failure)
    return fileError(Folder, Failure.message() + "; run the command again");
  sort(Paths);
  return Paths;
}

/// Describes a process by the file that its recorder kept for as long as it had
/// something to write.
static std::string describePending(StringRef Path) {
  std::string Words =
      ("process " + sys::path::filename(Path).split('.').first).str();
  if (auto Name = MemoryBuffer::getFile(Path))
    Words += (" (" + sys::path::filename((*Name)->getBuffer()) + ")").str();
  return Words;
}

/// What the names of one recorder's files share: "71.1" of "trace.71.1".
static StringRef suffixOf(StringRef Path) {
  return sys::path::filename(Path).split('.').second;
}

Expected<Recording> Recording::collect(StringRef Folder, StringRef Name) {
  // A process writes its profile and then removes its pending file. Listing
  // the pending files first means that one which ends meanwhile is not missed.
  Recording Left;
  std::vector<std::string> Pending, Paths;
  if (Error E = listFiles(Folder, "", ".tmp").moveInto(Pending))
    return E;
  if (Error E = listFiles(Folder, "profile.").moveInto(Paths))
    return E;
  if (Error E = listFiles(Folder, "trace.").moveInto(Left.Traces))
    return E;
  // The file of a process's first thread stands for the others.
  erase_if(Left.Traces, [](StringRef Path) {
    return sys::path::extension(Path).starts_with(".t");
  });
  if (Paths.empty())
    return fileError(Name, "the program wrote no profile; have it return "
                           "from main or call exit, or set CARL_DUMP_ON to "
                           "the signal that ends it");
  for (const std::string &Path : Paths) {
    Expected<Profile> Part = readProfile(Path);
    if (!Part)
      return Part.takeError();
    Left.Recorders[suffixOf(Path)] = Part->programAccesses();
    Left.Processes.insert(suffixOf(Path).take_while(isDigit));
    if (Path == Paths.front())
      Left.Sum = std::move(*Part);
    else if (Error E = mergeProfiles(Left.Sum, *Part))
      return fileError(Path, toString(std::move(E)));
  }
  for (StringRef Path : Pending) {
    warn(Name + ": " + describePending(Path) +
         " did not write all that it recorded, so the profile is incomplete; "
         "have it call exit or carl_dump, or set CARL_DUMP_ON");
    Left.Sum.Incomplete = true;
  }
  return Left;
}

Expected<std::string> Recording::findTrace(StringRef Name) const {
  if (Traces.empty())
    return fileError(Name, "the program wrote no trace; see its warning");
  if (Traces.size() == 1)
    return Traces.front();

  // A child that only prepares an exec leaves a trace of a few accesses.
  SmallVector<uint64_t> Accesses;
  for (StringRef Path : Traces)
    Accesses.push_back(Recorders.lookup(suffixOf(Path)));
  auto *Longest = max_element(Accesses);
  uint64_t Others = sum_of(Accesses) - *Longest;
  std::string Cause = "the program ran " + utostr(Traces.size()) +
                      " processes, each with a trace of its own";
  if (Others > *Longest / 100)
    return fileError(
        Name, Cause + "; run it as one, or set CARL_TRACE_FILE yourself");
  warn(Name + ": " + Cause + "; only the longest is kept, which leaves out " +
       Twine(Others) + " of " + Twine(Others + *Longest) + " accesses");
  return Traces[Longest - Accesses.begin()];
}
