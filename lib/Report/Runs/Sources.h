//===- Sources.h - The source files behind a report -------------*- C++ -*-===//

#ifndef CARL_LIB_REPORT_SOURCES_H
#define CARL_LIB_REPORT_SOURCES_H

#include "carl/Report/RunReport.h"

namespace carl {

struct SourceFile {
  std::string Path;
  /// Why there is no text, or why it may be the wrong text.
  std::string Problem;
  /// By line number, the positions of its sites in RunReport::Sites.
  std::map<uint32_t, std::vector<size_t>> Sites;
  /// By number: all of a short file, and of a long one those near its sites.
  std::map<uint32_t, std::string> Lines;
};

/// The files of the first \p MaxSites sites, that of the worst site first.
std::vector<SourceFile> readSources(const RunReport &Report, size_t MaxSites);

/// Prints a line for each thing that a reader must know of the figures.
void printRunNotes(const RunReport &Report, llvm::raw_ostream &OS);

} // namespace carl

#endif // CARL_LIB_REPORT_SOURCES_H
