//===- Export.cpp - carl export -------------------------------------------===//

#include "carl/Analysis/Export.h"
#include "Input.h"
#include "carl/Driver/Lackey.h"
#include "carl/Trace/Compress.h"
#include "llvm/BinaryFormat/Magic.h"
#include "llvm/Object/ObjectFile.h"
#include "llvm/Support/FileSystem.h"

using namespace llvm;
using namespace carl;

static Error exportAccesses(Arguments &Args) {
  cantFail(assumeSizes(Args, nullptr));
  Input In(Args);
  Expected<SiteAddressMap> Addresses = In.siteAddresses();
  auto File = Addresses ? In.open(Args.Operands[0]) : Addresses.takeError();
  if (!File)
    return File.takeError();
  AssignOptions Options(DefaultPolicy, {(*File)->lineSize()});
  static_cast<Tuning &>(Options) = Args;
  Study Trace(**File, Options);
  auto Form = Args.Form == "text" ? ExportedForm::Text : ExportedForm::ChampSim;
  if (Error E = writeCompressed(Args.output(), [&](raw_ostream &OS) {
        return exportTrace(Trace, Form, {Args.BinaryFile, *Addresses}, OS);
      }))
    return E;
  errs() << "carl: note: the trace has memory accesses only, and no other "
            "instruction; use it for misses, not for cycles or misses per "
            "instruction. For those, export the binary itself\n";
  return Error::success();
}

static Error exportRun(Arguments &Args) {
  StringRef Path = Args.Operands[0];
  Expected<std::unique_ptr<Binary>> Program = Binary::open(Path);
  if (!Program)
    return Program.takeError();
  if (Triple Machine = (*Program)->object().makeTriple();
      Machine.getArch() != Triple::x86_64)
    return fileError(Path, "is for " + Machine.getArchName() +
                               ", but a whole trace needs x86-64; export a "
                               "trace of its accesses");
  if (Args.Instructions == 0U)
    return usageError("--instructions: give at least 1");
  LackeyRun Traced;
  if (Error E = findValgrind("a whole trace").moveInto(Traced.Valgrind))
    return E;
  Traced.Name = Path;
  Traced.CopyPrefix = (Path + ".carl-").str();
  Traced.Run.Arguments = Args.ProgramArgs;
  Traced.Run.Input = Args.ProgramInput == "-" ? "" : Args.ProgramInput;
  Traced.Run.OutputToStderr = Args.output() == "-";
  if (Args.AnyStatus)
    Traced.Ending.reset();
  for (StringRef Word : Args.ProgramArgs)
    if (Error E = Word == "-" ? Error::success() : noteInput(Word))
      return E;

  uint64_t Count = 0;
  if (Error E = writeCompressed(Args.output(), [&](raw_ostream &OS) {
        TraceOptions Options = {nullptr, uint32_t(Args.LineSize.value_or(0))};
        auto Log = Traced.start(**Program, Args.Region, Options);
        if (!Log)
          return Log.takeError();
        return exportInstructions(std::move(*Log), Options, Args.Skip,
                                  Args.Instructions.value_or(UINT64_MAX), OS)
            .moveInto(Count);
      }))
    return E;
  errs() << "carl: note: wrote " << Count << " instructions\n";
  return Error::success();
}

static bool isBinary(StringRef Path) {
  file_magic Kind;
  return sys::fs::is_regular_file(Path) && !identify_magic(Path, Kind) &&
         (Kind == file_magic::elf_executable ||
          Kind == file_magic::elf_shared_object);
}

static Error exportMisses(Arguments &Args) {
  auto Result = simulate(Args.Operands[0], Args, /*IsReport=*/false,
                         [](Query &Asked, auto) { Asked.SplitsMisses = true; });
  if (!Result)
    return Result.takeError();
  return Args.write(
      [&](raw_ostream &OS) { printCallgrind(*Result, View(Args), OS); });
}

