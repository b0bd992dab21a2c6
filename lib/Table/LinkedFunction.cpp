//===- LinkedFunction.cpp - A function's record in a binary ---------------===//
//
// What the assembler or linker fills in lies just before the rest of the
// record's stream. Each part is there only if the function needs it:
//
//   link to the name's prefix, links to the plan and state, the rows' offsets
//
//===----------------------------------------------------------------------===//

#include "LinkedFunction.h"

using namespace llvm;
using namespace carl;

std::optional<int64_t> carl::readField(const TableSection &Section,
                                       ArrayRef<uint8_t> At, unsigned Size) {
  if (At.size() < Size)
    return std::nullopt;
  using support::endian::read;
  if (Size == sizeof(int16_t))
    return read<int16_t>(At.data(), Section.ByteOrder);
  if (Size == sizeof(int32_t))
    return read<int32_t>(At.data(), Section.ByteOrder);
  return read<int64_t>(At.data(), Section.ByteOrder);
}

Expected<std::vector<uint64_t>> carl::readRows(const Record &R,
                                               const TableSection &Section,
                                               uint64_t At, size_t Count) {
  unsigned Size = carl_offset_size(R.flags());
  bool IsScattered = R.flags() & CARL_FLAG_SCATTERED;
  ArrayRef<uint8_t> Fields = Section.bytesAt(At);
  std::vector<uint64_t> Addresses;
  for (size_t Offset = 0; Offset != Count * Size; Offset += Size) {
    std::optional<int64_t> Field =
        readField(Section, Fields.drop_front(Offset), Size);
    if (!Field)
      return damaged("a function's addresses are missing");
    Addresses.push_back(
        IsScattered ? Section.follow(At + Offset, *Field)
                    : Section.follow(R.address(), *Field & maxUIntN(8 * Size)));
  }
  if (!IsScattered && !is_sorted(Addresses))
    return damaged("a function's addresses are out of order");
  return Addresses;
}

Expected<LinkedFunction> carl::readFunction(const Record &R,
                                            const TableSection &Section) {
  unsigned OffsetSize = carl_offset_size(R.flags());
  auto OffsetsOf = [&](const FunctionTable &Table) {
    return R.rest() - Table.Rows.size() * OffsetSize;
  };
  auto PlanLinkOf = [&](const FunctionTable &Table) {
    return OffsetsOf(Table) -
           (Table.Scaled ? 2 * carl_link_size(R.flags()) : 0);
  };
  // A link that is missing leads to itself, where there are no bytes to read.
  auto Follow = [&](uint64_t At, unsigned Size) {
    return Section.follow(
        At, readField(Section, Section.bytesAt(At), Size).value_or(0));
  };
  auto FindPrefix = [&](const FunctionTable &Partial) {
    return Section.bytesAt(
        Follow(PlanLinkOf(Partial) - sizeof(int32_t), sizeof(int32_t)));
  };
  StreamExtent Read;
  Expected<FunctionTable> Table = unpackFunction(R.stream(), FindPrefix, Read);
  if (!Table)
    return Table.takeError();

  LinkedFunction F = {std::move(*Table), Read, R.address()};
  if (F.Scaled) {
    unsigned Size = carl_link_size(R.flags());
    F.Plan = Follow(PlanLinkOf(F), Size);
    F.State = Follow(PlanLinkOf(F) + Size, Size);
  }
  if (Error E = readRows(R, Section, OffsetsOf(F), F.Rows.size())
                    .moveInto(F.Addresses))
    return std::move(E);
  return F;
}
