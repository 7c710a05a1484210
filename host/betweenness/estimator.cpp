#include "host/betweenness/estimator.hpp"

#include <cmath>

#include "host/base/cluster.hpp"
#include "host/base/phase.hpp"
#include "host/base/words.hpp"
#include "host/betweenness/pooled_errors.hpp"
#include "host/betweenness/strata.hpp"
#include "kernels/common/random.hpp"

namespace hyperball {

Estimator::Estimator(const PairGraph& graph, SearchTask task) : graph_(graph), task_(std::move(task)) {
  fold();
  forward_ = make_searches(core(), task_);
}

void Estimator::fold() {
  const Context& context = task_.context;
  const bool trees = may_fold_trees(graph_) && std::ranges::min(task_.radii) == HUGE_VAL;
  if (graph_.trips || (!trees && graph_.lengths)) return;
  const double bytes =
      to_double(graph_.bytes) + folding_bytes(graph_, task_.of_arcs) + Searches::least_bytes(graph_, task_);
  if (on_any_rank(context.cluster, bytes > to_double(memory_budget(context)))) {
    context.machine_notice(
        fmt::format("betweenness goes on without folding trees and twins, which needs {} of `memory`"_msg,
                    byte_size(bytes)));
    return;
  }
  const Phase phase("folding", context);
  context.progress({"betweenness", 0, {}, {}, "folding the graph"});
  if (graph_.successors.packed() != nullptr) {
    const bool directed = graph_.directed();
    graph_.successors = graph_.successors.unpacked();
    graph_.predecessors = directed ? graph_.predecessors.unpacked() : graph_.successors;
    graph_.bytes += (directed ? 2 : 1) * graph_.successors.bytes();
  }
  for (const auto& [applies, attempt] :
       {std::pair(trees, &fold_trees), std::pair(!graph_.lengths, &fold_twins)}) {
    if (!applies) continue;
    if (std::optional<Fold> folded = attempt(core(), task_.of_arcs, context))
      folds_.push_back(std::move(*folded));
  }
}

void Estimator::search_all() {
  Pace pace(task_.context, all_sources(), true);
  backward_.reset();
  by_radius_.clear();
  by_radius_ = forward_->run(draw_sources(core(), forward_->sources(), all_sources(), 0), Credit::whole, pace);
  exact_ = true;
}

void Estimator::add_wave(std::uint64_t sources, std::uint64_t key) {
  const PairGraph& graph = core();
  const bool symmetric = graph.is_symmetric();
  sources = std::max<std::uint64_t>(sources, symmetric ? 2 : 4);
  if (sources >= all_sources()) return search_all();
  Pace pace(task_.context, sampled_ + sources, false);
  pace.earlier = sampled_;
  const auto search = [&](Searches& searches, const PairGraph& along, std::uint64_t count, std::uint64_t way) {
    return searches.run(draw_sources(along, searches.sources(), count, draw(key, 2 * sampled_ + way)),
                        Credit::scaled, pace);
  };
  const std::vector<std::uint64_t> reverses =
      task_.of_arcs ? reverse_arcs(graph.successors, graph.predecessors) : std::vector<std::uint64_t>();

  std::vector<Estimates> wave = search(*forward_, graph, symmetric ? sources : sources - sources / 2, 0);
  if (symmetric) {
    // Each search is also a backward one, along the reverse arcs. The two ways of an edge mostly have different
    // sources, so their errors count as independent; a node's are the same.
    for (Estimates& sums : wave) {
      if (task_.of_arcs) {
        blend(sums, 1, Estimates(sums), 1, reverses);
      } else {
        for (std::size_t i = 0; i < sums.values.size(); ++i)
          sums.set(i, {2 * sums.values[i], 2 * sums.error(i)});
      }
    }
  } else {
    if (!turned_) turned_.emplace(graph.turned()).bytes = forward_->bytes();
    if (!backward_) backward_ = make_searches(*turned_, task_);
    const std::vector<Estimates> back = search(*backward_, *turned_, sources / 2, 1);
    for (std::size_t i = 0; i < wave.size(); ++i) blend(wave[i], 1, back[i], 1, reverses);
  }

  const double share = to_double(pace.earlier - sampled_) / to_double(pace.earlier);
  for (std::size_t i = 0; i < by_radius_.size(); ++i) blend(wave[i], share, by_radius_[i], 1 - share);
  by_radius_ = std::move(wave);
  sampled_ = pace.earlier;
}

Estimates Estimator::scores(std::size_t radius) const {
  Estimates scores = by_radius_[radius];
  if (!exact_) {
    const PairGraph& graph = core();
    pool_errors(scores, to_double(all_sources()) / to_double(sampled_) * graph.mean_pair_weight());
    // No path passes a node that lacks a way in or out, whatever the sample.
    for (Node node = 0; !task_.of_arcs && node < graph.nodes(); ++node) {
      if (graph.successors.degree(node) == 0 || graph.predecessors.degree(node) == 0) scores.set(node, {});
    }
  }
  for (std::size_t i = folds_.size(); i-- > 0;) scores = folds_[i].unfold(scores, task_.radii[radius]);
  return scores;
}

}  // namespace hyperball
