// The numbers of a discount, spelled so that they read back as the same doubles.
#include "hyperball/choices.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace hyperball {

Discount Discount::power(double exponent) { return Discount(fmt::format("power:{}", exponent)); }
Discount Discount::exponential(double base) { return Discount(fmt::format("exp:{}", base)); }
Discount Discount::table(const std::vector<double>& values) {
  return Discount(fmt::format("{}", fmt::join(values, ",")));
}

}  // namespace hyperball
