#include "host/analysis/distance_task.hpp"

#include <cmath>
#include <numbers>
#include <numeric>

#include "host/base/tokens.hpp"
#include "host/base/words.hpp"
#include "kernels/cpu/paths/network.hpp"

namespace hyperball {
namespace {

Graph with_unit_lengths(const Graph& graph) {
  GraphData data = graph.data();
  const auto lengthened = [](const Lists& lists) {
    const auto kept = std::make_shared<std::pair<Lists, std::vector<double>>>(
        lists.unpacked(), std::vector<double>(lists.arcs(), 1));
    return Lists(lists.nodes(), {kept->first.csr().offsets, kept->first.csr().targets, kept->second.data()},
                 kept);
  };
  data.out = lengthened(data.out);
  data.in = data.directed ? lengthened(data.in) : data.out;
  data.lengths = true;
  return Graph(std::make_shared<const GraphData>(std::move(data)));
}

double sum_of_weights(const Graph& graph, const WholeWeights& weights) {
  if (weights.units.empty()) return to_double(graph.nodes());
  return weights.unit *
         to_double(std::accumulate(weights.units.begin(), weights.units.end(), std::uint64_t{0}));
}

/// Whether `automatic` gives exact scores: the graph is small, or the sources fit one batch.
bool is_cheap_to_count(double nodes, double arcs, double sources) {
  return sources * (nodes + arcs) <= 1e10 || sources <= batch_sources;
}

double discount_number(std::string_view text, std::string_view whole) {
  const double value = to_number(text).value_or(-1);
  if (!std::isfinite(value) || value < 0) {
    throw UsageError(
        fmt::format("`discount` {} is none of log, quadratic, power:A, exp:B or a list such as "
                    "1,0.5,0.25, with no negative number"_msg,
                    in_quotes(whole)));
  }
  return value;
}

std::function<double(double)> parse_discount(std::string_view text) {
  if (text == "log")
    return [](double d) { return d < 1 ? std::numbers::ln2 / std::log1p(d) : 1 / std::log2(d + 1); };
  if (text == "quadratic" || text.starts_with("power:")) {
    const double power = text == "quadratic" ? 2 : discount_number(text.substr(6), text);
    return [power](double d) { return std::pow(d, -power); };
  }
  if (text.starts_with("exp:")) {
    const double base = discount_number(text.substr(4), text);
    if (base > 1) throw UsageError("`discount` exp:B needs a B of at most 1"_msg);
    return [base](double d) { return std::pow(base, d); };
  }
  std::vector<double> list;
  for (const std::string_view part : split_at(text, ',')) list.push_back(discount_number(part, text));
  return [list](double d) {
    const double place = d / cpu::tie_factor;
    return place < to_double(list.size()) ? list[static_cast<std::size_t>(place)] : 0;
  };
}

double limit_of(const BallOptions& options, std::optional<std::uint64_t> whole) {
  return options.max_length.value_or(whole ? static_cast<double>(*whole) : HUGE_VAL);
}

}  // namespace

std::string_view name(Direction direction) { return direction == Direction::in ? "in" : "out"; }

double distance_limit(const BallOptions& options) { return limit_of(options, options.max_distance); }

std::vector<double> radii_of(const CentralityOptions& options, Family family) {
  if (family != Family::distance && family != Family::betweenness) return {HUGE_VAL};
  if (!options.radii.empty()) return options.radii;
  return {limit_of(options.balls,
                   family == Family::distance ? options.balls.max_distance : options.betweenness.max_distance)};
}

BallGraph ball_graph(const Graph& graph, Direction direction) {
  const BallGraph inward{graph.data().in, graph.data().out, graph.data().bytes(), graph.data().zones};
  return direction == Direction::in ? inward : inward.reversed();
}

SumSet sums_for(const CentralityOptions& options) {
  SumSet set{{},
             std::ranges::count(options.measures, Measure::eccentricity) > 0,
             parse_discount(options.discount),
             options.discount};
  const std::vector<Measure> measures = of_family(options.measures, Family::distance);
  for (const Sum sum : {Sum::harmonic, Sum::distance, Sum::others, Sum::discounted}) {
    const auto reads = [&](Measure measure) {
      return std::get<DistanceFormula>(facts(measure).method).reads(sum, options.normalize);
    };
    if (std::ranges::any_of(measures, reads)) set.sums.push_back(sum);
  }
  const auto paths = static_cast<unsigned>(of_family(options.measures, Family::betweenness).size());
  set.result_columns =
      static_cast<unsigned>(measures.size()) * (options.balls.runs > 1 || options.balls.error ? 2 : 1);
  // Betweenness may have standard errors, and the columns of further radii are held beside a pass.
  const auto further_radii = static_cast<unsigned>(radii_of(options, Family::distance).size() - 1);
  set.other_columns = static_cast<unsigned>(options.measures.size() - measures.size()) + paths +
                      further_radii * (set.result_columns + 2 * paths);
  return set;
}

BallRequest ball_request(std::uint64_t nodes, std::uint64_t arcs, std::uint64_t sources,
                         const BallOptions& options, bool lengths, SumSet sums, double radius) {
  // By length, `registers` asks for the sample that a large graph gets.
  const bool sampled = lengths && options.registers > 0 && sources > options.registers;
  const bool exact = !sampled && is_cheap_to_count(to_double(nodes), to_double(arcs), to_double(sources));
  const bool large = !is_cheap_to_count(to_double(nodes), to_double(arcs), to_double(nodes));
  const bool weighted = has_node_weights(options);
  const CounterType usual = default_counter(exact, options.registers, weighted);
  return {std::move(sums),
          options.counter == CounterType::automatic ? usual : options.counter,
          options.registers,
          options.runs,
          options.error,
          options.seed,
          {arcs_within(radius), options.threshold},
          {},
          options.checkpoint,
          options.checkpoint_seconds,
          options.spill,
          options.counter == CounterType::automatic && large && (weighted || !exact)
              ? std::optional(stand_in(weighted))
              : std::nullopt,
          options.counter == CounterType::automatic,
          sources < nodes};
}

DistanceTask::DistanceTask(const Graph& given, const BallOptions& balls, const std::vector<double>* listed)
    : options(balls),
      lengths(balls.lengths || given.data().zones > 0),
      graph(lengths && !balls.lengths ? with_unit_lengths(given) : given),
      weights(given.nodes(), balls, listed),
      total_weight(sum_of_weights(given, weights)),
      radii{distance_limit(balls)},
      sources(given.nodes()) {}

DistanceTask::DistanceTask(const Graph& given, const CentralityOptions& centrality, bool with_distribution)
    : DistanceTask(given, centrality.balls,
                   far_ends(centrality) &&
                           (with_distribution || !of_family(centrality.measures, Family::distance).empty())
                       ? &*far_ends(centrality)
                       : nullptr) {
  radii = radii_of(centrality, Family::distance);
  only_distribution = false;
  measures = of_family(centrality.measures, Family::distance);
  sums = sums_for(centrality);
  normalize = centrality.normalize;
  follows_betweenness = !of_family(centrality.measures, Family::betweenness).empty();
  if (!with_distribution && !sums.eccentricity)
    sources -= static_cast<std::uint64_t>(std::ranges::count(weights.units, 0));
}

}  // namespace hyperball
