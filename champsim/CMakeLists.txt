# ChampSim compiles a module from one folder, with no include path of ours. So
# what the module shares with Carl is joined into one file, in this order.
set(shared lease_types.h lease_records.h lease_table.h Format/ChampSimTable.h
  Support/Random.h Support/Vectorized.h Trace/RequestKind.h Lease/Countdown.h
  Lease/Eviction.h)
foreach(name Unit Duel LineKeys ExpiredLines PrefetchSources CompactUnit
    GradedUnit PlainUnit)
  list(APPEND shared Cache/Units/${name}.h)
endforeach()
list(TRANSFORM shared PREPEND include/carl/)
list(APPEND shared lib/Cache/LineKeys.cpp champsim/Tables.h)
list(TRANSFORM shared PREPEND ${PROJECT_SOURCE_DIR}/)

set(module ${CMAKE_CURRENT_BINARY_DIR}/lease)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${shared})
# ChampSim asks for other warnings than Carl does.
set(joined "// Joined from Carl's sources.\n#pragma GCC system_header\n")
foreach(path IN LISTS shared)
  file(READ ${path} text)
  string(REGEX REPLACE "#include \"[^\n]*\n" "" text "${text}")
  string(APPEND joined "\n${text}")
endforeach()
file(CONFIGURE OUTPUT ${module}/carl.inc CONTENT "@joined@" @ONLY)
configure_file(lease.h ${module} COPYONLY)
configure_file(lease.cc ${module} COPYONLY)
install(DIRECTORY ${module} DESTINATION share/carl/champsim)
