// The host's side of ball growth on a GPU: what lives on the device, and which kernels make a round.
//
// A round is two kernels, `grow` and the frontier's, and a third if there are hubs. They tell each other
// through a record on the device whether the next round is dense, sparse or has nothing to do. So if the arcs
// fit, the host queues a batch of rounds and waits once, for their totals. Otherwise it sends each round's
// arcs.
#include "kernels/cuda/balls/ball_growth.hpp"

#include <algorithm>
#include <utility>

#include "kernels/common/parallel.hpp"
#include "kernels/cuda/balls/device_scores.hpp"
#include "kernels/cuda/balls/frontier.hpp"
#include "kernels/cuda/balls/grow.hpp"
#include "kernels/cuda/balls/search.hpp"
#include "kernels/cuda/balls/twin_rounds.hpp"
#include "kernels/cuda/runtime/list_stream.hpp"

namespace hyperball::cuda {
namespace {

class GpuBalls final : public BallBackend {
 public:
  /// The lists must then be uploaded, and `settle_in` called.
  GpuBalls(const BallProblem& problem, int gpu, const Preparation& prepared, const Limits& limits)
      : problem_(problem),
        nodes_(problem.predecessors.nodes()),
        stream_(gpu, limits),
        sender_words_(stream_.copy_of(problem.layout.senders.words, divide_up(nodes_, 64))),
        sink_words_(stream_.copy_of(problem.layout.sinks.words, divide_up(nodes_, 64))),
        layout_{{sender_words_.data(), problem.layout.senders.size},
                {sink_words_.data(), problem.layout.sinks.size}},
        lists_(prepared.predecessors, prepared.lists, stream_,
               [this](const ListBatch& batch) { index_entries(stream_, batch, layout_.senders); }),
        frontier_(stream_, prepared, lists_.kept(), layout_.senders),
        bins_(prepared.lists.batch_capacity(), short_list_arcs(problem.counter.row_bytes)),
        rows_(stream_, nodes_, layout_, problem.counter),
        hub_rows_(hub_capacity(prepared.lists.batch_capacity().arcs) *
                  (problem.counter.row_bytes / sizeof(uint4))),
        scores_(problem.scores, problem.entries()),
        log_(stream_, prepared.sizes),
        table_(stream_.copy_of(problem.counter.entries().data(), problem.counter.entries().size())),
        counter_(problem.counter),
        sender_numbers_(problem.twins.empty() ? problem.sender_numbers.size() : 0),
        node_weights_(stream_.copy_of(problem.node_weights.data(),
                                      problem.twins.empty() ? problem.node_weights.size() : 0)),
        weights_before_(stream_.copy_of(problem.weights_before.data(),
                                        problem.twins.empty() ? problem.weights_before.size() : 0)),
        predecessor_weights_(
            stream_.copy_of(prepared.predecessor_weights.data(), prepared.predecessor_weights.size())),
        bit_weights_(problem.source_weights.empty() || problem.scores.empty() ? 0 : counter_.registers),
        audit_(stream_, problem_, prepared.audited, scores_.on_device().size) {
    if (!problem.twins.empty()) scores_.use_shares(twins_.emplace(stream_, problem_).shares());
    if (prepared.searches && !twins_ && counter_.traits().ordered && layout_.senders.size > 0)
      search_.emplace(stream_, SearchGraph{lists_.kept(), layout_.senders, frontier_.sender_nodes()});
    counter_.use_table(table_.data());
    stream_.zero(hub_rows_);
    scores_.clear(stream_);
  }

  [[nodiscard]] ListTarget predecessors() const { return lists_.target(); }
  [[nodiscard]] ListTarget successors() const { return frontier_.target(); }

  void settle_in() {
    use_gpu(stream_.gpu());
    index_entries(stream_, lists_.kept(), layout_.senders);
    if (resident()) bins_.fill(stream_, lists_.kept());
  }

  bool search(SearchQueue& queue) override {
    if (!search_) return false;
    const Range range = enter("search wide levels");
    search_->go_on(queue);
    return true;
  }

  void start(const Pass& pass) override {
    const Range range = enter("start");
    begin(pass, 0);
    if (twins_) return rows_.start_empty();
    rows_.start(
        {pass, sender_numbers_.data(), node_weights_.data(), weights_before_.data(), scores_.on_device().size},
        counter_);
  }

  void foresee(Outlook outlook) override {
    use_gpu(stream_.gpu());
    outlook_ = std::move(outlook);
    // The same rows can be logged only if no arrivals are.
    if (!problem_.arrivals.empty() || outlook_.watched.size() > most_watched) outlook_.watched = {};
    stream_.upload(watched_.data(), outlook_.watched.data(), outlook_.watched.size());
    logged_ = false;
  }

  [[nodiscard]] bool ahead() const override { return handed_ < fetched_; }

