//===- Streams.h - Sites that must share a lease ----------------*- C++ -*-===//

#ifndef CARL_LIB_LOOPMODEL_STREAMS_H
#define CARL_LIB_LOOPMODEL_STREAMS_H

#include "carl/LoopModel/Model.h"

namespace carl {

/// By the first site of each stream, all of its sites.
using Streams = std::map<uint32_t, llvm::SmallVector<uint32_t, 4>>;

/// Gives each access of \p Function, whose body holds only loops, the first
/// site of its stream. Unless \p MayJoin, every access is a stream of its own.
Streams joinStreams(Model &Function, uint32_t LineSize, bool MayJoin);

} // namespace carl

#endif // CARL_LIB_LOOPMODEL_STREAMS_H
