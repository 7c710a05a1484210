hyperball_part(paths eccentricities.cpp far_sample.cpp length_graph.cpp length_sums.cpp nearby_order.cpp
  source_sample.cpp)
