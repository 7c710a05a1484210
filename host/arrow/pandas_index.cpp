#include "host/arrow/pandas_index.hpp"

#include <algorithm>
#include <nlohmann/json.hpp>
#include <utility>

namespace hyperball {
namespace {

class Reordered final : public Columnar {
 public:
  Reordered(std::unique_ptr<Columnar> inner, const nlohmann::json& levels) : inner_(std::move(inner)) {
    const std::vector<std::string>& stored = inner_->names;
    const auto add = [&](std::size_t column) {
      if (column < stored.size() && std::ranges::find(order_, column) == order_.end()) order_.push_back(column);
    };
    for (const nlohmann::json& level : levels) {
      if (level.is_string())
        add(static_cast<std::size_t>(std::ranges::find(stored, level.get<std::string>()) - stored.begin()));
    }
    for (std::size_t column = 0; column < stored.size(); ++column) add(column);
    for (const std::size_t column : order_) names.push_back(stored[column]);
    width = names.size();
    pieces = inner_->pieces;
  }

  [[nodiscard]] Cursor open(std::size_t piece, std::vector<std::size_t> columns,
                            std::size_t rows) const override {
    for (std::size_t& column : columns) column = order_[column];
    return inner_->open(piece, std::move(columns), rows);
  }

 private:
  std::unique_ptr<Columnar> inner_;
  std::vector<std::size_t> order_;
};

/// It is one piece, since a row's value depends on all rows before it.
class WithRange final : public Columnar {
 public:
  WithRange(std::unique_ptr<Columnar> inner, const nlohmann::json& range)
      : inner_(std::move(inner)),
        start_(range.at("start").get<std::uint64_t>()),
        step_(range.at("step").get<std::uint64_t>()) {
    names = inner_->names;
    const nlohmann::json& name = range.at("name");
    names.insert(names.begin(), name.is_string() ? name.get<std::string>() : name.dump());
    width = names.size();
  }

  [[nodiscard]] Cursor open(std::size_t /*piece*/, std::vector<std::size_t> columns,
                            std::size_t rows) const override {
    const auto place = static_cast<std::size_t>(std::ranges::find(columns, 0) - columns.begin());
    std::erase(columns, 0);
    for (std::size_t& column : columns) --column;
    // Some stored column must tell how many rows there are.
    if (columns.empty()) columns.push_back(0);
    return [this, place, columns, rows, stored = std::vector<Cells>(columns.size()), cursor = Cursor(),
            piece = std::size_t{0}, next = start_](std::span<Cells> cells) mutable {
      while (!cursor || !cursor(stored)) {
        if (piece == inner_->pieces) return false;
        cursor = inner_->open(piece++, columns, rows);
      }
      if (place < cells.size()) {
        cells[place].reset(Cells::Kind::integers, stored[0].size);
        cells[place].integers.resize(stored[0].size);
        for (std::int64_t& value : cells[place].integers)
          value = static_cast<std::int64_t>(std::exchange(next, next + step_));
      }
      for (std::size_t i = 0; i < cells.size(); ++i) {
        if (i != place) std::swap(cells[i], stored[i > place ? i - 1 : i]);
      }
      return true;
    };
  }

 private:
  std::unique_ptr<Columnar> inner_;
  std::uint64_t start_;  ///< Modulo 2^64, like the next.
  std::uint64_t step_;
};

}  // namespace

std::unique_ptr<Columnar> with_index_first(std::unique_ptr<Columnar> table, std::string_view metadata) {
  const nlohmann::json frame = nlohmann::json::parse(metadata, nullptr, false);
  const auto levels = frame.find("index_columns");
  if (levels == frame.end() || !levels->is_array() || levels->empty() || table->width == 0) return table;
  const nlohmann::json& first = levels->front();
  if (!first.is_object()) return std::make_unique<Reordered>(std::move(table), *levels);
  if (first.at("name").is_null()) return table;
  return std::make_unique<WithRange>(std::move(table), first);
}

}  // namespace hyperball
