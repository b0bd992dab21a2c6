# Settings shared by Carl's own targets.

add_library(CarlWarnings INTERFACE)
target_compile_options(CarlWarnings INTERFACE
  -Wall -Wextra -Wno-unused-parameter -Wno-missing-field-initializers
  $<$<BOOL:${CARL_WERROR}>:-Werror>)

# LLVM's headers without its library: the plugin takes LLVM's symbols from the
# compiler that loads it, so only executables link LLVM.
add_library(CarlHeaders INTERFACE)
target_include_directories(CarlHeaders INTERFACE ${PROJECT_SOURCE_DIR}/include)
target_include_directories(CarlHeaders SYSTEM INTERFACE ${LLVM_INCLUDE_DIRS})
target_compile_options(CarlHeaders INTERFACE -fno-exceptions)
target_link_libraries(CarlHeaders INTERFACE CarlWarnings)

# carl_add_library(<name> <source>... [LINK <library>...])
function(carl_add_library name)
  cmake_parse_arguments(PARSE_ARGV 1 ARG "" "" "LINK")
  add_library(${name} STATIC ${ARG_UNPARSED_ARGUMENTS})
  target_link_libraries(${name} PUBLIC CarlHeaders ${ARG_LINK})
endfunction()
