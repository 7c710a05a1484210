// The CPU back end: owns the rows, and takes a round from the frontier through the filter to the unions, or
// else sweeps over all arcs.
#include "kernels/cpu/balls/ball_growth.hpp"

#include <algorithm>
#include <cstring>
#include <limits>
#include <optional>
#include <utility>

#include "kernels/balls/ball_setup.hpp"
#include "kernels/cpu/balls/batcher.hpp"
#include "kernels/cpu/balls/first_round.hpp"
#include "kernels/cpu/balls/floor.hpp"
#include "kernels/cpu/balls/frontier.hpp"
#include "kernels/cpu/balls/live_arcs.hpp"
#include "kernels/cpu/balls/members.hpp"
#include "kernels/cpu/balls/sweep.hpp"
#include "kernels/cpu/balls/unions.hpp"

namespace hyperball::cpu {
namespace {

/// The rows that a thread holds back before they go to the log.
constexpr std::size_t spill_bytes = std::size_t{256} << 10U;
constexpr std::size_t hub_piece = 2048;
/// A larger generation is not expected to stay in the cache until the next round.
constexpr std::size_t cached_bytes = std::size_t{32} << 20U;

class CpuBalls final : public BallBackend {
 public:
  CpuBalls(const BallProblem& problem, Simd simd, RowLog* log, bool scheduled);

  void start(const Pass& pass) override;
  void unite(const Round& round) override;
  RoundReport swap_modified() override;
  void clear_scores() override {
    problem_.scores.for_columns([&](double* column) { std::fill_n(column, problem_.entries(), 0); });
  }
  void pull_scores() override {}
  void push_scores() override {}
  std::vector<Node> modified_senders() override { return frontier_.modified_nodes(); }
  void read_rows(std::span<const Node> nodes, std::span<std::uint8_t> rows) override;
  void write_rows(std::span<const Node> nodes, std::span<const std::uint8_t> rows, bool modified) override;
  void resume(const Pass& pass, std::uint64_t number) override;

 private:
  struct Thread {
    Worker worker;
    Batcher batcher;
    std::vector<Node> hubs;
    Buffer<std::uint8_t> hub_part;
    std::vector<std::uint8_t> record;  ///< For the log: node, row, node, row, ...
  };

  [[nodiscard]] std::uint64_t holders() const {
    return problem_.layout.senders.size + problem_.layout.sinks.size + problem_.rowless.nodes.size;
  }
  void begin(const Pass& pass);
  void first_round();
  void anchor_balls();
  void union_round();
  std::span<const Node> visit_rowless(const RoundJob& job, std::span<const Node> nodes, std::size_t thread);
  void clear_stale_rows();
  void sweep_round();
  void visit_hub(Node hub);
  void take_output(std::size_t thread);
  void apply_log();
  void merge_into(std::uint8_t* row, const std::uint8_t* other) const;

