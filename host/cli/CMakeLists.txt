add_library(hyperball_cli STATIC
  arguments.cpp centrality.cpp commands.cpp convert.cpp devices.cpp distances.cpp existing_file.cpp generate.cpp
  info.cpp json.cpp manual.cpp plan.cpp process.cpp protect.cpp report.cpp run.cpp session.cpp
  summary.cpp terminal.cpp)
hyperball_product(hyperball_cli)
target_link_libraries(hyperball_cli PUBLIC hyperball PRIVATE cxxopts::cxxopts nlohmann_json::nlohmann_json)

add_executable(hyperball_command main.cpp)
hyperball_product(hyperball_command)
target_link_libraries(hyperball_command PRIVATE hyperball_cli)
set_target_properties(hyperball_command PROPERTIES OUTPUT_NAME hyperball RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

# The command writes its own man page and completion scripts, for cmake/install.cmake.
if(NOT CMAKE_CROSSCOMPILING)
  add_custom_command(TARGET hyperball_command POST_BUILD
    COMMAND hyperball_command manual -o hyperball.1.gz
    COMMAND hyperball_command completion bash -o completion.bash
    COMMAND hyperball_command completion zsh -o completion.zsh)
endif()

set(HYPERBALL_MPI AUTO CACHE STRING "Build hyperball-mpi: AUTO, ON or OFF")
set(MPI_CXX_SKIP_MPICXX ON)
if(HYPERBALL_MPI STREQUAL "AUTO")
  find_package(MPI QUIET COMPONENTS CXX)
elseif(HYPERBALL_MPI)
  find_package(MPI REQUIRED COMPONENTS CXX)
endif()
if(MPI_CXX_FOUND)
  add_executable(hyperball_mpi mpi_main.cpp)
  hyperball_product(hyperball_mpi)
  target_link_libraries(hyperball_mpi PRIVATE hyperball_cli MPI::MPI_CXX)
  set_target_properties(hyperball_mpi PROPERTIES OUTPUT_NAME hyperball-mpi RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
  set(hyperball_mpiexec ${MPIEXEC_EXECUTABLE} PARENT_SCOPE)
endif()
