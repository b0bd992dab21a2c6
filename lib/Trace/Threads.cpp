//===- Threads.cpp - The traces of a run's threads ------------------------===//
//
// Each thread writes a file of its own, so that recording takes no lock. A
// cache that they share needs their accesses in one order, as does the search
// for false sharing. So a thread now and then takes a stamp from a common
// counter (runtime/thread/Trace.c says when), and the reader always goes on
// with the thread whose stamp is lowest:
//
//   FILE      [0] a b  [3] c
//   FILE.t1   [1] x    [2] y  [4] z         together: a b x y c z
//
// The files of a run list the same modules in the same order. So they number
// sites and scopes alike, and the longest catalog so far serves them all.
//
// The recorder takes in what all the others have done whenever a thread starts,
// enters a parallel region or task of OpenMP, or returns from a call that
// instrumented code makes to a synchronizing function of OpenMP, POSIX, C or
// C++. Otherwise threads take turns of 256 accesses. Where atomic operations or
// an uninstrumented library do the ordering, a turn may therefore come too
// late.
//
//===----------------------------------------------------------------------===//

#include "Threads.h"
#include "Formats/Formats.h"
#include "carl/Support/Files.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/FileSystem.h"

using namespace llvm;
using namespace carl;

std::string ThreadModel::str() const {
  std::string Threads = utostr(Count) + " threads";
  if (Processes > 1)
    Threads += " in " + utostr(Processes) + " processes";
  return Threads + (!IsShared       ? ", each with a cache of its own"
                    : Processes > 1 ? ", with a cache for each process"
                                    : ", which share the cache");
}

static std::string threadPath(StringRef First, uint32_t Number) {
  return Number ? (First + ".t" + Twine(Number)).str() : First.str();
}

static Expected<std::unique_ptr<TraceReader>>
openThread(StringRef Path, uint64_t Run, bool Explains = false) {
  Expected<std::unique_ptr<ByteSource>> Bytes = openBytes(Path);
  if (Bytes)
    Bytes = decompress(std::move(*Bytes));
  if (!Bytes)
    return Bytes.takeError();
  TraceOptions Options;
  Options.Explains = Explains;
  auto Reader = openNativeTrace(std::move(*Bytes), Options);
  if (Reader && (*Reader)->thread().Run != Run)
    return fileError(Path, "is from another run than the first thread's file; "
                           "record the trace again");
  return Reader;
}

Expected<std::vector<std::string>> carl::findThreads(StringRef Path,
                                                     const ThreadPlace &First) {
  std::vector<std::string> Paths;
  for (uint32_t Number = 0; Number != First.Count; ++Number) {
    std::string Each = threadPath(Path, Number);
    if (!sys::fs::exists(Each))
      return fileError(Each, "is missing, and the run had " +
                                 Twine(First.Count) +
                                 " threads; keep their files together");
    auto Reader = openThread(Each, First.Run);
    if (!Reader)
      return Reader.takeError();
    const ThreadPlace &Place = (*Reader)->thread();
    if (Place.Number != Number || Place.Count != First.Count)
      return fileError(Each, "is not thread " + Twine(Number) + " of " +
                                 Twine(First.Count) +
                                 "; record the trace again");
    Expected<ArrayRef<Access>> Batch = (*Reader)->next();
    if (!Batch)
      return Batch.takeError();
    if (!Batch->empty())
      Paths.push_back(std::move(Each));
  }
  if (Paths.empty())
    return fileError(Path, "holds no accesses; record the trace again");
  return Paths;
}

void carl::warnOfOtherThreads(const TraceReader &Reader,
                              const TraceOptions &Options) {
  const ThreadPlace &Place = Reader.thread();
  if (Place.Count > 1)
    Options.warn(Reader.name() + ": this is only one of the run's " +
                 Twine(Place.Count) +
                 " threads; for all of them, name the first thread's file");
  if (!Place.IsUnknown)
    return;
  uint32_t Last = 0;
  while (sys::fs::exists(threadPath(Reader.name(), Last + 1)))
    ++Last;
  if (Last)
    Options.warn(
        Reader.name() +
        ": a trace of version 1 is read without the other threads in " +
        threadPath(Reader.name(), 1) +
        (Last > 1 ? " to " + threadPath(Reader.name(), Last) : "") +
        "; record it again to read them together");
}

