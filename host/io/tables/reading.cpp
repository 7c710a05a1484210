#include "host/io/tables/reading.hpp"

#include <algorithm>

#include "host/base/tokens.hpp"
#include "host/io/tables/attributes.hpp"
#include "host/io/tables/rivals.hpp"

namespace hyperball {
namespace {

class ArcTable {
 public:
  ArcTable(const Evidence& table, const ReadingRequest& request) : table_(table), request_(request) {}

  Reading decide() && {
    request_.columns.empty() ? find_ends() : take_ends();
    if (reading_.matrix) return std::move(reading_);
    if (request_.columns.size() == 3) {
      reading_.weight = chosen_column(request_.columns[2], table_.header, table_.origin);
    } else if (request_.attribute_told) {
      take_attribute(request_.attributes[0]);
    } else {
      find_weight();
    }
    for (std::size_t i = 0; i < table_.header.size(); ++i) {
      const auto& values = table_[i].values;
      const auto is_direction = [](std::string_view cell) { return means_edge(cell).has_value(); };
      if (table_[i].topic == Topic::type && !is_end(i) && std::ranges::any_of(values, is_direction))
        reading_.direction = i;
    }
    if (std::max(reading_.source, reading_.target) < table_.header.size())
      reading_.spaces = {id_space(table_.header[reading_.source]), id_space(table_.header[reading_.target])};
    summarise();
    return std::move(reading_);
  }

 private:
  [[nodiscard]] bool is_end(std::size_t column) const {
    return column == reading_.source || column == reading_.target;
  }

  [[nodiscard]] std::string_view noun() const { return request_.lengths ? "lengths" : "weights"; }

  void set_ends(Ends ends, bool named) {
    std::tie(reading_.source, reading_.target) = ends;
    reading_.named = named;
    reading_.notable = request_.columns.empty() && ends != Ends(0, 1);
  }

  void take_ends() {
    const auto column = [&](std::size_t i) {
      return chosen_column(request_.columns[i], table_.header, table_.origin);
    };
    set_ends({column(0), column(1)}, !std::ranges::all_of(request_.columns, is_integer));
    if (reading_.source == reading_.target)
      throw UsageError("`columns` gives one column as source and target"_msg);
  }

  void find_ends() {
    if (is_labelled_matrix(table_)) return void(reading_.matrix = true);
    if (const auto named = named_ends(table_.header)) return set_ends(*named, true);
    const Ends plain = plain_ends(table_);
    const std::optional<Ends> likely = likely_ends(table_.header);
    const std::vector<Rival> rivals =
        likely ? rivals_of_names(table_, *likely) : rivals_of(table_, plain, request_.weighted);
    set_ends(likely && rivals.empty() ? *likely : plain, likely && rivals.empty());
    if (rivals.empty()) return heed(likely ? std::nullopt : caution_about(table_, plain, request_.header_told));
    const bool only_columns = std::ranges::all_of(rivals, [](const Rival& rival) { return rival.same_shape; });
    if (!request_.lenient || !only_columns) refuse_readings(table_, plain, rivals);
    reading_.notable = true;
    heed(fmt::format("{}; `columns` chooses others"_msg, rivals[0].evidence));
  }

  void heed(std::optional<std::string> caution) {
    if (caution) reading_.cautions.push_back(std::move(*caution));
  }

  /// The columns that could be `name`: the one that is called so, or else those with that word in their names.
  [[nodiscard]] std::vector<std::size_t> columns_called(const std::string& name) const {
    std::vector<std::size_t> found;
    for (const auto matches : {is_called, has_word}) {
      for (std::size_t i = 0; i < table_.header.size(); ++i) {
        if (!is_end(i) && matches(table_.header[i], name) && !table_[i].words) found.push_back(i);
      }
      if (!found.empty()) break;
    }
    return found;
  }

