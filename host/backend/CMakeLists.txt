hyperball_part(backend crosscheck.cpp devices.cpp gpus.cpp selftest.cpp step_check.cpp)
