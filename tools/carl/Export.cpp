//===- Export.cpp - carl export -------------------------------------------===//

#include "carl/Table/Export.h"
#include "Command.h"
#include "Options.h"
#include "carl/Support/Files.h"
#include "carl/Support/Text.h"
#include "llvm/BinaryFormat/ELF.h"

using namespace llvm;
using namespace carl;

static Expected<BoardTable> readAnyLeases(StringRef Path) {
  constexpr uint64_t MaxBytes = uint64_t(64) << 30;
  auto File = readFile(Path, MaxBytes);
  if (!File)
    return File.takeError();
  if ((*File)->getBuffer().starts_with(ELF::ElfMagic)) {
    Expected<LeaseTable> Table = readLeaseTable(Path);
    if (!Table)
      return Table.takeError();
    return toBoardTable(*Table);
  }
  Expected<LeaseFile> Leases = parseLeaseFile(**File);
  if (!Leases)
    return Leases.takeError();
  // Lease text is read again, so that its digits come out as they went in.
  std::string Storage;
  StringRef Text = cantFail(decodeText(**File, Storage));
  Expected<BoardTable> Table =
      isLeaseText(Text) ? parseLeaseText(Text) : toBoardTable(*Leases);
  if (!Table)
    return fileError(Path, toString(Table.takeError()));
  return Table;
}

namespace {

class ExportCommand final : public Command {
public:
  void addOptions(OptionParser &Parser) override {
    Parser.add("--to", "FORM", "clam-text, clam-c or csv", Form);
    Parser.add("-o, --output", "FILE", "Write to FILE, not standard output",
               Output);
    Parser.add("--table-rows", "N",
               "Rows in each table of the board (default: 128)", Rows);
  }

  Error run(const Operands &Args) override;

private:
  std::string Form;
  std::string Output = "-";
  std::optional<uint64_t> Rows = BoardTable::DefaultRows;
};

} // namespace

Error ExportCommand::run(const Operands &Args) {
  Expected<StringRef> Path = Args.single("lease file or binary");
  if (!Path)
    return Path.takeError();
  Form = StringRef(Form).lower();
  if (!is_contained({"clam-text", "clam-c", "csv"}, Form))
    return usageError("give --to clam-text, clam-c or csv");
  if (!*Rows || !BoardTable::scopesFor(*Rows))
    return usageError("--table-rows: give from 1 to 8184");
  Expected<BoardTable> Table = readAnyLeases(*Path);
  if (!Table)
    return Table.takeError();
  if (Form != "csv")
    if (Error E = fitToBoard(*Table, *Rows))
      return fileError(*Path, toString(std::move(E)));
  if (Form != "clam-c" && Table->DefaultLease != BoardTable().DefaultLease)
    warn(Form + " has no place for the default lease, " +
         Twine(Table->DefaultLease));
  return writeFile(Output, [&](raw_ostream &OS) {
    if (Form == "clam-c")
      printLeaseArray(*Table, *Rows, OS);
    else
      (Form == "csv" ? printLeaseCSV : printLeaseText)(*Table, OS);
  });
}

const CommandInfo carl::ExportInfo = {
    "export",
    "Write leases for the lease-cache FPGA, or as CSV",
    "--to FORM [options] LEASES|BINARY",
    "Converts what 'carl assign --json' wrote, lease text, or the table of a\n"
    "binary. What the board cannot hold is refused.",
    "carl export --to clam-c -o lease.c leases.json",
    createCommand<ExportCommand>};
