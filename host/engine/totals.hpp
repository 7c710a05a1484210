// What the passes of a job add up to: batches are added, and runs are averaged, after the parts of each.
//
// Passes are folded in by their number, so the result does not depend on which runner finished first. The
// memory for each node does not grow with the runs: means and deviations follow Welford's method.
#pragma once

#include <cstdint>
#include <vector>

#include "host/base/scratch_file.hpp"
#include "host/engine/checkpoint.hpp"
#include "host/engine/request.hpp"
#include "kernels/balls/ball_setup.hpp"

namespace hyperball {

class Totals {
 public:
  enum class Folding { single, average, add };

  /// A run has so many `parts`; those of a lone run are added. `guarded_registers` are those of a counter that
  /// estimates, or else 0.
  Totals(Node entries, SumSet sums, Folding folding, std::uint32_t parts, std::uint32_t guarded_registers,
         const Storage& storage);

  /// For a pass to fill.
  [[nodiscard]] ScoreColumns new_scores(Node entries, bool anchored) const;
  /// With `Folding::single` this takes the scores away.
  void fold(const PassState& pass, ScoreColumns& columns);
  void transfer(Archive& archive);
  [[nodiscard]] NodeSums at(Node entry) const;

  /// After the first pass: replaces an entry's estimate, for good. Many threads may call it at once.
  void set_exact(Node entry, const NodeSums& sums);
  [[nodiscard]] bool is_exact(Node entry) const { return has_bit(exact_.data(), entry); }
  /// Saves or loads which entries are exact.
  void transfer_exact(Archive& archive) { archive.bytes(exact_.data(), exact_.size() * sizeof exact_[0]); }

  /// Those that are complete.
  [[nodiscard]] std::uint64_t runs() const { return passes / parts_; }

  std::uint64_t passes = 0;
  std::uint64_t unions = 0;
  /// For each run, the pairs at distance 1, 2, ... Batches make one run.
  std::vector<std::vector<double>> growth;

 private:
  void fold_run(Scores scores, std::size_t first, std::size_t last);
  void average_in(const Scores& scores, std::size_t first, std::size_t last);
  void guard_tiny_balls(const Scores& scores, std::size_t first, std::size_t last);
  void add_in(const Scores& scores, std::span<double* const> sums, std::size_t first, std::size_t last);

  Node entries_;
  SumSet sums_;
  Folding folding_;
  std::uint32_t parts_;
  double guarded_registers_;
  Storage storage_;
  std::vector<std::uint64_t> exact_;  ///< A bit for each entry.
  ScoreColumns taken_;
  std::vector<Buffer<double>> owned_;
  // The columns: sums, then eccentricity; and for averages the sums' squared deviations, then their product.
  std::vector<double*> values_;
  std::vector<double*> spreads_;
  std::vector<double*> run_sums_;  ///< For averages of runs in parts: the sums of the run under way.
};

}  // namespace hyperball
