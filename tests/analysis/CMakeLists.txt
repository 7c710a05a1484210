hyperball_tests(analysis accuracy.cpp choices.cpp counters.cpp hierarchy.cpp large.cpp messages.cpp pacer.cpp
  relay.cpp shortcuts.cpp strata.cpp)
