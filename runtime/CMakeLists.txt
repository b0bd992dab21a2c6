# Four layers, each of which calls only those listed before it.
set(sources
  system/Compressor.c
  system/Descriptor.c
  system/Memory.c
  system/Names.c
  system/Spool.c
  system/System.c
  process/Family.c
  process/Module.c
  process/Paths.c
  process/Pending.c
  process/Process.c
  process/Switch.c
  thread/Allocations.c
  thread/Cells.c
  thread/Filter.c
  thread/Hooks.c
  thread/Intervals.c
  thread/Live.c
  thread/Profiler.c
  thread/Recorder.c
  thread/Shadow.c
  thread/Sizes.c
  thread/Summary.c
  thread/Thread.c
  thread/Trace.c
  output/Dump.c
  output/Earlier.c
  output/LifeCycle.c
  output/Output.c
  output/ProfileWriter.c
  output/Publish.c
  output/Signals.c
  output/TraceWriter.c)

# The compiler must add no call of a library either; see System.h.
set(flags -O2 -ffreestanding -fno-stack-protector -U_FORTIFY_SOURCE)
set(flags_aarch64 -mno-outline-atomics)

add_library(carl_rt STATIC ${sources})
target_include_directories(carl_rt PRIVATE ${PROJECT_SOURCE_DIR}/include)
target_compile_definitions(carl_rt PRIVATE _GNU_SOURCE)
target_compile_options(carl_rt PRIVATE ${flags} ${flags_${CMAKE_SYSTEM_PROCESSOR}})
target_link_libraries(carl_rt PRIVATE $<BUILD_INTERFACE:CarlWarnings>)
target_link_options(carl_rt INTERFACE -Wl,--export-dynamic-symbol=__carl_*)
set_target_properties(carl_rt PROPERTIES C_VISIBILITY_PRESET hidden)
# One object: any reference links all of the runtime, and calls are inlined.
set_target_properties(carl_rt PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
# Each partial link (-r) takes a copy, and the copies must not clash in the end.
set(weaken ${LLVM_TOOLS_BINARY_DIR}/llvm-objcopy --weaken)
add_custom_command(TARGET carl_rt POST_BUILD
  COMMAND ${weaken} $<TARGET_FILE:carl_rt> VERBATIM)

# Never built. It gives the lint and editors the flags of each single file.
add_library(carl_rt_files OBJECT EXCLUDE_FROM_ALL ${sources})
target_include_directories(carl_rt_files PRIVATE ${PROJECT_SOURCE_DIR}/include)
target_compile_definitions(carl_rt_files PRIVATE _GNU_SOURCE)
target_link_libraries(carl_rt_files PRIVATE CarlWarnings)

# A runtime for each other target whose C library is installed.
set(CARL_CROSS_TARGETS aarch64-linux-gnu riscv64-linux-gnu CACHE STRING
  "Targets to build the runtime for, if /usr/TARGET has their headers")
list(TRANSFORM sources PREPEND "-include${CMAKE_CURRENT_SOURCE_DIR}/"
  OUTPUT_VARIABLE includes)
foreach(triple IN LISTS CARL_CROSS_TARGETS)
  file(GLOB header CONFIGURE_DEPENDS /usr/${triple}/include/pthread.[h])
  if(NOT header)
    continue()
  endif()
  string(REGEX MATCH "^[^-]+" arch ${triple})
  set(archive ${PROJECT_BINARY_DIR}/lib/libcarl_rt-${arch}.a)
  add_custom_command(OUTPUT ${archive}
    COMMAND ${LLVM_TOOLS_BINARY_DIR}/clang --target=${triple} -fPIC
      ${flags} ${flags_${arch}}
      -fvisibility=hidden -D_GNU_SOURCE -I${PROJECT_SOURCE_DIR}/include
      ${includes} -xc /dev/null -c -o ${arch}.o
    COMMAND ${LLVM_TOOLS_BINARY_DIR}/llvm-ar rcs ${archive} ${arch}.o
    COMMAND ${weaken} ${archive}
    DEPENDS carl_rt VERBATIM)
  add_custom_target(carl_rt_${arch} ALL DEPENDS ${archive})
  install(FILES ${archive} DESTINATION lib)
endforeach()
