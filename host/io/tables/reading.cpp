#include "host/io/tables/reading.hpp"

#include <algorithm>

#include "host/base/tokens.hpp"
#include "host/io/tables/attributes.hpp"
#include "host/io/tables/column_choice.hpp"
#include "host/io/tables/rivals.hpp"

namespace hyperball {
namespace {

class ArcTable {
 public:
  ArcTable(const Evidence& table, const ReadingRequest& request) : table_(table), request_(request) {}

  Reading decide() && {
    request_.columns.empty() ? find_ends() : take_ends();
    if (reading_.matrix) return std::move(reading_);
    reading_.direction = find_direction(table_, {reading_.source, reading_.target});
    if (request_.columns.size() == 3) {
      reading_.weight = chosen_column(request_.columns[2], table_.header, table_.origin);
    } else if (request_.attribute_told) {
      take_attribute(request_.attributes[0]);
    } else {
      find_weight();
    }
    reading_.holds_lengths = reading_.weight < table_.header.size() && reading_.weight &&
                             names_lengths(table_.header[*reading_.weight]);
    reading_.costs = find_costs(table_, reading_.weight);
    if (reading_.costs) reading_.direction.reset();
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
    if (const auto named = named_ends(table_.header))
      return set_ends(challenge_ends(table_, *named, true).winner.value_or(*named), true);
    const Ends plain = plain_ends(table_);
    const std::optional<Ends> likely = likely_ends(table_.header);
    std::vector<Rival> rivals =
        likely ? rivals_of_names(table_, *likely) : rivals_of(table_, plain, request_.weighted);
    if ((!likely || !rivals.empty()) && std::ranges::all_of(rivals, &Rival::same_shape)) {
      const EndsVerdict verdict = challenge_ends(table_, plain, false);
      if (verdict.winner) return set_ends(*verdict.winner, true);
      for (const Ends& ends :
           std::span(verdict.contenders).first(std::min<std::size_t>(verdict.contenders.size(), 4)))
        rivals.push_back(other_columns(
            table_, ends,
            fmt::format("{} and {} look like a pair", table_.name(ends.first), table_.name(ends.second))));
    }
    set_ends(likely && rivals.empty() ? *likely : plain, likely && rivals.empty());
    if (rivals.empty()) return heed(likely ? std::nullopt : caution_about(table_, plain, request_.header_told));
    const bool only_columns = std::ranges::all_of(rivals, &Rival::same_shape);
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

  /// Where names say nothing, it is the column after the ids.
  void find_weight() {
    const std::size_t own_columns = table_.header.size() - table_.constants;
    std::vector<std::size_t> spare;
    std::vector<std::size_t> numeric;
    for (std::size_t i = 0; i < std::max(table_.width, table_.header.size()); ++i) {
      if (is_end(i) || is_bookkeeping(table_[i].topic) || table_[i].topic == Topic::type) continue;
      if (reading_.direction && reading_.direction->column == i && table_.header.size() > 3) continue;
      // A folder such as alpha=0.5 may only name an experiment.
      if (i >= own_columns && i < table_.header.size() && table_[i].topic != Topic::weight &&
          !names_lengths(table_.header[i]))
        continue;
      if (i < table_.header.size()) spare.push_back(i);
      if (table_[i].numbers) numeric.push_back(i);
    }
    const bool nameless = spare.empty() || table_[spare[0]].topic == Topic::numbered;
    const bool third = reading_.source + reading_.target == 1 &&
                       (spare.empty() ? table_.header.size() < 3 : spare[0] == 2) && has_third_value();
    const Verdict verdict = choose_column(request_.lengths ? Need::length : Need::weight, table_, spare);
    if (verdict.winner && (verdict.named || request_.weighted || verdict.winner == 2U)) {
      reading_.weight = verdict.winner;
      reading_.attribute.clear();
    } else if (third && (nameless || own_columns == 3 || !reading_.attribute.empty())) {
      reading_.weight = 2;
    } else if (request_.weighted && !table_.rows.empty()) {
      // A column with the right name and the wrong values is taken, so that the reader names the first fault.
      const auto misfilled = std::ranges::find_if(spare, [&](std::size_t i) {
        return table_[i].words && (names_lengths(table_.header[i]) || table_[i].topic == Topic::weight);
      });
      if (!verdict.contenders.empty() || misfilled == spare.end()) refuse_weights(verdict.contenders);
      reading_.weight = *misfilled;
    } else if (request_.keeps_weights && !verdict.contenders.empty()) {
      heed(fmt::format("no weights are kept, since {}", could_be(verdict.contenders)));
    }
    if (!reading_.weight || !request_.keeps_weights) return;
    if (verdict.named && !request_.lengths && table_[*reading_.weight].topic == Topic::weight) return;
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

  [[nodiscard]] std::string could_be(std::span<const std::size_t> columns) const {
    std::vector<std::string> seen;
    for (const std::size_t i : columns.first(std::min<std::size_t>(columns.size(), 6))) {
      seen.push_back(fmt::format("{} (`columns` {},{},{})"_msg, table_.name(i), reading_.source + 1,
                                 reading_.target + 1, i + 1));
    }
    return fmt::format("the {} could be {}", noun(), in_series(seen, "or"));
  }

  [[noreturn]] void refuse_weights(std::span<const std::size_t> contenders) const {
    if (!contenders.empty()) table_.origin.fail_at(0, could_be(contenders));
    std::vector<std::string> seen;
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
    if (reading_.direction) parts.push_back("their direction from " + table_.name(reading_.direction->column));
    if (reading_.costs) parts.push_back("the way back from " + table_.name(reading_.costs->second));
    reading_.notable = reading_.notable || reading_.direction || reading_.costs;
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

std::vector<FolderKey> further_columns(std::string_view path, std::span<const std::string> header) {
  std::vector<FolderKey> keys = folder_keys(path);
  std::erase_if(keys, [&](const FolderKey& key) { return header.empty() || named_column(header, key.name); });
  return keys;
}

void Parts::admit(const Evidence& table, Reading& reading) {
  const ColumnFacts& source = table[reading.source];
  const ColumnFacts& target = table[reading.target];
  const Part part{{table.header.begin(), table.header.end() - static_cast<std::ptrdiff_t>(table.constants)},
                  reading.named,
                  source.integers && target.integers,
                  source.integers && source.distinct && target.words,
                  reading.spaces[0] == reading.spaces[1] ? reading.spaces[0] : ""};
  for (const FolderKey& key : folder_keys(table.origin.name())) {
    if (reading.named || first_) continue;
    const std::string fact = fmt::format("the column {} is in the names of folders", in_quotes(key.name));
    if (topic_of(key.name) == Topic::node || target.fractions || target.topic == Topic::weight ||
        target.topic == Topic::amount ||
        (reading.target < table.header.size() && table.header[reading.target] == key.name))
      table.origin.fail_at(0, fact + (table.header.empty() ? "; write the parts with a header"
                                                           : "; name the ends with `columns`"_msg));
    reading.cautions.push_back(fact + ", and is not taken for an end; the table is read with " +
                               reading.summary);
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
