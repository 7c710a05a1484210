// Plots as SVG. Shapes have a class and no colour, so the style sheet decides how they look in light and dark.
#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace hyperball::page {

/// The least of 1, 2 and 5 times a power of ten that is at least `least`.
double round_step(double least);

class Axis {
 public:
  // A `whole` axis has ticks at integers only.
  /// From 0 to a little above `most`.
  static Axis linear(std::string label, double most, bool whole = false);
  /// The integers from 0 to `most`, with room for a bar around each.
  static Axis of_integers(std::string label, double most);
  /// Covers two positive values, with a margin.
  static Axis logarithmic(std::string label, double least, double most, bool whole = false);

  /// Where a value lies, from 0 to 1. Values beyond an end lie at that end.
  [[nodiscard]] double share(double value) const;
  [[nodiscard]] double value_at(double share) const;
  [[nodiscard]] std::vector<double> ticks() const;
  [[nodiscard]] const std::string& label() const { return label_; }

 private:
  enum class Scale { linear, logarithmic };
  Axis(std::string label, Scale scale, bool whole, double low, double high);

  std::string label_;
  Scale scale_;
  bool whole_;
  double low_;  ///< On a logarithmic axis, the ends are powers of ten.
  double high_;
};

struct Point {
  double x = 0;
  double y = 0;
};

struct Box {
  Point low;
  Point high;
};

/// Coordinates are those of the axes. Later shapes cover earlier ones.
class Plot {
 public:
  Plot(Axis x, Axis y);

  void line(std::span<const Point> points);
  void band(std::span<const Point> lower, std::span<const Point> upper);
  void dots(std::span<const Point> points);
  void boxes(std::span<const Box> boxes, double opacity = 1);
  /// A vertical line, with its label on the side that has more room.
  void rule(double x, std::string_view label);
  /// A ring with a letter, which moves aside, on a lead, if another is in its place.
  void marker(Point point, char letter);

  /// `description` is for those who cannot see the plot.
  [[nodiscard]] std::string svg(std::string_view description) const;

 private:
  [[nodiscard]] Point pixel(Point point) const;
  [[nodiscard]] std::string pixels(std::span<const Point> points) const;

  Axis x_;
  Axis y_;
  std::string shapes_;
  std::vector<Point> letters_;
};

}  // namespace hyperball::page
