//===- ProfileFile.cpp - Reading and writing .carlprof files --------------===//

#include "carl/Format/ProfileFormat.h"
#include "carl/Profile/CatalogMerger.h"
#include "carl/Profile/Histogram.h"
#include "carl/Support/ByteReader.h"
#include "carl/Support/CacheGeometry.h"
#include "carl/Support/Files.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/EndianStream.h"
#include "llvm/Support/LEB128.h"

using namespace llvm;
using namespace carl;

static constexpr StringLiteral Magic = CARL_PROFILE_MAGIC;

static uint64_t checksum(StringRef Bytes, uint64_t Sum = CARL_CHECKSUM_SEED) {
  return carlChecksum(Sum, Bytes.bytes_begin(), Bytes.size());
}

namespace {

/// Its errors do not name the file.
class ProfileParser {
public:
  explicit ProfileParser(StringRef Bytes) : Bytes(Bytes), In(Bytes) {}

  Expected<Profile> parse();

private:
  Error parseHeader();
  void parseUpper();
  void parseCells();

  StringRef Bytes;
  ByteReader In;
  Profile Result;
  CatalogMerger Merger;
  CatalogMapping Mapping;
};

} // namespace

Error ProfileParser::parseHeader() {
  if (Bytes.empty())
    return createStringError("the profile is empty; run the instrumented "
                             "program to its end to record one");
  if (!isProfile(Bytes) && !Magic.starts_with(Bytes))
    return createStringError("not a Carl profile; give the .carlprof file "
                             "that the instrumented program wrote");
  In.bytes(Magic.size());
  auto Version = In.fixed<uint32_t>();
  if (Version > CarlNewestProfileVersion)
    return createStringError(
        "the profile has version " + Twine(Version) + ", newer than version " +
        Twine(CarlNewestProfileVersion) +
        " that this Carl reads; upgrade Carl or record it again");
  Result.LineSize = In.number(CacheGeometry::MaxLineSize);
  Result.SampleRate = In.number(UINT32_MAX);
  uint64_t Flags = In.number(CarlProfileIncomplete | CarlProfileStatic);
  Result.Incomplete = Flags & CarlProfileIncomplete;
  Result.IsStatic = Flags & CarlProfileStatic;
  if (!Version || !isPowerOf2_32(Result.LineSize) || !Result.SampleRate)
    In.fail();
  if (Version == CarlProfileExtended)
    parseUpper();
  return Error::success();
}

void ProfileParser::parseUpper() {
  Result.Upper.Levels.resize(In.number(Hierarchy::MaxLevels));
  if (Result.Upper.empty())
    return;
  for (UpperLevel &Level : Result.Upper.Levels) {
    Level.Bytes = In.number();
    Level.Ways = In.number(UINT32_MAX);
    Level.Policy = In.string();
    if (Level.Policy.empty() || !all_of(Level.Policy, isPrint) ||
        errorToBool(Level.geometry(Result.LineSize).takeError()))
      In.fail();
  }
  Result.Upper.WriteBacks = In.number(1);
  Result.IssuedAccesses = In.number();
}

void ProfileParser::parseCells() {
  uint64_t Site = In.number();
  uint32_t Scope = Mapping.Scopes[In.number(Mapping.Scopes.size() - 1)];
  bool Binned = In.number(1);
  uint64_t Count = In.count(/*MinItemSize=*/4);
  if (Site >= Mapping.Sites.size())
    return In.fail();

  SiteProfile &Into = Result.Sites[Mapping.Sites[Site]];
  Into.Binned |= Binned;
  for (; Count && !In.failed(); --Count) {
    Cell C;
    C.Scope = Scope;
    C.Epoch = In.number(CarlNumEpochs - 1);
    C.Interval = In.number();
    C.Count = In.number();
    C.Slack = In.number();
    uint64_t Spread = Binned ? C.Interval - carlBinOf(C.Interval) : 0;
    if (C.Slack > BlockTime(C.Count) * Spread)
      In.fail();
    Into.Cells.append(C);
  }
}

