//===- Toolchain.h - Clang's arguments for Carl's builds --------*- C++ -*-===//

#ifndef CARL_DRIVER_TOOLCHAIN_H
#define CARL_DRIVER_TOOLCHAIN_H

#include "carl/Options/Settings.h"

namespace carl {

using ArgumentList = std::vector<std::string>;

/// Flags that load the plugin with \p Options, each written as "NAME=VALUE"
/// without "-carl-", and with the region and line size of \p Values, on which
/// both builds must agree. Any compile or link command accepts them. They
/// include \p Extra if the compiler is clang.
llvm::Expected<ArgumentList>
pluginFlags(const Settings &Values, ArgumentList Options, ArgumentList Extra);

/// Extra flags that make build systems and ccache take \p Input, which may be
/// empty, for an input. If a compilation \p WritesFile that ccache does not
/// know of, they keep ccache from skipping it.
ArgumentList dependencyFlags(llvm::StringRef Input, bool WritesFile);

/// Flags that link the runtime from any position on the command line.
llvm::Expected<ArgumentList> linkFlags(llvm::StringRef Target);

/// Flags that compile and link a profiling build.
llvm::Expected<ArgumentList> instrumentFlags(const Settings &Values);

/// One line of flags for \p Step of the user's own build: instrument, link or
/// lease.
llvm::Expected<std::string> flagsFor(llvm::StringRef Step,
                                     const Settings &Values);

/// The path of the compiler that \p Name gives. For an empty name it is the one
/// that the plugin was built for, or if \p ForFortran the flang of that
/// release.
llvm::Expected<std::string> findClang(llvm::StringRef Name, bool ForFortran);

bool isFlang(llvm::StringRef Compiler);

std::string absolutePath(llvm::StringRef Path);

} // namespace carl

#endif // CARL_DRIVER_TOOLCHAIN_H
