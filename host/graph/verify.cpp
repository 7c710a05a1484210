// The two directions are compared without a look-up for each arc: the hashes of the arcs in each are added up,
// and the sums must agree. The hash is keyed afresh in every process, so a file cannot be made to fit it.
#include "host/graph/verify.hpp"

#include <algorithm>
#include <atomic>
#include <bit>
#include <functional>
#include <limits>

#include "host/base/machine.hpp"
#include "host/base/phase.hpp"
#include "kernels/common/parallel.hpp"
#include "kernels/common/random.hpp"

namespace hyperball {
namespace {

bool is_weight(double weight) { return weight >= 0 && weight <= std::numeric_limits<double>::max(); }

/// The sum of the hashes of the arcs between one node and some of its neighbours. An arc's hash mixes
/// the sum of its two ends, each multiplied by the key of its role.
std::uint64_t hash_sum(std::uint64_t own_word, std::span<const Node> others, std::uint64_t other_key,
                       const double* weights) {
  std::uint64_t sum = 0;
  for (std::size_t i = 0; i < others.size(); ++i) {
    const std::uint64_t hash = mix(own_word + others[i] * other_key);
    sum += weights == nullptr ? hash : mix(hash ^ std::bit_cast<std::uint64_t>(weights[i]));
  }
  return sum;
}

bool list_ascends_without(std::span<const Node> list, Node node, Node nodes) {
  // No early exit, so that the loop is vectorised.
  Node faults = list[0] == node || list.back() >= nodes ? 1 : 0;
  for (std::size_t i = 1; i < list.size(); ++i)
    faults |= (list[i] <= list[i - 1] ? 1U : 0U) | (list[i] == node ? 1U : 0U);
  return faults == 0;
}

enum class Holds : std::uint8_t { successors, predecessors, neighbours };

struct Findings {
  std::atomic<std::uint64_t> balance = 0;  ///< Hashes are added at an arc's source and taken off at its target.
  std::atomic<bool> bad_list = false;
  std::atomic<bool> bad_weight = false;
};

void examine(const Lists& lists, Holds holds, Findings& findings, const Context& context) {
  const std::uint64_t source_key = draw(process_key(), 0) | 1U;
  const std::uint64_t target_key = draw(process_key(), 1) | 1U;
  lists.for_blocks(1U << 14U, [&](Node first, Node last, const Csr& part) {
    if (omp_get_thread_num() == 0)
      context.progress({"checking the stored graph", 0, {}, to_double(first) / to_double(lists.nodes()), {}});
    const Node count = last - first;
    std::uint64_t balance = 0;
    for (Node i = 0; i < count; ++i) {
      const Node node = first + i;
      const std::span list(part.targets + part.offsets[i], part.targets + part.offsets[i + 1]);
      if (list.empty()) continue;
      if (!list_ascends_without(list, node, lists.nodes())) return void(findings.bad_list = true);
      // An edge counts as an arc from its lower end.
      std::size_t sources = holds == Holds::successors ? 0 : list.size();
      if (holds == Holds::neighbours)
        sources = static_cast<std::size_t>(std::lower_bound(list.begin(), list.end(), node) - list.begin());
      const auto weights_from = [&](std::size_t place) {
        return part.weights != nullptr ? part.weights + part.offsets[i] + place : nullptr;
      };
      balance -= hash_sum(node * target_key, list.first(sources), source_key, weights_from(0));
      balance += hash_sum(node * source_key, list.subspan(sources), target_key, weights_from(sources));
    }
    findings.balance += balance;
    if (part.weights != nullptr &&
        !std::all_of(part.weights + part.offsets[0], part.weights + part.offsets[count], is_weight))
      findings.bad_weight = true;
  });
}

bool strictly_ascends(std::span<const std::uint64_t> words) {
  return std::adjacent_find(words.begin(), words.end(), std::greater_equal<>()) == words.end();
}

}  // namespace

std::string_view graph_fault(const GraphData& graph, const Context& context) {
  const Phase phase("check_stored_graph", context);
  Findings findings;
  examine(graph.out, graph.directed ? Holds::successors : Holds::neighbours, findings, context);
  if (graph.directed) examine(graph.in, Holds::predecessors, findings, context);
  const auto out_of_order = [](const Loop& a, const Loop& b) { return a.node >= b.node; };
  if (findings.bad_list) return "a list is out of order or out of range";
  if (findings.bad_weight || !std::all_of(graph.loops.begin(), graph.loops.end(),
                                          [](const Loop& loop) { return is_weight(loop.weight); }))
    return "a weight is negative or not finite";
  if (findings.balance != 0) return "its two directions hold different arcs";
  if (graph.self_loops < graph.loops.size() ||
      std::adjacent_find(graph.loops.begin(), graph.loops.end(), out_of_order) != graph.loops.end())
    return "its loops are out of order or miscounted";
  return {};
}

bool labels_are_sound(const Labels::Arrays& arrays, Node nodes) {
  const auto words = arrays.words;
  if (arrays.kind == Labels::Kind::integers) {
    return words.size() == nodes && arrays.negatives <= nodes &&
           (arrays.negatives == 0 || words[0] >> 63U == 1) && strictly_ascends(words.first(arrays.negatives)) &&
           strictly_ascends(words.subspan(arrays.negatives));
  }
  if (arrays.negatives != 0) return false;
  if (arrays.kind == Labels::Kind::range) return nodes == 0 || arrays.first + (nodes - 1) >= arrays.first;
  return words.size() == std::size_t{nodes} + 1 && std::is_sorted(words.begin(), words.end()) &&
         words.back() == arrays.characters.size();
}

}  // namespace hyperball
