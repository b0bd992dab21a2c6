//===- Record.h - One record of a lease table -------------------*- C++ -*-===//

#ifndef CARL_LIB_TABLE_RECORD_H
#define CARL_LIB_TABLE_RECORD_H

#include "carl/Options/PolicyRegistry.h"
#include "carl/Table/FunctionTable.h"
#include "carl/Table/LeaseTable.h"
#include "carl/lease_table.h"
#include "llvm/Support/Endian.h"
#include <cmath>

namespace carl {

static_assert(sizeof(carl_record) == 40, "the record's layout is on disk");

/// One record, which may be in another byte order than the host's.
class Record {
public:
  Record(const TableSection &Section, size_t Offset)
      : Section(Section), Offset(Offset) {}

  unsigned version() const {
    return read<uint8_t>(offsetof(carl_record, version));
  }
  unsigned kind() const { return kindAndFlags() & 15; }
  unsigned flags() const { return kindAndFlags() >> 4; }

  uint16_t scope() const {
    return read<uint16_t>(offsetof(carl_record, scope));
  }

  TableEntry entry() const {
    TableEntry Entry;
    Entry.PC = address();
    Entry.Scope = scope();
    Entry.IsStore = flags() & CARL_FLAG_STORE;
    Entry.SiteKey = readWords(offsetof(carl_record, as.entry.site));
    Entry.Length =
        Lease::single(readWords(offsetof(carl_record, as.entry.lease)));
    if (auto Chance =
            read<uint32_t>(offsetof(carl_record, as.entry.long_probability))) {
      Entry.Length.Long = readWords(offsetof(carl_record, as.entry.long_lease));
      Entry.Length.LongProbability = std::ldexp(Chance, -32);
    }
    if (flags() & (CARL_FLAG_MRU | CARL_FLAG_MRU_AT_LINE_END))
      Entry.Length.Mark =
          flags() & CARL_FLAG_MRU ? MRUMark::Always : MRUMark::LineEnd;
    return Entry;
  }

  /// Of a cache or function record.
  llvm::StringRef policy() const {
    const PolicyInfo *Policy = findPolicyByCode(scope());
    return Policy ? llvm::StringRef(Policy->Name) : "";
  }

  carl_cache cache() const {
    return {read<uint32_t>(offsetof(carl_record, as.cache.line_size)),
            read<uint32_t>(offsetof(carl_record, as.cache.blocks)),
            read<uint32_t>(offsetof(carl_record, as.cache.ways)),
            readWords(offsetof(carl_record, as.cache.default_lease)),
            read<uint32_t>(offsetof(carl_record, as.cache.victim)),
            read<uint32_t>(offsetof(carl_record, as.cache.pool))};
  }

  /// The address of the rest of a function or curve record's stream.
  uint64_t rest() const {
    constexpr size_t Field = offsetof(carl_record, as.stream.rest);
    return Section.follow(Section.Address + Offset + Field,
                          read<int32_t>(Field));
  }

  StreamBytes stream() const {
    return {Section.Bytes.slice(Offset + offsetof(carl_record, as.stream.head),
                                CARL_STREAM_HEAD),
            Section.bytesAt(rest())};
  }

  uint64_t address() const {
    constexpr size_t Field = offsetof(carl_record, offset);
    bool IsWide = Section.Is64Bit && (flags() & CARL_FLAG_WIDE);
    return Section.follow(Section.Address + Offset,
                          IsWide ? read<int64_t>(Field) : read<int32_t>(Field));
  }

private:
  template <typename T> T read(size_t Field) const {
    return llvm::support::endian::read<T>(Section.Bytes.data() + Offset + Field,
                                          Section.ByteOrder);
  }

  uint64_t readWords(size_t Field) const {
    return uint64_t(read<uint32_t>(Field + 4)) << 32 | read<uint32_t>(Field);
  }

  unsigned kindAndFlags() const {
    return read<uint8_t>(offsetof(carl_record, kind_and_flags));
  }

  const TableSection &Section;
  size_t Offset;
};

} // namespace carl

#endif // CARL_LIB_TABLE_RECORD_H
