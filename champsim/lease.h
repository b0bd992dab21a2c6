//===- lease.h - ChampSim's replacement by Carl's leases --------*- C++ -*-===//
//
// Carl's build puts this file, with all that it needs, in build/champsim/lease.
// Copy that folder into ChampSim's `replacement`, and name "lease" in the
// configuration. docs/hardware.md has the rest.
//
//===----------------------------------------------------------------------===//

#ifndef CARL_CHAMPSIM_LEASE_H
#define CARL_CHAMPSIM_LEASE_H

#include "cache.h"
#include "modules.h"
#include <memory>

// ChampSim fixes these names.
// NOLINTBEGIN(readability-identifier-naming)
class lease : public champsim::modules::replacement {
public:
  explicit lease(CACHE *Cache) : replacement(Cache) {}

  /// Reads the tables that CARL_TABLES names, or ends the process.
  void initialize_replacement();
  long find_victim(uint32_t Core, uint64_t Instruction, long Set,
                   const champsim::cache_block *Lines, champsim::address PC,
                   champsim::address Address, access_type Type);
  void replacement_cache_fill(uint32_t Core, long Set, long Way,
                              champsim::address Address, champsim::address PC,
                              champsim::address Victim, access_type Type);
  void update_replacement_state(uint32_t Core, long Set, long Way,
                                champsim::address Address, champsim::address PC,
                                champsim::address Victim, access_type Type,
                                uint8_t Hit);
  void replacement_final_stats();

private:
  class Replacer;
  std::shared_ptr<Replacer> State;
};
// NOLINTEND(readability-identifier-naming)

#endif // CARL_CHAMPSIM_LEASE_H