  void unite(const Round& round) override {
    round_ = round.number;
    if (ahead()) return;
    const Range range = enter("rounds");
    if (last_ == nullptr) {
      // Rows have been set since a round was last closed.
      log_.open(1, 0);
      close_round(round.number - 1, 0, {});
    }
    const std::vector<Round>& batch = batch_ = batch_from(round);
    const std::size_t watched_vectors = outlook_.watched.size() * (counter_.row_bytes / sizeof(uint4));
    log_.open(batch.size(), problem_.arrivals.size_bytes() + watched_vectors * sizeof(uint4));
    for (std::size_t i = 0; i < batch.size(); ++i) {
      const Range inner("round", batch[i].number);
      const TwinRound step{rows_.view(batch[i].number), batch[i], scores_.on_device(), &log_.record(i)->totals};
      if (twins_ && batch[i].number == 1) {
        twins_->seed(step, counter_);
      } else {
        resident() ? grow_resident(batch[i], i) : grow_streamed(batch[i]);
      }
      if (twins_) twins_->follow(step, counter_);
      close_round(batch[i].number, i, {watched_.data(), log_.note(i), static_cast<unsigned>(watched_vectors)});
    }
  }

  RoundReport swap_modified() override {
    if (!ahead()) {
      const Range range = enter("wait for rounds");
      fetched_ = log_.fetch();
      handed_ = 0;
    }
    audit_.check(batch_[handed_]);
    if (!problem_.arrivals.empty()) log_.copy_note(handed_, problem_.arrivals.data());
    logged_ = !outlook_.watched.empty();
    modified_ = log_.totals(handed_).modified;
    return log_.totals(handed_++);
  }

  void clear_scores() override {
    const Range range = enter("clear scores");
    scores_.clear(stream_);
  }

  void pull_scores() override {
    const Range range = enter("pull scores");
    scores_.pull(stream_);
  }

  void push_scores() override {
    const Range range = enter("push scores");
    scores_.push(stream_);
  }

  std::vector<Node> modified_senders() override {
    const Range range = enter("list changed senders");
    return rows_.modified_senders(round_, problem_.layout.senders);
  }

  void read_rows(std::span<const Node> nodes, std::span<std::uint8_t> rows) override {
    if (logged_ && std::ranges::equal(nodes, outlook_.watched)) return log_.copy_note(handed_ - 1, rows.data());
    const Range range = enter("read rows");
    rows_.read(round_, nodes, rows);
  }

  void write_rows(std::span<const Node> nodes, std::span<const std::uint8_t> rows, bool modified) override {
    const Range range = enter("write rows");
    rows_.write(round_, nodes, rows, modified);
    last_ = nullptr;
    logged_ = false;
  }

  void resume(const Pass& pass, std::uint64_t number) override {
    const Range range = enter("resume");
    begin(pass, number);
    rows_.forget_changes();
  }

 private:
  [[nodiscard]] bool resident() const { return lists_.plan().all_kept(); }
  [[nodiscard]] bool scores_every_node(std::uint64_t round) const {
    return round == 1 && !counter_.traits().batched;
  }

  /// The caller may be on another thread than last time, or have used another GPU since.
  [[nodiscard]] Range enter(const char* phase) const {
    use_gpu(stream_.gpu());
    return Range(phase);
  }

  void begin(const Pass& pass, std::uint64_t round) {
    if (!std::exchange(begun_, true)) {
      search_.reset();
      stream_.upload(sender_numbers_.data(), problem_.sender_numbers.data(), sender_numbers_.size());
      stream_.finish();
    }
    audit_.begin(pass, round);
    if (twins_) twins_->begin(pass);
    round_ = round;
    last_ = nullptr;
    handed_ = fetched_ = modified_ = 0;
    logged_ = false;
    frontier_.reset();
    if (bit_weights_.size() == 0) return;
    const auto weights = problem_.source_weights.subspan(
        std::min<std::size_t>(pass.first_source, problem_.source_weights.size()));
    stream_.upload(bit_weights_.data(), weights.data(), std::min(weights.size(), bit_weights_.size()));
  }

  [[nodiscard]] std::vector<Round> batch_from(const Round& first) const {
    std::vector<Round> batch{first};
    const std::uint64_t most =
        std::min<std::uint64_t>(log_.capacity(), std::max(least_batch_rounds, first.number - 1));
    while (resident() && outlook_.round && batch.size() < most) {
      const std::optional<Round> next = outlook_.round(first.number + batch.size());
      if (!next) break;
      batch.push_back(*next);
    }
    return batch;
  }

  /// `place` is the round's in its batch.
  void close_round(std::uint64_t round, std::size_t place, const Transfer& watched) {
    last_ = log_.record(place);
    frontier_.close_round(rows_.view(round), counter_, last_, scores_every_node(round + 1), watched,
                          audit_.snapshot(round));
    audit_.keep(round);
  }

