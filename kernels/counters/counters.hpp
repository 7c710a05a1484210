// The list of counters, and the one dispatch over it.
#pragma once

#include <array>
#include <cmath>
#include <memory>
#include <optional>
#include <variant>

#include "kernels/counters/deck.hpp"
#include "kernels/counters/exact.hpp"
#include "kernels/counters/hll.hpp"
#include "kernels/counters/strata.hpp"

namespace hyperball {

/// In the order of `CounterType`.
using Counters = std::variant<Deck, Hll, Exact, Strata>;

/// The constants of a counter's type, for code that is not compiled for each.
struct CounterTraits {
  CounterType type;
  std::string_view name;
  unsigned registers_per_byte;
  /// A pass holds only as many senders as there are registers, and the passes are added. Otherwise each holds
  /// all senders, is a run, and the runs are averaged.
  bool batched;
  bool calibrated;  ///< Whether a run's counts are corrected by that of all senders together.
  bool ordered;     ///< Whether it counts best when senders that are close in the graph have close numbers.
  bool settling;    ///< See `Settling`. Its rounds can then outlast the diameter, up to twice.
  Weighing weighing;
  double (*spread)(double registers);  ///< A count's relative deviation times sqrt(registers), at most.
  double (*bias)(double registers);    ///< The relative error that no number of runs removes, at most.

  [[nodiscard]] double deviation(double registers, double runs) const {
    return spread(registers) / std::sqrt(registers * runs);
  }
};

template <CounterPieces... C>
constexpr std::array<CounterTraits, sizeof...(C)> traits_of(const std::variant<C...>& /*list*/) {
  return {{{C::type, C::name, C::registers_per_byte, C::batched, C::calibrated, C::ordered, Settling<C>,
            C::weighing, C::spread, C::bias}...}};
}
inline constexpr std::array all_counters = traits_of(Counters());

/// Throws `UsageError` for a value that names no counter, such as `automatic`.
const CounterTraits& traits(CounterType type);

/// What `automatic` stands for, where exact scores are `cheap` or not. `registers` are those asked for, or 0.
CounterType default_counter(bool cheap, std::uint32_t registers, bool weighted);
/// What it may take in place of an estimate, since that needs less memory and release 0.1.0 took it.
CounterType stand_in(bool weighted);

/// A counter of any type, designed for a graph. Its base repeats that of the type. Copies share the table.
class AnyCounter : public Counter {
 public:
  AnyCounter() = default;
  /// `count` registers must make a row of 16 to 65,536 bytes, a power of two. `weight` is that of all `items`.
  AnyCounter(CounterType type, std::uint32_t count, std::uint64_t items, std::uint64_t weight, double large = 1,
             std::uint64_t slot = 1);

  [[nodiscard]] const CounterTraits& traits() const { return all_counters[typed_.index()]; }
  /// Calls `use` with the counter as its own type.
  template <class Use>
  auto visit(Use use) const {
    return std::visit(use, typed_);
  }
  /// For code that `visit` chose.
  template <class C>
  [[nodiscard]] const C& as() const {
    return std::get<C>(typed_);
  }
  [[nodiscard]] const std::vector<double>& entries() const { return *table_; }
  /// Makes it read a copy of those entries of its table, such as one on a GPU.
  void use_table(const double* copy);

 private:
  Counters typed_;
  std::shared_ptr<const std::vector<double>> table_;
};

}  // namespace hyperball
