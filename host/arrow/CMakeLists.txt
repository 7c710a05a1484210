# The module through which the program reaches Apache Arrow. It is loaded only when a file needs it.
add_library(hyperball_arrow MODULE arrow_module.cpp)
hyperball_product(hyperball_arrow)
target_include_directories(hyperball_arrow SYSTEM PRIVATE ${hyperball_pyarrow}/include)
target_link_libraries(hyperball_arrow PRIVATE ${hyperball_arrow_libraries})
target_compile_options(hyperball_arrow PRIVATE $<$<CONFIG:Release>:-O1>)
set_target_properties(hyperball_arrow PROPERTIES
  OUTPUT_NAME hyperball-arrow LIBRARY_OUTPUT_DIRECTORY ${hyperball_module_folder} UNITY_BUILD OFF
  # An installation has the libraries beside it, and a wheel has pyarrow beside its package.
  INSTALL_RPATH "$ORIGIN;$ORIGIN/../pyarrow")
add_dependencies(hyperball hyperball_arrow)
