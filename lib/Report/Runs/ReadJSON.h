//===- ReadJSON.h - Reads results that were saved as JSON -------*- C++ -*-===//

#ifndef CARL_LIB_REPORT_RUNS_READJSON_H
#define CARL_LIB_REPORT_RUNS_READJSON_H

#include "carl/Report/JSON.h"
#include "carl/Support/Text.h"

namespace carl {

/// Leaves out what is nested \p MaxDepth deep, since copying a very deep value
/// could overflow the stack. Text that is not JSON gives a discarded value.
inline llvm::Expected<JSON> readJSON(llvm::MemoryBufferRef File, int MaxDepth) {
  std::string Storage;
  llvm::Expected<llvm::StringRef> Text = decodeText(File, Storage);
  if (!Text)
    return Text.takeError();
  auto Shallow = [MaxDepth](int Depth, JSON::parse_event_t, JSON &) {
    return Depth < MaxDepth;
  };
  return JSON::parse(Text->begin(), Text->end(), Shallow,
                     /*allow_exceptions=*/false);
}

} // namespace carl

#endif // CARL_LIB_REPORT_RUNS_READJSON_H
