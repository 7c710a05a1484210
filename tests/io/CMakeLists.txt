hyperball_tests(io loading.cpp edge_list_test.cpp formats_test.cpp output_test.cpp readings_test.cpp
  round_trip_test.cpp sources_test.cpp stored_test.cpp webgraph_test.cpp)
