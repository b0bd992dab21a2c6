//===- LeaseArray.cpp - Writing and reading lease.c -----------------------===//

#include "carl/Board/LeaseForms.h"
#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/FormatVariadic.h"

using namespace llvm;
using namespace carl;

namespace {

/// The words that start a table. The rest of its header is zero.
enum HeaderWord {
  DefaultLease,
  LongLease,
  ShortChance,
  RowsInUse,
  DualSite,
  FirstUnused
};

} // namespace

void carl::printLeaseArray(const BoardTable &Table, board::Layout Memory,
                           raw_ostream &OS) {
  OS << "#include <stdint.h>\n\nstatic uint32_t lease["
     << board::Layout::MemoryWords
     << "] __attribute__((used, section(\".lease\"))) = {\n";
  ArrayRef<BoardRow> Rest = Table.Rows;
  for (uint32_t Scope = 0; Scope != Memory.scopes(); ++Scope) {
    ArrayRef<BoardRow> Own = Rest.take_while(
        [&](const BoardRow &Row) { return Row.Scope == Scope; });
    Rest = Rest.drop_front(Own.size());
    std::vector<uint64_t> Words(Memory.tableWords());
    Words[DefaultLease] = Table.DefaultLease;
    Words[ShortChance] = BoardRow().chanceWord();
    // An unused scope holds one row of zeros.
    Words[RowsInUse] = std::max<size_t>(Own.size(), 1);
    for (auto [Index, Row] : enumerate(Own)) {
      Words[board::Layout::HeaderWords + Index] = Row.PC;
      Words[board::Layout::HeaderWords + Memory.Slots + Index] = Row.Short;
      if (Row.ShortProbability == 1)
        continue;
      Words[LongLease] = Row.Long;
      Words[ShortChance] = Row.chanceWord();
      Words[DualSite] = Row.PC / board::WordSize;
    }
    OS << "    /* Scope " << Scope << " */";
    for (auto [Index, Word] : enumerate(Words))
      OS << (Index % 8 ? " " : "\n    ") << formatv("{0:x8},", Word);
    OS << '\n';
  }
  OS << "};\n";
}

/// Skips white space and C's comments.
static StringRef skipBlanks(StringRef Text) {
  while (true) {
    Text = Text.ltrim();
    if (Text.consume_front("/*"))
      Text = Text.split("*/").second;
    else if (Text.starts_with("//"))
      Text = Text.substr(Text.find_first_of("\r\n"));
    else
      return Text;
  }
}

/// The numbers between the first braces.
static Expected<std::vector<uint32_t>> parseWords(StringRef Text) {
  StringRef Rest = Text;
  while (!(Rest = skipBlanks(Rest)).empty() && !Rest.consume_front("{"))
    Rest = Rest.drop_front();
  std::vector<uint32_t> Words;
  while (!(Rest = skipBlanks(Rest)).starts_with("}")) {
    bool IsWord = !Rest.consumeInteger(0, Words.emplace_back());
    Rest = skipBlanks(Rest.ltrim("uUlL"));
    if (!IsWord || Words.size() > board::Layout::MemoryWords ||
        (!Rest.consume_front(",") && !Rest.starts_with("}")))
      return createStringError("word " + Twine(Words.size()) +
                               " of the lease array is invalid or missing; "
                               "export the leases again");
  }
  return Words;
}

/// Whether \p Words are whole tables of this size, with nothing but zeros
/// where nothing belongs.
static bool hasLayout(ArrayRef<uint32_t> Words, board::Layout Memory) {
  auto AreZero = [](ArrayRef<uint32_t> Part) {
    return all_of(Part, [](uint32_t Word) { return !Word; });
  };
  size_t Used = Memory.scopes() * Memory.tableWords();
  if (Words.size() < Used)
    return false;
  for (size_t At = 0; At != Used; At += Memory.tableWords()) {
    ArrayRef<uint32_t> Header = Words.slice(At, board::Layout::HeaderWords);
    uint64_t Rows = Header[RowsInUse];
    if (Header[DefaultLease] != Words[DefaultLease] || !Rows ||
        Rows > Memory.Slots || Header[ShortChance] >> board::ProbabilityBits ||
        !AreZero(Header.drop_front(FirstUnused)))
      return false;
    ArrayRef<uint32_t> Body = Words.drop_front(At + board::Layout::HeaderWords);
    if (!AreZero(Body.slice(Rows, Memory.Slots - Rows)) ||
        !AreZero(Body.slice(Memory.Slots + Rows, Memory.Slots - Rows)))
      return false;
  }
  return AreZero(Words.drop_front(Used));
}

static Error readTable(ArrayRef<uint32_t> Words, board::Layout Memory,
                       uint32_t Scope, BoardTable &Table) {
  uint32_t Rows = Words[RowsInUse];
  ArrayRef<uint32_t> PCs = Words.slice(board::Layout::HeaderWords, Rows);
  ArrayRef<uint32_t> Leases =
      Words.slice(board::Layout::HeaderWords + Memory.Slots, Rows);
  if (Rows == 1 && !PCs[0] && !Leases[0] && !Words[LongLease])
    return Error::success();
  if (Rows > Memory.usableRows())
    return createStringError(
        formatv("scope {0} uses all {1} rows, which the board reads as none; "
                "assign and export the leases again",
                Scope, Rows));
  std::set<uint32_t> Seen;
  for (auto [WholePC, Short] : zip_equal(PCs, Leases)) {
    BoardRow Row = {Scope, WholePC & maxUIntN(board::ComparedPCBits), Short};
    if (!Seen.insert(Row.PC).second ||
        (Short | Words[LongLease] | Words[DefaultLease]) >> board::LeaseBits)
      return createStringError("scope " + Twine(Scope) +
                               " repeats a PC or has a lease that is too long; "
                               "export the leases again");
    if (WholePC / board::WordSize == Words[DualSite]) {
      Row.Long = Words[LongLease];
      Row.ShortProbability = BoardRow::chanceOf(Words[ShortChance]);
    }
    Table.Rows.push_back(Row);
  }
  return Error::success();
}

Expected<BoardTable> carl::parseLeaseArray(StringRef Text) {
  Expected<std::vector<uint32_t>> Words = parseWords(Text);
  if (!Words)
    return Words.takeError();
  // Only one size puts each header and each run of zeros in its place.
  board::Layout Memory = {board::Layout::MaxSlots};
  while (Memory.Slots && !hasLayout(*Words, Memory))
    --Memory.Slots;
  if (!Memory.Slots)
    return createStringError("the lease array is not made of the board's "
                             "tables; export the leases again");
  BoardTable Table = {0, (*Words)[DefaultLease], {}};
  for (uint32_t Scope = 0; Scope != Memory.scopes(); ++Scope)
    if (Error E =
            readTable(ArrayRef(*Words).drop_front(Scope * Memory.tableWords()),
                      Memory, Scope, Table))
      return E;
  Table.sortRows();
  return Table;
}
