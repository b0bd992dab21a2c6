//===- Samples.cpp - What the board records -------------------------------===//

#include "carl/Board/Samples.h"
#include "carl/Board/Board.h"
#include "carl/Format/ProfileFormat.h"
#include "carl/Support/Files.h"
#include "carl/Trace/LineTrace.h"

using namespace llvm;
using namespace carl;

static constexpr uint64_t SampledRange = uint64_t(1) << board::SampledPCBits;

namespace {

struct Row {
  uint32_t PC;
  uint8_t Scope;
  int32_t Interval;
  uint64_t Block;
  uint64_t Time;

  /// When the sampled access was made.
  uint64_t start() const {
    return Time - std::min<uint64_t>(Time, std::abs(int64_t(Interval)));
  }
};

} // namespace

static bool parseRow(ArrayRef<StringRef> Fields, Row &R) {
  uint64_t Reference, Interval;
  R.Block = 0;
  if (Fields.size() < 3 || Fields.size() > 4 || hasEmptyCell(Fields) ||
      !parseHex(Fields[0], Reference) || !parseHex(Fields[1], Interval) ||
      (Reference | Interval) >> 32 ||
      (Fields.size() == 4 && !parseHex(Fields[2], R.Block)) || R.Block >> 48 ||
      Fields.back().getAsInteger(10, R.Time) || R.Time >> 48)
    return false;
  // Blocks are padded to eight digits and times are not. So this is a row of
  // four columns that has lost its time, not a row of three.
  if (Fields.size() == 3 && Fields[2].size() == 8 && Fields[2].front() == '0')
    return false;
  R.PC = Reference % SampledRange;
  R.Scope = Reference / SampledRange;
  R.Interval = int32_t(Interval);
  return true;
}

/// The sampler keeps fewer bits of a PC than a table compares. The rest follow
/// from where the code is, if \p Image tells.
static uint64_t wholePC(uint64_t Sampled, const ProgramImage *Image) {
  if (!Image || Image->End - Image->Begin > SampledRange)
    return Sampled;
  uint64_t PC = Image->Begin + (Sampled - Image->Begin) % SampledRange;
  return PC < Image->End ? PC : Sampled;
}

static Error checkOptions(StringRef Name, const TraceOptions &Options) {
  if (const auto &Image = Options.Image;
      Image && Image->End > Image->Begin + SampledRange)
    Options.warn(Image->Path +
                 ": its code spans more than 16 MB, so a PC's "
                 "24 sampled bits may name the wrong instruction");
  if (Options.lineSizeOrDefault() == board::LineSize)
    return Error::success();
  return fileError(Name, "the board's lines have 64 bytes; drop --line-size");
}

static Expected<std::vector<Row>> readRows(LineReader &Lines, bool &HasBlocks) {
  constexpr size_t MaxRows = size_t(1) << 27;
  std::vector<Row> Rows;
  SmallVector<StringRef, 4> Fields;
  while (true) {
    Expected<bool> More = Lines.nextFields(Fields);
    if (!More)
      return More.takeError();
    if (!*More)
      return Rows;
    if (Rows.empty() && isHeading(Fields))
      continue;
    if (Rows.empty())
      HasBlocks = Fields.size() == 4;
    if (!parseRow(Fields, Rows.emplace_back()) ||
        HasBlocks != (Fields.size() == 4))
      return Lines.error("not a sample; write reference,interval[,block],time "
                         "alike on every line, the time in decimal and the "
                         "rest in hex");
    if (Rows.size() > MaxRows)
      return Lines.error("more than 2^27 samples; sample less often");
  }
}

