//===- Check.cpp - Tracing the leased binary with Valgrind ----------------===//
//
// The recorder sees neither register saves nor library code, yet they take room
// in a real cache and advance its clock. So the finished binary runs again.
//
// The second run has the arguments, input and region of the first, so input
// from a pipe is kept for both. It is an error if it ends otherwise than the
// first. Its log is never stored, so there is no figure for OPT. The log has no
// sizes either, so scaled leases take those of the first run, and are not
// checked if a function had several sets of them.
//
//===----------------------------------------------------------------------===//

#include "carl/Driver/Check.h"
#include "carl/Analysis/Study.h"
#include "carl/Support/Files.h"
#include "carl/Support/Outputs.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/Path.h"
#include "llvm/TargetParser/Host.h"
#include "llvm/TargetParser/Triple.h"
#include <poll.h>
#include <unistd.h>

using namespace llvm;
using namespace carl;

Expected<RealRun> RealRun::create(const Settings &Values) {
  StringRef Target = Values.Target;
  if (!Target.empty() &&
      Triple(Target).getArch() != Triple(sys::getProcessTriple()).getArch())
    return usageError(
        "--check needs Valgrind, which cannot run a program for " + Target +
        " here; drop --check or the target");
  if (!Values.Runner.empty())
    return usageError("--check runs the program under Valgrind, so it cannot "
                      "have a --runner; drop one of them");
  RealRun Result;
  if (Error E = findValgrind("--check").moveInto(Result.Second.Valgrind))
    return E;
  return Result;
}

Error RealRun::keepInput(Settings &Values, StringRef Folder) {
  using sys::fs::file_type;
  bool Inherits = Values.ProgramInput.empty();
  sys::fs::file_status Status;
  if (Inherits ? sys::fs::status(STDIN_FILENO, Status)
               : sys::fs::status(Values.ProgramInput, Status))
    return Error::success();
  if (Inherits && Status.type() == file_type::regular_file)
    InputOffset = lseek(STDIN_FILENO, 0, SEEK_CUR);
  if (!is_contained({file_type::fifo_file, file_type::socket_file},
                    Status.type()))
    return Error::success();

  // A pipe that nobody writes to or closes would be waited on for ever.
  constexpr int Milliseconds = 1000;
  if (pollfd Ready = {STDIN_FILENO, POLLIN, 0};
      Inherits && poll(&Ready, 1, Milliseconds) != 1) {
    warn("standard input is a pipe with nothing in it yet, so --check cannot "
         "repeat it; if the program reads it, give --input");
    return Error::success();
  }
  constexpr uint64_t MaxBytes = uint64_t(1) << 30;
  auto Input = readFile(Inherits ? "-" : Values.ProgramInput, MaxBytes);
  if (!Input)
    return Input.takeError();
  Values.ProgramInput = (Folder + "/input").str();
  return writeFile(Values.ProgramInput,
                   [&](raw_ostream &OS) { OS << (*Input)->getBuffer(); });
}

Expected<RunResult> RealRun::study(StringRef Leased, const Settings &Values,
                                   const AssignOptions &Options,
                                   const Query &Asked) {
  Expected<std::unique_ptr<Binary>> Program = Binary::open(Leased);
  if (!Program)
    return Program.takeError();
  Second.Name = Values.OutputFile;
  Second.CopyPrefix = sys::path::parent_path(Leased).str() + "-";
  Second.Run.Arguments = Values.ProgramArgs;
  Second.Run.Input = Values.ProgramInput;
  Second.Run.DiscardsOutput = true;
  if (InputOffset)
    lseek(STDIN_FILENO, *InputOffset, SEEK_SET);

  TraceOptions Reading = {nullptr, Options.Cache.LineSize};
  auto Log = Second.start(**Program, Values.Region, Reading);
  auto File = Log ? TraceFile::open(std::move(*Log), Reading) : Log.takeError();
  if (Error E = File ? (*File)->setUpper(Values.upper()) : File.takeError())
    return E;
  return Study(**File, Options).answer(Asked);
}

std::vector<std::string> carl::findUnrepeated(const Profile &First,
                                              const LeaseTable &Table,
                                              const RunResult &Second) {
  // The code generator merges and hoists accesses, but not nine in ten.
  constexpr uint64_t MaxFactor = 10, MinPercent = 1;
  DenseMap<uint64_t, uint64_t> ByPC, BySite;
  for (auto [S, Count] : zip_equal(Second.Program.Sites, Second.SiteAccesses))
    if (Table.find(S.Ordinal))
      ByPC[S.Ordinal] = Count + Second.WarmUp;
  for (const TableEntry &Entry : Table.Entries)
    BySite[Entry.SiteKey] += ByPC.lookup(Entry.PC);

  std::map<std::string, std::pair<uint64_t, uint64_t>> ByFunction;
  for (auto [Index, S] : enumerate(First.Sites)) {
    auto Found = BySite.find(First.Program.siteKey(Index));
    if (Found == BySite.end())
      continue;
    auto &[Before, After] = ByFunction[First.Program.functionName(Index)];
    Before += S.accesses();
    After += Found->second;
  }
  std::vector<std::string> Names;
  for (const auto &[Name, Counts] : ByFunction)
    if (Counts.first > MaxFactor * Counts.second &&
        100 * Counts.first >= MinPercent * First.accesses())
      Names.push_back(Name);
  return Names;
}
