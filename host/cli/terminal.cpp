#include "host/cli/terminal.hpp"

#include <sys/ioctl.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <utility>

#include "host/base/words.hpp"

namespace hyperball::cli {
namespace {

std::size_t characters_in(std::string_view text) {
  return static_cast<std::size_t>(
      std::count_if(text.begin(), text.end(), [](char byte) { return (byte & 0xc0) != 0x80; }));
}

}  // namespace

Console::Console(bool show_progress) : show_progress_(show_progress && isatty(STDERR_FILENO) != 0) {}

void Console::progress(const Progress& state) {
  if (!show_progress_ || elapsed_.seconds() < next_draw_) return;
  next_draw_ = elapsed_.seconds() + 0.1;
  std::string text(state.phase);
  if (state.round > 0) text += fmt::format(", round {}", state.round);
  if (state.changing) text += fmt::format(", {} changing", percent(*state.changing));
  if (state.done) text += fmt::format(", {:.0f}% done", *state.done * 100);
  if (!state.detail.empty()) text += ", " + state.detail;
  text += ", " + duration(elapsed_.seconds());
  // A line that wrapped could not be taken back.
  winsize window{};
  if (ioctl(STDERR_FILENO, TIOCGWINSZ, &window) == 0 && window.ws_col > 0)
    text.resize(std::min<std::size_t>(text.size(), window.ws_col - 1U));
  std::fprintf(stderr, "\r%s\x1b[K", text.c_str());
  showing_ = true;
}

void Console::clear() {
  if (std::exchange(showing_, false)) std::fputs("\r\x1b[K", stderr);
}

void Console::line(std::string_view text) {
  clear();
  std::fputs(fmt::format("{}\n", text).c_str(), stderr);
}

std::string number_text(double value) {
  if (value == std::floor(value) && std::abs(value) < 0x1p63) return fmt::format("{:.0f}", value);
  return fmt::format("{:.9g}", value);
}

std::string aligned_table(const Table& table, const Graph* graph) {
  std::vector<std::string> lines(table.rows() + 1);
  const auto add_column = [&](const std::vector<std::string>& cells, bool left) {
    std::size_t width = 0;
    for (const std::string& cell : cells) width = std::max(width, characters_in(cell));
    for (std::size_t i = 0; i < lines.size(); ++i) {
      const std::string padding(width - characters_in(cells[i]), ' ');
      lines[i] += (lines[i].empty() ? "" : "  ") + (left ? cells[i] + padding : padding + cells[i]);
    }
  };
  const auto add_labels = [&](const char* name, const auto& node_of) {
    std::vector<std::string> cells{name};
    for (std::size_t row = 0; row < table.rows(); ++row) cells.push_back(printable(graph->label(node_of(row))));
    add_column(cells, true);
  };
  if (graph != nullptr)
    add_labels(table.targets ? "source" : "node", [&](std::size_t row) { return table.node(row); });
  if (graph != nullptr && table.targets)
    add_labels("target", [&](std::size_t row) { return table.targets.value()[row]; });
  for (const Column& column : table.columns) {
    std::vector<std::string> cells{column.name};
    const ColumnKind kind = table.kind(column);
    const bool of_nodes = kind == ColumnKind::node && graph != nullptr;
    for (const double value : column.values) {
      cells.push_back(kind != ColumnKind::real && std::isnan(value) ? ""
                      : of_nodes ? printable(graph->label(static_cast<Node>(value)))
                                 : number_text(value));
    }
    add_column(cells, of_nodes);
  }
  std::string text;
  for (const std::string& line : lines) text += line + "\n";
  return text;
}

std::string distance_bars(const DistancesResult& result) {
  const std::vector<double>& within = result.neighbourhood_function;
  const std::size_t step = (result.diameter + 23) / 24;
  std::vector<double> shares;
  for (std::size_t t = 0; t < result.diameter && result.reachable_pairs.value > 0; t += step) {
    shares.push_back((within[std::min<std::size_t>(t + step, result.diameter)] - within[t]) /
                     result.reachable_pairs.value);
  }
  std::string text = shares.empty() ? "" : "distance  share of reachable pairs\n";
  for (std::size_t i = 0; i < shares.size(); ++i) {
    const std::size_t last = std::min<std::size_t>((i + 1) * step, result.diameter);
    const std::string range = result.step != 1       ? "to " + number_text(result.at_step(last))
                              : i * step + 1 == last ? std::to_string(last)
                                                     : fmt::format("{}-{}", i * step + 1, last);
    const auto length =
        static_cast<std::size_t>(std::lround(shares[i] / *std::max_element(shares.begin(), shares.end()) * 50));
    text += fmt::format("{:>8}  {:5.1f}%  {}\n", range, shares[i] * 100, std::string(length, '#'));
  }
  return text;
}

}  // namespace hyperball::cli