/// The profile that a sample file estimates.
static Expected<Profile> readSamples(std::unique_ptr<ByteSource> Bytes,
                                     const TraceOptions &Options,
                                     ProfileDetail Detail) {
  if (Error E = checkOptions(Bytes->name(), Options))
    return E;
  Expected<LineReader> Lines = LineReader::create(std::move(Bytes));
  if (!Lines)
    return Lines.takeError();
  bool HasBlocks = false;
  Expected<std::vector<Row>> Rows = readRows(*Lines, HasBlocks);
  if (!Rows)
    return Rows.takeError();
  if (Rows->empty())
    return fileError(Lines->name(), "holds no samples; record it again");
  if (Rows->front().Interval == -1 && Rows->size() > 16 &&
      Rows->back().Time - Rows->front().Time + 1 == Rows->size())
    return fileError(Lines->name(), "lists every access, with backward "
                                    "intervals; give --format clam-trace");

  sort(*Rows, [](const Row &A, const Row &B) {
    return std::pair(A.start(), A.Scope) < std::pair(B.start(), B.Scope);
  });
  uint64_t Length = 1;
  for (const Row &R : *Rows)
    Length = std::max(Length, R.Time);

  Profile P;
  P.LineSize = board::LineSize;
  P.SampleRate =
      std::clamp<uint64_t>(divideNearest(Length, Rows->size()), 1, UINT32_MAX);
  P.Sets = HasBlocks ? Detail.Sets : 1;
  P.HasCrossings = true;
  CatalogMerger Names;
  auto ScopeOf = [&](const Row &R) {
    return R.Scope ? Names.addScope(Scope::numbered(R.Scope)) : 0;
  };
  // A scope lasts until the first sample of another.
  auto Next = Rows->begin();
  for (auto R = Rows->begin(); R != Rows->end(); ++R) {
    while (Next != Rows->end() && (Next <= R || Next->Scope == R->Scope))
      ++Next;
    uint32_t Site =
        Names.addSite({NoFunction, wholePC(R->PC, Options.Image.get())});
    P.Sites.resize(Names.catalog().Sites.size());
    Cell C = {
        uint64_t(std::max(R->Interval, 0)),
        P.SampleRate,
        0,
        ScopeOf(*R),
        uint32_t(std::min(R->start(), Length - 1) * CarlNumEpochs / Length),
        uint32_t(R->Block % P.Sets)};
    P.Sites[Site].Cells.append(C);
    if (Next == Rows->end())
      continue;
    uint64_t Left = std::max<uint64_t>(Next->start() - R->start(), 1);
    if (C.Interval == NeverReused || C.Interval > Left)
      P.Sites[Site].Crossings.push_back(
          {C.Interval, Left, C.Count, C.Scope, ScopeOf(*Next), C.Set});
  }
  P.Program = std::move(Names).take();
  if (Error E = normalize(P))
    return fileError(Lines->name(), toString(std::move(E)));
  return P;
}

namespace {

class BoardTraceReader final : public LineTrace {
public:
  using LineTrace::LineTrace;

private:
  Error readFields(AccessList &Batch) override {
    if (!NextTime && isHeading(Fields))
      return Error::success();
    Row R;
    if (Fields.size() != 4 || !parseRow(Fields, R))
      return Lines.error("not an access; write reference,interval,block,time, "
                         "the time in decimal and the rest in hex");
    if (R.Time != NextTime.value_or(R.Time))
      return Lines.error("the time does not follow the last; if this is not "
                         "every access, give --format samples");
    NextTime = R.Time + 1;
    if (std::exchange(LastScope, R.Scope) != R.Scope)
      enterNumberedScope(R.Scope, Batch.size());
    append(Batch, wholePC(R.PC, options().Image.get()),
           R.Block * board::LineSize, 1, /*IsWrite=*/false);
    return Error::success();
  }

  std::optional<uint64_t> NextTime;
  uint8_t LastScope = 0;
};

} // namespace

static Expected<std::unique_ptr<TraceReader>>
openBoardTrace(std::unique_ptr<ByteSource> Bytes, const TraceOptions &Options) {
  if (Error E = checkOptions(Bytes->name(), Options))
    return E;
  return openLineTrace<BoardTraceReader>(std::move(Bytes), Options);
}

ArrayRef<TraceFormat> carl::inputFormats() {
  static const std::vector<TraceFormat> Formats = [] {
    std::vector<TraceFormat> All = traceFormats();
    All.push_back({"samples", "clamsamples", "the lease-cache FPGA's samples",
                   nullptr, readSamples, /*IsFromBoard=*/true});
    All.push_back({"clam-trace", "clamtrace",
                   "the same columns for every access", openBoardTrace, nullptr,
                   /*IsFromBoard=*/true});
    return All;
  }();
  return Formats;
}
