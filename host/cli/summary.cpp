// The lines that close a run.

#include "host/base/cluster.hpp"
#include "host/base/words.hpp"
#include "host/cli/json.hpp"
#include "host/cli/session.hpp"

namespace hyperball::cli {

static std::string describe_counter(const RunRecord& record, const BallOptions& options) {
  if (options.lengths || record.hierarchy) {
    const std::string by = options.lengths ? "by length" : "by arcs";
    if (record.expected_error == 0) return by + ", no error";
    std::string text = fmt::format("{}, far nodes from {}, {}", by, counted(record.registers, "source"),
                                   counted(record.runs, "run"));
    if (record.typical_error) text += "; typical error " + percent(*record.typical_error);
    if (record.measured_error) return text + "; standard error " + percent(*record.measured_error);
    return record.typical_error ? text : text + "; expected error about " + percent(record.expected_error);
  }
  if (options.threshold)
    return fmt::format("counter {}; --threshold may have cut it short, so the error is unknown",
                       record.counter);
  if (record.expected_error == 0) return fmt::format("counter {}, no error", record.counter);
  std::string text = fmt::format("counter {}, {}, {}; ", record.counter, counted(record.registers, "register"),
                                 counted(record.runs, "run"));
  if (record.typical_error) text += fmt::format("typical error {}, ", percent(*record.typical_error));
  text += fmt::format("expected error at most {} (one standard deviation)", percent(record.expected_error));
  if (record.measured_error) text += fmt::format(", measured {}", percent(*record.measured_error));
  return text;
}

void Session::finish(const Graph& graph, const RunRecord& record) {
  const Timing timing{load_seconds_, record.seconds, since_start_.seconds() - load_seconds_ - record.seconds,
                      context().phases->entries()};
  std::vector<RankUse> ranks;
  if (const std::shared_ptr<Cluster>& cluster = context().cluster) {
    const std::vector<std::uint64_t> peaks = cluster->gather(peak_bytes());
    const std::vector<std::uint64_t> sent = cluster->gather(record.sent_bytes);
    for (std::size_t rank = 0; rank < cluster->size(); ++rank) ranks.push_back({peaks[rank], sent[rank]});
  }
  if (stats_) stats_->write(stats_json(graph, record, timing, ranks));

  const Direction direction = arguments.settings.centrality.balls.direction;
  tell(fmt::format("{}, {}, {}", counted(graph.nodes(), "node"), counted(graph.arcs(), "arc"),
                   graph.directed() ? "directed" : "undirected"));
  if (record.runs > 0) {
    tell(fmt::format("direction {} (paths that {} at the node); {}", name(direction),
                     direction == Direction::in ? "end" : "start",
                     describe_counter(record, arguments.settings.centrality.balls)));
  }
  if (record.hierarchy)
    tell(fmt::format("searched through a contraction hierarchy with {} and a core of {}",
                     counted(record.shortcuts, "shortcut"), counted(record.uncontracted, "node")));
  if (record.small_balls > 0)
    tell(record.expected_error == 0
             ? "all balls are small, so searches made the scores exact, and no further run was needed"
             : fmt::format("searches gave exact scores to {} with small balls",
                           counted(record.small_balls, "node")));
  if (record.checked > 0)
    tell(fmt::format("the distance scores shown are exact; checked {} by search",
                     counted(record.checked, "node")));
  for (const std::string& line : record.details) tell(line);
  const std::string machine = record.device == "cpu"
                                  ? fmt::format("cpu ({}, {})", record.simd, counted(record.threads, "thread"))
                                  : record.device;
  tell(fmt::format("device {}{}; {} (load {}, compute {}, write {})", machine,
                   ranks.empty() ? "" : " on each of " + counted(ranks.size(), "rank"),
                   duration(since_start_.seconds()), duration(timing.load), duration(timing.compute),
                   duration(timing.write)));
}

}  // namespace hyperball::cli
