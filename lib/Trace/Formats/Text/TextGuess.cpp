//===- TextGuess.cpp - The columns of a text trace, from its rows ---------===//
//
// Most tools write no header, but the values in a column tell much. Words such
// as R and W are the type. Large numbers are the address, or if there are two
// such columns, the PC and then the address. Small powers of two are the size:
//
//   17  0x401a2c  W     0x7ffd10  8
//   18  0x401a30  R     0x7ffd18  4
//   ?   PC        type  address   size
//
// Only a lone address, and a PC and an address that look the part in the order
// that Pin writes them, are certain. Any other column of numbers is doubted.
//
//===----------------------------------------------------------------------===//

#include "TextColumns.h"
#include "carl/Trace/LineReader.h"
#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/MathExtras.h"

using namespace llvm;
using namespace carl;

namespace {

/// What the numbers of one column are like.
struct Numbers {
  Numbers(FirstRows Rows, size_t Column);

  /// In a file with \p Prefixes, an address or a PC would have its "0x" too.
  bool isPointer(bool Prefixes) const {
    constexpr uint64_t LeastPointer = 1000;
    return !IsDecimal || (!Prefixes && Least >= LeastPointer);
  }
  bool isUsualSize() const { return ArePowersOfTwo && Most <= 512; }

  size_t Column;
  uint64_t Least = UINT64_MAX, Most = 0;
  size_t Distinct = 0;
  bool IsDecimal = true, HasPrefix = false;
  /// This holds of nine in ten.
  bool ArePowersOfTwo = false;
  /// They are decimal and keep rising, as a time does.
  bool IsCounter = false;
};

} // namespace

Numbers::Numbers(FirstRows Rows, size_t Column) : Column(Column) {
  SmallVector<uint64_t> Values;
  for (ArrayRef<StringRef> Row : Rows) {
    StringRef Cell = Column < Row.size() ? bareNumber(Row[Column]) : "";
    uint64_t Value = 0;
    bool InDecimal = !Cell.getAsInteger(10, Value);
    if (!InDecimal && !parseHex(Cell, Value))
      continue;
    IsDecimal &= InDecimal;
    HasPrefix |= Cell.starts_with_insensitive("0x");
    Least = std::min(Least, Value);
    Most = std::max(Most, Value);
    Values.push_back(Value);
  }
  ArePowersOfTwo =
      10 * size_t(count_if(Values, isPowerOf2_64)) >= 9 * Values.size();
  bool Rises = is_sorted(Values);
  sort(Values);
  Distinct = unique(Values) - Values.begin();
  IsCounter = IsDecimal && Rises && Distinct > 4;
}

/// A letter for each value: T for a type, N for a number, and W for a word.
static std::string shapeOf(ArrayRef<StringRef> Row) {
  std::string Shape;
  for (StringRef Cell : Row) {
    StringRef Digits = bareNumber(Cell);
    Digits.consume_front_insensitive("0x");
    Shape += TextColumns().parseType(Cell) ? 'T'
             : all_of(Digits, isHexDigit)  ? 'N'
                                           : 'W';
  }
  return Shape;
}

/// Doubts a PC and an address unless they look the part: a program has fewer
/// instructions than data, or not many more.
static void checkPair(const Numbers &PC, const Numbers &Address,
                      TextColumns &Columns) {
  if (!PC.isPointer(Address.HasPrefix) || PC.IsCounter)
    Columns.Doubted.push_back(PC.Column);
  else if (PC.Distinct > 4 * Address.Distinct ||
           (Address.IsCounter && !PC.IsDecimal) ||
           (Address.Most <= 64 && Address.Most < PC.Least) ||
           (Address.IsDecimal && PC.HasPrefix && Address.isUsualSize()))
    Columns.Doubted.push_back(Address.Column);
}

