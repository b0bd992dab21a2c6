# The report on a profile's sites, which the plugin also writes.
carl_add_library(CarlReportSites
  Sites/Describe.cpp
  Sites/Dump.cpp
  Sites/GroupTable.cpp
  Sites/Groups.cpp
  Sites/JSON.cpp
  Sites/SiteReport.cpp
  Sites/Sizes.cpp
  Sites/TextTable.cpp
  LINK CarlLoopModel)

# The page's files become string constants.
find_file(CARL_D3 d3.min.js REQUIRED PATHS /usr/share/nodejs/d3/dist
  DOC "D3 version 5, from Debian's node-d3")
set(D3 ${CARL_D3})
set(Template html/template.html)
set(Style html/style.css)
set(Scripts html/common.js html/address.js html/model.js html/chart.js
  html/plots.js html/curves.js html/time.js html/findings.js html/tables.js
  html/listing.js html/detail.js html/suite.js html/page.js)
set(assets)
foreach(name D3 Template Style Scripts)
  string(APPEND assets "static const char ${name}Asset[] = R\"asset(")
  foreach(file IN LISTS ${name})
    file(READ ${file} text)
    string(APPEND assets "${text}")
    set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${file})
  endforeach()
  string(APPEND assets ")asset\";\n")
endforeach()
file(WRITE ${CMAKE_CURRENT_BINARY_DIR}/Assets.new "${assets}")
file(COPY_FILE ${CMAKE_CURRENT_BINARY_DIR}/Assets.new
  ${CMAKE_CURRENT_BINARY_DIR}/Assets.inc ONLY_IF_DIFFERENT)

carl_add_library(CarlReport
  Page/HTML.cpp
  Page/Places.cpp
  Runs/Advice.cpp
  Runs/Callgrind.cpp
  Runs/Curves.cpp
  Runs/Diff.cpp
  Runs/Findings.cpp
  Runs/Misses.cpp
  Runs/Results.cpp
  Runs/Sharing.cpp
  Runs/Sources.cpp
  Runs/Summary.cpp
  Runs/TableDump.cpp
  LINK CarlAnalysis CarlReportSites CarlTable)
target_include_directories(CarlReport SYSTEM PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
