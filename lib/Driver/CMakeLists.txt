carl_add_library(CarlDriver
  Builder.cpp
  Check.cpp
  CompileCommand.cpp
  Flags.cpp
  Lackey.cpp
  Live.cpp
  Machine.cpp
  Process.cpp
  Recording.cpp
  Resolve.cpp
  Run.cpp
  Toolchain.cpp
  LINK CarlReport)
target_compile_definitions(CarlDriver PRIVATE
  CARL_DEFAULT_CLANG="${LLVM_TOOLS_BINARY_DIR}/clang")