  BallProblem problem_;
  std::size_t row_bytes_;
  RowLog* log_;
  LiveArcFilter* filter_;
  RowKernels kernels_;
  BlockSweep* sweep_;  ///< Null if no round is a sweep.
  std::vector<Thread> threads_;
  Frontier frontier_;
  Members members_;
  std::optional<Floor> floor_;        ///< A run that spills has no memory to spare for it.
  std::uint64_t hub_degree_;          ///< A node with more predecessors is shared among the threads.
  std::optional<Schedule> schedule_;  ///< Made when it is first needed.
  std::uint64_t last_modified_ = 0;
  bool used_ = false;
  bool stale_ = false;  ///< Whether rows that are not current can be from an earlier pass.
  Buffer<std::uint8_t> rows_;
  FirstItems items_;
  std::optional<Rowless> rowless_;
  Buffer<std::uint64_t> byte_weights_;
  Buffer<std::uint8_t> ceiling_;
  bool ceiling_known_ = false;
  unsigned top_value_ = 0;
  RoundJob job_;
};

CpuBalls::CpuBalls(const BallProblem& problem, Simd simd, RowLog* log, bool scheduled)
    : problem_(problem),
      row_bytes_(problem.counter.row_bytes),
      log_(log),
      filter_(live_arc_filter(simd)),
      kernels_(row_kernels(simd, problem.counter)),
      sweep_(scheduled && log == nullptr && problem.arrivals.empty() && problem.rowless.nodes.size == 0 &&
                     Schedule::suits(holders(), problem.predecessors.arcs(), row_bytes_)
                 ? block_sweep(simd, problem.counter)
                 : nullptr),
      threads_(thread_count()),
      frontier_(problem.predecessors, problem.successors, problem.layout.senders, threads_.size()),
      members_(problem.twins),
      hub_degree_(
          std::clamp<std::uint64_t>(problem.predecessors.arcs() / (8 * threads_.size()), 4096, 1U << 17U)),
      rows_((problem.layout.senders.size * (log != nullptr ? 1 : 2) + problem.layout.sinks.size) * row_bytes_),
      items_(starts_from_rows(problem) ? FirstItems() : FirstItems(problem)),
      byte_weights_(problem.source_weights.empty() || !problem.arrivals.empty() ? 0 : 256 * row_bytes_),
      ceiling_(row_bytes_) {
  if (log == nullptr) floor_.emplace(problem.predecessors, row_bytes_);
  if (problem.rowless.nodes.size > 0) rowless_.emplace(problem_, items_, kernels_);
  job_.problem = &problem_;
  job_.counter = problem.counter;
  job_.scores = problem.scores;
  job_.layout = problem.layout;
  job_.spill = log != nullptr;
  const std::size_t generation_bytes = job_.layout.senders.size * row_bytes_;
  job_.generation[0] = rows_.data();
  job_.generation[1] = rows_.data() + (job_.spill ? 0 : generation_bytes);
  job_.sink_rows = job_.generation[1] + generation_bytes;
  job_.streaming = generation_bytes > cached_bytes;
  job_.byte_weights = byte_weights_.data();
  job_.side = frontier_.sides();
  for (Thread& thread : threads_) {
    for (Buffer<std::uint8_t>* row : {&thread.worker.merged, &thread.worker.ceiling, &thread.hub_part}) {
      *row = Buffer<std::uint8_t>(row_bytes_);
    }
    thread.worker.arrivals.resize(problem.arrivals.size());
    if (!problem.arrivals.empty())
      thread.worker.pending_arrivals = Buffer<std::uint8_t>(problem.counter.registers);
  }
}

void CpuBalls::begin(const Pass& pass) {
  job_.pass = pass;
  ceiling_known_ = false;
  last_modified_ = 0;
  members_.reset();
  if (rowless_) rowless_->reset();
  stale_ = std::exchange(used_, true) && !rowless_;
  const std::span<const std::uint64_t> weights = problem_.source_weights;
  for (std::size_t entry = 0; entry < byte_weights_.size(); ++entry) {
    if (entry % 256 == 0) continue;
    // A value weighs as much as its lowest bit and the rest of it.
    const std::uint64_t source =
        pass.first_source + entry / 256 * 8 + static_cast<unsigned>(std::countr_zero(entry));
    byte_weights_[entry] = byte_weights_[entry & (entry - 1)] + (source < weights.size() ? weights[source] : 0);
  }
}

void CpuBalls::start(const Pass& pass) {
  begin(pass);
  frontier_.reset(items_.empty() ? 0 : 1);
  top_value_ = start_counters(job_, items_);
  for (Node node = 0; items_.empty() && node < problem_.predecessors.nodes(); ++node) {
    if (problem_.layout.senders.contains(node) && problem_.node_weights[node] > 0)
      frontier_.place({&node, 1}, 0, true);
  }
}

void CpuBalls::unite(const Round& round) {
  job_.round = round;
  job_.tables = kernels_.tables(job_.counter, top_value_);
  job_.modified = frontier_.modified();
  job_.ceiling = ceiling_known_ ? ceiling_.data() : nullptr;
  job_.scoring = round.number > 1 && !job_.scores.empty() && problem_.source_weights.empty();
  const bool unions = round.number > 1 || starts_from_rows(problem_);
  if (round.number == 1) first_round();
  ceiling_known_ = false;
  if (!unions) return;
  job_.floor = nullptr;
  // A union that brings nothing costs little in a narrow row.
  const bool narrow = row_bytes_ <= narrow_row;
  const std::uint64_t modified = frontier_.tiny() ? 0 : last_modified_;
  const bool sweeps = sweep_ != nullptr && job_.scoring && modified * (narrow ? 8 : 3) > holders();
  job_.every_arc =
      sweeps || (!job_.spill && 4 * modified > 3 * holders() && (narrow || frontier_.sends_on_most_arcs()));
  if (job_.every_arc && std::exchange(stale_, false)) clear_stale_rows();
  if (sweeps) return sweep_round();
  union_round();
  ceiling_known_ = true;
}

void CpuBalls::first_round() {
  const Twins& twins = problem_.twins;
  const auto visit = [&](std::span<const Node> nodes, std::size_t thread) {
    threads_[thread].batcher.run(
        problem_.original_predecessors(), nodes, nodes.size(), [](Node, std::uint64_t) { return false; },
        [&](const ListBatch& batch) {
          unite_first_round(job_, items_, rowless_ ? &*rowless_ : nullptr, batch, threads_[thread].worker);
          take_output(thread);
        });
  };
  if (twins.empty()) return frontier_.visit_all(visit);
  parallel_ranges(
      twins.predecessors.nodes(), 2048, [&](std::size_t first, std::size_t last, std::size_t thread) {
        std::vector<Node> leaders;
        twins.leaders.for_each(first, last, [&](Node node, std::uint64_t) { leaders.push_back(node); });
        visit(leaders, thread);
      });
  for (Node group = 0; twins.leaders.size < twins.shares.size() && group < twins.shares.size(); ++group) {
    if (!twins.has_leader(group)) std::memset(job_.row(group, 1), 0, row_bytes_);
  }
}

void CpuBalls::anchor_balls() {
  const RowLayout& layout = job_.layout;
  parallel_ranges(problem_.predecessors.nodes(), 1U << 12U,
                  [&](std::size_t first, std::size_t last, std::size_t) {
                    for (auto node = static_cast<Node>(first); node < last; ++node) {
                      if (layout.senders.contains(node) ? !has_bit(frontier_.modified(), node)
                                                        : !layout.sinks.contains(node))
                        continue;
                      // A sink's row that has not changed is empty.
                      const double count = kernels_.count(job_.counter, job_.tables, job_.current_row(node));
                      if (count > 0) anchor_ball(job_.counter, job_.scores, job_.round, node, count);
                    }
                  });
}

void CpuBalls::union_round() {
  // A row that covers the ceiling counts at least as much, so most rows are ruled out without a look at them.
  const bool sizes_tell = job_.ceiling != nullptr && job_.scoring;
  const double full_size =
      sizes_tell ? corrected(job_.counter, job_.round, kernels_.count(job_.counter, job_.tables, job_.ceiling))
                 : 0;
  const std::size_t most_nodes =
      job_.spill ? std::max<std::size_t>(1, spill_bytes / row_bytes_) : std::numeric_limits<std::size_t>::max();

  const std::optional<RoundJob> sinks_job = rowless_ ? std::optional(rowless_->prepare(job_)) : std::nullopt;
  if (floor_ && !frontier_.tiny()) floor_->lay(job_, kernels_);

  frontier_.visit_successors([&](std::span<const Node> nodes, std::size_t thread) {
    Thread& own = threads_[thread];
    if (sinks_job) nodes = visit_rowless(*sinks_job, nodes, thread);
    const auto skip = [&, sizes = sizes_tell ? job_.scores.size : nullptr, full_size, hub_degree = hub_degree_](
                          Node node, std::uint64_t degree) {
      if (sizes != nullptr && sizes[node] >= full_size && degree > 2 &&
          kernels_.covers(row_bytes_, job_.current_row(node), job_.ceiling)) {
        return true;
      }
      if (degree <= hub_degree) return false;
      own.hubs.push_back(node);
      return true;
    };
    own.batcher.run(problem_.predecessors, nodes, most_nodes, skip, [&](const ListBatch& batch) {
      filter_(job_, batch, own.worker);
      kernels_.visit(job_, own.worker);
      take_output(thread);
    });
  });
  for (Thread& thread : threads_) {
    for (const Node hub : std::exchange(thread.hubs, {})) visit_hub(hub);
  }
  if (job_.spill) apply_log();
}

/// Returns the other nodes.
std::span<const Node> CpuBalls::visit_rowless(const RoundJob& job, std::span<const Node> nodes,
                                              std::size_t thread) {
  Thread& own = threads_[thread];
  Node* const sinks = at_least(own.worker.sorted_nodes, 2 * nodes.size());
  Node* const others = sinks + nodes.size();
  const auto [sinks_end, others_end] =
      std::partition_copy(nodes.begin(), nodes.end(), sinks, others,
                          [&](Node node) { return problem_.rowless.nodes.contains(node); });
  own.batcher.run(
      problem_.predecessors, {sinks, sinks_end}, std::max<std::size_t>(1, spill_bytes / row_bytes_),
      [](Node, std::uint64_t) { return false; },
      [&](const ListBatch& batch) {
        rowless_->visit(job, batch, own.worker);
        own.worker.report.modified += own.worker.modified_count;
      });
  return {others, others_end};
}

void CpuBalls::clear_stale_rows() {
  const auto clear = [&](Node node, std::uint64_t index) {
    std::memset(job_.generation[has_bit(job_.side, node) ? 0 : 1] + index * row_bytes_, 0, row_bytes_);
  };
  parallel_ranges(problem_.predecessors.nodes(), 1U << 14U,
                  [&](std::size_t first, std::size_t last, std::size_t) {
                    problem_.layout.senders.for_each(first, last, clear);
                  });
}

void CpuBalls::sweep_round() {
  if (!schedule_) schedule_.emplace(problem_.predecessors, job_.layout, row_bytes_);
  const std::span<const Schedule::Block> blocks = schedule_->blocks;

  parallel_ranges(blocks.size(), blocks.size() / (32 * threads_.size()) + 1,
                  [&](std::size_t first, std::size_t last, std::size_t thread) {
                    Worker& worker = threads_[thread].worker;
                    for (const Schedule::Block& block : blocks.subspan(first, last - first)) {
                      // Highway may write eight bytes for the last few bits.
                      std::uint64_t changed[Schedule::block_nodes / 64 + 1];
                      sweep_(job_, block, worker, changed);
                      const std::span<const std::uint64_t> words(changed, divide_up(block.nodes, 64));
                      frontier_.record(block.first, words, thread);
                      for (const std::uint64_t word : words) worker.report.modified += count_ones(word);
                    }
                  });
  for (const Node hub : schedule_->hubs) visit_hub(hub);
}

void CpuBalls::visit_hub(Node hub) {
  ListScratch scratch;
  const std::span<const Node> predecessors = problem_.predecessors.list(hub, scratch);
  for (Thread& thread : threads_) std::memset(thread.hub_part.data(), 0, row_bytes_);
  parallel_ranges(predecessors.size(), hub_piece, [&](std::size_t first, std::size_t last, std::size_t thread) {
    Worker& worker = threads_[thread].worker;
    std::uint8_t* part = threads_[thread].hub_part.data();
    if (job_.ceiling != nullptr && kernels_.covers(row_bytes_, part, job_.ceiling)) return;
    const std::span<const Node> piece = predecessors.subspan(first, last - first);
    const std::uint64_t offsets[] = {0, piece.size()};
    filter_(job_, ListBatch{{&hub, 1}, {offsets, piece.data()}}, worker);
    if (worker.visit_count == 0) return;
    for (std::size_t i = 0; i < worker.visits[0].end + rows_ahead; ++i)
      worker.rows[i] = job_.last_row(worker.live[i]);
    kernels_.merge(row_bytes_, part, worker.rows.data(), worker.visits[0].end, part);
    worker.report.unions += worker.visits[0].end;
  });

  // The threads' parts then stand in for the hub's predecessors.
  for (std::size_t thread = 1; thread < threads_.size(); ++thread) {
    merge_into(threads_[0].hub_part.data(), threads_[thread].hub_part.data());
  }
  Worker& worker = threads_[0].worker;
  std::fill_n(at_least(worker.live, 1 + live_ahead), 1 + live_ahead, 0);
  std::fill_n(at_least(worker.rows, 1 + rows_ahead), 1 + rows_ahead, threads_[0].hub_part.data());
  std::fill_n(at_least(worker.visits, 1 + visits_ahead), 1 + visits_ahead,
              Visit{hub, 1, job_.current_row(hub), job_.row(hub, job_.round.number % 2)});
  worker.visit_count = 1;
  kernels_.visit(job_, worker);
  --worker.report.unions;
  take_output(0);
}

void CpuBalls::take_output(std::size_t thread) {
  Thread& own = threads_[thread];
  const std::span<const Node> modified(own.worker.modified.data(), own.worker.modified_count);
  frontier_.record(modified, thread);
  own.worker.report.modified += modified.size();
  if (own.worker.spilled_bytes == 0) return;

  const std::uint8_t* row = own.worker.spilled.data();
  for (const Node& node : modified) {
    if (!job_.layout.senders.contains(node)) continue;
    const auto* name = reinterpret_cast<const std::uint8_t*>(&node);
    own.record.insert(own.record.end(), name, name + sizeof node);
    own.record.insert(own.record.end(), row, row + row_bytes_);
    row += row_bytes_;
  }
  if (own.record.size() < spill_bytes) return;
  log_->append(own.record);
  own.record.clear();
}

void CpuBalls::apply_log() {
  const auto apply = [&](std::span<const std::uint8_t> record) {
    for (std::size_t at = 0; at < record.size(); at += sizeof(Node) + row_bytes_) {
      Node node = 0;
      std::memcpy(&node, &record[at], sizeof node);
      std::memcpy(job_.row(node, 0), &record[at + sizeof node], row_bytes_);
    }
  };
  log_->drain(apply);
  for (Thread& thread : threads_) {
    apply(thread.record);
    thread.record.clear();
  }
}

RoundReport CpuBalls::swap_modified() {
  frontier_.advance(job_.round.number % 2);
  if (job_.round.number == 1 && job_.scores.scale != nullptr) anchor_balls();
  RoundReport total;
  std::fill(problem_.arrivals.begin(), problem_.arrivals.end(), 0);
  std::memset(ceiling_.data(), 0, row_bytes_);
  for (Thread& thread : threads_) {
    total.add(std::exchange(thread.worker.report, {}));
    if (thread.worker.pending_rows > 0) settle_arrivals(row_bytes_, thread.worker);
    for (std::size_t i = 0; i < problem_.arrivals.size(); ++i)
      problem_.arrivals[i] += std::exchange(thread.worker.arrivals[i], 0);
    merge_into(ceiling_.data(), thread.worker.ceiling.data());
    std::memset(thread.worker.ceiling.data(), 0, row_bytes_);
  }
  if (!problem_.twins.members.empty()) total.growth.subtract(members_.follow(job_, items_, frontier_));
  last_modified_ = total.modified;
  return total;
}

void CpuBalls::merge_into(std::uint8_t* row, const std::uint8_t* other) const {
  const std::uint8_t* rows[1 + rows_ahead];
  std::fill(std::begin(rows), std::end(rows), other);
  kernels_.merge(row_bytes_, row, rows, 1, row);
}

void CpuBalls::read_rows(std::span<const Node> nodes, std::span<std::uint8_t> rows) {
  for (std::size_t i = 0; i < nodes.size(); ++i)
    std::memcpy(&rows[i * row_bytes_], job_.current_row(nodes[i]), row_bytes_);
}

void CpuBalls::write_rows(std::span<const Node> nodes, std::span<const std::uint8_t> rows, bool modified) {
  const std::uint64_t side = job_.round.number % 2;
  frontier_.place(nodes, side, modified);
  for (std::size_t i = 0; i < nodes.size(); ++i) {
    std::uint8_t* row = job_.row(nodes[i], side);
    std::memcpy(row, &rows[i * row_bytes_], row_bytes_);
    if (modified) merge_into(ceiling_.data(), row);
  }
  // Only a register that fills a byte has more values than one table holds.
  if (job_.counter.traits().registers_per_byte > 1) return;
  std::uint8_t top = 0;
  for (const std::uint8_t value : rows) top = std::max(top, value);
  top_value_ = std::max<unsigned>(top_value_, top);
}

void CpuBalls::resume(const Pass& pass, std::uint64_t number) {
  begin(pass);
  job_.round.number = number;
  frontier_.reset(number % 2);
  top_value_ = problem_.twins.empty() ? 0 : items_.deal(problem_, pass);
}

}  // namespace

std::uint64_t ball_bytes(std::uint64_t nodes, std::uint64_t senders, std::uint64_t sinks,
                         std::uint32_t row_bytes, bool spill, std::uint64_t threads) {
  const std::uint64_t rows = (senders * (spill ? 1 : 2) + sinks) * row_bytes;
  const std::uint64_t bitmaps = spill ? nodes / 2 : nodes;
  const std::uint64_t per_thread = (std::uint64_t{1} << 20U) + (spill ? 6 * spill_bytes : 0);
  return rows + nodes * sizeof(Item) + bitmaps + threads * per_thread;
}

std::uint64_t schedule_bytes(std::uint64_t nodes, std::uint64_t holders, std::uint64_t arcs,
                             std::uint32_t row_bytes) {
  return Schedule::suits(holders, arcs, row_bytes) ? Schedule::bytes(nodes, arcs) : 0;
}

std::unique_ptr<BallBackend> make_ball_backend(const BallProblem& problem, Simd simd, RowLog* log,
                                               bool scheduled) {
  return std::make_unique<CpuBalls>(problem, simd, log, scheduled);
}

}  // namespace hyperball::cpu
