# The command finds the rest by its own place, so the layout is fixed.

set(CARL_PUBLIC_HEADERS lease_records.h lease_table.h lease_types.h recorder.h
  scope.h)
foreach(header IN LISTS CARL_PUBLIC_HEADERS)
  configure_file(include/carl/${header} include/carl/${header} COPYONLY)
  install(FILES include/carl/${header} DESTINATION include/carl)
endforeach()
add_library(carl_headers INTERFACE)
target_include_directories(carl_headers INTERFACE
  $<BUILD_INTERFACE:${PROJECT_BINARY_DIR}/include> $<INSTALL_INTERFACE:include>)

foreach(name ld.lld ld.lld-${LLVM_VERSION_MAJOR})
  configure_file(cmake/ld.lld.in lib/carl/${name} @ONLY)
  install(PROGRAMS ${PROJECT_BINARY_DIR}/lib/carl/${name} DESTINATION lib/carl)
endforeach()

file(CREATE_LINK ../libCarl.so ${PROJECT_BINARY_DIR}/lib/carl/libCarl.so.link SYMBOLIC)
install(FILES ${PROJECT_BINARY_DIR}/lib/carl/libCarl.so.link DESTINATION lib/carl)
list(TRANSFORM CARL_CROSS_TARGETS REPLACE "^([^-]+).*" "-\\1"
  OUTPUT_VARIABLE suffixes)
foreach(suffix "" ${suffixes})
  configure_file(cmake/record.cfg.in lib/carl/libcarl_rt${suffix}.a.cfg @ONLY)
  install(FILES ${PROJECT_BINARY_DIR}/lib/carl/libcarl_rt${suffix}.a.cfg
    DESTINATION lib/carl)
endforeach()

set(targets carl Carl carl_rt carl_headers)
set(names Command Plugin Runtime Headers)
foreach(target name IN ZIP_LISTS targets names)
  set_target_properties(${target} PROPERTIES EXPORT_NAME ${name})
endforeach()
add_executable(Carl::Command ALIAS carl)
add_library(Carl::Plugin ALIAS Carl)
add_library(Carl::Runtime ALIAS carl_rt)
add_library(Carl::Headers ALIAS carl_headers)
# Objects wait for a custom target, but not for a library to be linked.
add_custom_target(carl_plugin_built)
add_dependencies(carl_plugin_built Carl)
set_target_properties(carl PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)

install(TARGETS ${targets} EXPORT CarlTargets
  RUNTIME DESTINATION bin LIBRARY DESTINATION lib ARCHIVE DESTINATION lib)
install(EXPORT CarlTargets NAMESPACE Carl:: DESTINATION lib/cmake/Carl)
include(CMakePackageConfigHelpers)
write_basic_package_version_file(CarlConfigVersion.cmake
  COMPATIBILITY AnyNewerVersion)
install(FILES cmake/CarlConfig.cmake cmake/CarlFunctions.cmake
  include/carl/Options/Options.def
  ${PROJECT_BINARY_DIR}/CarlConfigVersion.cmake DESTINATION lib/cmake/Carl)
install(FILES LICENSE README.md DESTINATION share/doc/carl)
install(DIRECTORY hardware/rtl DESTINATION share/carl/hardware)
install(FILES ${PROJECT_BINARY_DIR}/carl.1 DESTINATION share/man/man1)
install(DIRECTORY docs DESTINATION share/doc/carl)

if(PROJECT_IS_TOP_LEVEL)
  set(CPACK_GENERATOR DEB)
  set(CPACK_PACKAGE_NAME carl)
  set(CPACK_PACKAGE_CONTACT "The Carl project")
  set(CPACK_RESOURCE_FILE_LICENSE ${PROJECT_SOURCE_DIR}/LICENSE)
  set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
  set(CPACK_DEBIAN_PACKAGE_DEPENDS clang-${LLVM_VERSION_MAJOR})
  set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
  include(CPack)
endif()
