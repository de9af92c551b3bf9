include(CMakePackageConfigHelpers)

# The layout is fixed, because the programs look for their module from where they are.
set(package_folder lib/cmake/pbrbake)
set(pages ${PROJECT_BINARY_DIR}/pages)

install(TARGETS pbrbake_cli cubemapgen EXPORT pbrbakeTools DESTINATION bin)
install(TARGETS pbrbake EXPORT pbrbakeLibrary DESTINATION lib INCLUDES DESTINATION include)
install(TARGETS ${pbrbake_modules} EXPORT pbrbakeTools DESTINATION lib/pbrbake)
install(DIRECTORY lib/include/pbrbake DESTINATION include)
install(DIRECTORY shaders_ref charts DESTINATION share/pbrbake PATTERN example EXCLUDE)
install(PROGRAMS scripts/slurm_build.sh hooks/pre-commit DESTINATION share/pbrbake)
install(DIRECTORY docs DESTINATION share/doc/pbrbake)
install(FILES README.md CHANGELOG.md LICENSE NOTICE DESTINATION share/doc/pbrbake)
install(FILES ${pages}/pbrbake.1 ${pages}/cubemapgen.1 DESTINATION share/man/man1)
install(FILES ${pages}/pbrbake.bash DESTINATION share/bash-completion/completions RENAME pbrbake)

install(EXPORT pbrbakeTools NAMESPACE pbrbake:: DESTINATION ${package_folder})
install(EXPORT pbrbakeLibrary NAMESPACE pbrbake:: DESTINATION ${package_folder})
# What works with one release works with every later one.
write_basic_package_version_file(pbrbakeConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
configure_file(cmake/pbrbakeConfig.cmake.in pbrbakeConfig.cmake @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/pbrbakeConfigVersion.cmake ${PROJECT_BINARY_DIR}/pbrbakeConfig.cmake
  cmake/AddBake.cmake cmake/FindDeflate.cmake cmake/FindStb.cmake cmake/FindTurboJpeg.cmake
  cmake/FindZstd.cmake cmake/PlainLibrary.cmake
  DESTINATION ${package_folder})

if(PROJECT_IS_TOP_LEVEL)
  set(CPACK_GENERATOR DEB TGZ)
  set(CPACK_PACKAGE_VENDOR "The pbrbake project")
  set(CPACK_PACKAGE_CONTACT "The pbrbake project")
  set(CPACK_PACKAGE_DESCRIPTION
    "Bakes cubemaps, lints textures, and draws reference charts and previews, on the CPU.")
  set(CPACK_STRIP_FILES ON)
  set(CPACK_PRE_BUILD_SCRIPTS ${PROJECT_BINARY_DIR}/CarryLibraries.cmake)
  set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
  set(CPACK_DEBIAN_PACKAGE_SECTION graphics)
  set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
  list(JOIN pbrbake_late_packages ", " CPACK_DEBIAN_PACKAGE_DEPENDS)
  # For linking the library.
  set(development_files libdeflate-dev libhwy-dev libpugixml-dev libstb-dev libtbb-dev libtinyexr-dev
    libturbojpeg0-dev libzstd-dev zlib1g-dev)
  list(JOIN development_files ", " CPACK_DEBIAN_PACKAGE_SUGGESTS)
  include(CPack)
endif()