  void take_attribute(const std::string& name) {
    const std::vector<std::size_t> found = columns_called(name);
    if (found.size() > 1) refuse_weights(found);
    if (!found.empty()) {
      reading_.weight = found[0];
      reading_.notable = reading_.notable || !is_called(table_.header[found[0]], name);
    } else if (has_third_value() && !reading_.attribute.empty()) {
      reading_.weight = 2;
    } else if (!table_.rows.empty()) {
      table_.origin.fail_at(
          0, fmt::format("there is no column of numbers called {}; correct `weight-attribute`"_msg,
                         in_quotes(name)));
    }
  }

  /// A name decides. Otherwise it is the column after the ids, or the one that is left.
  void find_weight() {
    for (const std::string& name : request_.lengths ? request_.attributes : std::vector<std::string>()) {
      for (const std::size_t i : columns_called(name)) {
        if (!reading_.weight && (!table_[i].times || name != "time")) reading_.weight = i;
      }
    }
    if (!reading_.weight) reading_.weight = named_weight(table_.header);
    reading_.notable = reading_.notable || (reading_.weight && request_.lengths);
    if (reading_.weight && !is_end(*reading_.weight)) return;
    reading_.weight.reset();
    const auto could_weigh = [&](std::size_t i) {
      return !is_end(i) && !is_bookkeeping(table_[i].topic) && table_[i].topic != Topic::type;
    };
    std::vector<std::size_t> numeric;
    for (std::size_t i = 0; i < std::min(table_.width, Evidence::examined_columns); ++i) {
      if (could_weigh(i) && table_[i].numbers) numeric.push_back(i);
    }
    if (reading_.source + reading_.target == 1 && could_weigh(2) && has_third_value()) {
      reading_.weight = 2;
    } else if (!table_.header.empty()) {
      const auto amounts = [&](std::size_t i) { return table_[i].topic == Topic::amount; };
      if (std::ranges::count_if(numeric, amounts) == 1) std::erase_if(numeric, std::not_fn(amounts));
      if (numeric.size() == 1 && (request_.weighted || amounts(numeric[0]))) reading_.weight = numeric[0];
    }
    if (!reading_.weight && request_.weighted && !table_.rows.empty()) refuse_weights(numeric);
    if (!reading_.weight || !request_.keeps_weights) return;
    reading_.notable = reading_.notable || !table_.header.empty() || numeric.size() > 1;
    if (table_[*reading_.weight].times) {
      heed(fmt::format("the weights in {} look like timestamps; the third of `columns` chooses others"_msg,
                       table_.name(*reading_.weight)));
    }
  }

  bool has_third_value() {
    return std::ranges::any_of(table_.rows, [&](const Row& row) {
      if (row[2].starts_with('{') && table_.delimiter != 0) {
        const std::vector<std::string_view> fields(row.fields.begin(), row.fields.end());
        const auto found = std::ranges::find_if(request_.attributes, [&](const std::string& name) {
          return attribute_in(fields, name).has_value();
        });
        if (found != request_.attributes.end()) reading_.attribute = *found;
        reading_.notable = reading_.notable || request_.lengths;
        return !reading_.attribute.empty();
      }
      // A word is then reported as a bad weight, unless a name says that the column is something else.
      return request_.weighted && table_.header.empty() ? !row[2].empty() : to_number(row[2]).has_value();
    });
  }

  [[noreturn]] void refuse_weights(std::span<const std::size_t> numeric) const {
    std::vector<std::string> seen;
    for (const std::size_t i : numeric.first(std::min<std::size_t>(numeric.size(), 4))) {
      seen.push_back(fmt::format("{} (`columns` {},{},{})"_msg, table_.name(i), reading_.source + 1,
                                 reading_.target + 1, i + 1));
    }
    if (!seen.empty())
      table_.origin.fail_at(0, fmt::format("the {} could be {}", noun(), in_series(seen, "or")));
    for (std::size_t i = 0; i < table_.header.size() && seen.size() < 4; ++i) {
      if (!is_end(i) && table_[i].numbers) seen.push_back(table_.name(i));
    }
    table_.origin.fail_at(
        table_.rows[0].line,
        fmt::format("found no column of {}{}; name it as the third of `columns`, or leave out `{}`"_msg, noun(),
                    seen.empty() ? "" : ", only " + in_series(seen, "and"),
                    request_.lengths ? "lengths" : "weighted"));
  }

