//===- Main.cpp - libFuzzer's entry to the parsers ------------------------===//
//
// CARL_FUZZ names the parser: profile, leases, table, source or a trace format.
//
//===----------------------------------------------------------------------===//

#include "carl/Board/LeaseForms.h"
#include "carl/Board/Samples.h"
#include "carl/Format/ProfileFormat.h"
#include "carl/Lease/Policies.h"
#include "carl/Lease/Prediction.h"
#include "carl/Support/SourceText.h"
#include "carl/Table/LeaseTable.h"
#include "carl/Trace/TraceReader.h"
#include "carl/lease_table.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/EndianStream.h"

using namespace llvm;
using namespace carl;

static void useProfile(Expected<Profile> Parsed) {
  std::optional<Profile> P = expectedToStdOptional(std::move(Parsed));
  if (!P)
    return;
  AssignOptions Options;
  Options.Cache.LineSize = P->LineSize;
  for (StringRef Policy : assignedPolicies()) {
    Options.Policy = Policy;
    if (auto Leases = expectedToStdOptional(assignLeases(*P, Options)))
      predict(*P, *Leases);
  }
}

/// A mutation would never get past the checksum, so that is made good.
static void fuzzProfile(StringRef Input) {
  std::string Bytes = Input.substr(0, Input.size() - sizeof(uint64_t)).str();
  raw_string_ostream OS(Bytes);
  support::endian::write(
      OS, carlChecksum(CARL_CHECKSUM_SEED, Input.bytes_begin(), Bytes.size()),
      endianness::little);
  useProfile(parseProfile({Bytes, "input"}));
}

/// The input is a byte with the number of records, two with their place in the
/// image of the table's sections, and that image.
static void fuzzTable(ArrayRef<uint8_t> Input) {
  if (Input.size() < 3)
    return;
  TableSection Image = {Input.drop_front(3)};
  TableSection Records;
  Records.Address = Input[1] | Input[2] << 8;
  Records.Bytes =
      Image.bytesAt(Records.Address).take_front(Input[0] * sizeof(carl_record));
  Records.BytesAt = [&](uint64_t At) { return Image.bytesAt(At); };
  consumeError(decodeLeaseTable(Records).takeError());
  // Linkers put the checks after the records.
  consumeError(checkLeaseTable(Records, Records.Address + Records.Bytes.size(),
                               Input.size()));
}

static void fuzzLeases(StringRef Input) {
  auto File = expectedToStdOptional(parseAnyLeases({Input, "input"}));
  if (!File)
    return;
  File->book();
  auto Table = expectedToStdOptional(toBoardTable(*File));
  if (Table && !errorToBool(fitToBoard(*Table, {}, BoardForm::Text,
                                       [](const Twine &) {})))
    printLeaseText(*Table, nulls());
}

/// The input is a byte of clues, and then text with an @ before the position.
static void fuzzSource(StringRef Input) {
  if (Input.empty())
    return;
  unsigned Bits = Input.bytes().begin()[0];
  AccessClues Clues = {bool(Bits & 1), bool(Bits & 2), bool(Bits & 4),
                       bool(Bits & 8)};
  if (Bits & 16)
    Clues.PointersBefore = Bits >> 5;
  // A copy with no room to spare shows a read past either end.
  auto [Before, After] = Input.drop_front().split('@');
  std::string Joined = (Before + After).str();
  std::vector<char> Bytes(Joined.begin(), Joined.end());
  TextPoint Point = {{Bytes.data(), Bytes.size()}, Before.size()};
  for (auto Part : {Point.Text, cutAccess(Point, Clues), cutCounter(Point)}) {
    if (!Part.empty() &&
        (Part.begin() < Point.Text.begin() || Part.end() > Point.Text.end()))
      report_fatal_error("a cut is not in the text");
    isPlainCall(Part);
    variableOf(Part);
  }
}

static Error fuzzTrace(StringRef Input, const TraceFormat &Format) {
  auto Bytes = decompress(bytesOf({Input, "input"}));
  if (!Bytes)
    return Bytes.takeError();
  TraceOptions Options;
  Options.Radix = Input.size() % 4 ? 0 : 10;
  auto Trace = openTrace(std::move(*Bytes), Format, Options);
  if (!Trace)
    return Trace.takeError();
  // A few bytes may rightly stand for billions of accesses.
  for (int Batches = 0; Batches != 4; ++Batches) {
    Expected<ArrayRef<Access>> Batch = (*Trace)->next();
    if (!Batch || Batch->empty())
      return Batch.takeError();
    const Catalog &Program = (*Trace)->catalog();
    for (const Access &A : *Batch)
      if (A.Site >= Program.Sites.size() || A.Scope > Program.Scopes.size())
        report_fatal_error("an access is not in the catalog");
  }
  return Error::success();
}

extern "C" int LLVMFuzzerTestOneInput(const uint8_t *Data, size_t Size) {
  static const StringRef Parser = std::getenv("CARL_FUZZ");
  StringRef Input = toStringRef({Data, Size});
  if (Parser == "profile") {
    fuzzProfile(Input);
  } else if (Parser == "leases") {
    fuzzLeases(Input);
  } else if (Parser == "table") {
    fuzzTable({Data, Size});
  } else if (Parser == "source") {
    fuzzSource(Input);
  } else if (const auto *Format = findTraceFormat(Parser, inputFormats())) {
    if (Format->Estimate)
      useProfile(Format->Estimate(bytesOf({Input, "input"}), {}, {4, true}));
    else
      consumeError(fuzzTrace(Input, *Format));
  } else {
    report_fatal_error("set CARL_FUZZ to the name of a parser");
  }
  return 0;
}
