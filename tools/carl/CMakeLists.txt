file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
add_executable(carl ${sources})
target_include_directories(carl PRIVATE .)
target_compile_definitions(carl PRIVATE CARL_VERSION="${PROJECT_VERSION}")
target_link_libraries(carl PRIVATE CarlDriver LLVM)
add_custom_command(TARGET carl POST_BUILD
  COMMAND carl help --man > ${PROJECT_BINARY_DIR}/carl.1
  BYPRODUCTS ${PROJECT_BINARY_DIR}/carl.1)
