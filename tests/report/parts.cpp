// The report's statistics against their definitions, and its axes and numbers.
#include <algorithm>
#include <cmath>
#include <vector>

#include "host/report/agreement.hpp"
#include "host/report/html.hpp"
#include "host/report/plot.hpp"
#include "kernels/common/random.hpp"
#include "tests/support/catch.hpp"

namespace hyperball::page {
namespace {

/// Both coefficients are cosines: of the signs of all differences, and of the differences of all mean ranks.
template <class Difference>
double cosine_over_pairs(const std::vector<double>& a, const std::vector<double>& b, Difference difference) {
  double ab = 0;
  double aa = 0;
  double bb = 0;
  for (std::size_t i = 0; i < a.size(); ++i) {
    for (std::size_t j = 0; j < i; ++j) {
      const double x = difference(a, i, j);
      const double y = difference(b, i, j);
      ab += x * y;
      aa += x * x;
      bb += y * y;
    }
  }
  return ab / std::sqrt(aa * bb);
}

double sign_of(double x) { return x > 0 ? 1 : (x < 0 ? -1 : 0); }

TEST_CASE("rank correlations follow their definitions, with many ties or few") {
  for (const std::uint64_t values : {2, 5, 1000}) {
    std::vector<double> a;
    std::vector<double> b;
    for (std::uint64_t i = 0; i < 67; ++i) {
      a.push_back(static_cast<double>(draw(1, i) % values));
      b.push_back(static_cast<double>(draw(2, i) % values) - a.back());
    }
    const auto signs = [](const auto& x, std::size_t i, std::size_t j) { return sign_of(x[i] - x[j]); };
    const auto ranks = [](const auto& x, std::size_t i, std::size_t j) {
      double difference = 0;
      for (const double other : x) difference += sign_of(x[i] - other) - sign_of(x[j] - other);
      return difference;
    };
    const Correlations found = correlate(a, b);
    CHECK(std::abs(found.kendall - cosine_over_pairs(a, b, signs)) < 1e-12);
    CHECK(std::abs(found.spearman - cosine_over_pairs(a, b, ranks)) < 1e-12);
    CHECK(std::isnan(correlate(a, std::vector<double>(a.size())).kendall));
  }
}

TEST_CASE("a sample for correlations is not fooled by a period in the nodes") {
  std::vector<double> a;
  std::vector<double> b;
  for (int i = 0; i < 20'000; ++i) {
    a.push_back(i);
    b.push_back(i % 2 == 0 ? i : 20'000 - i);
  }
  const Correlations found = correlate(a, b, 2'000);
  CHECK(found.nodes == 2'000);
  // The truth is 0. A product of two standardised ranks has a variance of at most 9/5.
  CHECK(std::abs(found.spearman) < 4 * std::sqrt(1.8 / 2'000));
}

TEST_CASE("a node stands out only if no way of breaking ties explains it") {
  const std::vector<double> degrees{9, 8, 7, 6, 5, 4, 3, 3};
  const std::vector<double> scores{8, 7, 6, 5, 4, 3, 9, 1};
  const std::vector<Standout> found = standouts({scores}, {degrees}, 3);
  REQUIRE(found.size() == 1);
  CHECK((found[0].node == 6 && found[0].high_place == 1 && found[0].low_place == 7));
  CHECK(standouts({std::vector<double>(8, 1)}, {degrees}, 3).empty());
  const std::vector<Standout> low = standouts({scores, true}, {degrees}, 1);
  CHECK((low.size() == 1 && low[0].node == 7));
}

TEST_CASE("every axis has a readable number of distinct ticks") {
  std::vector<Axis> axes;
  for (double ratio = 1; ratio < 1e250; ratio = std::pow(ratio, 1.2) * 1.1) {
    for (const double least : {1e-200, 3.7e-6, 0.11, 1.0, 5.1, 83e3}) {
      axes.push_back(Axis::logarithmic("", least, least * ratio));
      axes.push_back(Axis::linear("", least * ratio));
    }
    if (ratio < 1e15) axes.push_back(Axis::of_integers("", std::floor(ratio)));
  }
  std::string wrong;
  for (const Axis& axis : axes) {
    std::vector<std::string> texts;
    for (const double tick : axis.ticks()) texts.push_back(tick_text(tick));
    if (texts.size() < 2 || texts.size() > 7 || std::adjacent_find(texts.begin(), texts.end()) != texts.end())
      wrong += number(axis.value_at(0)) + " to " + number(axis.value_at(1)) + "; ";
  }
  CHECK(wrong.empty());
}

TEST_CASE("numbers and names on the page") {
  const std::pair<std::string, const char*> cases[] = {
      {number(0), "0"},
      {number(1234567), "1,234,567"},
      {number(17.42412), "17.42"},
      {number(0.00123456), "0.001235"},
      {number(9.99999e-6), "10⁻⁵"},
      {number(2.5e13), "2.5×10¹³"},
      {tick_text(1e10), "10¹⁰"},
      {tick_text(0.1 * 3), "0.3"},
      {escaped("<b>&\"\x1b\xff"), "&lt;b&gt;&amp;&quot;\\x1b\\xff"},
      {escaped("ééé", 3), "éé…"},
      {escaped("<<<", 5), "&lt;&lt;…"},
  };
  for (const auto& [found, expected] : cases) CHECK(found == expected);
}

}  // namespace
}  // namespace hyperball::page
