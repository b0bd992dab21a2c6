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
/// Memory grows with the blocks and sites seen, not with the stream's length.
class ProfileBuilder {
public:
  explicit ProfileBuilder(ProfileDetail Detail = {});
  ~ProfileBuilder();

  /// One tick. \p Site and \p Scope are numbers in the catalog that finish()
  /// is given; \p Block is any number.
  void access(uint64_t Block, uint32_t Site, uint32_t Scope = 0);

  uint64_t accesses() const;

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