  [[nodiscard]] Growth growth_of(const Round& round, std::size_t place, const ListBatch& batch) const {
    const RowsView rows = rows_.view(round.number);
    return {batch,
            bins_.view(),
            bins_.view(),
            &last_->cost,
            frontier_.limit(),
            rows,
            frontier_.ceiling(rows),
            hub_rows_.data(),
            round,
            scores_.on_device(),
            &log_.record(place)->totals,
            node_weights_.data(),
            predecessor_weights_.data(),
            bit_weights_.data(),
            problem_.arrivals.empty() ? nullptr : reinterpret_cast<std::uint64_t*>(log_.note(place))};
  }

  void grow_resident(const Round& round, std::size_t place) {
    Growth growth = growth_of(round, place, lists_.kept());
    growth.sparse_bins = frontier_.bins();
    growth.sparse_bins.size = last_->next.size;
    growth.dense_bins.taken = growth.sparse_bins.taken = last_->next.taken;
    grow(stream_, growth, counter_, lists_.plan().longest);
  }

  void grow_streamed(const Round& round) {
    const auto grow_all = [&](const ListBatch& batch) {
      bins_.fill(stream_, batch);
      grow(stream_, growth_of(round, 0, batch), counter_, lists_.plan().longest);
    };
    if (scores_every_node(round.number) || !list_live_arcs(round.number - 1)) return lists_.for_each(grow_all);
    const Range range("live arcs");
    if (!live_arcs_.empty()) lists_.send(live_arcs_, grow_all);
  }

  /// Lists the arcs out of the senders that changed in `round`, unless they are too many.
  bool list_live_arcs(std::uint64_t round) {
    const std::uint64_t most =
        std::min(problem_.predecessors.arcs() / sparse_on_host, lists_.plan().chunk_capacity.lists);
    if (modified_ > most + problem_.layout.sinks.size) return false;
    live_arcs_.clear();
    ListScratch scratch;
    for (const Node sender : rows_.modified_senders(round, problem_.layout.senders)) {
      if (live_arcs_.size() + problem_.successors.degree(sender) > most) return false;
      for (const Node node : problem_.successors.list(sender, scratch)) live_arcs_.emplace_back(node, sender);
    }
    std::sort(live_arcs_.begin(), live_arcs_.end());
    return true;
  }

  BallProblem problem_;
  Node nodes_;
  Stream stream_;
  DeviceArray<IndexWord> sender_words_;
  DeviceArray<IndexWord> sink_words_;
  RowLayout layout_;
  ListStream lists_;
  Frontier frontier_;
  Bins bins_;
  Rows rows_;
  DeviceArray<uint4> hub_rows_;
  DeviceScores scores_;
  RoundLog log_;
  DeviceArray<double> table_;
  AnyCounter counter_;
  DeviceArray<Node> sender_numbers_;
  DeviceArray<std::uint64_t> node_weights_;
  DeviceArray<std::uint64_t> weights_before_;
  DeviceArray<std::uint64_t> predecessor_weights_;
  DeviceArray<std::uint64_t> bit_weights_;
  Audit audit_;
  std::optional<Search> search_;  ///< Until the first pass.
  std::optional<TwinRounds> twins_;
  bool begun_ = false;
  DeviceArray<Node> watched_{most_watched};
  Outlook outlook_;
  std::vector<Round> batch_;
  RoundRecord* last_ = nullptr;  ///< Of the last round queued, on the device.
  // As far as the caller knows.
  std::uint64_t round_ = 0;
  std::uint64_t modified_ = 0;
  std::size_t fetched_ = 0;  ///< The rounds of the batch.
  std::size_t handed_ = 0;   ///< Those that the caller has had.
  bool logged_ = false;      ///< Whether the log holds the watched rows as they are.
  std::vector<ListStream::Arc> live_arcs_;
};

}  // namespace

std::vector<std::unique_ptr<BallBackend>> make_ball_backends(std::span<const BallProblem> problems,
                                                             std::span<const int> gpus, std::uint64_t bytes,
                                                             const Limits& limits) {
  const Range range("set up");
  const Preparation prepared(problems.front(), bytes, limits);
  std::vector<std::unique_ptr<GpuBalls>> made(gpus.size());
  side_by_side(gpus.size(), 1, [&](std::size_t i) {
    made[i] = std::make_unique<GpuBalls>(problems[i], gpus[i], prepared, limits);
  });
  const auto upload = [&](const MatrixRows& rows, const ListPlan& plan, auto target_of) {
    std::vector<ListTarget> targets(made.size());
    std::ranges::transform(made, targets.begin(), target_of);
    upload_lists(rows, plan, targets);
  };
  upload(prepared.predecessors, prepared.lists, &GpuBalls::predecessors);
  if (prepared.frontier && prepared.directed)
    upload(prepared.successors, plan_lists(prepared.successors, 0, bytes, limits), &GpuBalls::successors);
  for (const auto& balls : made) balls->settle_in();
  return {std::make_move_iterator(made.begin()), std::make_move_iterator(made.end())};
}

}  // namespace hyperball::cuda
