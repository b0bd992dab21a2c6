//===- CatalogSections.cpp - The optional parts of a catalog --------------===//
//
// ProfileFormat.h describes the encoding.
//
//===----------------------------------------------------------------------===//

#include "CatalogSections.h"
#include "llvm/ADT/MapVector.h"
#include "llvm/ADT/STLExtras.h"
#include "llvm/Support/LEB128.h"

using namespace llvm;
using namespace carl;

namespace {

/// The values are on disk.
enum SectionTag : uint8_t {
  FingerprintsTag = 1,
  SourceTag,
  LoopsTag,
  UnrecordedTag
};

class SectionWriter {
public:
  explicit SectionWriter(const Catalog &Program) : Program(Program) {}

  void write(raw_ostream &OS);

private:
  void number(uint64_t Value) { encodeULEB128(Value, Out); }
  void text(StringRef Text);
  void location(const SourceLocation &Location);
  void writeFingerprints();
  void writeSource();
  void writeLoops();

  const Catalog &Program;
  MapVector<StringRef, uint64_t> Texts;
  /// The section that is being written.
  std::string Section;
  raw_string_ostream Out{Section};
};

class SectionReader {
public:
  explicit SectionReader(Catalog &Program) : Program(Program) {}

  void read(ByteReader &Whole);

private:
  StringRef text();
  SourceLocation location();
  void readFingerprints();
  void readSource();
  void readLoops();

  Catalog &Program;
  std::vector<StringRef> Texts;
  uint64_t NameBytes = 0;
  /// The section that is being read.
  ByteReader In{""};
};

} // namespace

static bool hasFingerprints(const Catalog &Program) {
  return any_of(Program.Functions, std::mem_fn(&FunctionId::AccessHash)) ||
         any_of(Program.Sites, std::mem_fn(&Site::Fingerprint)) ||
         any_of(Program.Scopes, std::mem_fn(&Scope::Fingerprint));
}

/// What a binary tells of an address is looked up again when it is needed.
static StringRef storedFunction(const Site &S) {
  return S.pc() ? StringRef() : StringRef(S.Location.Function);
}

static bool hasSource(const Catalog &Program) {
  return any_of(Program.Sites, [](const Site &S) {
    return !S.Expression.empty() || !S.Variable.empty() ||
           !storedFunction(S).empty() || !S.InlinedAt.empty();
  });
}

static bool hasLoops(const Catalog &Program) {
  return !Program.Loops.empty() || any_of(Program.Sites, [](const Site &S) {
    return !S.Strides.empty();
  });
}

bool Catalog::hasSections() const {
  return hasFingerprints(*this) || hasSource(*this) || hasLoops(*this) ||
         !Unrecorded.empty();
}

void SectionWriter::text(StringRef Text) {
  number(Text.empty() ? 0
                      : Texts.insert({Text, Texts.size() + 1}).first->second);
}

StringRef SectionReader::text() {
  StringRef Text = Texts[In.number(Texts.size() - 1)];
  NameBytes += Text.size();
  if (NameBytes > MaxNameBytes)
    In.fail();
  return Text;
}

void SectionWriter::location(const SourceLocation &Location) {
  text(Location.File);
  number(Location.Line);
  number(Location.Column);
}

SourceLocation SectionReader::location() {
  return {text().str(), uint32_t(In.number(UINT32_MAX)),
          uint32_t(In.number(UINT32_MAX))};
}

void SectionWriter::writeFingerprints() {
  for (const FunctionId &F : Program.Functions)
    number(F.AccessHash);
  for (const Site &S : Program.Sites)
    number(S.Fingerprint);
  for (const Scope &S : Program.Scopes)
    number(S.Fingerprint);
}

void SectionReader::readFingerprints() {
  for (FunctionId &F : Program.Functions)
    F.AccessHash = In.number();
  for (Site &S : Program.Sites)
    S.Fingerprint = In.number();
  for (Scope &S : Program.Scopes)
    S.Fingerprint = In.number();
}

