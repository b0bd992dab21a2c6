# What find_package(Carl) and FetchContent give to a project. See
# docs/builds.md.

cmake_policy(VERSION 3.20...3.25)

# Replaces an alias in <variable> by its target, and checks that Carl can build
# that.
function(_carl_resolve_target variable)
  set(target ${${variable}})
  if(NOT TARGET ${target})
    message(FATAL_ERROR "Carl: there is no target '${target}'; add it first")
  endif()
  get_target_property(aliased ${target} ALIASED_TARGET)
  if(aliased)
    set(target ${aliased})
  endif()
  get_target_property(type ${target} TYPE)
  get_target_property(imported ${target} IMPORTED)
  if(imported OR type STREQUAL "UTILITY")
    message(FATAL_ERROR "Carl: '${target}' is not compiled by this project; "
      "name one of its executables or libraries")
  endif()
  if(NOT "${CMAKE_C_COMPILER_ID} ${CMAKE_CXX_COMPILER_ID}" MATCHES "Clang|^ $")
    message(FATAL_ERROR "Carl: '${target}' is not compiled by Clang; set "
      "CMAKE_C_COMPILER to clang-22 and CMAKE_CXX_COMPILER to clang++-22")
  endif()
  get_target_property(sources ${target} SOURCES)
  string(TOLOWER "${sources};" sources)
  if(sources MATCHES "[.]f(or|pp|[0-9][0-9])?;"
      AND NOT CMAKE_Fortran_COMPILER_ID STREQUAL "LLVMFlang")
    message(FATAL_ERROR "Carl: '${target}' is not compiled by Flang; set "
      "CMAKE_Fortran_COMPILER to flang-22")
  endif()
  set(${variable} ${target} PARENT_SCOPE)
endfunction()

# Appends <value> to a target's <property>. An interface library compiles
# nothing, so it passes the value to its users, though not once it is installed.
# A call of target_link_libraries would oblige the project to use the same
# signature, with or without PRIVATE, in all of its own calls.
function(_carl_append target property value)
  get_target_property(type ${target} TYPE)
  if(type STREQUAL "INTERFACE_LIBRARY")
    set(property INTERFACE_${property})
    set(value "$<BUILD_INTERFACE:${value}>")
  endif()
  set_property(TARGET ${target} APPEND PROPERTY ${property} "${value}")
endfunction()

# Sets <variable> to the other arguments, quoted for a SHELL: option.
function(_carl_quote variable)
  set(flags "")
  foreach(word IN LISTS ARGN)
    string(REGEX REPLACE "([\\\"])" "\\\\\\1" word "${word}")
    if(NOT word MATCHES "[$]<")
      string(REPLACE ">" "$<ANGLE-R>" word "${word}")
    endif()
    string(APPEND flags " \"${word}\"")
  endforeach()
  set(${variable} "${flags}" PARENT_SCOPE)
endfunction()

function(_carl_add_fortran_flags target)
  _carl_quote(flags ${ARGN})
  _carl_append(${target} COMPILE_OPTIONS
    "$<$<COMPILE_LANG_AND_ID:Fortran,LLVMFlang>:SHELL:${flags}>")
endfunction()

# Gives a group of flags, each word as it is, to a target's C and C++ sources.
function(_carl_add_flags target)
  _carl_quote(flags ${ARGN})
  _carl_append(${target} COMPILE_OPTIONS "$<$<COMPILE_LANGUAGE:C,CXX>:SHELL:\
--start-no-unused-arguments${flags} --end-no-unused-arguments>")
endfunction()

# Makes ccache hash the contents of <file>. It reads every word of a command,
# while clang keeps this option for a tool that only CUDA builds run.
function(_carl_add_cache_input target file)
  _carl_add_flags(${target} -Xcuda-fatbinary "-fsanitize-blacklist=${file}")
endfunction()

# Flang cannot add <file> to a list of dependencies. Instead the project is
# configured again when the file appears or changes, and the flags then differ.
function(_carl_follow_fortran_input target file)
  file(GLOB found CONFIGURE_DEPENDS "${file}")
  if(found)
    set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS "${file}")
    file(MD5 "${file}" digest)
    _carl_add_fortran_flags(${target}
      -Xflang -mllvm -Xflang -carl-digest=${digest})
  endif()
endfunction()

# Has lld load the plugin, for link-time optimization. No other linker can, so
# INTERPROCEDURAL_OPTIMIZATION brings lld unless the project chose a linker.
function(_carl_use_plugin_in_linker target)
  set(options "-B$<TARGET_FILE_DIR:Carl::Plugin>/carl")
  get_target_property(chosen ${target} LINK_OPTIONS)
  get_target_property(linker ${target} LINKER_TYPE)
  string(APPEND chosen " ${CMAKE_EXE_LINKER_FLAGS} ${CMAKE_SHARED_LINKER_FLAGS}"
    " ${CMAKE_C_FLAGS} ${CMAKE_CXX_FLAGS}")
  if(NOT linker AND NOT chosen MATCHES "-fuse-ld=|--ld-path=")
    set(get "$<TARGET_PROPERTY:${target},INTERPROCEDURAL_OPTIMIZATION")
    list(APPEND options "$<$<OR:$<BOOL:${get}>>,\
$<BOOL:${get}_$<UPPER_CASE:$<CONFIG>>>>>:-fuse-ld=lld>")
  endif()
  get_target_property(type ${target} TYPE)
  foreach(option IN LISTS options)
    if(type MATCHES "^(STATIC|OBJECT)_LIBRARY$")
      _carl_append(${target} INTERFACE_LINK_OPTIONS
        "$<BUILD_INTERFACE:${option}>")
    elseif(type STREQUAL "INTERFACE_LIBRARY")
      # Its users compile the code, so their own property decides.
      string(REPLACE "PROPERTY:${target}," "PROPERTY:" option "${option}")
      _carl_append(${target} LINK_OPTIONS "${option}")
    else()
      _carl_append(${target} LINK_OPTIONS "${option}")
    endif()
  endforeach()
