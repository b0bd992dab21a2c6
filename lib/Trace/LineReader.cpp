//===- LineReader.cpp - A stream of lines ---------------------------------===//

#include "carl/Trace/LineReader.h"
#include "carl/Support/Files.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/Endian.h"

using namespace llvm;
using namespace carl;

namespace {

class UTF16Source final : public ByteSource {
public:
  UTF16Source(std::unique_ptr<ByteSource> Input, endianness Order)
      : ByteSource(Input->name()), Input(std::move(Input)), Order(Order) {}

private:
  Expected<size_t> produce(MutableArrayRef<char> Out) override {
    Expected<StringRef> In = Input->peek(2);
    if (!In)
      return In.takeError();
    if (In->size() == 1)
      return fileError(name(), "ends inside a UTF-16 character; save it again");
    size_t Count = std::min(In->size() / 2, Out.size());
    for (size_t I = 0; I != Count; ++I) {
      uint16_t Unit = support::endian::read16(In->data() + 2 * I, Order);
      Out[I] = Unit < 0x80 ? char(Unit) : '?';
    }
    Input->consume(2 * Count);
    return Count;
  }

  std::unique_ptr<ByteSource> Input;
  endianness Order;
};

} // namespace

Expected<LineReader> LineReader::create(std::unique_ptr<ByteSource> Bytes) {
  Expected<StringRef> Start = Bytes->peek(3);
  if (!Start)
    return Start.takeError();

  std::optional<endianness> Order;
  if (Start->starts_with("\xef\xbb\xbf")) {
    Bytes->consume(3);
  } else if (Start->starts_with("\xff\xfe") || Start->starts_with("\xfe\xff")) {
    Order = Start->front() == '\xff' ? endianness::little : endianness::big;
    Bytes->consume(2);
  } else if (Start->size() >= 2 && !(*Start)[0] != !(*Start)[1]) {
    Order = Start->front() ? endianness::little : endianness::big;
  }
  if (Order)
    Bytes = std::make_unique<UTF16Source>(std::move(Bytes), *Order);
  return LineReader(std::move(Bytes));
}

Expected<bool> LineReader::next(StringRef &Line) {
  for (size_t Length = 0, Wanted = 1;;) {
    Expected<StringRef> Text = Bytes->peek(Wanted);
    if (!Text)
      return Text.takeError();
    if (Text->empty())
      return false;
    while (Length != Text->size() && (*Text)[Length] != '\n' &&
           (*Text)[Length] != '\r')
      ++Length;

    // A CR may be the first half of a CRLF, so the next byte is needed too.
    StringRef Rest = Text->drop_front(Length);
    bool IsLast = Text->size() < Wanted;
    if (Rest.size() < 2 && !IsLast && Length <= MaxLineLength) {
      Wanted = Text->size() + 1;
      continue;
    }
    ++LineNumber;
    if (Length > MaxLineLength)
      return error("longer than " + Twine(MaxLineLength) +
                   " bytes; check that the file is text");
    Line = Text->take_front(Length);
    Bytes->consume(Length + (Rest.starts_with("\r\n") ? 2 : !Rest.empty()));
    return true;
  }
}

Expected<StringRef> LineReader::peek() {
  Expected<StringRef> Text = Bytes->peek(MaxLineLength);
  if (!Text || Text->size() < MaxLineLength)
    return Text;
  return Text->take_front(Text->find_last_of("\r\n", MaxLineLength) + 1);
}

Error LineReader::error(const Twine &Message) const {
  return fileError(Bytes->name(), "line " + Twine(LineNumber) + ": " + Message);
}

static bool isSeparator(char C) {
  return C == ' ' || C == '\t' || C == ',' || C == ';' || C == '"';
}

/// Cuts the line at its '#'. A spreadsheet's error value, such as #N/A, is not
/// taken for a comment, since its row would then be dropped without a word.
static StringRef dropComment(StringRef Line) {
  static constexpr StringLiteral Errors[] = {
      "#N/A", "#REF!", "#VALUE!", "#DIV/0!", "#NAME?", "#NUM!", "#NULL!"};
  size_t At = Line.find('#');
  while (At != StringRef::npos && any_of(Errors, [&](StringRef Value) {
           return Line.substr(At).starts_with(Value);
         }))
    At = Line.find('#', At + 1);
  return Line.take_front(At);
}

void carl::splitFields(StringRef Line, SmallVectorImpl<StringRef> &Fields) {
  Fields.clear();
  Line = dropComment(Line);
  for (const char *At = Line.begin(), *End = Line.end();
       (At = std::find_if_not(At, End, isSeparator)) != End;) {
    const char *Start = At;
    At = std::find_if(At, End, isSeparator);
    Fields.emplace_back(Start, At - Start);
  }
}

Expected<bool> LineReader::nextFields(SmallVectorImpl<StringRef> &Fields) {
  for (Fields.clear(); Fields.empty();) {
    StringRef Line;
    Expected<bool> More = next(Line);
    if (!More || !*More)
      return More;
    splitFields(Line, Fields);
  }
  return true;
}

bool carl::parseHex(StringRef Field, uint64_t &Value) {
  Field.consume_front_insensitive("0x");
  if (Field.size() > 16)
    return !Field.getAsInteger(16, Value);
  // Traces are mostly hex digits, and getAsInteger divides for each.
  Value = 0;
  for (char C : Field) {
    unsigned Digit = hexDigitValue(C);
    if (Digit > 15)
      return false;
    Value = Value << 4 | Digit;
  }
  return !Field.empty();
}

bool carl::isColumnName(StringRef Field) {
  return isAlpha(Field.front()) && all_of(Field, isPrint) &&
         !all_of(Field, isHexDigit);
}

bool carl::isHeading(ArrayRef<StringRef> Fields) {
  // A field such as "a1g0" is more likely a mistyped number than a word.
  StringRef First = Fields.front();
  size_t Strays = First.size() - count_if(First, isHexDigit);
  bool StartsWithWord = isAlpha(First.front()) && First.size() > 1 &&
                        Strays > (any_of(First, isDigit) ? 1 : 0);
  return all_of(Fields, isColumnName) ||
         (StartsWithWord && none_of(Fields, [](StringRef Field) {
            return Field.starts_with_insensitive("0x");
          }));
}

bool carl::hasEmptyCell(ArrayRef<StringRef> Fields) {
  return any_of(zip(Fields, drop_begin(Fields)), [](auto Pair) {
    auto [Before, After] = Pair;
    return std::count_if(Before.end(), After.begin(),
                         [](char C) { return C == ',' || C == ';'; }) > 1;
  });
}
