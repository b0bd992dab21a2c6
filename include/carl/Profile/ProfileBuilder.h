//===- ProfileBuilder.h - A profile from a trace ----------------*- C++ -*-===//

#ifndef CARL_PROFILE_PROFILEBUILDER_H
#define CARL_PROFILE_PROFILEBUILDER_H

#include "carl/Profile/Profile.h"
#include <memory>

namespace carl {

/// What to find out beyond what the runtime would.
struct ProfileDetail {
  /// With more sets than this, too few accesses fall in each to budget by.
  static constexpr uint32_t MaxSets = 4096;

  uint32_t Sets = 1;
  bool Crossings = false;
};

/// Gives the profile that the runtime would record for a stream of accesses.
/// Memory is bounded by the blocks and sites seen, however long the stream is.
class ProfileBuilder {
public:
  explicit ProfileBuilder(ProfileDetail Detail = {});
  ~ProfileBuilder();

  struct Tick {
    /// Blocks are numbered from 0, with few gaps.
    uint32_t Block;
    /// Numbers in the catalog that finish() is given.
    uint32_t Site;
    uint32_t Scope;
    uint32_t Set;
  };
  void add(llvm::ArrayRef<Tick> Ticks);

  /// The normalized profile, whose sites are therefore renumbered. Leaves the
  /// builder empty.
  Profile finish(Catalog Program, uint32_t LineSize);

private:
  class Recorder;
  ProfileDetail Detail;
  std::unique_ptr<Recorder> State;
};

} // namespace carl

#endif // CARL_PROFILE_PROFILEBUILDER_H
