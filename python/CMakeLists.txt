# The wheel: the extension module and the command. pip runs this, through scikit-build-core.
find_package(Python 3.10 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(nanobind CONFIG REQUIRED)

nanobind_add_module(_core NB_SUPPRESS_WARNINGS core.cpp)
hyperball_product(_core)
target_link_libraries(_core PRIVATE hyperball)
# Another module in the process may bring its own CUDA runtime, so none of ours may be visible.
target_link_options(_core PRIVATE -Wl,--exclude-libs,ALL)

install(TARGETS _core LIBRARY DESTINATION hyperball)
install(TARGETS hyperball_command RUNTIME DESTINATION ${SKBUILD_SCRIPTS_DIR})

if(TARGET hyperball_arrow)
  install(TARGETS hyperball_arrow LIBRARY DESTINATION hyperball)
  set_target_properties(_core PROPERTIES INSTALL_RPATH $ORIGIN)
  # From the folder of scripts to the package: in an environment, on Debian, and after pip's --target.
  set(python $ORIGIN/../lib/python${Python_VERSION_MAJOR}.${Python_VERSION_MINOR})
  set_target_properties(hyperball_command PROPERTIES INSTALL_RPATH
    "${python}/site-packages/hyperball;${python}/dist-packages/hyperball;$ORIGIN/../hyperball")
endif()
