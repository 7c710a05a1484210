hyperball_part(betweenness batching.cpp betweenness.cpp length_searches.cpp searches.cpp)
