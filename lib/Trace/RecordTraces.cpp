//===- RecordTraces.cpp - Formats with records of one size ----------------===//

#include "Formats.h"
#include "carl/Support/Files.h"
#include "llvm/Support/Endian.h"

using namespace llvm;
using namespace carl;
using support::endian::read64le;

namespace {

class RecordReader : public TraceReader {
protected:
  RecordReader(std::unique_ptr<ByteSource> Source, const TraceOptions &Options,
               size_t RecordSize)
      : TraceReader(Source->name(), Options.lineSizeOrDefault()),
        Bytes(std::move(Source)), RecordSize(RecordSize) {}

  /// Returns false if the bytes cannot be a record of the format.
  virtual bool readRecord(const char *Record, std::vector<Access> &Batch) = 0;

private:
  Error read(std::vector<Access> &Batch) final {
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

/// A record is an instruction. Its loads come before its stores.
class ChampSimReader final : public RecordReader {
public:
  ChampSimReader(std::unique_ptr<ByteSource> Bytes, const TraceOptions &Options)
      : RecordReader(std::move(Bytes), Options, End) {}

private:
  enum Offset { IsBranch = 8, IsTaken = 9, Stores = 16, Loads = 32, End = 64 };

  bool readRecord(const char *Record, std::vector<Access> &Batch) override {
    if (uint8_t(Record[IsBranch] | Record[IsTaken]) > 1)
      return false;
    for (auto [First, Last] : {std::pair(Loads, End), std::pair(Stores, Loads)})
      for (int At = First; At != Last; At += sizeof(uint64_t))
        if (uint64_t Address = read64le(Record + At))
          append(Batch, read64le(Record), Address, 1, First == Stores);
    return true;
  }
};

/// libCacheSim's oracleGeneral. Each object is one block, whatever its size.
class OracleReader final : public RecordReader {
public:
  OracleReader(std::unique_ptr<ByteSource> Bytes, const TraceOptions &Options)
      : RecordReader(std::move(Bytes), Options, End) {}

private:
  enum Offset { Object = 4, NextRequest = 16, End = 24 };

  bool readRecord(const char *Record, std::vector<Access> &Batch) override {
    // "Never" is written as -1 or as the greatest number.
    auto Next = int64_t(read64le(Record + NextRequest));
    if (Next < -1 || (Next >> 48 > 0 && Next != INT64_MAX))
      return false;
    Batch.push_back(
        {read64le(Record + Object), siteAt(0, SiteKind::Load), 0, false});
    return true;
  }
};

} // namespace

Expected<std::unique_ptr<TraceReader>>
carl::openChampSimTrace(std::unique_ptr<ByteSource> Bytes,
                        const TraceOptions &Options) {
  return std::make_unique<ChampSimReader>(std::move(Bytes), Options);
}

Expected<std::unique_ptr<TraceReader>>
carl::openOracleTrace(std::unique_ptr<ByteSource> Bytes,
                      const TraceOptions &Options) {
  return std::make_unique<OracleReader>(std::move(Bytes), Options);
}
