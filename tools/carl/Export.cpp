//===- Export.cpp - carl export -------------------------------------------===//

#include "carl/Table/Export.h"
#include "Command.h"
#include "Simulation.h"
#include "carl/Board/LeaseForms.h"
#include "carl/Report/Callgrind.h"
#include "carl/Support/Files.h"
#include "carl/Trace/TraceExport.h"
#include "llvm/BinaryFormat/ELF.h"
#include "llvm/Support/FileSystem.h"

using namespace llvm;
using namespace carl;

namespace {

class ExportCommand final : public Command {
public:
  void addOptions(OptionParser &Parser) override {
    Parser.add("--to", "FORM",
               "For leases: clam-text, clam-c or csv\n"
               "For a trace: champsim, text or callgrind",
               Form);
    Parser.add("-o, --output", "FILE", "Write to FILE, not standard output",
               Output);
    Simulation.addTo(Parser, simulatedPolicies(),
                     "Policies for callgrind, separated by commas\n"
                     "(default: lru,prl,opt)");
  }

  Error run(const Operands &Args) override;

private:
  bool isForBoard() const { return StringRef(Form).starts_with("clam-"); }
  Error exportLeases(StringRef Path) const;
  Error exportAccesses(StringRef Path);
  Error exportMisses(StringRef Path);
  Error refuseSimulationOptions() const;
  Expected<BoardTable> read(StringRef Path) const;
  void warnOfLosses(StringRef Path, const LeaseBook &Leases) const;

  std::string Form;
  std::string Output = "-";
  SimulationOptions Simulation;
  // Those of its options that the other forms take too.
  const std::optional<uint64_t> &Rows = Simulation.values().TableRows;
  const std::optional<uint64_t> &DefaultLease =
      Simulation.values().DefaultLease;
  const std::optional<uint64_t> &LineSize = Simulation.values().LineSize;
  const AssumeOption &Assumed = Simulation.assumed();
  InputOptions &Input = Simulation.input();
};

} // namespace

void ExportCommand::warnOfLosses(StringRef Path,
                                 const LeaseBook &Leases) const {
  if (isForBoard() && Leases.Evict.Victim != VictimRule::Random)
    warn(Path + ": its leases are for evicting the " + Leases.Evict.str() +
         ", but the board evicts at random; assign them again with --board");
  if (isForBoard() && Leases.Evict.Expired != ExpiredRule::First)
    warn(Path +
         ": its leases are for evicting the oldest expired line, but "
         "the board evicts the first; assign them again without --expired");
  if (Leases.Curves)
    warn(Path + ": " + Form +
         " has no place for its curves, only for the plain leases beside them");
  if (Leases.Scaled)
    for (const ScaledFunction &Function : Leases.Scaled->Functions)
      if (FunctionSizes Sizes = Leases.Scaled->assumedOf(Function);
          Sizes.Source == SizeSource::None)
        warn(Path + ": " + Form + " gets the fixed leases of " + Sizes.str() +
             " unknown; give --assume for its scaled leases");
  if (Leases.hasMarks())
    warn(Path + ": " + Form + " has no place for its MRU marks");
}

Expected<BoardTable> ExportCommand::read(StringRef Path) const {
  constexpr uint64_t MaxBytes = uint64_t(64) << 30;
  auto File = readFile(Path, MaxBytes);
  if (!File)
    return File.takeError();
  if ((*File)->getBuffer().starts_with(ELF::ElfMagic)) {
    Expected<LeaseTable> Table = readLeaseTable(Path);
    if (!Table)
      return Table.takeError();
    if (Error E = Assumed.apply(*Table, Path))
      return E;
    warnOfLosses(Path, *Table);
    return toBoardTable(*Table);
  }
  Assumed.warnIfGiven();
  Expected<std::optional<BoardTable>> Given = parseBoardLeases(**File);
  if (!Given)
    return Given.takeError();
  if (*Given)
    return std::move(**Given);

  Expected<LeaseFile> Leases = parseLeaseFile(**File);
  if (!Leases)
    return Leases.takeError();
  Expected<BoardTable> Table = toBoardTable(*Leases);
  if (!Table)
    return fileError(Path, toString(Table.takeError()));
  warnOfLosses(Path, Leases->book());
  // The board would look for each table at the wrong word.
  if (std::optional<uint64_t> Limit = Leases->Leases.Limits.Rows;
      Form == "clam-c" && !Rows && Limit &&
      *Limit != board::Layout().usableRows() && *Limit != board::Layout().Slots)
    warn(Path + ": its leases are for another table size than 128; give the "
                "board's with --table-rows");
  return Table;
}

