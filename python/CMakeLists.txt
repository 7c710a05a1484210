# The extension module. pip builds it for a wheel, through scikit-build-core, and the tests for build/python.
find_package(Python 3.10 REQUIRED COMPONENTS Interpreter Development.Module)
execute_process(COMMAND ${Python_EXECUTABLE} -m nanobind --cmake_dir OUTPUT_VARIABLE nanobind_ROOT
  OUTPUT_STRIP_TRAILING_WHITESPACE)
find_package(nanobind CONFIG REQUIRED)

nanobind_add_module(_core NB_SUPPRESS_WARNINGS core.cpp files.cpp machine.cpp)
hyperball_product(_core)
target_link_libraries(_core PRIVATE hyperball)
# Another module in the process may bring its own CUDA runtime, so none of ours may be visible.
target_link_options(_core PRIVATE -Wl,--exclude-libs,ALL)

if(NOT SKBUILD)
  # A package that can be imported from this folder, and that NetworkX finds as a back end.
  set(package ${CMAKE_CURRENT_BINARY_DIR}/hyperball)
  set_target_properties(_core PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${package})
  file(MAKE_DIRECTORY ${package})
  file(GLOB sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} hyperball/*.py hyperball/*.pyi hyperball/py.typed)
  foreach(source IN LISTS sources)
    file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/${source} ${CMAKE_CURRENT_BINARY_DIR}/${source} SYMBOLIC)
  endforeach()
  file(WRITE ${package}.dist-info/METADATA "Metadata-Version: 2.1\nName: hyperball\nVersion: ${PROJECT_VERSION}\n")
  file(WRITE ${package}.dist-info/entry_points.txt "[networkx.backends]\nhyperball = hyperball.networkx_backend\n")
  return()
endif()

# The library loads libarchive only when a file needs it. This depends on it, so that auditwheel brings it along.
file(CONFIGURE OUTPUT nothing.cpp CONTENT "")
add_library(hyperball_archive MODULE ${CMAKE_CURRENT_BINARY_DIR}/nothing.cpp)
target_link_libraries(hyperball_archive PRIVATE -Wl,--no-as-needed LibArchive::LibArchive -Wl,--as-needed)
set_target_properties(hyperball_archive PROPERTIES OUTPUT_NAME hyperball-archive)

install(TARGETS _core hyperball_archive LIBRARY DESTINATION hyperball)
install(TARGETS hyperball_command RUNTIME DESTINATION ${SKBUILD_SCRIPTS_DIR})
if(TARGET hyperball_arrow)
  install(TARGETS hyperball_arrow LIBRARY DESTINATION hyperball)
endif()

set_target_properties(_core PROPERTIES INSTALL_RPATH $ORIGIN)
# From the folder of scripts to the package: in an environment, on Debian, and after pip's --target or auditwheel.
set(python $ORIGIN/../lib/python${Python_VERSION_MAJOR}.${Python_VERSION_MINOR})
set_target_properties(hyperball_command PROPERTIES INSTALL_RPATH
  "${python}/site-packages/hyperball;${python}/dist-packages/hyperball;$ORIGIN/../hyperball")
