hyperball_part(paths contraction.cpp eccentricities.cpp far_sample.cpp from_sources.cpp length_graph.cpp length_sums.cpp
  nearby_order.cpp remainder.cpp remoteness.cpp source_sample.cpp sweeps.cpp witnesses.cpp)
