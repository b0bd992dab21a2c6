//===- FunctionTable.h - A function's part of the table ---------*- C++ -*-===//
//
// The streams of bits in a lease table's records, which the plugin packs and
// the tools unpack. Addresses are not in them, since only the linker knows
// those.
//
//===----------------------------------------------------------------------===//

#ifndef CARL_TABLE_FUNCTIONTABLE_H
#define CARL_TABLE_FUNCTIONTABLE_H

#include "carl/Lease/LeaseBook.h"
#include "carl/Lease/WorthCurve.h"
#include "llvm/ADT/STLFunctionalExtras.h"

namespace carl {

constexpr int UnseenFractionBits = 16;

/// It knows sites by their keys.
struct FunctionTable {
  struct Slot {
    uint64_t Site;
    uint16_t Number;
  };

  /// An instruction in one scope.
  struct Row {
    uint16_t Scope = 0;
    bool IsStore = false;
    /// It has the default lease, and is no entry.
    bool IsSpared = false;
    Lease Length;
    /// What Length was before it was lengthened.
    Lease Assigned;
    /// The lease comes from the first.
    llvm::SmallVector<uint64_t, 1> Sites;
    llvm::SmallVector<Slot, 0> Slots;
  };

  /// What runs unseen each time that a site does, with UnseenFractionBits.
  struct Work {
    uint64_t Site, Accesses, LibraryCalls;
  };

  struct Scaling {
    /// What a trace calls the function, and the names that follow its plan.
    uint64_t Key;
    uint32_t NameBytes, NameHash;
    /// For carl_lengthen.
    uint32_t Added, Limit;
    /// Offsets in the state, in bytes. Curves is 0 if there are none.
    uint32_t Slots, Curves;
  };

  carl_cache Cache = {};
  uint32_t Expired = CARL_EXPIRED_FIRST;
  std::vector<carl_upper> Upper;
  /// If its table is not 0, calling the function enters this scope.
  ScopeEntry Enters;
  std::optional<Scaling> Scaled;
  std::vector<Row> Rows;
  std::vector<uint64_t> Unplaced;
  std::vector<Work> Unseen;
};

/// What the keys of a function's sites can be rebuilt from.
struct SiteNames {
  /// The function's FunctionId::str. It is used only if it gives Keys.
  llvm::StringRef Function;
  /// How many of its first bytes are stored once for several functions.
  size_t SharedBytes = 0;
  /// By ordinal. Every site of the table must be among them.
  std::vector<uint64_t> Keys = {};

  llvm::StringRef prefix() const { return Function.take_front(SharedBytes); }
};

struct PackedFunction {
  std::vector<uint8_t> Stream;
  /// Unpacking it takes SiteNames::prefix.
  bool UsesPrefix = false;
};

PackedFunction packFunction(const FunctionTable &Table, const SiteNames &Names);
std::vector<uint8_t> packCurve(const WorthCurve &Curve);

/// A stream starts in its record. Other bytes may follow its end.
struct StreamBytes {
  llvm::ArrayRef<uint8_t> Head, Rest;
};

/// What unpacking a stream has read.
struct StreamExtent {
  size_t Bytes = 0;
  /// The shared prefix of a function's name.
  llvm::StringRef Prefix;
};

/// Gives the bytes from the shared prefix of a function's name onwards. The
/// table has its rows and scaling by then.
using PrefixFinder =
    llvm::function_ref<llvm::ArrayRef<uint8_t>(const FunctionTable &)>;

llvm::Expected<FunctionTable>
unpackFunction(StreamBytes Bytes, PrefixFinder FindPrefix, StreamExtent &Read);
llvm::Expected<WorthCurve> unpackCurve(StreamBytes Bytes,
                                       StreamExtent *Read = nullptr);

/// The error for a table that cannot be trusted.
llvm::Error damaged(const llvm::Twine &Cause);

} // namespace carl

#endif // CARL_TABLE_FUNCTIONTABLE_H
