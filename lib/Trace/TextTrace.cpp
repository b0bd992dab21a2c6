//===- TextTrace.cpp - The text trace format ------------------------------===//
//
// Each row is ADDRESS or PC ADDRESS, in hex, and all rows are alike:
//
//   pc,address        # an optional header
//   0x401a2c,7ffd10
//   401A30 7FFD18
//
// The format does not tell loads from stores, so every site is a load. Rows
// with no PC belong to one site, at address 0.
//
//===----------------------------------------------------------------------===//

#include "Formats.h"
#include "LineTrace.h"
#include "llvm/ADT/StringExtras.h"

using namespace llvm;
using namespace carl;

static constexpr StringLiteral Remedy =
    "; write ADDRESS or PC ADDRESS, in hex, on every line";

static bool namesPC(StringRef Name) {
  return any_of(
      ArrayRef<StringRef>{"pc", "ip", "inst", "site", "ref"},
      [&](StringRef Word) { return Name.contains_insensitive(Word); });
}

namespace {

class TextReader final : public LineTrace {
public:
  using LineTrace::LineTrace;

private:
  Error readFields(std::vector<Access> &Batch) override {
    bool IsHeader = !Columns && !HasHeader && all_of(Fields, isColumnName);
    return IsHeader ? readHeader() : readRow(Batch);
  }
  Error readHeader();
  Error readRow(std::vector<Access> &Batch);

  /// Zero until the header or the first row tells.
  size_t Columns = 0;
  bool HasHeader = false;
  bool AddressFirst = false;
};

} // namespace

Error TextReader::readHeader() {
  HasHeader = true;
  if (Fields.size() != 2)
    return Error::success();
  AddressFirst = !namesPC(Fields[0]) && namesPC(Fields[1]);
  if (AddressFirst || namesPC(Fields[0]))
    Columns = 2;
  else if (Fields[0].contains_insensitive("addr"))
    return Lines.error("the column '" + Fields[1] + "' is not a PC" + Remedy);
  return Error::success();
}

Error TextReader::readRow(std::vector<Access> &Batch) {
  if (Fields.size() > 2)
    return Lines.error("has " + Twine(Fields.size()) + " fields" + Remedy);
  uint64_t Values[2] = {};
  for (auto [Field, Value] : zip_first(Fields, Values)) {
    if (parseHex(Field, Value))
      continue;
    std::string Shown;
    raw_string_ostream(Shown).write_escaped(Field.take_front(32), true);
    return Lines.error("'" + Shown + "' is not a 64-bit hex number" + Remedy);
  }
  if (Columns && Fields.size() != Columns)
    return Lines.error(
        Twine(Columns == 2 ? "has one field" : "has two fields") +
        ", unlike the lines before it" + Remedy);
  Columns = Fields.size();

  auto [PC, Address] = Values;
  if (Columns == 1 || AddressFirst)
    std::swap(PC, Address);
  append(Batch, PC, Address, 1, /*IsWrite=*/false);
  return Error::success();
}

Expected<std::unique_ptr<TraceReader>>
carl::openTextTrace(std::unique_ptr<ByteSource> Bytes,
                    const TraceOptions &Options) {
  return openLineTrace<TextReader>(std::move(Bytes), Options);
}
