#include "host/analysis/measures.hpp"

#include <algorithm>

#include "host/analysis/formulas.hpp"
#include "host/base/tokens.hpp"
#include "host/base/words.hpp"
#include "host/betweenness/goal.hpp"
#include "host/spectral/fixed_point.hpp"
#include "host/spectral/perron.hpp"

namespace hyperball {
namespace {

using enum MeasureFacts::Best;
using enum MeasureFacts::Values;
using spectral::Solver;

/// In the order of `Measure`.
constexpr MeasureFacts table_of_measures[] = {
    {Measure::harmonic, "harmonic", DistanceFormula{formulas::harmonic, {Sum::harmonic}}, high, real,
     "node-weights sources targets normalize",
     "The sum of 1/d over the distances d between a node and the others."},
    {Measure::distance_sum, "distance_sum", DistanceFormula{formulas::distance_sum, {Sum::distance}}, low, real,
     "node-weights sources targets", "The sum of a node’s finite distances. Low is central."},
    {Measure::reach, "reach", DistanceFormula{formulas::reach, {Sum::others}}, high, real,
     "node-weights sources targets normalize", "The nodes at a finite distance, the node itself included."},
    {Measure::closeness, "closeness", DistanceFormula{formulas::closeness, {Sum::distance}, Sum::others}, high,
     real, "node-weights sources targets normalize",
     "1 over the sum of a node’s distances. Unless normalised, it favours nodes with few in reach."},
    {Measure::lin, "lin", DistanceFormula{formulas::lin, {Sum::distance, Sum::others}}, high, real,
     "node-weights sources targets",
     "Lin’s index: closeness, times the square of the number of nodes in reach."},
    {Measure::mean_distance, "mean_distance",
     DistanceFormula{formulas::mean_distance, {Sum::distance, Sum::others}}, low, real,
     "node-weights sources targets", "The mean of a node’s finite distances. Low is central."},
    {Measure::effective_closeness, "effective_closeness",
     DistanceFormula{formulas::effective_closeness, {Sum::distance}}, low, real, "node-weights sources targets",
     "The sum of a node’s finite distances, over the number of nodes. Low is central."},
    {Measure::eccentricity, "eccentricity", DistanceFormula{formulas::eccentricity, {}}, low, whole, "searches",
     "The longest of a node’s finite distances. Low is central."},
    {Measure::discounted, "discounted", DistanceFormula{formulas::discounted, {Sum::discounted}}, high, real,
     "node-weights sources targets discount", "The other nodes, each counted for less the further away it is."},
    {Measure::degree, "degree", structural::degree, high, whole, "direction keep-loops",
     "A node’s distinct neighbours."},
    {Measure::in_degree, "in_degree", structural::in_degree, high, whole, "keep-loops",
     "The nodes with an arc to a node."},
    {Measure::out_degree, "out_degree", structural::out_degree, high, whole, "keep-loops",
     "The nodes that a node has an arc to."},
    {Measure::pagerank, "pagerank", Solver{spectral::pagerank, spectral::fixed_point_vectors + 1}, high, real,
     "damping preference", "The share of its time that a random walk with jumps spends at a node."},
    {Measure::eigenvector, "eigenvector", Solver{spectral::eigenvector, spectral::perron_vectors}, high, real,
     "", "A score in proportion to the sum of the scores of a node’s predecessors."},
    {Measure::katz, "katz", Solver{spectral::katz, spectral::perron_vectors}, high, real, "attenuation",
     "The walks that end at a node, each counted for less the longer it is."},
    {Measure::hub, "hub", Solver{spectral::hub, spectral::arnoldi_vectors + 2, 2}, high, real, "",
     "High for a node with arcs to good authorities."},
    {Measure::authority, "authority", Solver{spectral::authority, spectral::arnoldi_vectors + 2, 2}, high, real,
     "", "High for a node with arcs from good hubs."},
    {Measure::linerank, "linerank", Solver{spectral::linerank, spectral::fixed_point_vectors + 2}, high, real,
     "damping", "The share of its time that a random walk over arcs spends on the arcs that touch a node."},
    {Measure::betweenness, "betweenness", ShortestPaths{}, high, real, "",
     "For each pair of other nodes, the share of their shortest paths that pass through a node, added up."},
    {Measure::edge_betweenness, "edge_betweenness", ShortestPaths{}, high, real, "",
     "The same for each edge, in a table of edges. With a demand, the flow.", MeasureFacts::edges},
    {Measure::nearest_distance, "nearest_distance", structural::nearest_distance, least, real,
     "sources targets direction lengths", "The distance from the nearest source."},
    {Measure::nearest, "nearest", structural::nearest, none, whole, "sources targets direction lengths",
     "The nearest source. Of several, the first in the graph’s order."},
    {Measure::strength, "strength", structural::strength, high, real, "direction keep-loops weighted",
     "The sum of the weights of a node’s arcs."},
    {Measure::weak_component, "weak_component", structural::weak_component, none, whole, "",
     "A number for the nodes that are connected if directions are ignored. The largest gets the number 0."},
    {Measure::strong_component, "strong_component", structural::strong_component, none, whole, "",
     "A number for the nodes that all reach each other. The largest gets the number 0."},
    {Measure::core, "core", structural::core, high, whole, "",
     "The largest k such that a node is in a subgraph where every node has k neighbours or more."},
    {Measure::triangles, "triangles", structural::triangles, high, whole, "",
     "The pairs of a node’s neighbours that are neighbours of each other."},
    {Measure::clustering, "clustering", structural::clustering, high, real, "",
     "The share of the pairs of a node’s neighbours that are neighbours of each other."},
    {Measure::truss, "truss", structural::truss, high, whole, "",
     "For each edge, the largest k such that it is in a subgraph where every edge is in k − 2 triangles or "
     "more.",
     MeasureFacts::edges},
};
static_assert([] {
  int number = 0;
  return std::ranges::all_of(table_of_measures,
                             [&](const MeasureFacts& row) { return row.measure == Measure{number++}; });
}());

/// The options that apply to a whole family, in the order of `Family`.
constexpr std::string_view family_options[] = {
    "lengths radius max-distance seed direction refine check counter registers runs error threshold checkpoint "
    "checkpoint-every spill",
    "", "keep-loops weighted tolerance iterations",
    "lengths radius max-distance seed normalize samples uniform adaptive sources targets demand checkpoint "
    "checkpoint-every"};

}  // namespace

std::span<const MeasureFacts> measure_table() { return table_of_measures; }

const MeasureFacts& facts(Measure measure) {
  if (static_cast<std::size_t>(measure) >= std::size(table_of_measures))
    throw UsageError("there is no such measure");
  return table_of_measures[static_cast<std::size_t>(measure)];
}

std::span<const Measure> all_measures() {
  static const std::vector<Measure> all = [] {
    std::vector<Measure> of_nodes;
    for (const MeasureFacts& row : table_of_measures) {
      if (!is_of_edges(row.measure) && !needs_sources(row.measure)) of_nodes.push_back(row.measure);
    }
    return of_nodes;
  }();
  return all;
}

std::string_view name(Measure measure) { return facts(measure).name; }

Measure parse_measure(std::string_view text) {
  std::vector<std::string_view> names;
  for (const MeasureFacts& row : table_of_measures) {
    if (row.name == text) return row.measure;
    names.push_back(row.name);
  }
  throw UsageError(unknown_name("measure", text, names));
}

std::vector<Measure> of_family(std::span<const Measure> measures, Family wanted) {
  std::vector<Measure> members;
  std::ranges::copy_if(measures, std::back_inserter(members),
                       [&](Measure measure) { return family(measure) == wanted; });
  return members;
}

std::vector<std::size_t> best_by(Measure measure, std::span<const double> values, std::uint64_t count) {
  if (facts(measure).best == high || facts(measure).best == low)
    return best_positions(values, low_is_best(measure), count);
  std::vector<double> merits(values.size());
  std::ranges::transform(values, merits.begin(),
                         [](double value) { return std::isnan(value) ? -HUGE_VAL : -value; });
  return best_positions(merits, false, count);
}

bool applies_to(std::string_view option, Measure measure, const CentralityOptions& options) {
  if (const SampleGoal goal(options);
      family(measure) == Family::betweenness &&
      ((option == "error" && goal.error) || (option == "refine" && goal.refine)))
    return true;
  const auto lists = [&](const MeasureFacts& row) {
    return std::ranges::count(split_at(row.options, ' '), option) +
               std::ranges::count(split_at(family_options[row.method.index()], ' '), option) >
           0;
  };
  return lists(facts(measure)) || std::ranges::none_of(table_of_measures, lists);
}

}  // namespace hyperball
