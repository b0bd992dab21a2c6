//===- Catalog.cpp - The names of sites -----------------------------------===//

#include "carl/Profile/Catalog.h"
#include "carl/Support/FunctionPattern.h"
#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/JSON.h"
#include "llvm/Support/Path.h"
#include "llvm/Support/xxhash.h"

using namespace llvm;
using namespace carl;

static constexpr size_t HashDigits = 16;
static constexpr size_t TagDigits = 8;

/// An id has to survive JSON, so a name that is not UTF-8 is percent-encoded.
static std::string escape(StringRef Name) {
  bool Valid = json::isUTF8(Name);
  if (Valid && !Name.contains('%'))
    return Name.str();
  std::string Escaped;
  for (char C : Name) {
    if (C == '%' || (!Valid && !isASCII(C)))
      Escaped += "%" + toHex(StringRef(&C, 1));
    else
      Escaped += C;
  }
  return Escaped;
}

static std::string unescape(StringRef Text) {
  std::string Name;
  for (size_t I = 0; I != Text.size(); ++I) {
    uint8_t Byte = 0;
    if (Text[I] == '%' && I + 2 < Text.size() &&
        tryGetHexFromNibbles(Text[I + 1], Text[I + 2], Byte)) {
      Name += char(Byte);
      I += 2;
    } else {
      Name += Text[I];
    }
  }
  return Name;
}

std::string FunctionId::str() const {
  return (Unit.empty() ? "" : escape(Unit) + ":") + escape(Symbol) + ":" +
         utohexstr(Hash, /*LowerCase=*/true, HashDigits);
}

std::optional<FunctionId> FunctionId::parse(StringRef Text) {
  auto [Name, Digits] = Text.rsplit(':');
  FunctionId Id;
  if (Digits.size() != HashDigits || Digits.getAsInteger(16, Id.Hash))
    return std::nullopt;
  // Files and symbols may both hold colons, so the tag shows the unit's end.
  for (size_t At = Name.find('@'); At != StringRef::npos;
       At = Name.find('@', At + 1)) {
    size_t End = At + 1 + TagDigits;
    if (End < Name.size() && Name[End] == ':' &&
        all_of(Name.slice(At + 1, End), isHexDigit)) {
      Id.Unit = unescape(Name.take_front(End));
      Name = Name.drop_front(End + 1);
      break;
    }
  }
  Id.Symbol = unescape(Name);
  return Id;
}

std::string FunctionId::displayName() const { return readableName(Symbol); }

FunctionId FunctionId::twinAt(StringRef Path) const {
  return {unitName(Path, xxh3_64bits(Path)), Symbol, Hash, AccessHash};
}

std::string carl::unitName(StringRef Path, uint32_t Tag) {
  return (sys::path::filename(Path) + "@" +
          utohexstr(Tag, /*LowerCase=*/true, TagDigits))
      .str();
}

StringRef carl::toString(SiteKind Kind) {
  return Kind == SiteKind::Load ? "load" : "store";
}

StringRef carl::toString(SiteForm Form) {
  switch (Form) {
  case SiteForm::Plain:
    return "plain";
  case SiteForm::Atomic:
    return "atomic";
  case SiteForm::Block:
    return "block";
  case SiteForm::Call:
    return "call";
  case SiteForm::Masked:
    return "masked";
  case SiteForm::Indexed:
    return "indexed";
  }
  llvm_unreachable("unknown site form");
}

std::string Catalog::siteId(size_t Index) const {
  const Site &S = Sites[Index];
  if (S.Function == NoFunction)
    return "0x" + utohexstr(S.Ordinal, /*LowerCase=*/true);
  return Functions[S.Function].str() + ":" + utostr(S.Ordinal);
}

uint64_t Catalog::siteKey(size_t Index) const {
  return xxh3_64bits(siteId(Index));
}

std::string Catalog::functionName(size_t Index) const {
  uint32_t Function = Sites[Index].Function;
  return Function == NoFunction ? Sites[Index].Location.Function
                                : Functions[Function].displayName();
}

std::string Catalog::scopeId(size_t Number) const {
  const Scope &S = Scopes[Number - 1];
  if (S.Function == NoFunction)
    return "scope" + utostr(S.Ordinal);
  return Functions[S.Function].str() + ":nest" + utostr(S.Ordinal);
}

uint64_t Catalog::scopeKey(size_t Number) const {
  return xxh3_64bits(scopeId(Number));
}
