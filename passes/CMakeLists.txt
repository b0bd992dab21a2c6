# A folder includes only from those before it: Common, Sites, Source, Static,
# Sizes, Recording, Placement, Table, Scaled, Leasing, and last the files here.
add_library(Carl MODULE
  DebugOption.cpp
  LinkTime.cpp
  Options.cpp
  Plugin.cpp
  Preflight.cpp
  VersionCheck.cpp
  Common/Diagnostics.cpp
  Leasing/FunctionMatch.cpp
  Leasing/LeaseReport.cpp
  Leasing/LeaseSource.cpp
  Leasing/Leaser.cpp
  Leasing/Scaler.cpp
  Leasing/ScopeHooks.cpp
  Placement/SiteLeases.cpp
  Placement/SiteMatcher.cpp
  Placement/TagKeeper.cpp
  Recording/Appender.cpp
  Recording/CallEvents.cpp
  Recording/Instrumenter.cpp
  Recording/RecorderCode.cpp
  Recording/RecorderHooks.cpp
  Recording/RegionHooks.cpp
  Scaled/Engine.cpp
  Scaled/PlanEmitter.cpp
  Sites/BodyHash.cpp
  Sites/Fingerprint.cpp
  Sites/MemoryAccess.cpp
  Sites/Origin.cpp
  Sites/Region.cpp
  Sites/Scopes.cpp
  Sites/Sites.cpp
  Source/Calls.cpp
  Source/DebugNames.cpp
  Source/Flow.cpp
  Source/Layouts.cpp
  Source/LoopFacts.cpp
  Source/SiteFacts.cpp
  Source/SourceData.cpp
  Source/SourceFiles.cpp
  Static/FunctionCopy.cpp
  Static/ModelBuilder.cpp
  Static/PointerRanges.cpp
  Static/Roots.cpp
  Static/SizeNames.cpp
  Static/StaticAnalysis.cpp
  Static/ValueTranslator.cpp
  Sizes/RootSource.cpp
  Sizes/Sizes.cpp
  Table/CurveEmitter.cpp
  Table/Padding.cpp
  Table/RecordEmitter.cpp
  Table/SharedNames.cpp
  Table/TableEmitter.cpp
  Table/UnseenAccesses.cpp)
target_include_directories(Carl PRIVATE .)
target_compile_definitions(Carl PRIVATE CARL_VERSION="${PROJECT_VERSION}")
if(CARL_PLUGIN_ASSERTS)
  target_compile_options(Carl PRIVATE -UNDEBUG)
endif()
target_link_libraries(Carl PRIVATE CarlBoard CarlLoopModel CarlReportSites
  CarlTablePacking)
# It reads no trace, and so needs none of the decompressors.
target_link_options(Carl PRIVATE LINKER:--as-needed)

# The code that a scaled program runs, as bitcode for Scaled/Engine.cpp.
set(folder ${PROJECT_SOURCE_DIR}/runtime/scaled)
file(GLOB engine CONFIGURE_DEPENDS RELATIVE ${folder} ${folder}/*.c)
file(GLOB inputs CONFIGURE_DEPENDS ${folder}/*
  ${PROJECT_SOURCE_DIR}/include/carl/Format/*.h
  ${PROJECT_SOURCE_DIR}/include/carl/lease_*.h)
foreach(bits 32 64)
  set(stem ${CMAKE_CURRENT_BINARY_DIR}/Engine${bits})
  set(commands)
  set(parts)
  foreach(source IN LISTS engine)
    list(APPEND parts ${stem}-${source}.bc)
    list(APPEND commands COMMAND ${LLVM_TOOLS_BINARY_DIR}/clang
      --target=riscv${bits}-unknown-elf -march=rv${bits}ima -std=c11 -O2 -fPIC
      -ffreestanding -fno-vectorize -fno-slp-vectorize -fno-jump-tables
      -I${PROJECT_SOURCE_DIR}/include -emit-llvm -c ${source}
      -o ${stem}-${source}.bc)
  endforeach()
  add_custom_command(OUTPUT ${stem}.inc ${commands}
    COMMAND ${LLVM_TOOLS_BINARY_DIR}/llvm-link ${parts} -o ${stem}.bc
    COMMAND ${CMAKE_COMMAND} -DINPUT=${stem}.bc -DOUTPUT=${stem}.inc
      -P ${PROJECT_SOURCE_DIR}/cmake/Embed.cmake
    DEPENDS ${inputs} WORKING_DIRECTORY ${folder} VERBATIM)
  target_sources(Carl PRIVATE ${stem}.inc)
endforeach()
target_include_directories(Carl PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
