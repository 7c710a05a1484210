#include "host/io/formats/arc_rows.hpp"

#include <algorithm>
#include <cmath>

#include "host/base/tokens.hpp"

namespace hyperball {

ArcRows::ArcRows(const Origin& origin, Draft& draft, const std::array<std::string, 2>& spaces)
    : origin_(origin), draft_(draft) {
  for (std::size_t end = 0; end < 2; ++end) {
    if (!spaces[end].empty()) prefixes_[end] = std::string(draft.cleaner.clean(spaces[end], origin, 0)) + ":";
  }
}

Dictionary::Key ArcRows::key(const std::string& prefix, std::string_view id, std::uint64_t line) {
  std::string_view clean = draft_.cleaner.clean(id, origin_, line);
  if (!prefix.empty() || clean.data() != id.data()) clean = kept_.emplace_back(prefix).append(clean);
  return Dictionary::key(clean);
}

void ArcRows::add(std::string_view source, std::string_view target, double weight, std::uint64_t line) {
  ends_.push_back(key(prefixes_[0], source, line));
  ends_.push_back(key(prefixes_[1], target, line));
  if (draft_.arcs.weighted()) weights_.push_back(weight);
}

void ArcRows::add_row(std::string_view source, std::string_view target, const Reading& reading,
                      const std::function<std::string_view(std::size_t)>& cell, std::uint64_t line) {
  const auto add_way = [&](bool forward, std::optional<std::size_t> column) {
    add(source, target, column && draft_.arcs.weighted() ? draft_.weight(cell(*column), origin_, line) : 1,
        line);
    if (!forward) std::swap(ends_.back(), ends_[ends_.size() - 2]);
  };
  if (reading.costs) {
    const std::size_t before = ends_.size();
    for (const std::size_t column : {reading.costs->first, reading.costs->second}) {
      const std::string_view text = cell(column);
      const std::optional<double> cost = text.empty() || is_missing(text) ? -1 : to_number(text);
      if (!cost) origin_.fail_at(line, fmt::format("the cost {} is not a number", in_quotes(text)));
      if (*cost >= 0 && std::isfinite(*cost))
        add_way(column == reading.costs->first,
                reading.weight == reading.costs->first ? column : reading.weight);
    }
    if (ends_.size() > before) return;
    draft_.ids.declare(key(prefixes_[0], source, line));
    return draft_.ids.declare(key(prefixes_[1], target, line));
  }
  if (!reading.direction) return add_way(true, reading.weight);
  const std::optional<Way> way = reading.direction->way_of(cell(reading.direction->column));
  if (!way) origin_.fail_at(line, reading.direction->fault(cell(reading.direction->column)));
  add_way(way != Way::backward, reading.weight);
  draft_.mark_link(draft_.arcs.size() + ends_.size() / 2 - 1, way == Way::both);
  draft_.may_list_both_ways = reading.direction->kind == DirectionColumn::Kind::one_way;
}

void ArcRows::flush() {
  draft_.ids.add_arcs(ends_, weights_);
  ends_.clear();
  weights_.clear();
  kept_.clear();
}

void ArcRows::doubt(std::string_view id, std::uint64_t line) {
  if (draft_.doubted_id || id.size() > 7 || !(is_missing(id) || is_one_of(id, {"nan", "NaN", "NaT"}))) return;
  draft_.doubted_id = true;
  draft_.remark(
      origin_.located(line, fmt::format("{} is read as one node wherever it stands; if it means a missing "
                                        "value, remove those rows",
                                        in_quotes(id))));
}

ReadingRequest reading_request(const Draft& draft) {
  const LoadOptions& options = draft.options;
  return {options.columns,
          options.weighted,
          draft.arcs.weighted(),
          options.header.has_value(),
          false,
          options.lengths,
          draft.weight_attributes(),
          options.weighted && !options.weight_attribute.empty()};
}

void adopt_reading(const Reading& reading, const Origin& origin, std::span<const std::string> header,
                   bool has_rows, Draft& draft) {
  for (const std::string& caution : reading.cautions) draft.remark(origin.located(0, caution));
  for (const std::string& space : reading.spaces) {
    if (!space.empty())
      draft.remark(
          fmt::format("the ids of the space {} are written {}:ID", in_quotes(space), printable(space)));
  }
  if (reading.weight) {
    const std::size_t column = *reading.weight;
    draft.has_attributes = true;
    draft.weights_are_lengths = reading.holds_lengths;
    if (!draft.for_analysis() && !draft.arcs.weighted() && draft.weights_found.empty())
      draft.remark(origin.located(0, "an earlier part has no weights, so none are kept"));
    draft.provenance.values =
        "column " + (column < header.size() ? in_quotes(header[column]) : std::to_string(column + 1));
    draft.found_weights("weights in " + draft.provenance.values);
  } else if (has_rows) {
    if (draft.arcs.weighted() && !draft.weights_found.empty())
      draft.remark(origin.located(0, "this part has no weights, so none are kept"));
    draft.arcs.drop_weights();
  }
}

}  // namespace hyperball
