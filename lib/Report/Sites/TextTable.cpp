//===- TextTable.cpp - Aligned columns of text ----------------------------===//

#include "carl/Report/TextTable.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/FormatVariadic.h"
#include "llvm/Support/Unicode.h"

using namespace llvm;
using namespace carl;

static size_t widthOf(StringRef Text) {
  int Width = sys::unicode::columnWidthUTF8(Text);
  return Width < 0 ? Text.size() : Width;
}

TextTable::TextTable(ArrayRef<Column> Columns) : Widths(Columns.size()) {
  std::vector<std::string> Headings;
  for (const Column &C : Columns) {
    Alignments.push_back(C.Align);
    Headings.push_back(C.Heading);
  }
  addRow(std::move(Headings));
}

void TextTable::addRow(std::vector<std::string> Cells) {
  for (auto [Text, Width] : zip_equal(Cells, Widths)) {
    std::replace_if(
        Text.begin(), Text.end(),
        [](unsigned char C) { return C < ' ' || C == 0x7f; }, '?');
    Width = std::max(Width, widthOf(Text));
  }
  Rows.push_back(std::move(Cells));
}

void TextTable::print(raw_ostream &OS) const {
  for (const std::vector<std::string> &Row : Rows) {
    std::string Line;
    for (auto [Text, Width, Align] : zip_equal(Row, Widths, Alignments)) {
      std::string Padding(Width - widthOf(Text), ' ');
      Line += Align == Left ? Text + Padding : Padding + Text;
      Line += "  ";
    }
    OS << StringRef(Line).rtrim(' ') << '\n';
  }
}

void carl::printWrapped(const std::string &Start, std::string Text,
                        unsigned Indent, raw_ostream &OS) {
  constexpr size_t Width = 79;
  for (char &C : Text)
    if (isASCII(C) && !isPrint(C))
      C = '?';
  std::string Line = Start;
  StringRef Space;
  for (StringRef Word : split(Text, ' ')) {
    if (!Space.empty() && Line.size() + 1 + Word.size() > Width)
      OS << std::exchange(Line, std::string(Indent, ' ') + Word.str()) << '\n';
    else
      Line += (Space + Word).str();
    Space = " ";
  }
  OS << Line << '\n';
}

std::string carl::formatCount(uint64_t Count) {
  return formatv("{0:N}", Count);
}

std::string carl::formatCount(uint64_t Count, StringRef One, StringRef Many) {
  return formatv("{0:N} {1}", Count, Count == 1 ? One : Many);
}

std::string carl::formatPercent(double Fraction) {
  return formatv("{0:F1}%", 100 * Fraction);
}
