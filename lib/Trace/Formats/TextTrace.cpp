//===- TextTrace.cpp - The text trace format ------------------------------===//
//
// A header names the columns, or else the first rows show what they are:
//
//   sep=;
//   Trace of run 3
//   time;pc;address;type;size
//   7;0x401a2c;7ffd10;W;8
//
// Nothing shows where the rows start, so each line is tried as a row until one
// is. A line before that must be a heading, or have a header below it: if not,
// it is a mistyped row, and is reported. Rows with no PC belong to one
// site, at address 0. Each column that is dropped or guessed draws a warning.
//
// Columns may be in any order, and Text/TextColumns.cpp has their other names.
//
//   address   In hex, or with --radix 10 in decimal unless it starts with 0x.
//   pc        The instruction's address, likewise.
//   type      R, read, L or load; W, write, S or store; M for a load and then a
//             store; I for a fetch, which is skipped; and P or prefetch, and WB
//             or writeback, for those requests from a cache in front. If it is
//             absent, every row is a load.
//   is_write  1 or 0, true or false, in place of a type. Likewise is_read.
//   size      Up to 65,536 bytes, in decimal, or else 1. Each line that they
//             touch is an access.
//   time      Not needed, since the rows are taken in order.
//
// Spaces, tabs, commas or semicolons part them. The text may be UTF-8 or
// UTF-16, and blank lines and comments after # are skipped. With no header,
// rows of numbers alone are ADDRESS or PC ADDRESS, and Text/TextGuess.cpp tells
// the columns of rows that have a type. These tools' output is read as it is:
//
//   pinatrace          0x401a2c: W 0x7ffd10
//   memtrace_simple    0x7ffd10:  8, w       with its "Format:" line
//   memtrace_x86_text  0x401a2c,w,8,0x7ffd10 with its "Format:" line
//   Ramulator          0x7ffd10 W, or ST 0x7ffd10
//   view, execlog      See Text/TextLogs.cpp.
//
//===----------------------------------------------------------------------===//

#include "Formats.h"
#include "Text/TextColumns.h"
#include "Text/TextLogs.h"
#include "carl/Support/Files.h"
#include "carl/Trace/LineTrace.h"
#include "llvm/ADT/StringExtras.h"

using namespace llvm;
using namespace carl;

static constexpr StringLiteral Remedy =
    "; write every row alike, and name the columns in a header";

namespace {

class TextReader : public LineTrace {
public:
  using LineTrace::LineTrace;

protected:
  /// Called once, if many addresses or all of them had only decimal digits and
  /// no radix was given.
  virtual Error doubtRadix();

  /// The layout of the rows, once the first is read.
  std::optional<TextColumns> Columns;

private:
  Error readFields(AccessList &Batch) override;
  void skipLine() override;
  Error finish() override;

  bool hasStarted() const { return Columns || Log; }
  /// Takes a line while no row has been read. Sets Columns or Log if it is one.
  Error readPreamble();
  /// The columns that this line would have as the first row.
  Expected<TextColumns> findColumns();
  void warnOfDoubts();
  void appendRow(AccessList &Batch, const TextRow &R);
  /// These give what is wrong, or nothing.
  std::string parseRow(const TextColumns &Layout, TextRow &R);
  std::string parseNumber(StringRef Cell, uint64_t &Value) const;

  /// From a "sep=" line, or 0.
  char Separator = 0;
  std::optional<TextColumns> Header;
  std::unique_ptr<TextLog> Log;
  /// The last line above the rows that was not taken for their header.
  std::string Title;
  /// Holds the Line while those after it are looked at.
  std::string KeptLine;
  uint64_t LastFetch = 0;
  unsigned PreambleLines = 0;
  /// The error for the first line that is neither a heading nor a row.
  std::string Slip;
  SmallVector<StringRef> Cells;
  uint64_t Rows = 0;
  bool MayBeDecimal = !options().Radix;
};

/// "txt" is also libCacheSim's name for its lists of objects.
class TxtReader final : public TextReader {
public:
  using TextReader::TextReader;

private:
  Error doubtRadix() override {
    if (Columns->Count != 1)
      return TextReader::doubtRadix();
    return fileError(name(), "may list objects or addresses; give --format "
                             "objects for libCacheSim's txt, or else --format "
                             "text with --radix 10 or 16");
  }
};

} // namespace

static std::string quoted(StringRef Cell) {
  std::string Shown;
  raw_string_ostream(Shown).write_escaped(Cell.take_front(32), true);
  return "'" + Shown + "'";
}

static bool isDecimal(StringRef Cell) { return all_of(Cell, isDigit); }

static bool parseDecimalOrPrefixed(StringRef Cell, uint64_t &Value) {
  return Cell.starts_with_insensitive("0x") ? parseHex(Cell, Value)
                                            : !Cell.getAsInteger(10, Value);
}

