// HyperBall, after Boldi and Vigna, "In-Core Computation of Geometric Centralities with HyperBall" (2013).
//
// It finds, for every node v and distance t, about how many nodes reach v in exactly t steps. Every distance
// measure is a sum over those numbers, which the gatherer adds up as they appear.
//
// The ball B(v, t) holds the nodes that reach v in at most t steps. It is the union of B(v, t - 1) and the same
// balls of v's predecessors. Sets would take quadratic space, so v keeps a small counter c[v] that can only be
// merged and estimated. A counter that did not change in one round has nothing new to give in the next, so a
// bitmap of modified nodes says which arcs matter, and when it is empty no ball can grow again.
//
//   the union and the estimate   `merge` and `estimate` in kernels/counters, where hll.hpp is the paper's
//                                counter; the CPU's vector forms are in kernels/cpu/balls/counters-inl.hpp
//   a round over all arcs        kernels/cpu/balls/ball_growth.cpp and kernels/cuda/balls/ball_growth.cpp
//   from estimates to sums       `grow_ball` in kernels/balls/scores.hpp
//   pass, gatherer, sender       the glossary in CONTRIBUTING.md
#include "host/engine/hyperball.hpp"

#include <numeric>

namespace hyperball {

static bool must_stop(const Stop& stop, const PassState& state) {
  if (state.rounds == stop.max_distance) return true;
  if (state.rounds == 0) return false;
  if (state.modified == 0) return true;
  // Growth can pause and then resume, so this way to stop early is unsafe.
  const auto last = state.growth.end() - 1;
  return stop.threshold && *last < *stop.threshold * std::accumulate(state.growth.begin(), last, 0.0);
}

void run_hyperball(BallBackend& counters, const Pass& pass, const Stop& stop, Gatherer& gatherer,
                   const Hooks& hooks, PassState& state) {
  gatherer.begin(pass, counters);
  if (state.rounds == 0) counters.start(pass);  // c[v] = {v}, and v is modified, for each v in the pass.
  while (!must_stop(stop, state)) {
    const Round round = gatherer.round(state.rounds + 1);
    // For each arc u -> v with u modified: c'[v] = union(c'[v], c[u]). Where c'[v] != c[v], v is modified
    // next, and estimate(c'[v]) - estimate(c[v]) nodes lie at this distance from it.
    counters.unite(round);
    RoundReport report = counters.swap_modified();  // c = c', and modified = modified next.
    gatherer.start_late_sources(round, counters, report);
    hooks.exchange(report);
    state.add(report, gatherer.gather(round, report));
    hooks.after_round();
  }
  if (hooks.before_end) hooks.before_end();
  gatherer.end(counters);
}

}  // namespace hyperball
