hyperball_part(analysis balls.cpp centrality.cpp components.cpp distance_measures.cpp distance_scores.cpp
  distances.cpp extremes.cpp histogram.cpp length_distribution.cpp lengths.cpp plan.cpp ranking.cpp refine.cpp shadows.cpp spot_check.cpp)
