//===- Search.h - The policies that simulation guides -----------*- C++ -*-===//

#ifndef CARL_LIB_TUNE_SEARCH_H
#define CARL_LIB_TUNE_SEARCH_H

#include "carl/Tune/Trainer.h"

namespace carl {

struct SearchInput {
  const MemoryTrace &Trace;
  const TrainingOptions &Options;
  /// The trace's profile, and for `best` the same with its nests cut into
  /// stretches.
  std::shared_ptr<const Profile> Whole;
  std::shared_ptr<const Profile> Stretched;
};

/// The uniform lease with the fewest misses.
llvm::Expected<Trained> searchUniform(const SearchInput &Input);
/// One table, and the victim rule that the options give.
llvm::Expected<Trained> searchTuned(const SearchInput &Input);
/// Also free to use scopes and, unless the options give one, any victim rule.
llvm::Expected<Trained> searchBest(const SearchInput &Input);

} // namespace carl

#endif // CARL_LIB_TUNE_SEARCH_H
