hyperball_tests(analysis accuracy.cpp choices.cpp counters.cpp hierarchy.cpp large.cpp messages.cpp pacer.cpp
  relay.cpp shared_searches.cpp short_memory.cpp shortcuts.cpp strata.cpp)