std::string TextReader::parseNumber(StringRef Cell, uint64_t &Value) const {
  bool InDecimal = options().Radix == 10;
  StringRef Digits = bareNumber(Cell);
  if (InDecimal ? parseDecimalOrPrefixed(Digits, Value)
                : parseHex(Digits, Value))
    return "";
  return quoted(Cell) + " is not a 64-bit " + (InDecimal ? "decimal" : "hex") +
         " number" +
         (!InDecimal && !Cell.empty() && isDecimal(Cell) ? "; give --radix 10"
                                                         : Remedy.str());
}

std::string TextReader::parseRow(const TextColumns &Layout, TextRow &R) {
  ArrayRef<StringRef> Values = Fields;
  // Fields, which end at any separator, are quicker to find. Cells, which end
  // only at the header's separator, are needed if one may be empty or hold
  // text.
  if (Layout.Separator &&
      (Layout.HasOthers || !StringRef(",;\t").contains(Layout.Separator))) {
    splitCells(Line, Layout.Separator, Cells);
    Cells.back() = Cells.back().take_front(Cells.back().find('#', 1)).rtrim();
    while (Cells.size() > Layout.Count && Cells.back().empty())
      Cells.pop_back();
    Values = Cells;
  } else if (Layout.Count > 2 && hasEmptyCell(Fields)) {
    return "has an empty cell; fill it in";
  }
  if (options().Radix == 10 && Values.data() == Fields.data() &&
      Line.contains('"') && any_of(drop_begin(Fields), [](StringRef Field) {
        return Field.size() == 3 && Field.begin()[-1] == ',' &&
               Field.begin()[-2] != '"';
      }))
    return "seems to have commas inside a number; save it without them";
  // An opcode may have a prefix, as in "rep movs".
  if (Layout.HasOpcodes && Values.size() > Layout.Count &&
      Layout.parseType(Values[*Layout.Type]) == Operation::Fetch)
    Values = Values.take_front(Layout.Count);
  if (Values.size() > Layout.Count ||
      Values.size() + Layout.Optional < Layout.Count)
    return "has " +
           (Values.size() == 1 ? "one field"
                               : utostr(Values.size()) + " fields") +
           ", not " + utostr(Layout.Count) + Remedy.str();
  if (Layout.PC)
    if (std::string Why = parseNumber(Values[*Layout.PC], R.PC); !Why.empty())
      return Why;
  if (Layout.Type) {
    std::optional<Operation> Does = Layout.parseType(Values[*Layout.Type]);
    if (!Does)
      return quoted(Values[*Layout.Type]) +
             " is not a type; write R or W, or for 1 and 0 name the column "
             "is_write";
    R.Does = *Does;
  }
  constexpr uint64_t MaxSize = 65536;
  if (Layout.Size && (!parseDecimalOrPrefixed(Values[*Layout.Size], R.Size) ||
                      R.Size > MaxSize))
    return quoted(Values[*Layout.Size]) +
           " is not a size; write up to 65536 bytes, in decimal";
  R.LooksDecimal = MayBeDecimal && isDecimal(Values[Layout.Address]);
  return parseNumber(Values[Layout.Address], R.Address);
}

/// NumPy, for one, writes its header as a comment. Prose is told from that by
/// having words that name no column.
void TextReader::skipLine() {
  StringRef Comment = Line.ltrim();
  if (hasStarted() || Header || !Comment.consume_front("#"))
    return;
  std::optional<TextColumns> Named = TextColumns::parse(Comment, Separator);
  if (Named && Named->Problem.empty() &&
      (Named->PC || Named->Type || Named->Size || Named->Separator) &&
      (!Named->HasOthers ||
       (Named->Separator && !Comment.trim().contains(' '))))
    Header = std::move(Named);
  else if (Named)
    Title = Comment;
}

Expected<TextColumns> TextReader::findColumns() {
  Line = KeptLine = Line.str();
  splitFields(Line, Fields);
  Expected<StringRef> Ahead = Lines.peek();
  if (!Ahead)
    return Ahead.takeError();
  // Not only a header has the word "address". If the rows do not match words
  // with blanks between, those were a title.
  bool IsNamed = Header && (Header->Separator || Header->Type || Header->Size ||
                            Header->Count == Fields.size());
  char Between = IsNamed ? Header->Separator : Separator;

  constexpr size_t EnoughToGuess = 1024;
  SmallVector<StringRef> Texts = {Line};
  SplitString(*Ahead, Texts, "\r\n");
  SmallVector<SmallVector<StringRef>, 0> First;
  for (StringRef Text : ArrayRef(Texts).take_front(EnoughToGuess)) {
    splitFields(Text, Cells);
    if (Cells.empty())
      continue;
    if (Between && (IsNamed || !StringRef(",;\t").contains(Between)))
      splitCells(Text.rtrim(Between), Between, Cells);
    First.push_back(Cells);
  }
  if (!IsNamed) {
    TextColumns Layout = TextColumns::guess(First);
    Layout.Separator = Separator;
    return Layout;
  }
  TextColumns Layout = *Header;
  Layout.findType(First);
  return Layout;
}