endfunction()

# Loads the plugin for a target's sources, with NAME=VALUE options.
function(_carl_use_plugin target)
  _carl_add_flags(${target} "-fpass-plugin=$<TARGET_FILE:Carl::Plugin>")
  _carl_add_cache_input(${target} "$<TARGET_FILE:Carl::Plugin>")
  _carl_add_fortran_flags(${target} -Qunused-arguments
    "-fpass-plugin=$<TARGET_FILE:Carl::Plugin>")
  foreach(option IN LISTS ARGN)
    _carl_add_fortran_flags(${target} -Xflang -mllvm -Xflang "-carl-${option}")
    _carl_add_flags(${target} -Xclang -mllvm -Xclang "-carl-${option}")
  endforeach()
  _carl_use_plugin_in_linker(${target})
  _carl_append(${target} LINK_LIBRARIES Carl::Headers)
  if(TARGET carl_plugin_built)
    add_dependencies(${target} carl_plugin_built)
  endif()
endfunction()

function(_carl_link_runtime target)
  _carl_append(${target} LINK_LIBRARIES Carl::Runtime)
  # These are not linked themselves, so their users need the runtime.
  get_target_property(type ${target} TYPE)
  if(type MATCHES "^(STATIC|OBJECT)_LIBRARY$")
    _carl_append(${target} INTERFACE_LINK_LIBRARIES $<LINK_ONLY:Carl::Runtime>)
  endif()
endfunction()

# Turns the caller's arguments, such as CACHE_SIZE 8K, into the plugin's options.
# The keywords are those rows of the option table that builds take and whose
# names match <pattern>. Sets options, and ARG_<KEYWORD> for each keyword given.
macro(_carl_parse_options pattern)
  set(here "${CMAKE_CURRENT_FUNCTION_LIST_DIR}")
  if(EXISTS "${here}/Options.def")
    file(READ "${here}/Options.def" text)
  else()
    file(READ "${here}/../include/carl/Options/Options.def" text)
  endif()
  string(CONCAT row [["(]] ${pattern} [[)", "[^"]*", ([A-Za-z]+), [^,]+,]]
    "[^A-Z]+(Builds|Everyone)")
  string(REGEX MATCHALL "${row}" rows "${text}")
  set(switches)
  set(keywords)
  foreach(each IN LISTS rows)
    string(REGEX MATCH "${row}" each "${each}")
    string(TOUPPER ${CMAKE_MATCH_1} keyword)
    string(REPLACE - _ keyword ${keyword})
    set(name_${keyword} ${CMAKE_MATCH_1})
    set(kind_${keyword} ${CMAKE_MATCH_2})
    if(CMAKE_MATCH_2 STREQUAL "Flag")
      list(APPEND switches ${keyword})
    else()
      list(APPEND keywords ${keyword})
    endif()
  endforeach()

  cmake_parse_arguments(ARG "${switches}" "${keywords}" "" ${arguments})
  if(ARG_UNPARSED_ARGUMENTS OR ARG_KEYWORDS_MISSING_VALUES)
    message(FATAL_ERROR "Carl: unknown or incomplete argument: "
      "${ARG_UNPARSED_ARGUMENTS}${ARG_KEYWORDS_MISSING_VALUES}")
  endif()
  set(options)
  foreach(keyword IN LISTS switches)
    if(ARG_${keyword})
      list(APPEND options ${name_${keyword}})
    endif()
  endforeach()
  foreach(keyword IN LISTS keywords)
    if(NOT DEFINED ARG_${keyword})
      continue()
    elseif(kind_${keyword} STREQUAL "Input")
      cmake_path(ABSOLUTE_PATH ARG_${keyword})
    elseif(kind_${keyword} STREQUAL "Output")
      cmake_path(ABSOLUTE_PATH ARG_${keyword}
        BASE_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
    endif()
    list(APPEND options "${name_${keyword}}=${ARG_${keyword}}")
  endforeach()
endmacro()

# carl_instrument(<target> [REGION <glob>] [LINE_SIZE <bytes>]
#                 [UPPER <level>[,<level>]...] [UPPER_WRITE_BACKS])
function(carl_instrument target)
  set(arguments ${ARGN})
  _carl_parse_options("region|line-size|upper|upper-write-backs")
  _carl_resolve_target(target)
  _carl_use_plugin(${target} instrument ${options})
  _carl_link_runtime(${target})
endfunction()

# carl_lease(<target> [PROFILE <file> | LEASES <file>] [SCALED]
#            [<OPTION> <value>]...)
function(carl_lease target)
  set(arguments ${ARGN})
  _carl_parse_options("[a-z-]+")
  _carl_resolve_target(target)
  _carl_use_plugin(${target} ${options})
  if(DEFINED ARG_ASSUME OR ARG_SCALED)
    _carl_add_flags(${target} -fno-discard-value-names)
  endif()
  if(DEFINED ARG_REPORT OR DEFINED ARG_STATIC_OUTPUT)
    # ccache leaves alone a command that would write a compilation database.
    _carl_add_flags(${target} -Xcuda-fatbinary -MJ/dev/null)
  endif()
  foreach(file IN LISTS ARG_PROFILE ARG_LEASES)
    _carl_add_cache_input(${target} "${file}")
    _carl_add_flags(${target} -Xclang "-fdepfile-entry=${file}")
    if(CMAKE_Fortran_COMPILER_LOADED)
      _carl_follow_fortran_input(${target} "${file}")
    endif()
  endforeach()
endfunction()
