//===- TraceReader.h - A stream of accesses ---------------------*- C++ -*-===//

#ifndef CARL_TRACE_TRACEREADER_H
#define CARL_TRACE_TRACEREADER_H

#include "carl/Profile/CatalogMerger.h"
#include "carl/Profile/ProfileBuilder.h"
#include "carl/Support/CacheGeometry.h"
#include "carl/Trace/ByteSource.h"
#include "carl/Trace/ProgramImage.h"
#include "carl/Trace/RequestKind.h"

namespace carl {

/// A request for one cache line.
struct Access {
  Access() = default;
  Access(uint64_t Block, uint32_t Site, uint32_t Scope = 0,
         bool IsWrite = false, bool EndsLine = false,
         RequestKind Kind = RequestKind::Demand, uint32_t First = 0,
         uint32_t Last = LineParts - 1)
      : Block(Block), Site(Site), Kind(uint32_t(Kind)), EndsLine(EndsLine),
        IsWrite(IsWrite), Scope(Scope), First(First), Last(Last) {}

  /// A line is told apart into this many parts, or into bytes if it has fewer.
  static constexpr uint32_t LineParts = 64;

  RequestKind kind() const { return RequestKind(Kind); }

  /// Makes it an access to as many of the \p Size bytes at \p Address as lie in
  /// their first line, and gives how many those are. \p Size is not 0.
  uint64_t cover(uint64_t Address, uint64_t Size, unsigned LineShift) {
    uint64_t Line = uint64_t(1) << LineShift, Start = Address & (Line - 1);
    uint64_t End = std::min(Start + Size, Line);
    unsigned PartShift = std::max(LineShift, 6U) - 6;
    Block = Address >> LineShift;
    EndsLine = End == Line;
    First = Start >> PartShift;
    Last = (End - 1) >> PartShift;
    return End - Start;
  }

  /// The address divided by the line size.
  uint64_t Block;
  // These four are as in a Touch, which then takes them in one word.
  /// An index into the sites of the reader's catalog.
  uint32_t Site : 28;
  uint32_t Kind : 2;
  /// It touches the last byte of the line.
  uint32_t EndsLine : 1;
  /// Set in a write-back, and never in a prefetch.
  uint32_t IsWrite : 1;
  uint32_t Scope : 20;
  /// The first and the last part of the line that it touches.
  uint32_t First : 6;
  uint32_t Last : 6;
};

/// Unlike a std::vector, it can grow without being cleared.
using AccessList = llvm::SmallVector<Access, 0>;

/// The run enters a scope, or starts another iteration of its outer loop.
struct ScopeEvent {
  /// How many accesses of its batch come before it.
  uint32_t Position;
  uint32_t Scope;
  /// 0 on entering the scope.
  uint64_t Iteration;
};

/// A function gets new sizes: the values that its trip counts and strides
/// depend on.
struct SizeEvent {
  /// How many accesses of its batch come before it.
  uint32_t Position;
  uint64_t Function;
  std::vector<int32_t> Sizes;
};

/// The program makes one of the catalog's calls.
struct CallEvent {
  /// How many accesses of its batch come before it.
  uint32_t Position;
  /// An index into Catalog::Calls. For an allocation that a library's template
  /// or a wrapper makes, it is the call in the user's code that led there.
  uint32_t Call : 24;
  uint32_t Kind : 8;
  /// The bytes that are allocated, scanned or prefetched.
  uint64_t Address = 0;
  uint64_t Size = 0;

  CallKind kind() const { return CallKind(Kind); }
};

/// What the trace of one thread tells of its run.
struct ThreadPlace {
  /// The same in the traces of one process's threads, and in no other.
  uint64_t Run = 0;
  uint32_t Number = 0;
  uint32_t Count = 1;
  /// Where the last batch goes among those of all the threads.
  uint64_t Stamp = 0;
  /// The trace is of a version that tells none of this.
  bool IsUnknown = false;
};

struct TraceFormat;

/// What the top byte of a foreign trace's addresses is.
enum class TopByte : uint8_t { Tag, Address };

struct TraceOptions {
  /// Null for a file of Carl's own.
  const TraceFormat *Format = nullptr;
  /// 0 for the file's own, or the default if it has none.
  uint32_t LineSize = 0;
  /// For a lackey trace or the board's files, the binary that ran.
  std::shared_ptr<const ProgramImage> Image;
  /// If set, the region that the file must have been recorded for.
  std::string RecordedRegion;
  /// If set, adds source lines to the catalog once it is whole.
  std::function<void(Catalog &)> Locate = {};
  /// Of a text trace's addresses and PCs: 10 or 16, or 0 if nobody said.
  unsigned Radix = 0;
  /// If empty, it is taken for a tag, with a warning if one is seen.
  std::optional<TopByte> Top = {};
  /// Takes each doubt about how the file was read, once in every pass.
  std::function<void(const llvm::Twine &)> Warn = {};
  /// If set, takes each instruction in the region of a lackey trace. Once it
  /// returns false, the reader stops with an error.
  std::function<bool(const Step &)> OnStep = {};
  /// Findings are wanted. Batches then have their calls, and threads come in
  /// the order in which they ran even if they share no cache.
  bool Explains = false;

