#include "kernels/counters/counters.hpp"

#include <algorithm>

#include "hyperball/error.hpp"

namespace hyperball {
namespace {

static_assert(std::ranges::all_of(all_counters, [](const CounterTraits& counter) {
  return &counter - all_counters.data() + 1 == static_cast<int>(counter.type);
}));

/// Compilers show a value that has no name as a cast.
template <CounterType type>
constexpr bool is_unnamed() {
  return std::string_view(__PRETTY_FUNCTION__).find("CounterType)") != std::string_view::npos;
}
static_assert(is_unnamed<CounterType(all_counters.size() + 1)>(), "a CounterType is missing from Counters");

template <class... C>
void assign(std::variant<C...>& typed, CounterType type, const Counter& common) {
  ((C::type == type ? void(typed = C{{common}}) : void()), ...);
}

}  // namespace

const CounterTraits& traits(CounterType type) {
  const std::size_t place = static_cast<std::size_t>(type) - 1;
  if (place >= all_counters.size()) throw UsageError("there is no such counter");
  return all_counters[place];
}

std::string_view name(CounterType counter) {
  return counter == CounterType::automatic ? "auto" : traits(counter).name;
}

CounterType default_counter(bool cheap, std::uint32_t registers, bool weighted) {
  if (cheap) return Exact::type;
  // Release 0.1.0 took so few with weights, and only hll fills a row with them.
  return weighted && registers == 16 ? Hll::type : Strata::type;
}

CounterType stand_in(bool weighted) { return weighted ? Hll::type : Deck::type; }

AnyCounter::AnyCounter(CounterType type, std::uint32_t count, std::uint64_t items, std::uint64_t weight,
                       double large, std::uint64_t slot)
    : Counter{.registers = count,
              .register_bits = static_cast<std::uint32_t>(std::countr_zero(count)),
              .row_bytes = count / hyperball::traits(type).registers_per_byte,
              .senders = items,
              .slot_weight = slot,
              .total = static_cast<double>(weight),
              .growth_unit = std::ldexp(1.0, 52 - static_cast<int>(std::bit_width(weight))),
              .large_share = large} {
  assign(typed_, type, *this);
  table_ =
      std::visit([](auto& typed) { return std::make_shared<std::vector<double>>(typed.design()); }, typed_);
  std::visit([&](Counter& typed) { typed.exact = typed.exact && slot == 1; }, typed_);
  use_table(table_->data());
}

void AnyCounter::use_table(const double* copy) {
  Counter& typed = std::visit([](Counter& base) -> Counter& { return base; }, typed_);
  typed.table = copy;
  Counter::operator=(typed);
}

}  // namespace hyperball
