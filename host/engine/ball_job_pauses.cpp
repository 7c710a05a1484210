// What a job does between rounds and passes: it reports its progress, saves and stops.
#include <exception>

#include "host/base/phase.hpp"
#include "host/base/words.hpp"
#include "host/engine/ball_job.hpp"

namespace hyperball {

bool BallJob::resume() {
  if (request_.checkpoint.empty()) return false;
  checkpoint_.emplace(request_.checkpoint, request_.checkpoint_seconds, identity(), context_);
  if (!checkpoint_->load([&](Archive& archive) { transfer(archive, false); })) return false;
  context_.machine_notice(fmt::format("resuming from {} after {} and {}", printable(request_.checkpoint),
                                      counted(totals_->passes, batched() ? "full batch" : "full run"),
                                      counted(runners_[0].state.rounds, "round")));
  return true;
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

bool BallJob::pause(const PassState* state, bool busy) {
  const auto report = [&] { context_.progress(progress(state)); };
  if (!checkpoint_) {
    report();
    return false;
  }
  return checkpoint_->pause(thrown_by(report), busy, request_.checkpoint,
                            [&] { save(state != nullptr && state->rounds > 0); });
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
  if (under_way != 0) runners_[0].transfer(archive, pass(0), gatherers_[0].scores);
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
  if (placement_.parts > 1) words += fmt::format(", in {} parts", placement_.parts);
  if (!plan().sink_rows) words += rowless_words;
  if (shares_passes()) words += passes_words;
  words += ", " + counted(rank_count(context_.cluster), "rank");
  return {fingerprint(graph_.predecessors, request_.node_weights), words, placement_.version};
}

}  // namespace hyperball
