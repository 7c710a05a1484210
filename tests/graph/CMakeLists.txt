hyperball_tests(graph breadth_first_test.cpp build_test.cpp generators_test.cpp labels_test.cpp)