/// Finds the PC, the address and the size in rows that have a type.
static void placeNumbers(FirstRows Rows, StringRef Shape,
                         TextColumns &Columns) {
  SmallVector<Numbers> All;
  for (auto [Column, Letter] : enumerate(Shape))
    if (Letter == 'N')
      All.emplace_back(Rows, Column);
  bool Prefixes = any_of(All, [](const Numbers &N) { return N.HasPrefix; });
  bool IsPin = Shape.starts_with("NTN") && Rows[0][0].ends_with(":") &&
               All[0].isPointer(Prefixes);

  SmallVector<Numbers> Pointers;
  for (const Numbers &N : All)
    if (IsPin ? N.Column <= 2
              : N.isPointer(Prefixes) && (Pointers.empty() || !N.isUsualSize()))
      Pointers.push_back(N);
  if (Pointers.empty())
    copy_if(All, std::back_inserter(Pointers), [&](const Numbers &N) {
      return All.size() == 1 || !N.isUsualSize();
    });
  if (Pointers.size() == 2 && Pointers[0].IsCounter && !Pointers[1].IsDecimal)
    Pointers.erase(Pointers.begin());
  Columns.Address = (Pointers.empty() ? All : Pointers).back().Column;
  // A large decimal number at the end of a row may well be a time.
  bool MayBeTime = Pointers.size() == 2 && Pointers[1].IsDecimal &&
                   Pointers[1].Column > Pointers[0].Column + 2;
  if (Pointers.empty() || Pointers.size() > 2 || MayBeTime) {
    Columns.Problem = "it is unclear which column is the address; name the "
                      "columns in a header, such as pc,type,address,size";
    return;
  }
  if (Pointers.size() == 2)
    Columns.PC = Pointers[0].Column;
  bool IsInPinsOrder = Columns.PC && Columns.Type == *Columns.PC + 1 &&
                       Columns.Address == *Columns.PC + 2;
  if (IsInPinsOrder)
    checkPair(Pointers[0], Pointers[1], Columns);
  else if (Columns.PC)
    Columns.Doubted.push_back(*Columns.PC);

  // A size most often follows the address, and only there are odd sizes
  // believed. It is never first, where a thread's number often is.
  for (const Numbers &N : All) {
    bool Follows = N.Column == Columns.Address + 1;
    if (N.Column == 0 || N.Column == Columns.PC ||
        N.Column == Columns.Address || (Columns.Size && !Follows) ||
        !(N.isUsualSize() || (Follows && N.IsDecimal && !N.IsCounter &&
                              N.Least && N.Most > 8 && N.Most <= 4096)))
      continue;
    Columns.Size = N.Column;
    // After the size Pin has a value, unless the row is a prefetch.
    Columns.Optional = IsPin && Follows && Shape.size() > 4;
    if (Follows && IsInPinsOrder && N.isUsualSize() && N.Most >= 4)
      return;
  }
  if (Columns.Size)
    Columns.Doubted.push_back(*Columns.Size);
}

TextColumns TextColumns::guess(FirstRows Rows) {
  // A title may look like a row with a type, but not like those below it.
  std::string Shape = shapeOf(Rows[0]);
  size_t Alike = 0;
  for (ArrayRef<StringRef> Row : Rows) {
    std::string Other = shapeOf(Row);
    if (Shape == "NTNN" && Other == "NTNNN")
      Shape = Other;
    Alike += Other.substr(0, 4) == Shape.substr(0, 4);
  }

  TextColumns Columns;
  if (!is_contained(Shape, 'T') || !is_contained(Shape, 'N') ||
      2 * Alike <= Rows.size()) {
    Columns.Count = std::min<size_t>(Shape.size(), 2);
    if (Columns.Count == 2) {
      Columns.PC = 0;
      Columns.Address = 1;
      checkPair({Rows, 0}, {Rows, 1}, Columns);
    }
    return Columns;
  }
  Columns.Count = Shape.size();
  Columns.Type = Shape.find('T');
  placeNumbers(Rows, Shape, Columns);
  Columns.FetchGivesPC = !Columns.PC;
  for (size_t Column = 0; Column != Columns.Count; ++Column)
    if (Column != Columns.Address && Column != Columns.PC &&
        Column != Columns.Type && Column != Columns.Size)
      Columns.Doubted.push_back(Column);
  return Columns;
}

void TextColumns::findType(FirstRows Rows) {
  for (size_t Column : Doubted) {
    auto TypeIn = [&](ArrayRef<StringRef> Row) {
      return Column < Row.size() ? parseType(Row[Column]) : std::nullopt;
    };
    // M, S and I alone may as well be the states of a line.
    if (Type || Column == Address || !all_of(Rows, TypeIn) ||
        all_of(Rows, [&](ArrayRef<StringRef> Row) {
          return StringRef("MSI").contains(Row[Column]);
        }))
      continue;
    Type = Column;
    if (PC == Column)
      PC.reset();
  }
}