void SectionWriter::writeSource() {
  for (const Site &S : Program.Sites) {
    text(S.Expression);
    text(S.Variable);
    text(storedFunction(S));
    number(S.InlinedAt.size());
    for (const SourceLocation &Call : S.InlinedAt) {
      location(Call);
      text(Call.Function);
    }
  }
}

void SectionReader::readSource() {
  for (Site &S : Program.Sites) {
    S.Expression = text();
    S.Variable = text();
    S.Location.Function = text();
    S.InlinedAt.resize(In.count(/*MinItemSize=*/4));
    for (SourceLocation &Call : S.InlinedAt) {
      Call = location();
      Call.Function = text();
    }
  }
}

void SectionWriter::writeLoops() {
  number(Program.Loops.size());
  for (const SourceLoop &Loop : Program.Loops) {
    number(Loop.Function + 1);
    number(Loop.Parent);
    location(Loop.Location);
    text(Loop.Counter);
  }
  for (const Site &S : Program.Sites) {
    number(S.Loop);
    number(S.Strides.size());
    for (int64_t Stride : S.Strides) {
      uint64_t Doubled = uint64_t(Stride) << 1;
      number(Stride < 0 ? ~Doubled : Doubled);
    }
  }
}

void SectionReader::readLoops() {
  Program.Loops.resize(In.count(/*MinItemSize=*/6));
  for (auto [Index, Loop] : enumerate(Program.Loops)) {
    uint64_t Function = In.number(Program.Functions.size());
    if (!Function)
      return In.fail();
    Loop.Function = Function - 1;
    Loop.Parent = In.number(Index);
    Loop.Location = location();
    Loop.Counter = text();
  }
  for (Site &S : Program.Sites) {
    S.Loop = In.number(Program.Loops.size());
    S.Strides.resize(In.count());
    for (int64_t &Stride : S.Strides) {
      uint64_t Code = In.number();
      Stride = int64_t(Code & 1 ? ~(Code >> 1) : Code >> 1);
    }
  }
}

static void writeString(StringRef Text, raw_ostream &OS) {
  encodeULEB128(Text.size(), OS);
  OS << Text;
}

void SectionWriter::write(raw_ostream &OS) {
  SmallVector<std::pair<SectionTag, std::string>, 3> Sections;
  if (hasFingerprints(Program)) {
    writeFingerprints();
    Sections.emplace_back(FingerprintsTag, std::exchange(Section, {}));
  }
  if (hasSource(Program)) {
    writeSource();
    Sections.emplace_back(SourceTag, std::exchange(Section, {}));
  }
  if (hasLoops(Program)) {
    writeLoops();
    Sections.emplace_back(LoopsTag, std::exchange(Section, {}));
  }
  for (const std::string &Each : Program.Unrecorded) {
    text(Each);
    Sections.emplace_back(UnrecordedTag, std::exchange(Section, {}));
  }
  if (Sections.empty())
    return;
  encodeULEB128(Texts.size(), OS);
  for (StringRef Text : make_first_range(Texts))
    writeString(Text, OS);
  for (const auto &[Tag, Bytes] : Sections) {
    encodeULEB128(Tag, OS);
    writeString(Bytes, OS);
  }
}

void SectionReader::read(ByteReader &Whole) {
  if (Whole.atEnd())
    return;
  Texts.resize(Whole.count() + 1);
  for (StringRef &Text : drop_begin(Texts))
    Text = Whole.string();
  do {
    uint64_t Tag = Whole.number();
    In = ByteReader(Whole.string());
    if (Tag == FingerprintsTag)
      readFingerprints();
    else if (Tag == SourceTag)
      readSource();
    else if (Tag == LoopsTag)
      readLoops();
    else if (Tag == UnrecordedTag)
      Program.Unrecorded.insert(text().str());
    else
      In.bytes(In.remaining());
    if (In.failed() || !In.atEnd())
      Whole.fail();
  } while (!Whole.failed() && !Whole.atEnd());
}

void carl::writeSections(const Catalog &Program, raw_ostream &OS) {
  SectionWriter(Program).write(OS);
}

void carl::readSections(ByteReader &In, Catalog &Program) {
  SectionReader(Program).read(In);
}
