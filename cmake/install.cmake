# What `cmake --install` puts in place, and the Debian package of the same files.
include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/hyperball)

install(TARGETS hyperball_command)
install(TARGETS hyperball EXPORT hyperball-targets INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(DIRECTORY include/hyperball TYPE INCLUDE)
install(EXPORT hyperball-targets NAMESPACE hyperball:: DESTINATION ${package_folder})
configure_package_config_file(cmake/hyperball-config.cmake.in package/hyperball-config.cmake
  INSTALL_DESTINATION ${package_folder})
write_basic_package_version_file(package/hyperball-config-version.cmake COMPATIBILITY SameMinorVersion)
install(DIRECTORY ${PROJECT_BINARY_DIR}/package/ DESTINATION ${package_folder})

# Apache Arrow's libraries go into a folder of our own, since the system has none.
if(TARGET hyperball_arrow)
  set(module_folder ${CMAKE_INSTALL_LIBDIR}/hyperball)
  file(RELATIVE_PATH from_programs ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR}/hyperball)
  install(TARGETS hyperball_arrow LIBRARY DESTINATION ${module_folder})
  install(FILES ${hyperball_arrow_libraries} DESTINATION ${module_folder})
  file(GLOB arrow_licences ${hyperball_pyarrow}-*.dist-info/licenses/*)
  install(FILES ${arrow_licences} DESTINATION ${CMAKE_INSTALL_DOCDIR}/apache-arrow)
  foreach(program IN ITEMS hyperball_command hyperball_mpi)
    if(TARGET ${program})
      # One run path serves before and after installing. To change it, CMake would pad it with empty entries,
      # and the loader takes those for the current folder.
      set_target_properties(${program} PROPERTIES
        INSTALL_RPATH "$ORIGIN/modules;$ORIGIN/${from_programs}" BUILD_WITH_INSTALL_RPATH ON)
    endif()
  endforeach()
  target_link_options(hyperball INTERFACE $<INSTALL_INTERFACE:LINKER:-rpath,$<INSTALL_PREFIX>/${module_folder}>)
endif()

# Only on request, so that the package does not depend on MPI.
if(TARGET hyperball_mpi)
  install(TARGETS hyperball_mpi RUNTIME COMPONENT mpi EXCLUDE_FROM_ALL)
endif()

if(NOT CMAKE_CROSSCOMPILING)
  set(written ${PROJECT_BINARY_DIR}/host/cli)
  install(FILES ${written}/hyperball.1.gz DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
  install(FILES ${written}/completion.bash DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions
    RENAME hyperball)
  # Debian's zsh looks in the first of these under /usr, and every zsh in the second under /usr/local.
  foreach(folder IN ITEMS vendor-completions site-functions)
    install(FILES ${written}/completion.zsh DESTINATION ${CMAKE_INSTALL_DATADIR}/zsh/${folder} RENAME _hyperball)
  endforeach()
endif()
install(DIRECTORY docs/ examples TYPE DOC)
install(FILES CITATION.cff TYPE DOC)
install(FILES LICENSE TYPE DOC RENAME copyright)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The hyperball developers" CACHE STRING "The Debian package's maintainer")
set(CPACK_PACKAGE_DESCRIPTION
  "The hyperball command, and a static C++ library with its headers.\nNo CUDA toolkit is needed to run the command.")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS libarchive13)
set(CPACK_DEBIAN_PACKAGE_SUGGESTS
  "libexpat1-dev, libfmt-dev, libhwy-dev, libxxhash-dev, libzstd-dev, pkg-config, zlib1g-dev")
include(CPack)
