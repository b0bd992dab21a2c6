//===- Main.cpp - The carl command ----------------------------------------===//

#include "Command.h"
#include "llvm/ADT/SmallPtrSet.h"
#include "llvm/Config/llvm-config.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/Format.h"
#include <malloc.h>
#include <sys/mman.h>

using namespace llvm;
using namespace carl;

static const Command *const Commands[] = {
    &RunCommand,     &FlagsCommand, &ShowCommand,     &MergeCommand,
    &AssignCommand,  &TableCommand, &SimulateCommand, &CurveCommand,
    &ExplainCommand, &DiffCommand,  &ReportCommand,   &ExportCommand,
    &SampleCommand,
};

static void printOverview() {
  outs() << "Carl is the compiler for lease caches.\n\n"
            "Usage: carl COMMAND [options]\n\n"
            "Commands:\n";
  for (const Command *Info : Commands)
    outs() << "  " << left_justify(Info->Name, 10) << Info->Summary << '\n';
  outs() << "\n'carl help COMMAND' describes a command, and 'carl --version' "
            "gives the version.\n"
            "'carl help --markdown' and 'carl help --man' print the whole "
            "reference.\n\n"
            "Example:\n  "
         << RunCommand.Example << '\n';
}

static Expected<const Command &> findCommand(StringRef Name) {
  std::vector<std::string> Names;
  for (const Command *Info : Commands)
    if (Names.emplace_back(Info->Name) == Name)
      return *Info;
  return usageError("unknown command '" + Name + "'" + suggest(Name, Names));
}

/// A sum of profiles may replace one of them, since it holds all that that did.
static bool isUpdated(const Command &Info, StringRef Path) {
  if (Info.Who != Taker::Merge || !sys::fs::is_regular_file(Path))
    return false;
  auto Start = MemoryBuffer::getFileSlice(Path, 64, 0, /*IsVolatile=*/true);
  return Start && isProfile((*Start)->getBuffer());
}

static Error claimFiles(const Command &Info, const Arguments &Args) {
  if (Error E = claimOutput("-", ""))
    return E;
  // Of an option that is repeated, the last value counts.
  SmallPtrSet<const OptionInfo *, 8> Seen;
  for (const auto &[Option, Path] : reverse(Args.Given)) {
    if (!Seen.insert(Option).second)
      continue;
    if (Option->NamesInput)
      if (Error E = noteInput(Path))
        return E;
    if (Option->NamesOutput && !isUpdated(Info, Path))
      if (Error E = claimOutput(Path, ("--" + Option->Name).str()))
        return E;
  }
  return Error::success();
}

static Error runCommand(const Command &Info, ArrayRef<StringRef> Words) {
  Arguments Args;
  if (Error E = Args.parse(Words, Info.Who))
    return E;
  if (Args.AsksForHelp) {
    printHelp(Info, Args.AsksForAll);
    return Error::success();
  }
  bool HasProgram = !Args.Operands.empty() && !Args.FirstAfterDashes;
  if (HasProgram && (Args.IsLive || Info.Who == Taker::Export)) {
    append_range(Args.ProgramArgs, drop_begin(Args.Operands));
    Args.Operands.resize(1);
  }
  if (Args.IsLive) {
    if (!HasProgram || Args.has("trace"))
      return usageError("with --live, give no trace, but the program and its "
                        "arguments after '--'");
  } else if (Args.has("sample") && !Args.Explains) {
    return usageError(Twine("--sample needs ") +
                      (Info.Who == Taker::Run ? "--explain" : "--live"));
  } else if (Args.has("wait") && Info.Who != Taker::Run) {
    warnIdle("--wait", "--live");
  }
  if (Info.Operand && Args.Operands.empty())
    return usageError("no " + Twine(Info.Operand) + " given");
  if (Info.Operand && Args.Operands.size() > 1)
    return usageError("unexpected argument '" + Args.Operands[1] + "'");
  if (Args.AsJSON && Args.Top > 0u)
    warnIdle("--top", "text; JSON leaves nothing out");
  Error E = claimFiles(Info, Args);
  return E ? std::move(E) : Info.Run(Args);
}

/// Sets \p Topic to the name of the command once that is known to exist.
static Error dispatch(ArrayRef<StringRef> Args, StringRef &Topic) {
  if (Args.empty())
    return usageError("no command given");
  if (Args[0] == "--version") {
    outs() << "carl " CARL_VERSION " (LLVM " LLVM_VERSION_STRING ")\n";
    return Error::success();
  }
  auto IsHelp = [](StringRef Arg) {
    return Arg == "help" || Arg == "--help" || Arg == "-h";
  };
  if (all_of(Args,
             [&](StringRef Arg) { return IsHelp(Arg) || Arg == "--all"; })) {
    printOverview();
    return Error::success();
  }

  bool Help = IsHelp(Args[0]);
  if (Help && is_contained({"--markdown", "--man"}, Args[1])) {
    printReference(Commands,
                   Args[1] == "--man" ? Markup::Roff : Markup::Markdown);
    return Error::success();
  }
  Expected<const Command &> Info = findCommand(Args[Help]);
  if (!Info)
    return Info.takeError();
  Topic = Info->Name;
  if (!Help)
    return runCommand(*Info, Args.drop_front());
  printHelp(*Info, is_contained(Args, "--all"));
  return Error::success();
}

/// Simulators look up large arrays at random, which huge pages make far
/// quicker.
void *operator new(size_t Bytes) {
  constexpr size_t HugePage = 2 << 20, Page = 4096;
  void *Memory = safe_malloc(Bytes);
  if (size_t Offset = uintptr_t(Memory) % Page; Bytes >= HugePage)
    madvise(static_cast<char *>(Memory) - Offset, Bytes + Offset,
            MADV_HUGEPAGE);
  return Memory;
}
void operator delete(void *Memory) noexcept { free(Memory); }
void operator delete(void *Memory, size_t) noexcept { free(Memory); }

int main(int Argc, char **Argv) {
  cleanUpHoweverItEnds();
  // An analysis moves from thread to thread, and would fill a heap in each.
  mallopt(M_ARENA_MAX, 1);
  std::vector<StringRef> Args(Argv + 1, Argv + Argc);
  StringRef Topic;
  Error Failure = dispatch(Args, Topic);
  // This flushes it. Left alone, the stream would abort over a failed write.
  Error Unwritten = writeFile("-", [](raw_ostream &) {});
  if (Failure)
    consumeError(std::move(Unwritten));
  else
    Failure = std::move(Unwritten);
  if (!Failure)
    return 0;

  bool IsUsage = Failure.isA<UsageError>();
  std::string Message = toString(std::move(Failure));
  replace(Message, '\n', ' ');
  errs() << "carl: error: " << Message;
  if (IsUsage)
    errs() << " (see 'carl help" << (Topic.empty() ? "" : " ") << Topic << "')";
  errs() << '\n';
  return IsUsage ? 2 : 1;
}
