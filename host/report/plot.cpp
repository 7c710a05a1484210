#include "host/report/plot.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "host/report/html.hpp"

namespace hyperball::page {
namespace {

// About the width of a phone, so that the lettering keeps its size there.
constexpr double plot_width = 380;
constexpr double plot_height = 270;
constexpr Box frame{{74, 12}, {362, 226}};

std::vector<double> multiples(double step, double low, double high) {
  std::vector<double> values;
  for (auto i = std::llround(std::ceil(low / step)); static_cast<double>(i) * step <= high; ++i)
    values.push_back(static_cast<double>(i) * step);
  return values;
}

}  // namespace

double round_step(double least) {
  const double power = std::pow(10.0, std::floor(std::log10(least)));
  for (const double factor : {1, 2, 5}) {
    if (factor * power >= least) return factor * power;
  }
  return 10 * power;
}

Axis::Axis(std::string label, Scale scale, bool whole, double low, double high)
    : label_(std::move(label)), scale_(scale), whole_(whole), low_(low), high_(high) {}

Axis Axis::linear(std::string label, double most, bool whole) {
  return {std::move(label), Scale::linear, whole, 0, most > 0 ? most * 1.12 : 1};
}

Axis Axis::of_integers(std::string label, double most) {
  return {std::move(label), Scale::linear, true, -0.5, std::max(most, 1.0) + 0.5};
}

Axis Axis::logarithmic(std::string label, double least, double most, bool whole) {
  const double low = std::clamp(std::log10(least), -300.0, 300.0);
  const double high = std::clamp(std::log10(most), -300.0, 300.0);
  const double margin = std::max(0.04 * (high - low), 0.04);
  return {std::move(label), Scale::logarithmic, whole, std::max(low - margin, -305.0),
          std::min(high + margin, 305.0)};
}

double Axis::share(double value) const {
  const double place = scale_ == Scale::logarithmic ? std::log10(value) : value;
  return std::clamp((place - low_) / (high_ - low_), 0.0, 1.0);
}

double Axis::value_at(double share) const {
  const double place = low_ + share * (high_ - low_);
  return scale_ == Scale::logarithmic ? std::pow(10.0, place) : place;
}

std::vector<double> Axis::ticks() const {
  const double least = value_at(0);
  const double most = value_at(1);
  if (scale_ != Scale::logarithmic || high_ - low_ < 0.7) {
    const double step = round_step((most - least) / 5);
    return multiples(whole_ ? std::max(step, 1.0) : step, least, most);
  }
  const double decades = high_ - low_;
  const std::vector<double> factors =
      decades < 1.5 ? std::vector{1.0, 2.0, 5.0} : (decades < 2.5 ? std::vector{1.0, 3.0} : std::vector{1.0});
  std::vector<double> values;
  for (const double power : multiples(std::ceil(decades / 6), std::floor(low_), high_)) {
    for (const double factor : factors) {
      const double value = factor * std::pow(10.0, power);
      if (value >= least && value <= most && (!whole_ || value >= 1)) values.push_back(value);
    }
  }
  return values;
}

Plot::Plot(Axis x, Axis y) : x_(std::move(x)), y_(std::move(y)) {}

Point Plot::pixel(Point point) const {
  return {std::lerp(frame.low.x, frame.high.x, x_.share(point.x)),
          std::lerp(frame.high.y, frame.low.y, y_.share(point.y))};
}

std::string Plot::pixels(std::span<const Point> points) const {
  std::string text;
  for (const Point point : points) text += fmt::format("{:.1f},{:.1f} ", pixel(point).x, pixel(point).y);
  return text;
}

void Plot::line(std::span<const Point> points) {
  shapes_ += fmt::format("<polyline class='line' points='{}'/>\n", pixels(points));
}

void Plot::band(std::span<const Point> lower, std::span<const Point> upper) {
  const std::vector<Point> back(upper.rbegin(), upper.rend());
  shapes_ += fmt::format("<polygon class='band' points='{}{}'/>\n", pixels(lower), pixels(back));
}

void Plot::dots(std::span<const Point> points) {
  for (const Point point : points)
    shapes_ +=
        fmt::format("<circle class='dot' cx='{:.1f}' cy='{:.1f}' r='2.8'/>", pixel(point).x, pixel(point).y);
}

void Plot::boxes(std::span<const Box> boxes, double opacity) {
  if (boxes.empty()) return;
  std::string path;
  for (const Box& box : boxes) {
    const Point low = pixel(box.low);
    const Point high = pixel(box.high);
    // A bar for a few nodes among millions still shows.
    path += fmt::format("M{:.1f} {:.1f}H{:.1f}V{:.1f}H{:.1f}z", low.x, low.y, high.x,
                        std::min(high.y, low.y - 1), low.x);
  }
  shapes_ += fmt::format("<path class='box' opacity='{:.2f}' d='{}'/>\n", opacity, path);
}

void Plot::rule(double x, std::string_view label) {
  const double at = pixel({x, y_.value_at(0)}).x;
  const bool leftward = x_.share(x) > 0.5;
  shapes_ += fmt::format(
      "<path class='rule' d='M{:.1f} {}V{}'/><text class='note' x='{:.1f}' y='{}' text-anchor='{}'>{}</text>\n",
      at, frame.low.y, frame.high.y, at + (leftward ? -5 : 5), frame.low.y + 11, leftward ? "end" : "start",
      label);
}

void Plot::marker(Point point, char letter) {
  const Point at = pixel(point);
  const double step = x_.share(point.x) > 0.8 ? -12 : 12;
  Point place{at.x + step, std::max(at.y - 9, frame.low.y + 4)};
  const auto taken = [&](Point other) {
    return std::abs(other.x - place.x) < 10.5 && std::abs(other.y - place.y) < 12;
  };
  while (std::any_of(letters_.begin(), letters_.end(), taken)) place.x += step;
  letters_.push_back(place);
  shapes_ += fmt::format(
      "<path class='lead' d='M{0:.1f} {1:.1f}L{2:.1f} {3:.1f}'/><circle class='ring' cx='{0:.1f}' cy='{1:.1f}' "
      "r='3.5'/><text class='note' x='{2:.1f}' y='{3:.1f}' text-anchor='middle'>{4}</text>\n",
      at.x, at.y, place.x, place.y, letter);
}

std::string Plot::svg(std::string_view description) const {
  std::string grid;
  std::string lettering;
  for (const double tick : x_.ticks()) {
    const double at = pixel({tick, y_.value_at(0)}).x;
    grid += fmt::format("M{:.1f} {}V{}", at, frame.low.y, frame.high.y + 4);
    lettering +=
        fmt::format("<text class='tick x' x='{:.1f}' y='{}'>{}</text>", at, frame.high.y + 18, tick_text(tick));
  }
  for (const double tick : y_.ticks()) {
    const double at = pixel({x_.value_at(0), tick}).y;
    grid += fmt::format("M{} {:.1f}H{}", frame.low.x - 4, at, frame.high.x);
    lettering += fmt::format("<text class='tick y' x='{}' y='{:.1f}'>{}</text>", frame.low.x - 7, at + 4,
                             tick_text(tick));
  }
  lettering += fmt::format(
      "<text class='label' x='{}' y='{}'>{}</text>"
      "<text class='label' transform='translate(12 {}) rotate(-90)'>{}</text>",
      (frame.low.x + frame.high.x) / 2, plot_height - 6, x_.label(), (frame.low.y + frame.high.y) / 2,
      y_.label());
  return fmt::format(
      "<svg viewBox='0 0 {} {}' role='img' aria-label='{}'>\n<path class='grid' d='{}'/>"
      "<path class='axis' d='M{} {}V{}H{}'/>\n{}\n{}</svg>\n",
      plot_width, plot_height, description, grid, frame.low.x, frame.low.y, frame.high.y, frame.high.x,
      lettering, shapes_);
}

}  // namespace hyperball::page
