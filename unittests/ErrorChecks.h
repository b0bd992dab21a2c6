//===- ErrorChecks.h - Errors and values in tests ---------------*- C++ -*-===//

#ifndef CARL_UNITTESTS_ERRORCHECKS_H
#define CARL_UNITTESTS_ERRORCHECKS_H

#include "llvm/Support/Error.h"
#include <gtest/gtest.h>

namespace carl {

/// Unlike llvm::cantFail, checks in a release build too.
template <typename T> T valueOf(llvm::Expected<T> Result) {
  if (!Result)
    llvm::report_fatal_error(Result.takeError());
  return std::forward<T>(*Result);
}

/// Whether \p E is an error of one line that contains \p Text.
inline testing::AssertionResult failsWith(llvm::Error E, llvm::StringRef Text) {
  if (!E)
    return testing::AssertionFailure() << "there was no error";
  std::string Message = llvm::toString(std::move(E));
  llvm::StringRef Line = Message;
  return testing::AssertionResult(Line.contains(Text) && !Line.contains('\n'))
         << "the error was: " << Message;
}

template <typename T>
testing::AssertionResult failsWith(llvm::Expected<T> Result,
                                   llvm::StringRef Text) {
  return failsWith(Result.takeError(), Text);
}

} // namespace carl

#endif // CARL_UNITTESTS_ERRORCHECKS_H
