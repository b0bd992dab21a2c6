//===- CatalogSections.cpp - The optional parts of a catalog --------------===//
//
// ProfileFormat.h describes the encoding.
//
//===----------------------------------------------------------------------===//

#include "CatalogSections.h"
#include "llvm/ADT/ArrayRef.h"
#include "llvm/ADT/MapVector.h"
#include "llvm/ADT/STLExtras.h"
#include "llvm/Support/LEB128.h"
#include "llvm/Support/MathExtras.h"

using namespace llvm;
using namespace carl;

namespace {

/// The values are on disk.
enum SectionTag : uint8_t {
  FingerprintsTag = 1,
  SourceTag,
  LoopsTag,
  UnrecordedTag,
  FactsTag,
  CallsTag
};

class SectionWriter {
public:
  explicit SectionWriter(const Catalog &Program) : Program(Program) {}

  void write(raw_ostream &OS);

private:
  void number(uint64_t Value) { encodeULEB128(Value, Out); }
  void text(StringRef Text);
  void location(const SourceLocation &Location);
  void inlinedAt(ArrayRef<SourceLocation> Calls);
  template <typename List> void numbers(const List &Values) {
    number(Values.size());
    for (uint64_t Value : Values)
      number(Value);
  }
  void writeFingerprints();
  void writeSource();
  void writeLoops();
  void writeFacts();
  void writeCalls();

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
  std::vector<SourceLocation> inlinedAt();
  /// A list of numbers that are at least \p First, and less than \p End.
  std::vector<uint32_t> numbers(uint64_t First, uint64_t End);
  uint32_t function();
  void readFingerprints();
  void readSource();
  void readLoops();
  void readLayout(Layout &Struct);
  void readFacts();
  void readCalls();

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

static bool hasFacts(const Catalog &Program) {
  return !Program.Layouts.empty() || any_of(Program.Sites, [](const Site &S) {
    return S.Facts.Address != AddressKind::Unknown || S.Facts.Subscript ||
           S.Facts.ElementBytes || S.Facts.Work;
  }) || any_of(Program.Loops, [](const SourceLoop &Loop) {
    return Loop.Factor || Loop.Carries != Recurrence::Unknown ||
           !Loop.Needs.empty();
  });
}

bool Catalog::hasSections() const {
  return hasFingerprints(*this) || hasSource(*this) || hasLoops(*this) ||
         !Unrecorded.empty() || hasFacts(*this) || !Calls.empty();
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

void SectionWriter::inlinedAt(ArrayRef<SourceLocation> Calls) {
  number(Calls.size());
  for (const SourceLocation &Call : Calls) {
    location(Call);
    text(Call.Function);
  }
}

std::vector<SourceLocation> SectionReader::inlinedAt() {
  std::vector<SourceLocation> Calls(In.count(/*MinItemSize=*/4));
  for (SourceLocation &Call : Calls) {
    Call = location();
    Call.Function = text();
  }
  return Calls;
}

std::vector<uint32_t> SectionReader::numbers(uint64_t First, uint64_t End) {
  std::vector<uint32_t> Values(In.count());
  for (uint32_t &Value : Values) {
    Value = In.number(UINT32_MAX);
    if (Value < First || Value >= End)
      In.fail();
  }
  return Values;
}

uint32_t SectionReader::function() {
  uint64_t Number = In.number(Program.Functions.size());
  if (!Number)
    In.fail();
  return Number - 1;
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
    inlinedAt(S.InlinedAt);
  }
}

void SectionReader::readSource() {
  for (Site &S : Program.Sites) {
    S.Expression = text();
    S.Variable = text();
    S.Location.Function = text();
    S.InlinedAt = inlinedAt();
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
  // Other sections may hold their numbers.
  if (!Program.Loops.empty())
    return In.fail();
  Program.Loops.resize(In.count(/*MinItemSize=*/6));
  for (auto [Index, Loop] : enumerate(Program.Loops)) {
    Loop.Function = function();
    Loop.Parent = In.number(Index);
    if (Loop.Parent && Program.Loops[Loop.Parent - 1].Function != Loop.Function)
      In.fail();
    Loop.Location = location();
    Loop.Counter = text();
  }
  for (Site &S : Program.Sites) {
    S.Loop = In.number(Program.Loops.size());
    if (S.Loop && Program.Loops[S.Loop - 1].Function != S.Function)
      In.fail();
    S.Strides.resize(In.count());
    for (int64_t &Stride : S.Strides) {
      uint64_t Code = In.number();
      Stride = int64_t(Code & 1 ? ~(Code >> 1) : Code >> 1);
    }
  }
}

void SectionWriter::writeFacts() {
  number(Program.Layouts.size());
  for (const Layout &Struct : Program.Layouts) {
    text(Struct.Name);
    number(Struct.Bytes);
    number(Struct.Fields.size());
    for (const Layout::Field &Field : Struct.Fields) {
      text(Field.Name);
      number(Field.Offset);
      number(Field.Bytes);
      number(Field.Alignment);
    }
  }
  for (const Site &S : Program.Sites) {
    number(uint64_t(S.Facts.Address));
    text(S.Facts.Lead);
    number(S.Facts.LeadDepth);
    number(S.Facts.Subscript);
    number(S.Facts.ElementBytes);
    number(S.Facts.Work);
    number(S.Facts.Layout);
    numbers(S.Facts.Fields);
  }
  for (const SourceLoop &Loop : Program.Loops) {
    number(Loop.Factor);
    number(uint64_t(Loop.Carries));
    numbers(Loop.Needs);
    number(Loop.LeavesEarly);
  }
}

void SectionReader::readLayout(Layout &Struct) {
  Struct.Name = text();
  Struct.Bytes = In.number(UINT32_MAX);
  Struct.Fields.resize(In.count(/*MinItemSize=*/4));
  uint64_t End = 0;
  for (Layout::Field &Field : Struct.Fields) {
    Field.Name = text();
    Field.Offset = In.number(Struct.Bytes);
    Field.Bytes = In.number(Struct.Bytes - Field.Offset);
    Field.Alignment = In.number(UINT32_MAX);
    if (Field.Offset < End || !isPowerOf2_64(Field.Alignment))
      In.fail();
    End = Field.Offset + Field.Bytes;
  }
  if (!Struct.Bytes)
    In.fail();
}

void SectionReader::readFacts() {
  Program.Layouts.resize(In.count(/*MinItemSize=*/3));
  for (Layout &Struct : Program.Layouts)
    readLayout(Struct);
  for (Site &S : Program.Sites) {
    SiteFacts &Facts = S.Facts;
    Facts.Address = AddressKind(In.number(uint64_t(AddressKind::Chased)));
    Facts.Lead = text();
    Facts.LeadDepth = In.number(S.Strides.empty() ? 0 : S.Strides.size() - 1);
    Facts.Subscript = In.number(UINT32_MAX);
    Facts.ElementBytes = In.number(UINT32_MAX);
    Facts.Work = In.number(UINT32_MAX);
    Facts.Layout = In.number(Program.Layouts.size());
    Facts.Fields = numbers(
        0, Facts.Layout ? Program.Layouts[Facts.Layout - 1].Fields.size() : 0);
  }
  for (SourceLoop &Loop : Program.Loops) {
    Loop.Factor = In.number(UINT32_MAX);
    Loop.Carries = Recurrence(In.number(uint64_t(Recurrence::Ordered)));
    Loop.Needs = numbers(1, Program.Loops.size() + 1);
    Loop.LeavesEarly = In.number(1);
  }
}

void SectionWriter::writeCalls() {
  number(Program.Calls.size());
  for (const Call &C : Program.Calls) {
    number(C.Function + 1);
    number(uint64_t(C.Kind));
    text(C.Callee);
    location(C.Location);
    text(C.Location.Function);
    inlinedAt(C.InlinedAt);
    number(C.Loop);
    numbers(C.Varies);
    text(C.Lead);
  }
}

void SectionReader::readCalls() {
  Program.Calls.resize(In.count(/*MinItemSize=*/11));
  for (Call &C : Program.Calls) {
    C.Function = function();
    C.Kind = CallKind(In.number(uint64_t(CallKind::Wait)));
    C.Callee = text();
    C.Location = location();
    C.Location.Function = text();
    C.InlinedAt = inlinedAt();
    C.Loop = In.number(Program.Loops.size());
    std::vector<uint32_t> Varies = numbers(0, 2);
    C.Varies.assign(Varies.begin(), Varies.end());
    size_t Depth = 0;
    for (uint32_t Number = C.Loop; Number && !In.failed(); ++Depth)
      Number = Program.Loops[Number - 1].Parent;
    if (Depth != Varies.size())
      In.fail();
    C.Lead = text();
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
  if (hasFacts(Program)) {
    writeFacts();
    Sections.emplace_back(FactsTag, std::exchange(Section, {}));
  }
  if (!Program.Calls.empty()) {
    writeCalls();
    Sections.emplace_back(CallsTag, std::exchange(Section, {}));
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
    else if (Tag == FactsTag)
      readFacts();
    else if (Tag == CallsTag)
      readCalls();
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