Error ExportCommand::exportLeases(StringRef Path) const {
  if (Input.isUsed() || LineSize)
    warnIdle("an option on how to read the input", "traces");
  board::Layout Memory = {Rows.value_or(board::Layout().Slots)};
  if (!Memory.Slots || !Memory.scopes())
    return usageError("--table-rows: give from 1 to " +
                      Twine(board::Layout::MaxSlots));
  Expected<BoardTable> Table = read(Path);
  if (!Table)
    return Table.takeError();
  Table->DefaultLease = DefaultLease.value_or(Table->DefaultLease);
  if (isForBoard())
    if (Error E = fitToBoard(
            *Table, Memory,
            Form == "clam-c" ? BoardForm::Array : BoardForm::Text,
            [&](const Twine &Message) { warn(Path + ": " + Message); }))
      return fileError(Path, toString(std::move(E)));
  if (Form != "clam-c" && Table->DefaultLease != BoardTable().DefaultLease)
    warn(Form + " has no place for the default lease, " +
         Twine(Table->DefaultLease));
  return writeFile(Output, [&](raw_ostream &OS) {
    if (Form == "clam-c")
      printLeaseArray(*Table, Memory, OS);
    else
      (Form == "csv" ? printLeaseCSV : printLeaseText)(*Table, OS);
  });
}

Error ExportCommand::exportAccesses(StringRef Path) {
  Assumed.warnIfGiven();
  Expected<SiteAddressMap> Addresses = Input.siteAddresses();
  if (!Addresses)
    return Addresses.takeError();
  Input.shareCache();
  auto File = Input.open(Path, LineSize, TraceFile::OnePass);
  if (!File)
    return File.takeError();
  auto PCOf = [&](const Catalog &Program, size_t Site) {
    return pcOf(Program, Site, *Addresses);
  };
  bool IsText = Form == "text";
  if (Error E = tryWriteFile(Output, [&](raw_ostream &OS) {
        return exportTrace(**File,
                           IsText ? ExportedForm::Text : ExportedForm::ChampSim,
                           PCOf, OS);
      }))
    return E;
  errs() << "carl: note: the trace has memory accesses only, and no other "
            "instruction; use it for misses, not for cycles or misses per "
            "instruction\n";
  return Error::success();
}

Error ExportCommand::exportMisses(StringRef Path) {
  auto Prepared = Simulation.prepare(Path, SimulationOptions::Table);
  if (!Prepared)
    return Prepared.takeError();
  // The kinds of miss are LRU's, whether or not it has a column of its own.
  ComparisonOptions &Options = Prepared->Options;
  Options.FindsConflicts = true;
  bool ListsLRU = is_contained(Options.Policies, "lru");
  if (!ListsLRU)
    Options.Policies.emplace_back("lru");
  Expected<Comparison> Result = trainAndCompare(*Prepared->File, Options);
  if (!Result)
    return Result.takeError();
  if (!ListsLRU)
    Result->Results.pop_back();
  warnOfUnknownSizes(Result->Sizes, Prepared->File->name());
  return writeFile(Output, [&](raw_ostream &OS) {
    printCallgrind(*Result, Prepared->File->name(), OS);
  });
}

Error ExportCommand::refuseSimulationOptions() const {
  std::string Name = Simulation.leases().option().str();
  for (const Settings::Argument &Each : Simulation.values().Given)
    if (!is_contained({"table-rows", "default-lease", "line-size"},
                      Each.Option->Name))
      Name = ("--" + Each.Option->Name).str();
  return Name.empty() ? Error::success()
                      : usageError(Name + " is only for --to callgrind");
}

Error ExportCommand::run(const Operands &Args) {
  Expected<StringRef> Path = Args.single("lease file, binary or trace");
  if (!Path)
    return Path.takeError();
  Form = StringRef(Form).lower();
  bool IsTrace = is_contained({"champsim", "text", "callgrind"}, Form);
  if (!IsTrace && !is_contained({"clam-text", "clam-c", "csv"}, Form))
    return usageError(
        "give --to clam-text, clam-c, csv, champsim, text or callgrind");
  if (IsTrace && sys::fs::equivalent(*Path, Output))
    return fileError(Output, "is also the input; give -o another name");
  if (Form == "callgrind")
    return exportMisses(*Path);
  if (Error E = refuseSimulationOptions())
    return E;
  if (Rows && !isForBoard())
    warn("--table-rows has no effect on " + Form);
  return IsTrace ? exportAccesses(*Path) : exportLeases(*Path);
}

const CommandInfo carl::ExportInfo = {
    "export",
    "Write leases for the FPGA, or a trace or its misses for other tools",
    "--to FORM [options] LEASES|BINARY|TRACE",
    "Converts what 'carl assign --json' wrote, lease text, lease.c, or the\n"
    "table of a binary. What the board cannot hold is refused. An exported\n"
    "trace has memory accesses only.\n"
    "\n"
    "--to callgrind simulates a trace for KCachegrind, and takes the options\n"
    "of 'carl simulate'. The other forms take those on how to read a trace,\n"
    "and these: --table-rows is the size of each table of the board (default:\n"
    "128); --default-lease is for an instruction with no row (default: the "
    "one\n"
    "that was asked for or that sites rely on, or else 1); --assume gives the\n"
    "sizes for which a binary's scaled leases are exported.",
    "carl export --to clam-c -o lease.c leases.json",
    createCommand<ExportCommand>};