void TextReader::warnOfDoubts() {
  for (size_t Column : Columns->Doubted)
    options().warn(name() + ": " + Columns->describeDoubt(Column));
  splitFields(Title, Cells);
  if (Columns->Names.empty() && Cells.size() == Columns->Count)
    options().warn(name() + ": " + quoted(StringRef(Title).trim()) +
                   " is taken for a title and ignored; if it is a header, use "
                   "names such as pc, type, address and size");
}

Error TextReader::readPreamble() {
  if (StringRef Rest = Line.ltrim(" \"");
      Rest.consume_front_insensitive("sep=") && !Rest.empty()) {
    Separator = Rest.front() == ' ' ? 0 : Rest.front();
    return Error::success();
  }
  if (!Header)
    Log = recognizeLog(Line, Lines, options());
  if (Log)
    return Slip.empty() ? Error::success() : createStringError(Slip);
  Expected<TextColumns> Layout = findColumns();
  if (!Layout)
    return Layout.takeError();
  TextRow Unused;
  std::string Why = parseRow(*Layout, Unused);
  if (Why.empty()) {
    if (!Layout->Problem.empty())
      return fileError(name(), Layout->Problem);
    Columns = std::move(*Layout);
  } else if (auto Named =
                 TextColumns::parse(Line.split('#').first, Separator)) {
    Header = std::move(Named);
    Slip.clear();
  } else if (Slip.empty() &&
             (Layout->Count > 2 || Layout->Type || Layout->Size ||
              (Header && Header->Separator) || !isHeading(Fields))) {
    Slip = toString(Lines.error(Why));
  } else {
    Title = Line;
  }
  constexpr unsigned MaxPreambleLines = 64;
  if (!Columns && ++PreambleLines <= MaxPreambleLines)
    return Error::success();
  if (!Slip.empty())
    return createStringError(Slip);
  if (!Columns)
    return Lines.error(Why);
  warnOfDoubts();
  return Error::success();
}

void TextReader::appendRow(AccessList &Batch, const TextRow &R) {
  if (R.Does == Operation::Read || R.Does == Operation::Modify)
    append(Batch, R.PC, R.Address, R.Size, /*IsWrite=*/false);
  if (R.Does == Operation::Write || R.Does == Operation::Modify)
    append(Batch, R.PC, R.Address, R.Size, /*IsWrite=*/true);
  if (R.Does == Operation::Prefetch)
    append(Batch, R.PC, R.Address, R.Size, /*IsWrite=*/false,
           RequestKind::Prefetch);
  if (R.Does == Operation::WriteBack)
    append(Batch, R.PC, R.Address, R.Size, /*IsWrite=*/true,
           RequestKind::WriteBack);
}

Error TextReader::readFields(AccessList &Batch) {
  if (!hasStarted())
    if (Error E = readPreamble(); E || !hasStarted())
      return E;
  if (Log)
    return Log->read(Line, Fields,
                     [&](const TextRow &R) { appendRow(Batch, R); });
  TextRow R;
  R.PC = LastFetch;
  if (std::string Why = parseRow(*Columns, R); !Why.empty())
    return Lines.error(Why);
  if (R.Does == Operation::Fetch && Columns->FetchGivesPC)
    LastFetch = R.Address;
  appendRow(Batch, R);

  constexpr uint64_t EnoughToDoubt = 65536;
  MayBeDecimal = R.LooksDecimal;
  return ++Rows == EnoughToDoubt ? finish() : Error::success();
}

Error TextReader::finish() {
  if (!Slip.empty())
    return createStringError(Slip);
  return Rows && std::exchange(MayBeDecimal, false) ? doubtRadix()
                                                    : Error::success();
}

Error TextReader::doubtRadix() {
  options().warn(name() +
                 ": its addresses have only decimal digits, but are read as "
                 "hex; give --radix 10 or 16, or --format objects for "
                 "libCacheSim's txt");
  return Error::success();
}

Expected<std::unique_ptr<TraceReader>>
carl::openTextTrace(std::unique_ptr<ByteSource> Bytes,
                    const TraceOptions &Options) {
  return openLineTrace<TextReader>(std::move(Bytes), Options);
}

Expected<std::unique_ptr<TraceReader>>
carl::openTxtTrace(std::unique_ptr<ByteSource> Bytes,
                   const TraceOptions &Options) {
  return openLineTrace<TxtReader>(std::move(Bytes), Options);
}