Expected<Profile> ProfileParser::parse() {
  if (Error E = parseHeader())
    return E;
  // A failed read gives zero, which ends the loop.
  while (uint64_t Record = In.number(CarlRecordCells)) {
    if (Record == CarlRecordCells) {
      parseCells();
      continue;
    }
    StringRef Encoded = In.string();
    if (In.failed())
      break;
    if (Error E = Merger.addEncoded(Encoded, Mapping))
      return E;
    Result.Sites.resize(Merger.catalog().Sites.size());
  }
  StringRef Covered = Bytes.take_front(In.offset());
  auto Checksum = In.fixed<uint64_t>();
  if (In.truncated())
    return createStringError("the profile is truncated; record it again");
  if (In.failed() || !In.atEnd() || Checksum != checksum(Covered))
    return createStringError("the profile is damaged; record it again");

  Result.Program = std::move(Merger).take();
  if (Error E = normalize(Result))
    return E;
  return std::move(Result);
}

bool carl::isProfile(StringRef Bytes) { return Bytes.starts_with(Magic); }

Expected<Profile> carl::parseProfile(MemoryBufferRef File) {
  Expected<Profile> P = ProfileParser(File.getBuffer()).parse();
  if (!P)
    return fileError(File.getBufferIdentifier(), llvm::toString(P.takeError()));
  return P;
}

Expected<Profile> carl::readProfile(StringRef Path) {
  auto File = readFile(Path, MaxProfileBytes);
  if (!File)
    return File.takeError();
  return parseProfile(**File);
}

/// Writes a record for each scope in which the site ran.
static void writeCells(const SiteProfile &Site, size_t Index, raw_ostream &OS) {
  std::vector<Cell> Cells = Site.Cells.unpack();
  sort(Cells, [](const Cell &A, const Cell &B) {
    return std::tie(A.Scope, A.Interval, A.Epoch) <
           std::tie(B.Scope, B.Interval, B.Epoch);
  });
  for (ArrayRef<Cell> Rest = Cells; !Rest.empty();) {
    uint32_t Scope = Rest.front().Scope;
    ArrayRef<Cell> Record =
        Rest.take_while([&](const Cell &C) { return C.Scope == Scope; });
    Rest = Rest.drop_front(Record.size());
    for (uint64_t Value : std::initializer_list<uint64_t>{
             CarlRecordCells, Index, Scope, Site.Binned, Record.size()})
      encodeULEB128(Value, OS);
    for (const Cell &C : Record)
      for (uint64_t Value : {uint64_t(C.Epoch), C.Interval, C.Count, C.Slack})
        encodeULEB128(Value, OS);
  }
}

static void writeUpper(const Profile &P, raw_ostream &OS) {
  encodeULEB128(P.Upper.Levels.size(), OS);
  if (P.Upper.empty())
    return;
  for (const UpperLevel &Level : P.Upper.Levels) {
    encodeULEB128(Level.Bytes, OS);
    encodeULEB128(Level.Ways, OS);
    encodeULEB128(Level.Policy.size(), OS);
    OS << Level.Policy;
  }
  encodeULEB128(P.Upper.WriteBacks, OS);
  encodeULEB128(P.IssuedAccesses, OS);
}

void carl::writeProfile(const Profile &P, raw_ostream &OS) {
  SmallString<0> Bytes;
  raw_svector_ostream Out(Bytes);
  Out << Magic;
  bool IsExtended = !P.Upper.empty() || P.Program.hasSections();
  support::endian::write<uint32_t>(
      Out, IsExtended ? CarlProfileExtended : CarlProfilePlain,
      endianness::little);
  encodeULEB128(P.LineSize, Out);
  encodeULEB128(P.SampleRate, Out);
  encodeULEB128((P.Incomplete ? CarlProfileIncomplete : 0) |
                    (P.IsStatic ? CarlProfileStatic : 0),
                Out);
  if (IsExtended)
    writeUpper(P, Out);

  std::string Encoded = P.Program.encode();
  encodeULEB128(CarlRecordCatalog, Out);
  encodeULEB128(Encoded.size(), Out);
  Out << Encoded;
  uint64_t Sum = CARL_CHECKSUM_SEED;
  auto Flush = [&] {
    Sum = checksum(Bytes, Sum);
    OS << Bytes;
    Bytes.clear();
  };
  for (auto [Index, Site] : enumerate(P.Sites)) {
    writeCells(Site, Index, Out);
    Flush();
  }
  encodeULEB128(CarlRecordEnd, Out);
  Flush();
  support::endian::write<uint64_t>(OS, Sum, endianness::little);
}
