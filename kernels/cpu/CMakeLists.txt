hyperball_part(cpu
  ball_growth.cpp bundles.cpp first_round.cpp floor.cpp frontier.cpp live_arcs.cpp unions.cpp
  brandes.cpp brandes_wide.cpp
  multiply.cpp row_digest.cpp
  simd.cpp)
# Highway includes each kernel's source once for every instruction set.
set_target_properties(hyperball_cpu PROPERTIES UNITY_BUILD OFF)
