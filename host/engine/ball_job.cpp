#include "host/engine/ball_job.hpp"

#include <algorithm>
#include <exception>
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
        slot * (std::min(sums.value[sum], most_slots_by_chance * slot) + slot) / 2 / to_double(totals_->passes);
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
  totals_.reset();
  placement_ = place(demand, request_, context_);
  totals_.emplace(static_cast<Node>(partition_.entries()), request_.sums,
                  placement_.passes == 1 && !wanted_error() ? Totals::Folding::single
                  : batched()                               ? Totals::Folding::add
                                                            : Totals::Folding::average,
                  batched() ? 0 : plan().registers, Storage{context_, plan().spill});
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
  record_plan(plan(), runs, own);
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
      ordered && !placement_.gpus.empty() && !partition_.shared() && request_.node_weights.empty();
  if (ordered && !meanwhile) order_senders(graph_, senders, order, context_);
  const BallSetup setup(graph_.predecessors, graph_.successors, partition_.roles(), plan().counter,
                        plan().registers,
                        shortcuts_.equal_weights ? std::span<const std::uint64_t>() : request_.node_weights,
                        large, {shortcuts_.sources ? shortcuts_.sources->numbers : order, sources_});
  const BallProblem whole = setup.problem();
  resolution_ = whole.counter.exact ? 0 : 1.0 / plan().registers;
  slot_weight_ = whole.counter.slot_weight;
  std::optional<OrderUnderWay> under_way;
  if (meanwhile) under_way.emplace(graph_, senders, order, context_, placement_.gpu_searches);
  const BallProblem local = partition_.localise(whole);
  std::vector<Gatherer*> gatherers(placement_.runners);
  for (Gatherer*& gatherer : gatherers)
    gatherer = &gatherers_.emplace_back(request_.sums, whole, totals_->new_scores(placement_.anchored));
  runners_ = Runner::make(local, gatherers, placement_, request_, partition_, context_);
  if (under_way) {
    const Phase waiting("set_up", context_);
    under_way->finish(runners_.empty() ? nullptr : &runners_[0].counters());
  }
  if (runners_.empty()) return false;
  const Phase phase("rounds", context_);
  if (!request_.checkpoint.empty())
    checkpoint_.emplace(request_.checkpoint, request_.checkpoint_seconds, identity(), context_);
  if (checkpoint_ && checkpoint_->load([&](Archive& archive) { transfer(archive, false); })) {
    context_.notice(fmt::format("resuming from {} after {} and {}", printable(request_.checkpoint),
                                counted(totals_->passes, batched() ? "full batch" : "full run"),
                                counted(runners_[0].state.rounds, "round")));
  } else if (placement_.passes == 1 && !wanted_error() && !request_.stop.threshold &&
             !request_.sums.sums.empty() && rates_itself(whole.counter)) {
    const auto row_of = [&](Node node) -> std::optional<Node> {
      const std::optional<Node> entry = entry_of(node);
      return entry ? std::optional(partition_.row_of(*entry)) : std::nullopt;
    };
    probe_.emplace(whole, row_of, request_.sums, request_.seed);
  }

  const std::uint64_t resumed_passes = totals_->passes;
  for (bool done = finished(gauge); !done;) {
    const std::uint64_t left = wanted_error() ? runners_.size() : placement_.passes - totals_->passes;
    const std::size_t count = std::min<std::uint64_t>(runners_.size(), left);
    run_side_by_side(count);
    // Passes beyond the one that meets the error are dropped, so the result does not depend on the runners.
    for (std::size_t i = 0; i < count && !done; ++i) {
      fold(i);
      done = finished(gauge);
    }
    if (!done) pause(nullptr);
  }
  runners_.clear();
  gatherers_.clear();
  try {
    if (totals_->passes > resumed_passes) save(false);
  } catch (const Error& problem) {
    context_.notice(fmt::format("{}; the results are complete without it", problem.message(context_.spelling)));
  }
  return true;
}

