//===- NativeTraceTest.cpp - Tests of reading Carl's own traces -----------===//

#include "ErrorChecks.h"
#include "carl/Format/ProfileFormat.h"
#include "carl/Format/TraceFormat.h"
#include "carl/Trace/TraceFile.h"
#include "llvm/Support/FileUtilities.h"
#include "llvm/Support/LEB128.h"
#include <random>

using namespace llvm;
using namespace carl;

namespace {

/// The site, the block, whether it ends its line, and its first and last byte.
using Rows = std::vector<std::tuple<uint32_t, uint64_t, bool, int, int>>;

/// A trace of many batches, whose sites come in several catalogs.
struct RandomTrace {
  RandomTrace();

  void op(unsigned Code, ArrayRef<uint64_t> Operands) {
    encodeULEB128(std::exchange(Predicted, 0) << CarlOpBits | Code, OS);
    for (uint64_t Operand : Operands)
      encodeULEB128(Operand, OS);
  }
  void addSite();
  void access(uint32_t Slot, uint64_t Address, uint64_t Size);

  std::string Bytes;
  Rows Accesses;

  raw_string_ostream OS{Bytes};
  std::vector<CarlPrediction> Slots{1};
  uint32_t Last = 0;
  uint64_t Predicted = 0;
};

void RandomTrace::addSite() {
  Catalog Program;
  Program.Sites.emplace_back().Ordinal = Slots.size();
  std::string Encoded = Program.encode();
  op(CarlOpCatalog, Encoded.size());
  OS << Encoded;
  op(CarlOpSlot, {Slots.size() - 1, 0});
  Slots.emplace_back();
}

void RandomTrace::access(uint32_t Slot, uint64_t Address, uint64_t Size) {
  CarlPrediction &This = Slots[Slot];
  unsigned Code = CarlOpAccess;
  SmallVector<uint64_t> Operands;
  auto Note = [&](bool IsSurprise, CarlSurprise Bit, uint64_t Operand) {
    if (!IsSurprise)
      return;
    Code |= Bit;
    Operands.push_back(Operand);
  };
  Note(std::exchange(Slots[Last].NextSlot, Slot) != Slot, CarlSurpriseSlot,
       Slot);
  Note(Address != This.Address + This.Stride, CarlSurpriseAddress,
       carlZigzag(Address - This.Address));
  Note(std::exchange(This.Size, Size) != Size, CarlSurpriseSize, Size);
  if (Operands.empty())
    ++Predicted;
  else
    op(Code, Operands);
  carlLearnAddress(&This, Address);
  Last = Slot;
  for (uint64_t Block = Address / 64; Block * 64 < Address + Size; ++Block)
    Accesses.emplace_back(Slot - 1, Block, Address + Size >= Block * 64 + 64,
                          std::max(Address, Block * 64) % 64,
                          std::min(Address + Size - 1, Block * 64 + 63) % 64);
}

RandomTrace::RandomTrace() {
  OS << CARL_TRACE_MAGIC << StringRef("\2\0\0\0\x40", 5);
  std::mt19937_64 Dice(1);
  for (unsigned I = 0; I != 700000; ++I) {
    if (I % 150000 == 0)
      addSite();
    uint32_t Slot = 1 + (Dice() % 8 ? Last : Dice()) % (Slots.size() - 1);
    uint64_t Address =
        Dice() % 8 ? Slots[Slot].Address + 12 : Dice() >> (1 + Dice() % 63);
    access(Slot, Address, Dice() % 64 ? 8 : 1 + Dice() % 200);
  }
  op(CarlOpEnd, 0);
  uint64_t Sum = carlChecksum(CARL_CHECKSUM_SEED,
                              StringRef(Bytes).bytes_begin(), Bytes.size());
  for (unsigned Shift = 0; Shift != 64; Shift += 8)
    OS << char(Sum >> Shift);
}

/// Reads \p Bytes from a file into \p Seen, and gives up after \p Limit rows.
std::string errorOfReading(StringRef Bytes, Rows &Seen,
                           size_t Limit = SIZE_MAX) {
  SmallString<128> Path;
  int File;
  EXPECT_FALSE(sys::fs::createTemporaryFile("carl", "trace", File, Path));
  FileRemover Remover(Path);
  raw_fd_ostream(File, /*shouldClose=*/true) << Bytes;
  auto Trace = valueOf(TraceFile::open(Path, {}, TraceFile::OnePass));
  uint32_t Highest = 0;
  auto Visit = [&](const AccessBatch &Batch) -> Error {
    for (const Access &A : Batch.Accesses) {
      Seen.emplace_back(A.Site, A.Block, A.EndsLine, A.First, A.Last);
      Highest = std::max(Highest, A.Site);
    }
    // The catalog has not run ahead of the batches.
    EXPECT_EQ(Batch.Program.Sites.size(), Highest + 1);
    if (Seen.size() > Limit)
      return createStringError("enough");
    return Error::success();
  };
  return toString(Trace->read(Visit).takeError());
}

TEST(NativeTrace, GivesWhatWasWritten) {
  RandomTrace Trace;
  Rows Seen;
  EXPECT_EQ(errorOfReading(Trace.Bytes, Seen), "");
  EXPECT_TRUE(Seen == Trace.Accesses);
}

TEST(NativeTrace, ALateErrorIsReported) {
  RandomTrace Trace;
  Rows Seen;
  EXPECT_NE(errorOfReading(StringRef(Trace.Bytes).drop_back(20), Seen)
                .find("truncated"),
            std::string::npos);
  EXPECT_GT(Seen.size() + 4200, Trace.Accesses.size());

  Seen.clear();
  EXPECT_EQ(errorOfReading(Trace.Bytes, Seen, 400000), "enough");

  Seen.clear();
  Trace.Bytes.back() ^= 1;
  EXPECT_NE(errorOfReading(Trace.Bytes, Seen).find("damaged"),
            std::string::npos);
}

} // namespace
