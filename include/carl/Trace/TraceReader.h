//===- TraceReader.h - A stream of accesses ---------------------*- C++ -*-===//

#ifndef CARL_TRACE_TRACEREADER_H
#define CARL_TRACE_TRACEREADER_H

#include "carl/Profile/CatalogMerger.h"
#include "carl/Profile/Profile.h"
#include "carl/Trace/ByteSource.h"

namespace carl {

/// One tick: a touch of one cache line.
struct Access {
  /// The address divided by the line size.
  uint64_t Block;
  /// An index into the sites of the reader's catalog.
  uint32_t Site;
  uint16_t Scope;
  bool IsWrite;
};

/// Reads a trace of any format once, from start to end.
class TraceReader {
public:
  virtual ~TraceReader();

  /// The next accesses, valid until the next call; none at the end. A trace
  /// with no access at all is an error. Every error names the file.
  llvm::Expected<llvm::ArrayRef<Access>> next();

  /// Holds every site and scope that next() has given so far. It only grows,
  /// so their numbers stay valid.
  const Catalog &catalog() const { return Names.catalog(); }
  uint32_t lineSize() const { return LineSize; }
  llvm::StringRef name() const { return Name; }

protected:
  static constexpr size_t BatchSize = 4096;
  /// The limit on the sites of a trace that knows them by address.
  static constexpr size_t MaxSites = size_t(1) << 22;

  /// \p LineSize is a power of two.
  TraceReader(llvm::StringRef Name, uint32_t LineSize);

  /// Appends about BatchSize accesses to the empty \p Batch: none only at the
  /// end of the trace.
  virtual llvm::Error read(std::vector<Access> &Batch) = 0;

  uint64_t blockOf(uint64_t Address) const { return Address >> LineShift; }
  /// The site of the instruction at \p PC, which gets \p Kind if it is new.
  uint32_t siteAt(uint64_t PC, SiteKind Kind);

  CatalogMerger Names;

private:
  std::string Name;
  uint32_t LineSize;
  unsigned LineShift;
  std::vector<Access> Current;
  bool HasAccesses = false;
};

struct TraceFormat {
  /// The value of --format.
  llvm::StringRef Name;
  llvm::StringRef Description;
  llvm::Expected<std::unique_ptr<TraceReader>> (*Open)(
      std::unique_ptr<ByteSource> Bytes, uint32_t LineSize);
};

llvm::ArrayRef<TraceFormat> traceFormats();
/// The format called \p Name in any case, or null.
const TraceFormat *findTraceFormat(llvm::StringRef Name);

/// Opens \p Path, or standard input for "-", as a trace in \p Format.
llvm::Expected<std::unique_ptr<TraceReader>>
openTrace(llvm::StringRef Path, llvm::StringRef Format, uint32_t LineSize);

/// Reads the rest of \p Trace into a profile, which numbers the sites anew.
llvm::Expected<Profile> profileTrace(TraceReader &Trace);

} // namespace carl

#endif // CARL_TRACE_TRACEREADER_H
