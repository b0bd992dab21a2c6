//===- TextTable.h - Aligned columns of text --------------------*- C++ -*-===//

#ifndef CARL_REPORT_TEXTTABLE_H
#define CARL_REPORT_TEXTTABLE_H

#include "llvm/ADT/ArrayRef.h"
#include "llvm/Support/raw_ostream.h"
#include <string>
#include <vector>

namespace carl {

class TextTable {
public:
  enum Alignment { Left, Right };
  struct Column {
    std::string Heading;
    Alignment Align;
  };

  explicit TextTable(llvm::ArrayRef<Column> Columns);

  /// Takes a cell for each column. Control characters print as '?'.
  void addRow(std::vector<std::string> Cells);
  void print(llvm::raw_ostream &OS) const;

private:
  std::vector<Alignment> Alignments;
  std::vector<size_t> Widths;
  std::vector<std::vector<std::string>> Rows;
};

/// Prints \p Start and \p Text on lines that fit a terminal, all but the first
/// after \p Indent spaces. Control characters print as '?'.
void printWrapped(const std::string &Start, std::string Text, unsigned Indent,
                  llvm::raw_ostream &OS);

/// As in "1,043,462".
std::string formatCount(uint64_t Count);
/// As in "1 site" and "1,024 sites".
std::string formatCount(uint64_t Count, llvm::StringRef One,
                        llvm::StringRef Many);
/// As in "20.4%" for 0.204.
std::string formatPercent(double Fraction);

} // namespace carl

#endif // CARL_REPORT_TEXTTABLE_H
