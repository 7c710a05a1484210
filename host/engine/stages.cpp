#include "host/engine/stages.hpp"

#include <xxhash.h>

#include <bit>

#include "host/base/cluster.hpp"
#include "host/base/phase.hpp"
#include "host/base/words.hpp"
#include "kernels/common/parallel.hpp"

namespace hyperball {
namespace {

/// Less work than this is not worth a save at the end of a stage.
constexpr double least_saved_seconds = 1;

}  // namespace

void Digest::add_bytes(std::span<const std::byte> bytes) {
  value = XXH3_64bits_withSeed(bytes.data(), bytes.size(), value);
}

void Digest::add(const Lists& lists, bool weighted) {
  const std::uint64_t arcs[] = {fingerprint(lists, {})};
  add<std::uint64_t>(arcs);
  if (weighted) add<double>({lists.csr().weights, lists.arcs()});
}

SearchStages::SearchStages(const Context& job, std::string checkpoint, double seconds, bool begun)
    : context_(job), folder_(std::move(checkpoint)), seconds_(seconds), begun_(begun) {
  if (!job.on_progress) return;
  context_.on_progress = [this, &job](Progress progress) {
    if (window_) {
      progress.done = window_->before + window_->share * progress.done.value_or(0);
      progress.detail = window_->detail;
    }
    job.on_progress(progress);
  };
}

void SearchStages::for_each_source(const StageInputs& inputs, std::size_t count, std::size_t width,
                                   const std::function<void(std::size_t, std::size_t, const Put&)>& search,
                                   const Put& take) {
  const std::shared_ptr<Cluster>& cluster = context_.cluster;
  if (count == 0 || (!cluster && folder_.empty())) return search(0, count, take);
  const auto take_all = [&](std::size_t first, std::span<const double> found) {
    parallel_ranges(found.size() / width, 1024, [&](std::size_t begin, std::size_t end, std::size_t) {
      for (std::size_t i = begin; i < end; ++i) take(first + i, found.subspan(i * width, width));
    });
  };
  std::vector<double> kept;
  SearchStage stage(*this, inputs, [&](Archive& archive) { archive.list(kept); });
  take_all(0, kept);

  // Blocks change no result here, and each is to keep all threads busy. A block's sources are neighbours,
  // so one can cost far more than the next. Unless there are saves between, a rank takes 16 before it waits.
  const std::size_t ranks = rank_count(cluster);
  const std::size_t threads = cluster ? std::ranges::max(cluster->gather(thread_count())) : thread_count();
  const std::size_t block = std::max(count / ranks / 256, std::min(128 * threads, divide_up(count, ranks)));
  stage.run(
      count, divide_up(block, 32) * 32, counted(count, "source"),
      [&](std::size_t first, std::size_t last) {
        std::vector<double> found((last - first) * width);
        search(first, last, [&](std::size_t source, std::span<const double> result) {
          std::ranges::copy(result, &found[(source - first) * width]);
        });
        return found;
      },
      [&](std::size_t first, std::span<const double> found) {
        take_all(first, found);
        if (stage.is_saved()) kept.insert(kept.end(), found.begin(), found.end());
      },
      stage.is_saved() ? 1 : 16);
  stage.finish();
}

SearchStage::SearchStage(SearchStages& stages, const StageInputs& inputs, Checkpoint::State state)
    : stages_(stages), state_(std::move(state)) {
  const Context& context = stages.context_;
  if (!context.cluster && stages.folder_.empty()) return;
  Digest digest;
  digest.add({to_double(rank_count(context.cluster))});
  inputs(digest);
  if (context.cluster && context.cluster->first_to_differ(digest.value).has_value())
    throw Error("the ranks differ in their searches; give all of them copies of the same files");
  if (stages.folder_.empty()) return;

  const std::string path = fmt::format("{}/{}{:016x}", stages.folder_, stage_prefix, digest.value);
  if (!std::exchange(stages.begun_, true)) {
    if (const auto saved = saved_stages(stages.folder_, context); !saved.empty() && !saved.contains(path)) {
      context.machine_notice(
          fmt::format("the searches in {} are for another graph, other options or another number of ranks; "
                      "they stay, and these start anew",
                      printable(stages.folder_)));
    }
  }
  checkpoint_.emplace(path, stages.seconds_, JobIdentity{digest.value, "searches", newest_checkpoint_version},
                      context);
  if (checkpoint_->load([&](Archive& archive) { transfer(archive); }) && !std::exchange(stages.resumed_, true))
    context.machine_notice("resuming searches from " + printable(stages.folder_));
}

std::size_t SearchStage::block_for(std::size_t sources, std::size_t least) {
  return std::clamp<std::size_t>(std::bit_floor(sources / 32), least, 1U << 14U);
}

void SearchStage::run(std::size_t sources, std::size_t block, const std::string& detail, const Search& search,
                      const Fold& fold, std::size_t at_a_time) {
  const std::shared_ptr<Cluster>& cluster = stages_.context_.cluster;
  const std::size_t ranks = rank_count(cluster);
  const std::size_t rank = own_rank(cluster);
  const auto bound = [&](std::size_t blocks) { return std::min<std::size_t>(sources, done + blocks * block); };
  while (done < sources) {
    std::vector<std::vector<double>> own(at_a_time);
    const std::exception_ptr stop = thrown_by([&] {
      for (std::size_t first = 0; first < at_a_time * ranks && bound(first + rank) < sources; first += ranks) {
        stages_.window_ = {to_double(bound(first)) / to_double(sources),
                           to_double(bound(first + ranks) - bound(first)) / to_double(sources), detail};
        own[first / ranks] = search(bound(first + rank), bound(first + rank + 1));
      }
    });
    stages_.window_.reset();
    if (is_saved() ? on_any_rank(cluster, stop != nullptr) : stop != nullptr) pause(stop, true);

    std::vector<double> theirs;
    for (std::size_t i = 0; i < at_a_time && done < sources; ++i) {
      const std::vector<std::uint64_t> sizes =
          cluster != nullptr ? cluster->gather(own[i].size()) : std::vector<std::uint64_t>();
      for (std::size_t from = 0; from < ranks && done < sources; ++from, done = bound(1)) {
        if (from != rank) theirs.resize(sizes[from]);
        std::vector<double>& found = from == rank ? own[i] : theirs;
        if (cluster != nullptr) cluster->broadcast(found, from);
        fold(done, found);
      }
    }
    if (done < sources) pause(nullptr, true);
  }
}

bool SearchStage::pause(const std::exception_ptr& stop, bool busy) {
  if (checkpoint_) return checkpoint_->pause(stop, busy, stages_.folder_, [&] { save(); });
  if (stop) std::rethrow_exception(stop);
  return false;
}

void SearchStage::finish() {
  const Context& context = stages_.context_;
  if (checkpoint_ &&
      on_any_rank(context.cluster, unsaved_.seconds() >= std::min(least_saved_seconds, stages_.seconds_)))
    saving_in_passing([&] { save(); }, context);
}

void SearchStage::transfer(Archive& archive) {
  archive.number(done);
  state_(archive);
  unsaved_ = {};
}

void SearchStage::save() {
  const Phase phase("checkpoint", stages_.context_);
  checkpoint_->save([&](Archive& archive) { transfer(archive); });
}

}  // namespace hyperball
