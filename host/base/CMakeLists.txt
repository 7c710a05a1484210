hyperball_part(base context.cpp estimates.cpp gpus.cpp machine.cpp phase.cpp scratch_file.cpp tokens.cpp weights.cpp
  words.cpp)
target_compile_definitions(hyperball_base PRIVATE HYPERBALL_VERSION="${PROJECT_VERSION}")
