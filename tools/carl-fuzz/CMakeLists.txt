# The libraries again, with coverage and sanitizers.
set(sources ${PROJECT_SOURCE_DIR}/lib/Table/Checks.cpp
  ${PROJECT_SOURCE_DIR}/lib/Table/LeaseTable.cpp
  ${PROJECT_SOURCE_DIR}/lib/Table/LinkedFunction.cpp
  ${PROJECT_SOURCE_DIR}/lib/Table/ScaledEntries.cpp)
foreach(library CarlSupport CarlOptions CarlProfile CarlLease CarlTrace
    CarlBoard CarlTablePacking)
  get_target_property(folder ${library} SOURCE_DIR)
  get_target_property(own ${library} SOURCES)
  list(TRANSFORM own PREPEND ${folder}/)
  list(APPEND sources ${own})
endforeach()

add_executable(carl-fuzz Main.cpp ${sources})
target_include_directories(carl-fuzz PRIVATE ${PROJECT_SOURCE_DIR}/lib/Trace)
set(sanitizers -fsanitize=fuzzer,address,undefined -fno-sanitize=vptr
  -fno-sanitize-recover=all)
target_compile_options(carl-fuzz PRIVATE ${sanitizers} -O1 -UNDEBUG)
target_link_options(carl-fuzz PRIVATE ${sanitizers})
find_package(ZLIB REQUIRED)
find_package(LibLZMA REQUIRED)
target_link_libraries(carl-fuzz PRIVATE CarlHeaders CarlLoopModel LLVM
  nlohmann_json::nlohmann_json ZLIB::ZLIB LibLZMA::LibLZMA ${CARL_ZSTD_LIBRARY})
# So that the lint checks each file once.
set_target_properties(carl-fuzz PROPERTIES EXPORT_COMPILE_COMMANDS OFF)
