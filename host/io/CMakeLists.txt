file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
hyperball_part(io ${sources})
target_include_directories(hyperball_io SYSTEM PRIVATE ${LibArchive_INCLUDE_DIRS})