  void warn(const llvm::Twine &Message) const {
    if (Warn)
      Warn(Message);
  }
  uint32_t lineSizeOrDefault() const {
    return LineSize ? LineSize : CacheGeometry().LineSize;
  }
};

/// Reads a trace of any format once, from start to end.
class TraceReader {
public:
  /// Limits on the bytes of one access, and the events of one batch.
  static constexpr uint64_t MaxAccessSize = uint64_t(1) << 40;
  static constexpr size_t MaxEvents = size_t(1) << 24;

  virtual ~TraceReader();

  /// The next accesses, valid until the next call; none at the end. A trace
  /// with no access at all is an error, unless it is one thread of several.
  /// Every error names the file.
  llvm::Expected<llvm::ArrayRef<Access>> next();

  /// The events among the accesses that next() last gave.
  llvm::ArrayRef<ScopeEvent> scopeEvents() const { return Events; }
  llvm::ArrayRef<SizeEvent> sizeEvents() const { return SizeEvents; }
  virtual llvm::ArrayRef<CallEvent> callEvents() const { return {}; }

  /// Holds every site and scope that next() has given so far. It only grows,
  /// so their numbers stay valid.
  const Catalog &catalog() const { return Names.catalog(); }
  uint32_t lineSize() const { return LineSize; }
  llvm::StringRef name() const { return Name; }
  const ThreadPlace &thread() const { return Thread; }

protected:
  static constexpr size_t BatchSize = 4096;
  /// The limit on the sites of a trace that knows them by address.
  static constexpr size_t MaxSites = size_t(1) << 22;

  /// \p LineSize is a power of two.
  TraceReader(llvm::StringRef Name, uint32_t LineSize);
  /// For a foreign trace.
  TraceReader(llvm::StringRef Name, const TraceOptions &Options);

  const TraceOptions &options() const { return Options; }

  /// Appends about BatchSize accesses to the empty \p Batch: none only at the
  /// end of the trace.
  virtual llvm::Error read(AccessList &Batch) = 0;

  /// Called at the end of the trace, for what can only then be checked.
  virtual llvm::Error finish() { return llvm::Error::success(); }

  uint64_t blockOf(uint64_t Address) const { return Address >> LineShift; }
  /// The site of the instruction at \p PC, which gets \p Kind if it is new.
  uint32_t siteAt(uint64_t PC, SiteKind Kind);
  /// Appends an access for each line that an instruction's operand touches.
  void append(AccessList &Batch, uint64_t PC, uint64_t Address, uint64_t Size,
              bool IsWrite, RequestKind Kind = RequestKind::Demand);
  /// Has append() go on in the scope that a program calls \p Number.
  void enterNumberedScope(uint16_t Number, size_t Position);

  CatalogMerger Names;
  std::vector<ScopeEvent> Events;
  std::vector<SizeEvent> SizeEvents;
  ThreadPlace Thread;

private:
  uint64_t dropTag(uint64_t Address);

  std::string Name;
  TraceOptions Options;
  uint32_t LineSize;
  unsigned LineShift;
  AccessList Current;
  uint16_t CurrentScope = 0;
  bool HasAccesses = false;
};

using OpenTraceFn = llvm::Expected<std::unique_ptr<TraceReader>>(
    std::unique_ptr<ByteSource> Bytes, const TraceOptions &Options);

struct TraceFormat {
  /// The value of --format.
  llvm::StringRef Name;
  llvm::StringRef Alias;
  llvm::StringRef Description;
  /// Null for samples, which are not a stream of accesses.
  OpenTraceFn *Open;
  /// For samples, gives the profile that they estimate.
  llvm::Expected<Profile> (*Estimate)(std::unique_ptr<ByteSource> Bytes,
                                      const TraceOptions &Options,
                                      ProfileDetail Detail) = nullptr;
  bool IsFromBoard = false;
  /// It can have prefetches and write-backs.
  bool NamesKinds = false;
};

llvm::ArrayRef<TraceFormat> traceFormats();
/// The format called \p Name in any case, or null.
const TraceFormat *
findTraceFormat(llvm::StringRef Name,
                llvm::ArrayRef<TraceFormat> Among = traceFormats());

llvm::Expected<std::unique_ptr<TraceReader>>
openTrace(std::unique_ptr<ByteSource> Bytes, const TraceFormat &Format,
          const TraceOptions &Options);

} // namespace carl

#endif // CARL_TRACE_TRACEREADER_H
