hyperball_tests(betweenness exact.cpp folding.cpp naive.cpp sampling.cpp uniform.cpp)
