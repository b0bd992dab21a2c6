//===- Dependences.h - Whether loops may run in another order ---*- C++ -*-===//

#ifndef CARL_LIB_ANALYSIS_DEPENDENCES_H
#define CARL_LIB_ANALYSIS_DEPENDENCES_H

#include "CodeMap.h"

namespace carl {

struct Verdict {
  /// The change would alter what the program computes.
  bool Forbids;
  /// Sentences on why, or else on what was checked and what is left to check.
  std::string Words;
};

/// For interchanging or tiling \p Inner and \p Outer, where \p Main is a reuse
/// that \p Outer carries. Either loop may be 0, if it is out of sight.
Verdict checkNest(const Evidence &Seen, const CodeMap &Code, uint32_t Inner,
                  uint32_t Outer, const Loss &Main);
Verdict checkFusion(const Evidence &Seen, const CodeMap &Code, uint32_t Earlier,
                    uint32_t Later);

/// Whether the addresses of two sites may meet.
bool mayMeet(const Evidence &Seen, uint32_t A, uint32_t B);

} // namespace carl

#endif // CARL_LIB_ANALYSIS_DEPENDENCES_H
