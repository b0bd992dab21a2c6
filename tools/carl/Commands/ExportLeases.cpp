//===- ExportLeases.cpp - carl export, for leases -------------------------===//

#include "Command.h"
#include "carl/Analysis/Export.h"
#include "carl/Board/LeaseForms.h"
#include "carl/Table/Export.h"
#include "llvm/BinaryFormat/ELF.h"

using namespace llvm;
using namespace carl;

static constexpr uint64_t MaxBytes = uint64_t(64) << 30;

static void warnOfFixedLeases(StringRef Path, const LeaseBook &Leases,
                              StringRef Form) {
  if (Leases.Scaled)
    for (const ScaledFunction &Function : Leases.Scaled->Functions)
      if (FunctionSizes Sizes = Leases.Scaled->assumedOf(Function);
          Sizes.Source == SizeSource::None)
        warn(Path + ": " + Form + " gets the fixed leases of " + Sizes.str() +
             " unknown; give --assume for its scaled leases");
}

static void warnOfLosses(StringRef Path, const LeaseBook &Leases,
                         StringRef Form) {
  bool IsForBoard = Form != "csv";
  if (IsForBoard && Leases.Evict.Victim != VictimRule::Random)
    warn(Path + ": its leases are for evicting the " + Leases.Evict.str() +
         ", but the board evicts at random; assign them again with --board");
  if (IsForBoard && Leases.Evict.Expired != ExpiredRule::First)
    warn(Path +
         ": its leases are for evicting the oldest expired line, but "
         "the board evicts the first; assign them again without --expired");
  if (!Leases.isPlain())
    warn(Path + ": " + Form + " has no place for its " + Leases.gradeName() +
         ", only for the plain leases beside them");
  warnOfFixedLeases(Path, Leases, Form);
  if (Leases.hasMarks())
    warn(Path + ": " + Form + " has no place for its MRU marks");
}

static Expected<BoardTable> read(StringRef Path, const Settings &Values) {
  auto File = readFile(Path, MaxBytes);
  if (!File)
    return File.takeError();
  if ((*File)->getBuffer().starts_with(ELF::ElfMagic)) {
    Expected<LeaseTable> Table = readLeaseTable(Path);
    if (!Table)
      return Table.takeError();
    if (Error E = applyAssumed(Values, *Table, Path))
      return E;
    warnOfLosses(Path, *Table, Values.Form);
    return toBoardTable(*Table);
  }
  cantFail(assumeSizes(Values, nullptr));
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
  warnOfLosses(Path, Leases->book(), Values.Form);
  // The board would look for each table at the wrong word.
  if (std::optional<uint64_t> Limit = Leases->Leases.Limits.Rows;
      Values.Form == "clam-c" && !Values.TableRows && Limit &&
      *Limit != board::Layout().usableRows() && *Limit != board::Layout().Slots)
    warn(Path + ": its leases are for another table size than 128; give the "
                "board's with --table-rows");
  return Table;
}

static Expected<LeaseBook> readBook(StringRef Path) {
  auto File = readFile(Path, MaxBytes);
  if (!File)
    return File.takeError();
  if ((*File)->getBuffer().starts_with(ELF::ElfMagic)) {
    Expected<LeaseTable> Table = readLeaseTable(Path);
    if (!Table)
      return Table.takeError();
    return LeaseBook(*Table);
  }
  Expected<LeaseFile> Leases = parseAnyLeases(**File);
  if (!Leases)
    return Leases.takeError();
  if (!Leases->HasCache)
    return fileError(Path,
                     "names no cache; give a file from 'carl assign --json'");
  if (!all_of(Leases->Program.Sites, std::mem_fn(&Site::pc)))
    return fileError(Path, "knows its sites by name; build the program "
                           "with --leases, and export the binary");
  return Leases->book();
}

/// For the forms that hold just what the simulator plays.
static Error exportAsPlayed(StringRef Path, const Arguments &Args) {
  Expected<LeaseBook> Book = readBook(Path);
  if (Error E = Book ? assumeSizes(Args, &*Book, Path) : Book.takeError())
    return E;
  warnOfFixedLeases(Path, *Book, Args.Form);
  Book->DefaultLease = Args.DefaultLease.value_or(Book->DefaultLease);
  for (StringRef Name : SizeOptions)
    if (Args.Form == "hardware" && Book->DefaultHint && Args.has(Name))
      warn("--" + Name + " has no effect on compact leases");
  if (std::optional<uint64_t> Bits = Args.ProbabilityBits) {
    if (!*Bits || *Bits > 32)
      return usageError("--probability-bits: give from 1 to 32");
    Book->ProbabilityBits = Bits;
  }
  if (Args.Form == "hardware")
    return tryWriteFile(Args.output(), [&](raw_ostream &OS) {
      Error E = exportHardwareImage(*Book, hardwareSizes(Args), OS);
      return E ? fileError(Path, toString(std::move(E))) : Error::success();
    });
  Expected<ChampSimTable> Table = toChampSimTable(*Book);
  if (!Table)
    return fileError(Path, toString(Table.takeError()));
  return Args.write([&](raw_ostream &OS) { Table->write(OS); });
}

HardwareLimits carl::hardwareSizes(const Arguments &Args) {
  return {Args.TableRows, Args.LeaseBits, /*ProbabilityBits=*/{},
          Args.DualLeases, Args.Scopes};
}

Error carl::exportLeases(const Arguments &Args) {
  StringRef Path = Args.Operands[0], Form = Args.Form;
  if (any_of(Args.Given,
             [](auto &Each) { return Each.Option->isTakenBy(Taker::Show); }))
    warnIdle("an option on how to read the input", "traces");
  if (Form == "champsim-table" || Form == "hardware")
    return exportAsPlayed(Path, Args);
  board::Layout Memory = {Args.TableRows.value_or(board::Layout().Slots)};
  if (!Memory.Slots || !Memory.scopes())
    return usageError("--table-rows: give from 1 to " +
                      Twine(board::Layout::MaxSlots));
  Expected<BoardTable> Table = read(Path, Args);
  if (!Table)
    return Table.takeError();
  Table->DefaultLease = Args.DefaultLease.value_or(Table->DefaultLease);
  if (Form != "csv")
    if (Error E = fitToBoard(
            *Table, Memory,
            Form == "clam-c" ? BoardForm::Array : BoardForm::Text,
            [&](const Twine &Message) { warn(Path + ": " + Message); }))
      return fileError(Path, toString(std::move(E)));
  if (Form != "clam-c" && Table->DefaultLease != BoardTable().DefaultLease)
    warn(Form + " has no place for the default lease, " +
         Twine(Table->DefaultLease));
  return Args.write([&](raw_ostream &OS) {
    if (Form == "clam-c")
      printLeaseArray(*Table, Memory, OS);
    else
      (Form == "csv" ? printLeaseCSV : printLeaseText)(*Table, OS);
  });
}