static Error exportHardwareTrace(Arguments &Args) {
  for (StringRef Name : {"variable", "warm-up", "blind-prefetches"})
    if (Args.has(Name))
      return usageError("the hardware cannot do what --" + Name +
                        " asks; drop it");
  if (Args.Policy.empty() && (Args.has("leases") || Args.has("binary")))
    Args.Policy = GivenPolicy;
  Args.Policy.insert(0, (policy::LRU + ",").str());
  std::vector<std::string> Policies = splitList(Args.Policy);
  if (Policies.size() > 2 || any_of(drop_begin(Policies), [](StringRef Name) {
        return !takesLeases(Name) ||
               findPolicy(Name)->Table == TableKind::Marks;
      }))
    return usageError("--policy: the hardware runs one policy of leases beside "
                      "lru; name one such as prl or compact");
  return tryWriteFile(Args.output(), [&](raw_ostream &OS) {
    auto Ask = [&](Query &Asked, auto) {
      Asked.Hardware = {&OS, hardwareSizes(Args),
                        StringRef(Args.Format).equals_insensitive("lackey")};
    };
    return simulate(Args.Operands[0], Args, /*IsReport=*/false, Ask)
        .takeError();
  });
}

static Error run(Arguments &Args) {
  StringRef Form = Args.Form;
  if (Form.empty())
    return usageError("give --to clam-text, clam-c, csv, champsim-table, "
                      "hardware, champsim, text, callgrind or hardware-trace");
  bool Runs = Form == "champsim" && isBinary(Args.Operands[0]);
  if (!Runs && !Args.ProgramArgs.empty())
    return usageError(
        "unexpected argument '" + Args.ProgramArgs.front() +
        "'; only --to champsim runs a program, which is given by its path");
  for (const auto &[Option, Text] : Args.Given) {
    bool IsForRuns = is_contained(
        {"args", "arg", "input", "any-status", "skip", "instructions"},
        Option->Name);
    if (Runs ? !IsForRuns &&
                   !is_contained({"to", "output", "region", "line-size"},
                                 Option->Name)
             : IsForRuns)
      return usageError("--" + Option->Name + " is " + (Runs ? "not" : "only") +
                        " for a whole trace of a binary");
  }
  if (Runs)
    return exportRun(Args);
  if (Form == "callgrind")
    return exportMisses(Args);
  if (Form == "hardware-trace")
    return exportHardwareTrace(Args);
  for (const auto &[Option, Text] : Args.Given)
    if (!Option->isTakenBy(Taker::Merge) &&
        !(Option->Takers == Taker::Prefetching &&
          is_contained({"champsim", "text"}, Form)) &&
        !(Form == "hardware" && is_contained(SizeOptions, Option->Name)) &&
        !is_contained({"to", "table-rows", "default-lease", "assume"},
                      Option->Name))
      return usageError("--" + Option->Name +
                        " is only for --to callgrind or hardware-trace");
  if (Args.TableRows && !Form.starts_with("clam-") && Form != "hardware")
    warn("--table-rows has no effect on " + Form);
  return Form == "champsim" || Form == "text" ? exportAccesses(Args)
                                              : exportLeases(Args);
}

const Command carl::ExportCommand = {
    "export",
    Taker::Export,
    run,
    "lease file, binary or trace",
    "Write leases, a trace or its misses for hardware and other tools",
    "--to FORM [options] LEASES|BINARY|TRACE | --to champsim [options] -- "
    "BINARY [ARG...]",
    "Converts a lease file, the board's lease text or lease.c, or a binary's "
    "table, and refuses what the board cannot hold. '--to champsim-table' is "
    "for Carl's module in ChampSim. '--to hardware' is an image for Carl's own "
    "cache, whose sizes suit the leases unless options give them, and '--to "
    "hardware-trace' is what hardware/run feeds it.\n\n"
    "'--to champsim' runs a binary under Valgrind, and writes every "
    "instruction. From a trace, it and '--to text' write memory accesses only. "
    "An output named .xz, .gz or .zst is compressed. '--to callgrind' "
    "simulates a trace for KCachegrind, with the options of 'carl "
    "simulate'.\n\n"
    "For the board, --table-rows defaults to 128, and --default-lease to the "
    "one that was asked for or that sites rely on, or else 1. Scaled leases "
    "are exported for the sizes of --assume.",
    "carl export --to clam-c -o lease.c leases.json",
    simulatedPolicies};
