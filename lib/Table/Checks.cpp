//===- Checks.cpp - Comparing records with their checks -------------------===//

#include "carl/Table/Checks.h"
#include "LinkedFunction.h"

using namespace llvm;
using namespace carl;

namespace {
class Checker {
public:
  Checker(const TableSection &Section, uint64_t Address, uint64_t Size)
      : Section(Section), At(Address),
        Left(Section.bytesAt(Address).take_front(Size)) {}

  bool isDone() const { return Left.empty(); }
  Error checkNext();

private:
  void skip(size_t Size);
  int64_t takeField(unsigned Size);
  uint64_t takeLink(unsigned Size);
  Error checkFunction(const Record &R, bool RepeatsRows, StreamExtent &Read,
                      uint32_t &Sum);

  const TableSection &Section;
  uint64_t At;
  ArrayRef<uint8_t> Left;
  /// It also becomes false if the checks are cut short.
  bool Agrees = true;
};
} // namespace

void Checker::skip(size_t Size) {
  Agrees &= Size <= Left.size();
  At += Size;
  Left = Left.drop_front(std::min(Size, Left.size()));
}

int64_t Checker::takeField(unsigned Size) {
  int64_t Field = readField(Section, Left, Size).value_or(0);
  skip(Size);
  return Field;
}

uint64_t Checker::takeLink(unsigned Size) {
  uint64_t From = At;
  return Section.follow(From, takeField(Size));
}

/// Gives back to \p Sum what the assembler took for the offsets.
Error Checker::checkFunction(const Record &R, bool RepeatsRows,
                             StreamExtent &Read, uint32_t &Sum) {
  Expected<LinkedFunction> F = readFunction(R, Section);
  if (!F)
    return F.takeError();
  Read = F->Read;
  Agrees &= takeLink(carl_link_size(R.flags())) == F->Start;
  if (F->Scaled)
    Agrees &= takeLink(carl_link_size(R.flags())) == F->State;
  if (!RepeatsRows) {
    uint32_t Alternating = 0;
    for (uint64_t Address : F->Addresses)
      Alternating = Address - F->Start - Alternating;
    Sum += Alternating;
    return Error::success();
  }
  auto Again = readRows(R, Section, At, F->Rows.size());
  if (!Again)
    return Again.takeError();
  Agrees &= *Again == F->Addresses;
  skip(F->Rows.size() * carl_offset_size(R.flags()));
  return Error::success();
}

Error Checker::checkNext() {
  uint8_t Version = Left.front(), Flags = Left.take_front(2).back();
  if (Version > CheckVersion)
    return createStringError("the lease table has a check of version " +
                             Twine(unsigned(Version)) +
                             ", so it is damaged or needs a later Carl");
  skip(2);
  uint64_t Offset = takeLink(sizeof(int32_t)) - Section.Address;
  auto Sum = uint32_t(takeField(sizeof(uint32_t)));
  if (Version != CheckVersion || Offset % sizeof(carl_record) ||
      Offset / sizeof(carl_record) >=
          Section.Bytes.size() / sizeof(carl_record))
    return damaged("a check belongs to no record");

  Record R(Section, Offset);
  StreamExtent Read;
  unsigned LinkSize = 0;
  if (R.kind() == CARL_RECORD_FUNCTION) {
    LinkSize = carl_link_size(R.flags());
    if (Error E = checkFunction(R, Flags & CheckRepeatsRows, Read, Sum))
      return E;
  } else {
    Agrees &= takeLink(sizeof(int32_t)) == R.rest();
  }
  if (R.kind() == CARL_RECORD_CURVE)
    if (Error E = unpackCurve(R.stream(), &Read).takeError())
      return E;
  auto [Head, Rest] = R.stream();
  Rest = Rest.take_front(std::max(Read.Bytes, Head.size() + 1) - Head.size());
  ArrayRef<uint8_t> Fields = Section.Bytes.slice(
      Offset + LinkSize, offsetof(carl_record, as) - LinkSize);
  if (!Agrees || Sum != hashRecord(Flags, Fields, Head, Rest, Read.Prefix))
    return damaged("the record at byte " + Twine(Offset) +
                   " does not match its checksum");
  return Error::success();
}

Error carl::checkLeaseTable(const TableSection &Section, uint64_t Address,
                            uint64_t Size) {
  for (Checker Checks(Section, Address, Size); !Checks.isDone();)
    if (Error E = Checks.checkNext())
      return E;
  return Error::success();
}
