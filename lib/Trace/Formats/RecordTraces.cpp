//===- RecordTraces.cpp - Formats with records of one size ----------------===//

#include "Formats.h"
#include "carl/Format/ChampSimTrace.h"
#include "carl/Support/Files.h"

using namespace llvm;
using namespace carl;
using support::endian::read64le;

namespace {

class RecordReader : public TraceReader {
protected:
  RecordReader(std::unique_ptr<ByteSource> Source, const TraceOptions &Options,
               size_t RecordSize)
      : TraceReader(Source->name(), Options), Bytes(std::move(Source)),
        RecordSize(RecordSize) {}

  /// Returns false if the bytes cannot be a record of the format.
  virtual bool readRecord(const char *Record, AccessList &Batch) = 0;

private:
  Error read(AccessList &Batch) final {
    while (Batch.size() < BatchSize) {
      Expected<StringRef> Rest = Bytes->peek(RecordSize);
      if (!Rest || Rest->empty())
        return Rest.takeError();
      ++Number;
      bool IsWhole = Rest->size() >= RecordSize;
      if (!IsWhole || !readRecord(Rest->begin(), Batch))
        return fileError(name(), "record " + Twine(Number) + " is " +
                                     (IsWhole ? "invalid" : "truncated") +
                                     "; check the file and its --format");
      Bytes->consume(RecordSize);
    }
    return Error::success();
  }

  std::unique_ptr<ByteSource> Bytes;
  size_t RecordSize;
  uint64_t Number = 0;
};

/// Where an instruction's record has its operands. Both layouts start with the
/// PC and two flags, and nothing in a file says which it has.
struct InstructionLayout {
  StringLiteral Format;
  size_t Stores, Loads, LoadsEnd, Size;

  static bool hasValidFlags(const char *Record) {
    enum Offset { IsBranch = 8, IsTaken = 9 };
    return uint8_t(Record[IsBranch] | Record[IsTaken]) <= 1;
  }

  /// The share of records that look wrong if \p Bytes have this layout. In the
  /// wrong one, many start at an unused operand, and so have a PC of zero, or
  /// take the next instruction's PC for an operand.
  double oddShare(StringRef Bytes) const {
    constexpr uint64_t LongestInstruction = 15;
    size_t Records = Bytes.size() / Size, Odd = 0;
    uint64_t LastPC = 0;
    for (size_t I = 0; I != Records; ++I) {
      const char *Record = Bytes.data() + I * Size;
      uint64_t PC = read64le(Record);
      bool IsOdd = !PC || !hasValidFlags(Record);
      for (size_t At = Stores; At != LoadsEnd; At += sizeof(uint64_t))
        for (uint64_t Near : {LastPC, PC})
          IsOdd |= read64le(Record + At) - Near - 1 < LongestInstruction;
      Odd += IsOdd;
      LastPC = PC;
    }
    return Records ? double(Odd) / double(Records) : 0;
  }
};

constexpr InstructionLayout ChampSim = {
    "champsim", offsetof(ChampSimRecord, Stores),
    offsetof(ChampSimRecord, Loads), sizeof(ChampSimRecord),
    sizeof(ChampSimRecord)};
constexpr InstructionLayout CloudSuite = {"cloudsuite", 24, 56, 88, 96};

/// A record is an instruction. Its loads come before its stores.
class ChampSimReader final : public RecordReader {
public:
  ChampSimReader(std::unique_ptr<ByteSource> Bytes, const TraceOptions &Options,
                 const InstructionLayout &Layout)
      : RecordReader(std::move(Bytes), Options, Layout.Size), Layout(Layout) {}

private:
  bool readRecord(const char *Record, AccessList &Batch) override {
    if (!InstructionLayout::hasValidFlags(Record))
      return false;
    auto Append = [&](size_t First, size_t Last, bool IsWrite) {
      for (size_t At = First; At != Last; At += sizeof(uint64_t))
        if (uint64_t Address = read64le(Record + At))
          append(Batch, read64le(Record), Address, 1, IsWrite);
    };
    Append(Layout.Loads, Layout.LoadsEnd, /*IsWrite=*/false);
    Append(Layout.Stores, Layout.Loads, /*IsWrite=*/true);
    return true;
  }

  const InstructionLayout &Layout;
};

/// libCacheSim's oracleGeneral. Each object is one block, whatever its size.
/// Like libCacheSim, it skips a request of size 0.
class OracleReader final : public RecordReader {
public:
  OracleReader(std::unique_ptr<ByteSource> Bytes, const TraceOptions &Options)
      : RecordReader(std::move(Bytes), Options, End) {}

private:
  enum Offset { Object = 4, Size = 12, NextRequest = 16, End = 24 };

  bool readRecord(const char *Record, AccessList &Batch) override {
    // "Never" is written as -1 or as the greatest number.
    auto Next = int64_t(read64le(Record + NextRequest));
    if (Next < -1 || (Next >> 48 > 0 && Next != INT64_MAX))
      return false;
    if (support::endian::read32le(Record + Size))
      Batch.push_back(
          {read64le(Record + Object), siteAt(0, SiteKind::Load), 0, false});
    return true;
  }
};

} // namespace

/// Refuses a file whose start fits \p Other far better than \p Given.
static Expected<std::unique_ptr<TraceReader>>
openInstructions(std::unique_ptr<ByteSource> Bytes, const TraceOptions &Options,
                 const InstructionLayout &Given,
                 const InstructionLayout &Other) {
  constexpr size_t Examined = 8 * ChampSim.Size * CloudSuite.Size;
  Expected<StringRef> Peeked = Bytes->peek(Examined);
  if (!Peeked)
    return Peeked.takeError();
  StringRef Start = Peeked->take_front(Examined);
  double Odd = Given.oddShare(Start);
  if (Start.size() % Other.Size == 0 && Odd > 0.125 &&
      Odd > 4 * Other.oddShare(Start))
    return fileError(Bytes->name(), "its records seem to have " +
                                        Twine(Other.Size) + " bytes, not " +
                                        Twine(Given.Size) + "; give --format " +
                                        Other.Format);
  return std::make_unique<ChampSimReader>(std::move(Bytes), Options, Given);
}

Expected<std::unique_ptr<TraceReader>>
carl::openChampSimTrace(std::unique_ptr<ByteSource> Bytes,
                        const TraceOptions &Options) {
  return openInstructions(std::move(Bytes), Options, ChampSim, CloudSuite);
}

Expected<std::unique_ptr<TraceReader>>
carl::openCloudSuiteTrace(std::unique_ptr<ByteSource> Bytes,
                          const TraceOptions &Options) {
  return openInstructions(std::move(Bytes), Options, CloudSuite, ChampSim);
}

Expected<std::unique_ptr<TraceReader>>
carl::openOracleTrace(std::unique_ptr<ByteSource> Bytes,
                      const TraceOptions &Options) {
  return std::make_unique<OracleReader>(std::move(Bytes), Options);
}
