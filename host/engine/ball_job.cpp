#include "host/engine/ball_job.hpp"

#include <algorithm>
#include <utility>

#include "host/base/phase.hpp"
#include "host/base/words.hpp"
#include "host/engine/error_goal.hpp"
#include "host/engine/random_nodes.hpp"
#include "host/engine/sender_order.hpp"
#include "host/engine/small_balls.hpp"

namespace hyperball {

BallJob::BallJob(BallGraph graph, BallRequest request, const Context& context)
    : graph_(std::move(graph)),
      request_(std::move(request)),
      context_(context),
      partition_(graph_, context.cluster.get()),
      sources_(skips_weightless(request_)
                   ? count_weighted(partition_.roles().layout().senders, request_.node_weights)
                   : partition_.roles().layout().senders.size) {
  partition_.share_out(choose_split(demand_of_job(partition_.size(), sources_, request_),
                                    partition_.share_of_nodes(), request_, context_));
  make_plan();
}

NodeSums BallJob::sums_at(Node entry, Node node) const {
  NodeSums sums = totals_->at(entry);
  if (!weighs_twins() || graph_.successors.degree(node) == 0) return sums;
  const Twins& twins = shortcuts_.groups->twins();
  const Node group = shortcuts_.groups->entry_of(node);
  if (group >= twins.shares.size() || twins.leaders.contains(node)) return sums;
  // The leader has this node at distance 1, where this node has the leader.
  const double more =
      to_double(request_.node_weights[twins.leader_of(group)]) - to_double(request_.node_weights[node]);
  const double eccentricity = sums.eccentricity;
  sums.add(request_.sums, request_.sums.round(1, 0), more);
  for (double& value : sums.value) value = std::max(value, 0.0);
  sums.eccentricity = eccentricity;
  return sums;
}

// Light nodes get their slots by chance, so a ball of k slots may be off by the root of k. In a large ball the
// cuts cancel, since it has whole stretches of the order.
void BallJob::doubt_rounding(NodeSums& sums) const {
  constexpr double most_slots_by_chance = 256;
  if (slot_weight_ == 1) return;
  const Round nearest = request_.sums.round(2, 0);
  for (std::size_t i = 0; i < request_.sums.sums.size(); ++i) {
    const auto sum = static_cast<std::size_t>(request_.sums.sums[i]);
    const double slot = nearest.coefficient[i] * to_double(slot_weight_);
    const double variance =
        slot * (std::min(sums.value[sum], most_slots_by_chance * slot) + slot) / 2 / to_double(totals_->runs());
    sums.variance[sum] = std::max(sums.variance[sum], std::min(variance, sums.value[sum] * sums.value[sum]));
  }
}

std::vector<std::vector<double>> BallJob::growth() const {
  std::vector<std::vector<double>> runs = totals_->growth;
  if (!weighs_twins()) return runs;
  double arcs = 0;
  for (Node node = 0; node < graph_.successors.nodes(); ++node)
    arcs += to_double(request_.node_weights[node]) * to_double(graph_.successors.degree(node));
  for (std::vector<double>& pairs : runs) {
    if (!pairs.empty()) pairs[0] = arcs;
  }
  return runs;
}

void BallJob::make_plan() {
  Demand demand = demand_of_job(partition_.size(), sources_, request_);
  if (shortcuts_.sources) demand.held.bytes += shortcuts_.sources->bytes;
  if (shortcuts_.groups) demand.original_nodes = graph_.predecessors.nodes();
  demand.members = partition_.entries() - demand.held.nodes;
  demand.has_fitted = shortcuts_.sources || shortcuts_.groups;
  demand.split = partition_.split();
  // Wider rows would leave ranks without a pass.
  if (shares_passes() && plan().narrowed)
    demand.widest_row = plan().registers / traits(plan().counter).registers_per_byte;
  totals_.reset();
  placement_ = place(demand, request_, context_);
  const bool averaged = !batched() && (placement_.passes > placement_.parts || wanted_error());
  totals_.emplace(partition_.owned_entries(), request_.sums,
                  averaged                ? Totals::Folding::average
                  : placement_.passes > 1 ? Totals::Folding::add
                                          : Totals::Folding::single,
                  placement_.parts, batched() ? 0 : plan().registers, Storage{context_, plan().spill});
}

void BallJob::take_shortcuts() {
  shortcuts_ = find_shortcuts(graph_, partition_.roles().layout().senders, request_, placement_, context_);
  request_.counter = shortcuts_.counter;
  request_.stand_in.reset();
  if (shortcuts_.groups) partition_.merge(*shortcuts_.groups);
  const std::uint64_t planned = std::exchange(
      sources_, shortcuts_.sources ? shortcuts_.sources->count : partition_.roles().layout().senders.size);
  if (shortcuts_.sources || shortcuts_.groups || sources_ != planned) make_plan();
}

void BallJob::run(const ErrorGauge& gauge, RunRecord& record) {
  for (; !run_as_planned(gauge); make_plan()) gatherers_.clear();
  const auto runs = static_cast<std::uint32_t>(totals_->growth.size());
  if (runs > 1 && !wanted_error()) error_ = gauge();
  // Of the jobs for several radii, the record describes the least certain.
  RunRecord own = record;
  record_plan(plan(), all_searched_ != 0 ? 1 : runs * placement_.parts, own);
  if (all_searched_ != 0) own.expected_error = 0;
  if (own.expected_error >= record.expected_error) record = own;
  record.spilled = plan().spill;
  record.measured_error = std::max(record.measured_error, error_);
  for (const std::vector<double>& growth : totals_->growth)
    record.rounds = std::max<std::uint64_t>(record.rounds, growth.size());
  record.unions += totals_->unions;
  if (shortcuts_.groups) record.twins = shortcuts_.groups->spared_rows();
  record.sent_bytes = partition_.sent_bytes();
  partition_.end_passes();
}

bool BallJob::run_as_planned(const ErrorGauge& gauge) {
  const CounterTraits& counter = traits(plan().counter);
  const IndexedSet senders = partition_.roles().layout().senders;
  const double large = counter.ordered && Counter::few(sources_, plan().registers)
                           ? share_reaching(graph_.predecessors, sources_ / 4, request_.stop.max_distance)
                           : 1;
  const bool ordered = counter.ordered && !shortcuts_.sources;
  Buffer<Node> order(ordered ? sources_ : 0);
  // A rank needs the order to cut its share of it, and slots need it to be laid out.
  const bool meanwhile =
      ordered && !placement_.gpus.empty() && !partition_.trades_rows() && request_.node_weights.empty();
  if (ordered && !meanwhile) order_senders(graph_, senders, order, context_);
  const BallSetup setup(graph_.predecessors, graph_.successors, partition_.roles(), plan().counter,
                        plan().registers,
                        shortcuts_.equal_weights ? std::span<const std::uint64_t>() : request_.node_weights,
                        large, {shortcuts_.sources ? shortcuts_.sources->numbers : order, sources_});
  const BallProblem whole = setup.problem();
  resolution_ = whole.counter.exact ? 0 : 1.0 / plan().registers / placement_.parts;
  slot_weight_ = whole.counter.slot_weight;
  std::optional<OrderUnderWay> under_way;
  if (meanwhile) under_way.emplace(graph_, senders, order, context_, placement_.gpu_searches);
  BallProblem local = partition_.localise(whole);
  make_probes(whole);
  if (!plan().sink_rows)
    sinks_.emplace(local, probes_.empty() ? std::span<const Node>() : probes_[0].nodes(),
                   shortcuts_.groups.get());
  std::vector<Gatherer*> gatherers(placement_.runners);
  for (Gatherer*& gatherer : gatherers)
    gatherer = &gatherers_.emplace_back(
        request_.sums, whole,
        totals_->new_scores(static_cast<Node>(partition_.entries()), placement_.anchored));
  runners_ = Runner::make(local, gatherers, placement_, request_, partition_, context_);
  if (under_way) {
    const Phase waiting("set_up", context_);
    under_way->finish(runners_.empty() ? nullptr : &runners_[0].counters());
  }
  if (runners_.empty()) return false;
  run_passes(gauge);
  return true;
}

void BallJob::make_probes(const BallProblem& whole) {
  probes_.clear();
  if (placement_.passes > placement_.parts || wanted_error() || request_.stop.threshold ||
      request_.sums.sums.empty() || !rates_itself(whole.counter))
    return;
  const auto row_of = [&](Node node) -> std::optional<Node> {
    const std::optional<Node> entry =
        partition_.computed(shortcuts_.groups ? shortcuts_.groups->entry_of(node) : node);
    return entry ? std::optional(partition_.row_of(*entry)) : std::nullopt;
  };
  while (probes_.size() < placement_.runners) probes_.emplace_back(whole, row_of, request_.sums, request_.seed);
}

void BallJob::run_passes(const ErrorGauge& gauge) {
  const Phase phase("rounds", context_);
  if (resume()) probes_.clear();
  if (shares_passes()) received_ = totals_->new_scores(partition_.owned_entries(), false);
  const std::uint64_t resumed_passes = totals_->passes;
  const std::size_t width = shares_passes() ? partition_.ranks() : runners_.size();
  for (bool done = finished(gauge); !done;) {
    const std::size_t count =
        std::min<std::uint64_t>(width, wanted_error() ? width : placement_.passes - totals_->passes);
    run_wave(count);
    // Passes beyond the one that meets the error are dropped, so the result does not depend on the runners.
    for (std::size_t i = 0; i < count && !done; ++i) {
      fold(i);
      done = finished(gauge);
    }
    if (!done) pause(nullptr, false);
  }
  runners_.clear();
  gatherers_.clear();
  sinks_.reset();
  received_ = {};
  for (; probes_.size() > 1; probes_.pop_back())
    std::ranges::transform(probes_[0].terms(), probes_.back().terms(), probes_[0].terms().begin(), std::plus());
  if (!probes_.empty() && shares_passes()) partition_.add(probes_[0].terms());
  if (totals_->passes > resumed_passes) saving_in_passing([&] { save(false); }, context_);
}

/// The first pass also tells which balls are small.
void BallJob::fold(std::size_t place) {
  const std::size_t runner = shares_passes() ? 0 : place;
  PassState state;
  if (!shares_passes() || place == partition_.rank()) state = std::exchange(runners_[runner].state, {});
  if (shares_passes()) partition_.hand_out(place, state, gatherers_[0].scores, received_);
  ScoreColumns& scores = shares_passes() ? received_ : gatherers_[runner].scores;
  const double* sizes = scores.view().size;
  totals_->fold(state, scores);
  if (totals_->passes > 1 || !shortcuts_.small_balls || resolution_ == 0) return;
  if (placement_.passes == 1 && !wanted_error()) runners_.clear();
  const Phase phase("small_balls", context_);
  const CountedBalls counted{graph_,
                             request_,
                             shortcuts_.groups.get(),
                             partition_,
                             sizes,
                             state.growth.size(),
                             plan().registers / traits(plan().counter).registers_per_byte * placement_.parts,
                             Storage{context_, plan().spill}};
  // A stop must wait until the run can be saved.
  Context searching = context_;
  if (checkpoint_) searching.should_stop = nullptr;
  SmallBalls found = replace_small_balls(counted, *totals_, searching);
  small_balls_ = found.nodes;
  all_searched_ = found.all ? 1 : 0;
  if (found.all) totals_->growth = {std::move(found.pairs)};
}

bool BallJob::finished(const ErrorGauge& gauge) {
  if (all_searched_ != 0) return true;
  if (!wanted_error()) return totals_->passes >= placement_.passes;
  const ErrorGoal goal{*wanted_error(), placement_.passes / placement_.parts};
  return totals_->passes % placement_.parts == 0 &&
         goal.is_over(
             totals_->runs(), [&] { return error_.emplace(gauge()); }, context_);
}

Pass BallJob::pass(std::size_t runner) const {
  const std::uint64_t number = totals_->passes + (shares_passes() ? partition_.rank() : runner);
  if (batched()) return {0, number * plan().registers};
  const std::uint32_t parts = placement_.parts;
  return {draw(mix(request_.seed), number / parts), 0, parts, static_cast<std::uint32_t>(number % parts)};
}

void BallJob::run_pass(std::size_t number, const std::function<void()>& after_round,
                       const std::function<void()>& before_end) {
  Runner& runner = runners_[number];
  if (probes_.empty()) return runner.run(pass(number), request_.stop, after_round, {}, before_end);
  ErrorProbe& probe = probes_[number];
  probe.begin(pass(number));
  const auto look = [&] {
    probe.look(runner.counters(), runner.state.rounds, false);
    after_round();
  };
  runner.run(pass(number), request_.stop, look, probe.nodes(), before_end);
  probe.look(runner.counters(), runner.state.rounds, true);
}

void BallJob::run_wave(std::size_t count) {
  if (runners_.size() == 1) {
    const Runner& runner = runners_[0];
    // A rank that has ended its pass, or has none, still takes part in each save.
    std::function<void()> await_others;
    if (shares_passes() && checkpoint_)
      await_others = [&] {
        while (pause(&runner.state, false)) continue;
      };
    if (shares_passes() && partition_.rank() >= count) return await_others ? await_others() : void();
    return run_pass(
        0,
        [&] {
          if (!runner.counters().ahead()) pause(&runner.state, true);
        },
        await_others);
  }
  try {
    // A GPU's threads decode the arcs that it streams.
    side_by_side(count, placement_.gpus.empty() ? 1 : thread_count() / count, [&](std::size_t i) {
      run_pass(i, [&] {
        if (i == 0) context_.progress(progress(&runners_[i].state));
      });
    });
  } catch (const Interrupted&) {
    // With several runners, a checkpoint holds whole passes only.
    save(false);
    throw;
  }
}

}  // namespace hyperball
