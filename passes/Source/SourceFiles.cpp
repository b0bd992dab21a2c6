//===- SourceFiles.cpp - The text at a debug location ---------------------===//

#include "Source/SourceFiles.h"
#include "Sites/Sites.h"
#include "carl/Support/Files.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/IR/DebugInfoMetadata.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/MD5.h"
#include "llvm/Support/SHA1.h"
#include "llvm/Support/SHA256.h"

using namespace llvm;
using namespace carl;

/// How far from its position an expression may reach, in bytes.
static constexpr size_t Reach = 400;

static std::string checksumOf(StringRef Text, DIFile::ChecksumKind Kind) {
  ArrayRef<uint8_t> Bytes = arrayRefFromStringRef(Text);
  switch (Kind) {
  case DIFile::CSK_MD5:
    return toHex(MD5::hash(Bytes));
  case DIFile::CSK_SHA1:
    return toHex(SHA1::hash(Bytes));
  case DIFile::CSK_SHA256:
    return toHex(SHA256::hash(Bytes));
  }
  llvm_unreachable("unknown kind of checksum");
}

static bool isLineDirective(StringRef Line) {
  Line = Line.ltrim(" \t");
  if (!Line.consume_front("#"))
    return false;
  Line = Line.ltrim(" \t");
  return Line.starts_with("line") || (!Line.empty() && isDigit(Line.front()));
}

SourceFiles::File SourceFiles::read(const DILocation &Location) {
  constexpr uint64_t MaxBytes = 256 << 20;
  auto Checksum = Location.getFile()->getChecksum();
  std::string Path = locate(&Location).File;
  if (!Checksum || !sys::fs::is_regular_file(Path))
    return {};
  auto Buffer = expectedToOptional(readFile(Path, MaxBytes));
  if (!Buffer)
    return {};
  StringRef Text = (*Buffer)->getBuffer();
  if (!Checksum->Value.equals_insensitive(checksumOf(Text, Checksum->Kind)))
    return {};
  File Result = {std::move(*Buffer), {}};
  for (size_t At = 0; At < Text.size();) {
    // The numbers of lines are then not those of the file.
    if (isLineDirective(Text.substr(At)))
      return {};
    Result.LineStarts.push_back(At);
    while (At != Text.size() && Text[At] != '\n' && Text[At] != '\r')
      ++At;
    At += Text.substr(At).starts_with("\r\n") ? 2 : 1;
  }
  return Result;
}

std::optional<TextPoint> SourceFiles::find(const DILocation &Location) {
  if (!Location.getFile() || !Location.getLine() || !Location.getColumn())
    return std::nullopt;
  auto [It, IsNew] = Files.try_emplace(Location.getFile());
  if (IsNew)
    It->second = read(Location);
  const File &Source = It->second;
  if (Location.getLine() > Source.LineStarts.size())
    return std::nullopt;
  StringRef Text = Source.Buffer->getBuffer();
  size_t Offset = size_t(Source.LineStarts[Location.getLine() - 1]) +
                  Location.getColumn() - 1;
  if (Offset >= Text.size())
    return std::nullopt;
  size_t Before = std::min(Offset, Reach);
  return TextPoint{Text.substr(Offset - Before, Before + Reach), Before};
}
