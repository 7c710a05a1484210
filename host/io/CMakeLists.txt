file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
hyperball_part(io ${sources})
target_link_libraries(hyperball_io PRIVATE nlohmann_json::nlohmann_json)
target_include_directories(hyperball_io SYSTEM PRIVATE ${LibArchive_INCLUDE_DIRS})
