hyperball_part(backend crosscheck.cpp devices.cpp graph_check.cpp selftest.cpp step_check.cpp)