/// The first run also tells which balls are small.
void BallJob::fold(std::size_t runner) {
  const PassState state = std::exchange(runners_[runner].state, {});
  const double* sizes = gatherers_[runner].scores.view().size;
  totals_->fold(state, gatherers_[runner].scores);
  if (totals_->passes > 1 || !shortcuts_.small_balls || resolution_ == 0) return;
  if (placement_.passes == 1 && !wanted_error()) runners_.clear();
  const Phase phase("small_balls", context_);
  const CountedBalls counted{graph_,
                             request_,
                             shortcuts_.groups.get(),
                             partition_,
                             sizes,
                             state.growth.size(),
                             plan().registers / traits(plan().counter).registers_per_byte,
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
  const ErrorGoal goal{*wanted_error(), placement_.passes};
  return goal.is_over(
      totals_->passes, [&] { return error_.emplace(gauge()); }, context_);
}

Pass BallJob::pass(std::uint64_t number) const {
  return batched() ? Pass{0, number * plan().registers} : Pass{draw(mix(request_.seed), number), 0};
}

void BallJob::run_alone() {
  Runner& runner = runners_[0];
  const auto after_round = [&] {
    if (probe_) probe_->look(runner.counters(), runner.state.rounds, false);
    if (!runner.counters().ahead()) pause(&runner.state);
  };
  runner.run(pass(totals_->passes), request_.stop, after_round,
             probe_ ? probe_->nodes() : std::span<const Node>());
  if (probe_) probe_->look(runner.counters(), runner.state.rounds, true);
}

void BallJob::run_side_by_side(std::size_t count) {
  if (runners_.size() == 1) return run_alone();
  try {
    // A GPU's threads decode the arcs that it streams.
    side_by_side(count, placement_.gpus.empty() ? 1 : thread_count() / count, [&](std::size_t i) {
      runners_[i].run(pass(totals_->passes + i), request_.stop, [&] {
        if (i == 0) context_.progress(progress(&runners_[i].state));
      });
    });
  } catch (const Interrupted&) {
    // With several runners, a checkpoint holds whole passes only.
    save(false);
    throw;
  }
}

Progress BallJob::progress(const PassState* state) const {
  Progress shown;
  shown.phase = "growing balls";
  if (state != nullptr) {
    shown.round = state->rounds;
    const Node nodes = (shortcuts_.groups ? shortcuts_.groups->merged() : graph_).predecessors.nodes();
    shown.changing = to_double(state->modified) / to_double(std::max<Node>(1, nodes));
  }
  if (wanted_error()) {
    shown.detail = fmt::format("run {}", totals_->passes + 1) + (error_ ? ", error " + percent(*error_) : "");
  } else if (placement_.passes > 1) {
    shown.done = to_double(totals_->passes) / to_double(placement_.passes);
    shown.detail =
        fmt::format("{} {} of {}", batched() ? "batch" : "run", totals_->passes + 1, placement_.passes);
  }
  return shown;
}

/// Between rounds or passes: reports progress, and saves if that is due or the job is being stopped.
void BallJob::pause(const PassState* state) {
  if (!checkpoint_) return context_.progress(progress(state));
  std::exception_ptr stop;
  try {
    context_.progress(progress(state));
  } catch (...) {
    stop = std::current_exception();
  }
  std::uint64_t votes[] = {stop ? 1U : 0U, checkpoint_->due() ? 1U : 0U};
  partition_.add(votes);
  if (votes[0] + votes[1] > 0) save(state != nullptr);
  if (votes[0] == 0) return;
  context_.notice("saved to " + printable(request_.checkpoint) + "; run the same command again to resume");
  if (stop) std::rethrow_exception(stop);
  throw Interrupted("interrupted");
}

void BallJob::save(bool mid_pass) {
  if (!checkpoint_) return;
  const Phase phase("checkpoint", context_);
  checkpoint_->save([&](Archive& archive) { transfer(archive, mid_pass); });
}

void BallJob::transfer(Archive& archive, bool mid_pass) {
  totals_->transfer(archive);
  if (shortcuts_.small_balls) {
    archive.number(small_balls_);
    archive.number(all_searched_);
    totals_->transfer_exact(archive);
  }
  std::uint64_t under_way = mid_pass ? 1 : 0;
  archive.number(under_way);
  if (under_way != 0) runners_[0].transfer(archive, pass(totals_->passes), gatherers_[0].scores);
}

JobIdentity BallJob::identity() const {
  std::string words = fmt::format("--counter {} --registers {}", name(plan().counter), plan().registers);
  if (!batched()) words += fmt::format(" --runs {} --seed {}", plan().runs, request_.seed);
  if (wanted_error()) words += fmt::format(" --error {}", *wanted_error());
  if (request_.stop.max_distance) words += fmt::format(" --max-distance {}", *request_.stop.max_distance);
  if (request_.stop.threshold) words += fmt::format(" --threshold {}", *request_.stop.threshold);
  const std::string names[] = {"harmonic", "distance_sum", "reach",
                               "discounted " + request_.sums.discount_name};
  for (const Sum sum : request_.sums.sums) words += ", " + names[static_cast<int>(sum)];
  if (request_.sums.eccentricity) words += ", eccentricity";
  words += shortcuts_.words();
  words += ", " + counted(context_.cluster ? context_.cluster->size() : 1, "rank");
  return {fingerprint(graph_.predecessors, request_.node_weights), words, placement_.version};
}

}  // namespace hyperball
