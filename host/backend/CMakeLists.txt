hyperball_part(backend crosscheck.cpp devices.cpp graph_check.cpp path_check.cpp selftest.cpp step_check.cpp)
