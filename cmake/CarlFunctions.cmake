# What find_package(Carl) and FetchContent give to a project. See
# docs/integration.md.

# Loads the plugin for a target's C and C++ sources, with NAME=VALUE options.
function(_carl_use_plugin target)
  set(flags "-fpass-plugin=$<TARGET_FILE:Carl::Plugin>")
  foreach(option IN LISTS ARGN)
    list(APPEND flags "SHELL:-Xclang -mllvm -Xclang \"-carl-${option}\"")
  endforeach()
  foreach(flag IN LISTS flags)
    target_compile_options(${target} PRIVATE
      "$<$<COMPILE_LANGUAGE:C,CXX>:${flag}>")
  endforeach()
  target_link_libraries(${target} PRIVATE $<BUILD_INTERFACE:Carl::Headers>)
  if(TARGET carl_plugin_built)
    add_dependencies(${target} carl_plugin_built)
  endif()
endfunction()

# Turns CACHE_SIZE 8K and the like, from the caller's arguments, into options.
macro(_carl_parse_options)
  cmake_parse_arguments(ARG "" "${ARGN}" "" ${arguments})
  if(ARG_UNPARSED_ARGUMENTS OR ARG_KEYWORDS_MISSING_VALUES)
    message(FATAL_ERROR "Carl: unknown or incomplete argument: "
      "${ARG_UNPARSED_ARGUMENTS}${ARG_KEYWORDS_MISSING_VALUES}")
  endif()
  set(options)
  foreach(keyword ${ARGN})
    if(NOT DEFINED ARG_${keyword})
      continue()
    endif()
    if(keyword MATCHES "^(PROFILE|LEASES)$")
      cmake_path(ABSOLUTE_PATH ARG_${keyword})
    endif()
    string(TOLOWER ${keyword} name)
    string(REPLACE _ - name ${name})
    list(APPEND options "${name}=${ARG_${keyword}}")
  endforeach()
endmacro()

# carl_instrument(<target> [REGION <glob>] [LINE_SIZE <bytes>])
function(carl_instrument target)
  set(arguments ${ARGN})
  _carl_parse_options(REGION LINE_SIZE)
  _carl_use_plugin(${target} instrument ${options})
  target_link_libraries(${target} PRIVATE Carl::Runtime)
endfunction()

# carl_lease(<target> [PROFILE <file> | LEASES <file>] [<OPTION> <value>]...)
function(carl_lease target)
  set(arguments ${ARGN})
  _carl_parse_options(PROFILE LEASES REGION LINE_SIZE POLICY CACHE_SIZE WAYS
    PHASES UNIFORM_LEASE VICTIM POOL TABLE_ROWS LEASE_BITS PROBABILITY_BITS
    DUAL_LEASES SCOPES LEAST_LEASE)
  _carl_use_plugin(${target} ${options})
  foreach(file IN LISTS ARG_PROFILE ARG_LEASES)
    # Clang ignores a specs file, but ccache takes it for an input.
    target_compile_options(${target} PRIVATE
      "$<$<COMPILE_LANGUAGE:C,CXX>:SHELL:--start-no-unused-arguments \
\"--specs=${file}\" -Xclang \"-fdepfile-entry=${file}\" \
--end-no-unused-arguments>")
  endforeach()
endfunction()
