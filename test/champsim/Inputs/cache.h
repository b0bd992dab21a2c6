// The little of ChampSim's interface that the module uses.

#ifndef CARL_TEST_CHAMPSIM_CACHE_H
#define CARL_TEST_CHAMPSIM_CACHE_H

#include <cstdint>
#include <string>
#include <vector>

// NOLINTBEGIN(readability-identifier-naming)
inline std::size_t NUM_CPUS = 1;
constexpr unsigned BLOCK_SIZE = 64, PAGE_SIZE = 4096;
enum class access_type { LOAD, RFO, PREFETCH, WRITE, TRANSLATION };

namespace champsim {
struct address {
  uint64_t Value = 0;
  template <typename T> T to() const { return Value; }
};
struct cache_block {
  bool valid = false;
  uint64_t Block = 0;
};
} // namespace champsim

struct CACHE {
  struct Miss {
    champsim::address address, v_address;
    /// The caches in front that wait for the line.
    std::vector<int> to_return;
  };

  std::string NAME;
  uint32_t NUM_SET, NUM_WAY;
  bool match_offset_bits;
  std::vector<champsim::cache_block> block;
  std::vector<Miss> MSHR;
};
// NOLINTEND(readability-identifier-naming)

#endif // CARL_TEST_CHAMPSIM_CACHE_H
