// Lets ranks share searches from many sources, and a checkpoint keep them.
//
// An analysis makes its searches in stages, such as the waves of a sample. What a stage finds depends only on
// its inputs, whose digest names its checkpoint. So a job that resumes simply runs again, and each stage picks
// up what was saved for it.
#pragma once

#include "host/engine/checkpoint.hpp"

namespace hyperball {

class Digest {
 public:
  /// The values have no padding.
  template <class T>
  void add(std::span<const T> values) {
    add_bytes(std::as_bytes(values));
  }
  void add(std::initializer_list<double> values) { add(std::span(values.begin(), values.end())); }
  /// With their lengths or weights if `weighted`.
  void add(const Lists& lists, bool weighted);

  std::uint64_t value = 0;

 private:
  void add_bytes(std::span<const std::byte> bytes);
};

/// Adds the inputs of a stage. It is called only on a cluster or with a checkpoint.
using StageInputs = std::function<void(Digest&)>;

/// What the stages of one analysis share. All ranks make the same calls.
class SearchStages : NoCopy {
 public:
  using Put = std::function<void(std::size_t source, std::span<const double> result)>;

  /// `checkpoint` is a folder, or empty. If it has only the stages of other jobs, the first stage gives a
  /// notice, unless the job has `begun` with others.
  explicit SearchStages(const Context& job, std::string checkpoint = {}, double seconds = 0,
                        bool begun = false);

  /// The job's, for the searches to report to. It turns the progress of a block into that of its stage.
  [[nodiscard]] const Context& context() const { return context_; }

  /// A stage in which each of `count` sources has a result of its own, of `width` numbers. `search` puts those
  /// of a range of the sources. Every rank's `take` hears of all, on any thread.
  void for_each_source(const StageInputs& inputs, std::size_t count, std::size_t width,
                       const std::function<void(std::size_t first, std::size_t last, const Put&)>& search,
                       const Put& take);

 private:
  friend class SearchStage;

  struct Window {
    double before;
    double share;
    std::string detail;
  };

  Context context_;
  std::string folder_;
  double seconds_;
  std::optional<Window> window_;
  bool begun_;
  bool resumed_ = false;
};

class SearchStage : NoCopy {
 public:
  /// A range of the sources, whose searches give a list of numbers.
  using Search = std::function<std::vector<double>(std::size_t first, std::size_t last)>;
  using Fold = std::function<void(std::size_t first, std::span<const double> found)>;

  /// Loads what a checkpoint has of `done` and the `state`. Throws if the ranks differ in their inputs.
  SearchStage(SearchStages& stages, const StageInputs& inputs, Checkpoint::State state);

  /// The sources in a block whose sums are rounded as one. It follows from their number alone.
  static std::size_t block_for(std::size_t sources, std::size_t least);
  /// Goes on from `done` to `sources`. The ranks take each `block` in turn, and all fold every one in their
  /// order. A rank searches `at_a_time` blocks before they meet.
  void run(std::size_t sources, std::size_t block, const std::string& detail, const Search& search,
           const Fold& fold, std::size_t at_a_time = 1);

  [[nodiscard]] bool is_saved() const { return checkpoint_.has_value(); }
  [[nodiscard]] bool due() const { return checkpoint_ && checkpoint_->due(); }
  /// As for `Checkpoint::pause`.
  bool pause(const std::exception_ptr& stop, bool busy);
  /// Saves, unless little has been done since the last time.
  void finish();

  std::uint64_t done = 0;  ///< The sources that are in the state.

 private:
  void transfer(Archive& archive);
  void save();

  SearchStages& stages_;
  Checkpoint::State state_;
  std::optional<Checkpoint> checkpoint_;
  Stopwatch unsaved_;
};

}  // namespace hyperball
