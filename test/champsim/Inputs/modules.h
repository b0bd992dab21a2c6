// What ChampSim gives a replacement module.

#ifndef CARL_TEST_CHAMPSIM_MODULES_H
#define CARL_TEST_CHAMPSIM_MODULES_H

#include "cache.h"

namespace champsim::modules {
struct replacement { // NOLINT(readability-identifier-naming)
  explicit replacement(CACHE *Cache) : intern_(Cache) {}
  CACHE *intern_;
};
} // namespace champsim::modules

#endif // CARL_TEST_CHAMPSIM_MODULES_H