ThreadMerger::ThreadMerger(ArrayRef<std::string> Paths, uint64_t Run,
                           bool IsShared, const TraceOptions &Options)
    : Paths(Paths), Run(Run), IsShared(IsShared), Explains(Options.Explains),
      Interleaves(IsShared || Explains), Strands(Paths.size()) {
  // Interleaving has every thread's file open at once.
  getrlimit(RLIMIT_NOFILE, &OpenFiles);
  if (rlimit Most = {OpenFiles.rlim_max, OpenFiles.rlim_max}; Interleaves)
    setrlimit(RLIMIT_NOFILE, &Most);
  if (IsShared || !Explains || canOpenAll())
    return;
  Interleaves = false;
  Options.warn(Paths.front() + ": the run's " + Twine(Paths.size()) +
               " threads are read one after another, which hides what they "
               "share; allow more open files with 'ulimit -n'");
}

bool ThreadMerger::canOpenAll() const {
  constexpr size_t OtherFiles = 16;
  return Paths.size() + OtherFiles <= OpenFiles.rlim_max;
}

ThreadMerger::~ThreadMerger() { setrlimit(RLIMIT_NOFILE, &OpenFiles); }

Error ThreadMerger::advance(size_t Index) {
  Strand &Each = Strands[Index];
  if (Error E = Each.Reader->next().moveInto(Each.Waiting))
    return E;
  const Catalog &Own = Each.Reader->catalog();
  if (Own.Sites.size() > Program.Sites.size() ||
      Own.Scopes.size() > Program.Scopes.size() ||
      Own.Calls.size() > Program.Calls.size()) {
    if (Own.Sites.size() < Program.Sites.size() ||
        Own.Scopes.size() < Program.Scopes.size())
      return fileError(Paths[Index], "has other sites than the other threads' "
                                     "files; record the trace again");
    Program = Own;
  }
  if (Each.Waiting.empty())
    Each.Reader.reset();
  else
    Ready.emplace(Each.Reader->thread().Stamp, Index);
  return Error::success();
}

Expected<AccessBatch> ThreadMerger::next() {
  if (Interleaves && !canOpenAll())
    return fileError(Paths.front(),
                     "the run's " + Twine(Paths.size()) +
                         " threads need more open files than the hard limit "
                         "allows; raise it with 'ulimit -n'");
  std::optional<size_t> Ran = std::exchange(Running, std::nullopt);
  if (Error E = Ran ? advance(*Ran) : Error::success())
    return E;
  while (NumOpened != Paths.size() && (Interleaves || Ready.empty())) {
    if (Error E = openThread(Paths[NumOpened], Run, Explains)
                      .moveInto(Strands[NumOpened].Reader))
      return E;
    if (Error E = advance(NumOpened++))
      return E;
  }
  if (Ready.empty())
    return AccessBatch{{}, Program};
  if (!IsShared && Ran && !Strands[*Ran].Reader)
    return AccessBatch{
        {}, Program, {}, {}, unsigned(*Ran), 0, AccessBatch::EndOfThread};

  Running = Ready.extract(Ready.begin()).value().second;
  Strand &Each = Strands[*Running];
  Events.clear();
  // The cache takes the table of the thread that is running.
  if (IsShared && Each.Scope && Each.Scope != Scope)
    Events.push_back({0, Each.Scope, 0});
  append_range(Events, Each.Reader->scopeEvents());
  if (!Events.empty())
    Scope = Each.Scope = Events.back().Scope;
  return AccessBatch{Each.Waiting,
                     Program,
                     Events,
                     Each.Reader->sizeEvents(),
                     unsigned(*Running),
                     0,
                     AccessBatch::Counted,
                     Each.Reader->callEvents()};
}
