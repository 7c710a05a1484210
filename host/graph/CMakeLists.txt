hyperball_part(graph
  arcs.cpp build.cpp dictionary.cpp disk_sort.cpp gap_encoder.cpp gap_lists.cpp generators.cpp gpu_build.cpp
  graph.cpp host_graph.cpp labels.cpp list_stream.cpp node_ids.cpp strong_components.cpp subgraph.cpp transpose.cpp verify.cpp
  weak_components.cpp)
