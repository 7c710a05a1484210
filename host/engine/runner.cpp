#include "host/engine/runner.hpp"

#include <algorithm>
#include <mutex>
#include <utility>

#include "host/base/machine.hpp"
#include "host/base/phase.hpp"
#include "host/base/scratch_file.hpp"
#include "kernels/cpu/simd.hpp"
#include "kernels/cuda/balls/ball_growth.hpp"

namespace hyperball {
namespace {

class DiskRowLog final : public cpu::RowLog {
 public:
  explicit DiskRowLog(const Context& context) : file_(context) {}

  void append(std::span<const std::uint8_t> record) override {
    std::unique_lock lock(mutex_);
    const std::uint64_t offset = ends_.back();
    ends_.push_back(offset + record.size());
    lock.unlock();
    file_.write(offset, record.data(), record.size());
  }

  void drain(const std::function<void(std::span<const std::uint8_t>)>& apply) override {
    std::vector<std::vector<std::uint8_t>> records(thread_count());
    parallel_tasks(ends_.size() - 1, [&](std::size_t i, std::size_t thread) {
      records[thread].resize(ends_[i + 1] - ends_[i]);
      file_.read(ends_[i], records[thread].data(), records[thread].size());
      apply(records[thread]);
    });
    ends_.resize(1);
  }

 private:
  ScratchFile file_;
  std::mutex mutex_;
  std::vector<std::uint64_t> ends_{0};
};

}  // namespace

Runner::Runner(BallProblem problem, Gatherer& gatherer, Partition& partition)
    : problem_(std::move(problem)), gatherer_(gatherer), partition_(partition) {
  gatherer.attach(problem_);
}

std::vector<Runner> Runner::make(const BallProblem& problem, std::span<Gatherer* const> gatherers,
                                 const Placement& placement, BallRequest& request, Partition& partition,
                                 const Context& context) {
  const Phase phase("set_up", context);
  std::vector<Runner> runners;
  std::vector<BallProblem> problems;
  for (Gatherer* gatherer : gatherers)
    problems.push_back(runners.emplace_back(Runner(problem, *gatherer, partition)).problem_);
  std::vector<int> gpus(placement.gpus.size());
  std::ranges::transform(placement.gpus, gpus.begin(), &GpuInfo::index);
  const bool on_gpus =
      set_up_on_gpus(placement.gpus, placement.least_gpu_bytes, context, [&](std::uint64_t bytes) {
        for (Runner& runner : runners) runner.backend_.reset();
        auto backends = cuda::make_ball_backends(problems, gpus, bytes);
        for (std::size_t i = 0; i < runners.size(); ++i) runners[i].backend_ = std::move(backends[i]);
      });
  std::uint64_t failures[] = {!gpus.empty() && !on_gpus ? 1U : 0U};
  request.on_cpu = request.on_cpu || failures[0] > 0;
  partition.add(failures);
  if (failures[0] > 0) return {};
  if (on_gpus) return runners;

  const ThreadScope threads(runners.size() > 1 ? 1 : thread_count());
  for (Runner& runner : runners) {
    if (placement.plan.spill) runner.log_ = std::make_unique<DiskRowLog>(context);
    runner.backend_ = cpu::make_ball_backend(runner.problem_, resolve_simd(context.simd), runner.log_.get(),
                                             placement.scheduled);
  }
  return runners;
}

void Runner::run(const Pass& pass, const Stop& stop, const std::function<void()>& after_round,
                 std::span<const Node> watched, const std::function<void()>& before_end) {
  // The device knows when nothing changes, but not what other ranks do or what a threshold says.
  const auto foreseen = [this, stop,
                         waits = before_end != nullptr](std::uint64_t number) -> std::optional<Round> {
    if (partition_.trades_rows() || waits || stop.threshold || gatherer_.sources_wait(number) ||
        number > stop.max_distance.value_or(number))
      return std::nullopt;
    return gatherer_.round(number);
  };
  backend_->foresee({foreseen, watched});
  const auto exchange = [&](RoundReport& report) {
    partition_.exchange(*backend_, problem_.counter.row_bytes, report);
  };
  run_hyperball(*backend_, pass, stop, gatherer_, {exchange, after_round, before_end}, state);
}

void Runner::transfer(Archive& archive, const Pass& pass, const ScoreColumns& scores) {
  for (std::uint64_t* number : {&state.rounds, &state.modified, &state.unions}) archive.number(*number);
  archive.list(state.growth);
  if (archive.loading()) {
    backend_->resume(pass, state.rounds);
  } else {
    backend_->pull_scores();
  }
  for (const std::span<double> column : scores.columns()) archive.column(column);
  if (archive.loading()) backend_->push_scores();
  transfer_rows(archive);
  archive.bytes(problem_.rowless.notes.data(), problem_.rowless.notes.size_bytes());
}

void Runner::transfer_rows(Archive& archive) {
  const Node nodes = problem_.predecessors.nodes();
  std::vector<std::uint64_t> bits(divide_up(nodes, 64));
  if (!archive.loading()) {
    for (const Node node : backend_->modified_senders()) bits[node / 64] |= std::uint64_t{1} << (node % 64);
  }
  archive.bytes(bits.data(), bits.size() * sizeof bits[0]);

  // First the rows that did not change in the last round, then those that did.
  const std::size_t row_bytes = problem_.counter.row_bytes;
  const std::size_t most = (std::size_t{1} << 20U) / row_bytes;
  std::vector<Node> some;
  std::vector<std::uint8_t> rows;
  for (const bool fresh : {false, true}) {
    for (Node node = 0; node < nodes; some.clear()) {
      for (; node < nodes && some.size() < most; ++node) {
        const bool sender = problem_.layout.senders.contains(node);
        const bool marked = sender && has_bit(bits.data(), node);
        if (marked == fresh && (sender || problem_.layout.sinks.contains(node))) some.push_back(node);
      }
      if (some.empty()) break;
      rows.resize(some.size() * row_bytes);
      if (!archive.loading()) backend_->read_rows(some, rows);
      archive.bytes(rows.data(), rows.size());
      if (archive.loading()) backend_->write_rows(some, rows, fresh);
    }
  }
}

}  // namespace hyperball
