//===- Export.cpp - carl export -------------------------------------------===//

#include "carl/Analysis/Export.h"
#include "Input.h"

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
  if (Error E = tryWriteFile(Args.output(), [&](raw_ostream &OS) {
        return exportTrace(Trace, Form, *Addresses, OS);
      }))
    return E;
  errs() << "carl: note: the trace has memory accesses only, and no other "
            "instruction; use it for misses, not for cycles or misses per "
            "instruction\n";
  return Error::success();
}

static Error exportMisses(Arguments &Args) {
  auto Result = simulate(Args.Operands[0], Args, /*IsReport=*/false,
                         [](Query &Asked, auto) { Asked.SplitsMisses = true; });
  if (!Result)
    return Result.takeError();
  return Args.write(
      [&](raw_ostream &OS) { printCallgrind(*Result, View(Args), OS); });
}

static Error run(Arguments &Args) {
  StringRef Form = Args.Form;
  if (Form.empty())
    return usageError(
        "give --to clam-text, clam-c, csv, champsim, text or callgrind");
  if (Form == "callgrind")
    return exportMisses(Args);
  for (const auto &[Option, Text] : Args.Given)
    if (!Option->isTakenBy(Taker::Merge) &&
        !(Option->Takers == Taker::Prefetching &&
          is_contained({"champsim", "text"}, Form)) &&
        !is_contained({"to", "table-rows", "default-lease", "assume"},
                      Option->Name))
      return usageError("--" + Option->Name + " is only for --to callgrind");
  if (Args.TableRows && !Form.starts_with("clam-"))
    warn("--table-rows has no effect on " + Form);
  return Form == "champsim" || Form == "text" ? exportAccesses(Args)
                                              : exportLeases(Args);
}

const Command carl::ExportCommand = {
    "export",
    Taker::Export,
    run,
    "lease file, binary or trace",
    "Write leases for the FPGA, or a trace or its misses for other tools",
    "--to FORM [options] LEASES|BINARY|TRACE",
    "Converts what 'carl assign --json' wrote, lease text, lease.c, or the "
    "table of a binary. What the board cannot hold is refused. An exported "
    "trace has memory accesses only.\n\n--to callgrind simulates a trace for "
    "KCachegrind, and takes the options of 'carl simulate'. The other forms "
    "take those on how to read a trace, and these: --table-rows is the size of "
    "each table of the board (default: 128); --default-lease is for an "
    "instruction with no row (default: the one that was asked for or that "
    "sites rely on, or else 1); --assume gives the sizes for which a binary's "
    "scaled leases are exported.",
    "carl export --to clam-c -o lease.c leases.json",
    simulatedPolicies};