  void summarise() {
    std::vector<std::string> parts{
        fmt::format("arcs from {} to {}", table_.name(reading_.source), table_.name(reading_.target))};
    if (reading_.weight && request_.keeps_weights)
      parts.push_back(fmt::format(
          "{} from {}", noun(),
          reading_.attribute.empty() ? table_.name(*reading_.weight) : in_quotes(reading_.attribute)));
    if (reading_.direction) parts.push_back("their direction from " + table_.name(*reading_.direction));
    reading_.notable = reading_.notable || reading_.direction;
    reading_.summary = in_series(parts, "and");
  }

  const Evidence& table_;
  const ReadingRequest& request_;
  Reading reading_;
};

}  // namespace

Reading read_as_arcs(const Evidence& table, const ReadingRequest& request) {
  return ArcTable(table, request).decide();
}

std::size_t chosen_column(const std::string& name, std::span<const std::string> header, const Origin& origin) {
  if (is_integer(name)) {
    const std::uint64_t number = to_count(name).value_or(0);
    if (number == 0)
      throw UsageError(fmt::format("`columns` counts from 1, so {} is none"_msg, in_quotes(name)));
    return number - 1;
  }
  if (const auto place = named_column(header, name)) return *place;
  if (header.empty())
    throw UsageError(
        fmt::format("`columns` names {}, but there is no header; give numbers"_msg, in_quotes(name)));
  std::vector<std::string> safe;
  for (std::size_t i = 0; i < std::min<std::size_t>(header.size(), 12); ++i)
    safe.push_back(printable(header[i].substr(0, 40)));
  const std::vector<std::string_view> known(safe.begin(), safe.end());
  throw UsageError(origin.located(0, unknown_name("column", name, known)));
}

std::optional<bool> means_edge(std::string_view cell) {
  const std::string word = lower_case(cell.substr(0, 11));
  if (word == "directed") return false;
  return is_one_of(word, {"undirected", "mutual"}) ? std::optional(true) : std::nullopt;
}

void Parts::admit(const Evidence& table, Reading& reading) {
  const ColumnFacts& source = table[reading.source];
  const ColumnFacts& target = table[reading.target];
  const Part part{table.header, reading.named, source.integers && target.integers,
                  source.integers && source.distinct && target.words,
                  reading.spaces[0] == reading.spaces[1] ? reading.spaces[0] : ""};
  // Spark leaves the column that it partitions by out of the files, and puts it in the names of their folders.
  for (const std::string_view folder : split_at(table.origin.name(), '/')) {
    const std::string_view key = folder.substr(0, folder.find('='));
    if (key.size() == folder.size() || reading.named || first_) continue;
    const std::string fact = fmt::format("the column {} is only in the names of folders", in_quotes(key));
    if (topic_of(key) == Topic::node) table.origin.fail_at(0, fact + "; write the table without partitionBy");
    reading.cautions.push_back(fact + ", and is not read; the table is read with " + reading.summary);
  }
  if (!first_ && (!table.rows.empty() || !table.header.empty())) first_ = part;
  if (!first_) return;
  const bool named = part.named && (first_->named || first_->header.empty());
  const bool other_header = part.header != first_->header && !named;
  const bool other_ids = !part.named && ((part.names_integers && first_->joins_integers) ||
                                         (part.joins_integers && first_->names_integers));
  if (other_header || other_ids) {
    table.origin.fail_at(
        0, fmt::format("this part has {} than the first; if one of them lists nodes, name only the "
                       "arcs and give the nodes as `labels`"_msg,
                       other_header ? "another header" : "other kinds of ids"));
  }
  for (std::string& space : reading.spaces) {
    if (space == first_->space) space.clear();
  }
}

}  // namespace hyperball
