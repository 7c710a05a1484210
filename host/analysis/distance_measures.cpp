// Runs are averaged sum by sum, before any division. A measure that is not linear in the sums gets the limit of
// the jackknife for many runs (the delta method), which needs their covariance and not the runs themselves.
#include "host/analysis/distance_measures.hpp"

#include <algorithm>
#include <atomic>
#include <cmath>
#include <numbers>
#include <numeric>

#include "host/base/tokens.hpp"
#include "host/base/words.hpp"
#include "kernels/cpu/paths/network.hpp"

namespace hyperball {
namespace {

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

double ratio_or(double numerator, double denominator, double otherwise) {
  return denominator > 0 ? numerator / denominator : otherwise;
}

}  // namespace

SumSet sums_for(const CentralityOptions& options) {
  const auto any_of = [&](std::initializer_list<Measure> users) {
    return std::find_first_of(options.measures.begin(), options.measures.end(), users.begin(), users.end()) !=
           options.measures.end();
  };
  using enum Measure;
  SumSet set{{}, any_of({eccentricity}), parse_discount(options.discount), options.discount};
  if (any_of({harmonic})) set.sums.push_back(Sum::harmonic);
  if (any_of({distance_sum, closeness, lin, mean_distance, effective_closeness}))
    set.sums.push_back(Sum::distance);
  if (any_of({reach, lin, mean_distance}) || (options.normalize && any_of({closeness})))
    set.sums.push_back(Sum::others);
  if (any_of({discounted})) set.sums.push_back(Sum::discounted);
  for (const Measure measure : options.measures) {
    if (family(measure) == Family::distance) {
      set.result_columns += shows_errors(options.balls) ? 2 : 1;
    } else {
      set.other_columns += measure == betweenness ? 2 : 1;
    }
  }
  // The columns of the other radii are held beside a pass.
  const auto further_radii = static_cast<unsigned>(std::max<std::size_t>(options.radii.size(), 1) - 1);
  set.other_columns += further_radii * (set.result_columns + (any_of({betweenness}) ? 2 : 0));
  return set;
}

double total_weight(const Graph& graph, const BallOptions& options) {
  const std::vector<std::uint64_t>& weights = options.node_weights;
  if (weights.empty()) return static_cast<double>(graph.nodes());
  if (weights.size() != graph.nodes()) {
    throw UsageError(fmt::format("there are {} for {}", counted(weights.size(), "node weight"),
                                 counted(graph.nodes(), "node")));
  }
  return static_cast<double>(std::accumulate(weights.begin(), weights.end(), std::uint64_t{0}));
}

DistanceMeasures::DistanceMeasures(const Graph& graph, const CentralityOptions& options, Radius radius)
    : radius_(std::move(radius)),
      graph_(ball_graph(graph, options.balls.direction)),
      options_(options),
      measures_(of_family(options.measures, Family::distance)),
      request_(ball_request(graph.nodes(), graph.arcs(), options.balls, sums_for(options))),
      total_(total_weight(graph, options.balls)) {
  request_.stop.max_distance = radius_.arcs();
}

Estimate DistanceMeasures::evaluate(Measure measure, Node node, const NodeSums& sums) const {
  const double own =
      options_.balls.node_weights.empty() ? 1 : static_cast<double>(options_.balls.node_weights[node]);
  const auto scaled = [&](Sum sum, double offset, double divisor) {
    const auto i = static_cast<std::size_t>(sum);
    return Estimate{ratio_or(sums.value[i] + offset, divisor, 0),
                    ratio_or(std::sqrt(sums.variance[i]), divisor, 0)};
  };
  const double s = sums.value[static_cast<std::size_t>(Sum::distance)];
  const double others = sums.value[static_cast<std::size_t>(Sum::others)];
  // For value = c (others + own)^a / s^b, or the same without own: the two elasticities over their sums.
  const auto product = [&](double value, double by_others, double by_s) {
    const double variance = by_others * by_others * sums.variance[static_cast<std::size_t>(Sum::others)] +
                            by_s * by_s * sums.variance[static_cast<std::size_t>(Sum::distance)] +
                            2 * by_others * by_s * sums.covariance;
    return Estimate{value, value * std::sqrt(std::max(variance, 0.0))};
  };
  switch (measure) {
    case Measure::harmonic:
      return scaled(Sum::harmonic, 0, options_.normalize ? total_ - own : 1);
    case Measure::distance_sum:
      return scaled(Sum::distance, 0, 1);
    case Measure::reach:
      return scaled(Sum::others, own, options_.normalize ? total_ : 1);
    case Measure::effective_closeness:
      return scaled(Sum::distance, 0, total_);
    case Measure::discounted:
      return scaled(Sum::discounted, 0, 1);
    case Measure::closeness:
      if (s == 0) return {};
      if (options_.normalize)
        return product(ratio_or(others * others, s * (total_ - own), 0), 2 / others, -1 / s);
      return product(1 / s, 0, -1 / s);
    case Measure::lin:
      return s == 0 ? Estimate{1, 0} : product((others + own) * (others + own) / s, 2 / (others + own), -1 / s);
    case Measure::mean_distance:
      return s == 0 ? Estimate{} : product(s / others, -1 / others, 1 / s);
    default:
      return {sums.eccentricity, 0};
  }
}

bool DistanceMeasures::has_error_column(Measure measure) const {
  return shows_errors(options_.balls) && measure != Measure::eccentricity;
}

std::vector<Column> DistanceMeasures::empty_columns(std::size_t rows) const {
  std::vector<Column> columns;
  for (const Measure measure : measures_) {
    columns.push_back({column_name(measure), std::vector<double>(rows)});
    if (has_error_column(measure)) columns.push_back({column_name(measure) + "_se", std::vector<double>(rows)});
  }
  return columns;
}

void DistanceMeasures::set_row(std::vector<Column>& columns, std::size_t row, Node node,
                               const NodeSums& sums) const {
  auto column = columns.begin();
  for (const Measure measure : measures_) {
    const Estimate estimate = evaluate(measure, node, sums);
    (column++)->values[row] = estimate.value;
    if (has_error_column(measure)) (column++)->values[row] = estimate.standard_error;
  }
}

bool DistanceMeasures::ends_after_round_1(Node node) const {
  if (request_.stop.max_distance.value_or(2) <= 1) return true;
  thread_local ListScratch lists[2];
  return std::ranges::all_of(graph_.predecessors.list(node, lists[0]), [&](Node near) {
    const std::uint64_t further = graph_.predecessors.degree(near);
    return further == 0 || (further == 1 && graph_.predecessors.list(near, lists[1])[0] == node);
  });
}

NodeSums DistanceMeasures::sums_of(const BallJob& job, Node owned) const {
  NodeSums sums = job.totals().at(job.partition().first_local() + owned);
  if (job.totals().passes < 2 || job.resolution() == 0) return sums;
  if (ends_after_round_1(job.partition().first_global() + owned))
    return {.value = sums.value, .eccentricity = sums.eccentricity};
  sums.doubt(job.resolution() / to_double(job.totals().passes));
  return sums;
}

std::vector<Column> DistanceMeasures::columns(const BallJob& job) const {
  const Partition& partition = job.partition();
  std::vector<Column> result = empty_columns(graph_.predecessors.nodes());
  parallel_ranges(partition.owned(), 1U << 14U, [&](std::size_t first, std::size_t last, std::size_t) {
    for (auto i = static_cast<Node>(first); i < last; ++i) {
      const Node node = partition.first_global() + i;
      set_row(result, node, node, sums_of(job, i));
    }
  });
  for (Column& column : result) partition.complete(column.values);
  return result;
}

std::vector<Column> DistanceMeasures::columns(std::span<const Node> nodes,
                                              std::span<const NodeSums> sums) const {
  std::vector<Column> result = empty_columns(nodes.size());
  for (std::size_t i = 0; i < nodes.size(); ++i) set_row(result, i, nodes[i], sums[i]);
  return result;
}

template <class SumsAt>
double DistanceMeasures::mean_error_over(const Partition* partition, std::size_t nodes, SumsAt sums_at) const {
  // Added in fixed point, so that the number of runs does not depend on threads or ranks.
  constexpr double unit = 0x1p24;
  double worst = 0;
  for (const Measure measure : measures_) {
    std::uint64_t sum_and_count[2] = {};
    parallel_ranges(nodes, 1U << 14U, [&](std::size_t first, std::size_t last, std::size_t) {
      std::uint64_t sum = 0;
      std::uint64_t count = 0;
      for (auto i = static_cast<Node>(first); i < last; ++i) {
        const ErrorProbe::Watched own = sums_at(i);
        const Node node = (partition != nullptr ? partition->first_global() : 0) + own.owned;
        const Estimate estimate = evaluate(measure, node, own.sums);
        if (estimate.value == 0 || graph_.predecessors.degree(node) == 0) continue;
        sum += static_cast<std::uint64_t>(estimate.standard_error / estimate.value * unit);
        ++count;
      }
      std::atomic_ref(sum_and_count[0]) += sum;
      std::atomic_ref(sum_and_count[1]) += count;
    });
    if (partition != nullptr) partition->add(sum_and_count);
    worst = std::max(worst, ratio_or(static_cast<double>(sum_and_count[0]) / unit,
                                     static_cast<double>(sum_and_count[1]), 0));
  }
  return worst;
}

double DistanceMeasures::mean_error(const BallJob& job) const {
  const Partition& partition = job.partition();
  return mean_error_over(&partition, partition.owned(), [&](Node i) {
    return ErrorProbe::Watched{i, sums_of(job, i)};
  });
}

double DistanceMeasures::mean_error(const std::function<NodeSums(Node)>& sums_at) const {
  return mean_error_over(nullptr, graph_.predecessors.nodes(), [&](Node node) {
    return ErrorProbe::Watched{node, sums_at(node)};
  });
}

std::optional<double> DistanceMeasures::typical_error(const BallJob& job) const {
  const std::optional<ErrorProbe>& probe = job.probe();
  if (!probe) return std::nullopt;
  std::vector<ErrorProbe::Watched> nodes = probe->findings();
  for (ErrorProbe::Watched& node : nodes)
    node.sums.value = job.totals().at(job.partition().first_local() + node.owned).value;
  // A normal error's mean size is this share of its standard deviation.
  return std::sqrt(2 / std::numbers::pi) *
         mean_error_over(&job.partition(), nodes.size(), [&](Node i) { return nodes[i]; });
}

}  // namespace hyperball
