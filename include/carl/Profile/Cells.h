//===- Cells.h - Counts of reuse intervals ----------------------*- C++ -*-===//

#ifndef CARL_PROFILE_CELLS_H
#define CARL_PROFILE_CELLS_H

#include "llvm/ADT/ArrayRef.h"
#include "llvm/ADT/iterator.h"
#include <vector>

namespace carl {

/// The interval of an access whose block is not touched again.
constexpr uint64_t NeverReused = 0;

/// The accesses of one site that share a scope, an epoch and an interval.
struct Cell {
  /// In a binned site, the longest interval that the site has in this bin.
  uint64_t Interval = NeverReused;
  uint64_t Count = 0;
  /// Count * Interval less the sum of the true intervals; zero unless binned.
  uint64_t Slack = 0;
  uint32_t Scope = 0;
  uint32_t Epoch = 0;
  /// The set of the cache; see Profile::Sets.
  uint32_t Set = 0;
};

/// Quick for the many cells of a long run, which share few intervals.
void sortByInterval(std::vector<Cell> &Cells);

/// An irregular program with many sites has nearly a cell for each access. So a
/// list holds each as its difference from the one before, in about three bytes.
class CellList {
public:
  class Iterator
      : public llvm::iterator_facade_base<Iterator, std::input_iterator_tag,
                                          const Cell> {
  public:
    Iterator(const uint8_t *Next, size_t Left) : Next(Next), Left(Left + 1) {
      ++*this;
    }
    const Cell &operator*() const { return Current; }
    Iterator &operator++(); // NOLINT(*-method-shadowing-*): the facade needs it
    bool operator==(const Iterator &Other) const { return Left == Other.Left; }

  private:
    const uint8_t *Next;
    size_t Left;
    Cell Current;
  };

  CellList() = default;
  CellList(llvm::ArrayRef<Cell> Cells);

  void append(const Cell &C);
  bool empty() const { return !Size; }
  Iterator begin() const { return {Bytes.data(), Size}; }
  Iterator end() const { return {nullptr, 0}; }
  std::vector<Cell> unpack() const;

private:
  std::vector<uint8_t> Bytes;
  size_t Size = 0;
  Cell Last;
};

} // namespace carl

#endif // CARL_PROFILE_CELLS_H
