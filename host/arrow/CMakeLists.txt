# The module through which the program reaches Apache Arrow. It is loaded only when a file needs it.
add_library(hyperball_arrow MODULE arrow_cells.cpp arrow_module.cpp pandas_index.cpp)
hyperball_product(hyperball_arrow)
target_include_directories(hyperball_arrow SYSTEM PRIVATE ${hyperball_pyarrow}/include)
target_link_libraries(hyperball_arrow PRIVATE ${hyperball_arrow_libraries} nlohmann_json::nlohmann_json)
target_compile_options(hyperball_arrow PRIVATE $<$<CONFIG:Release>:-O1>)
set_target_properties(hyperball_arrow PROPERTIES
  OUTPUT_NAME hyperball-arrow LIBRARY_OUTPUT_DIRECTORY ${hyperball_module_folder}
  # An installation has the libraries beside it, and a wheel has pyarrow beside its package.
  INSTALL_RPATH "$ORIGIN;$ORIGIN/../pyarrow")
add_dependencies(hyperball hyperball_arrow)
