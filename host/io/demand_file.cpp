// A demand: rows of an origin, a destination and an amount; a matrix; or a TNTP trips file.
#include <cmath>
#include <numeric>
#include <set>
#include <unordered_map>

#include "host/base/machine.hpp"
#include "host/base/weights.hpp"
#include "host/io/columnar/columnar_file.hpp"
#include "host/io/node_files.hpp"
#include "host/io/node_lookup.hpp"
#include "host/io/tables/reading.hpp"

namespace hyperball {
namespace {

/// The trips of a file, while their ends are still ids.
class TripList {
 public:
  TripList(const Origin& origin, const Graph& graph, const Context& context)
      : origin_(origin), graph_(graph), context_(context) {}

  /// Returns the id's place among those named.
  std::size_t name(std::string_view id, std::uint64_t line) {
    const auto [place, is_new] = places_.try_emplace(std::string(id), lines_.size());
    if (is_new) {
      ids_.push_back(cleaner_.clean(id, origin_, line));
      lines_.push_back(line);
    }
    return place->second;
  }
  void add(std::size_t from, std::size_t to, std::string_view cell, std::uint64_t line) {
    double amount = 0;
    if (const std::string fault = read_weight(cell, "an amount", amount); !fault.empty())
      origin_.fail_at(line, fault);
    if (first_line_ == 0) first_line_ = line;
    total += amount;
    if (amount == 0) return;
    entries_.push_back({static_cast<Node>(from), static_cast<Node>(to), amount});
    if (entries_.size() % (1U << 16U) == 0) require_room(held_bytes);
  }

  /// Throws unless memory holds the graph, the trips while they grow or are sorted, and so many bytes more.
  void require_room(std::size_t bytes) const {
    const std::uint64_t budget = memory_budget(context_);
    if (graph_.data().bytes() + bytes + 2 * entries_.size() * sizeof(Trip) > budget)
      origin_.fail_at(0, fmt::format("this demand does not fit in {} of memory; a table takes about 130 bytes "
                                     "a row, and a matrix 50 a cell",
                                     byte_size(budget)));
  }

  std::vector<Trip> finish() {
    Spellings spellings;
    const std::vector<std::optional<Node>> nodes = find_nodes(graph_, ids_, spellings);
    for (std::size_t i = 0; i < nodes.size(); ++i) {
      if (!nodes[i]) origin_.fail_at(lines_[i], no_such_node(ids_[i]));
    }
    if (entries_.empty())
      origin_.fail_at(first_line_, first_line_ == 0
                                       ? "the file lists no trips"
                                       : "this amount and all others are 0, so no pair would count");
    if (!cleaner_.remark().empty()) context_.notice(cleaner_.remark());
    if (!spellings.notice.empty()) remark(spellings.notice);

    for (const std::string& text : remarks) remark(text);

    std::vector<Trip> trips = std::move(entries_);
    for (Trip& trip : trips) trip = {nodes[trip.origin].value(), nodes[trip.destination].value(), trip.amount};
    if (const std::string notice = add_up_repeats(trips); !notice.empty()) remark(notice);
    return trips;
  }

  double total = 0;
  std::size_t held_bytes = 0;        ///< By the caller.
  std::vector<std::string> remarks;  ///< For notices, once the file has proved sound.

 private:
  void remark(std::string_view text) const { context_.notice(origin_.located(0, text)); }

  const Origin& origin_;
  const Graph& graph_;
  const Context& context_;
  IdCleaner cleaner_;
  std::unordered_map<std::string, std::size_t> places_;
  TextList ids_;
  std::vector<std::uint64_t> lines_;  ///< Where each id first stands.
  std::vector<Trip> entries_;         ///< With places among the ids.
  std::uint64_t first_line_ = 0;
};

bool is_tntp(TextInput& input) {
  for (std::string_view text = input.ahead(); !text.empty();) {
    const std::string_view line = trimmed(take_line(text));
    if (!line.empty() && !line.starts_with('~'))
      return line.starts_with('<') && line.find('>') != std::string_view::npos;
  }
  return false;
}

/// After the lines of <KEY> value come blocks: "Origin 1", and then entries such as "2 : 1365.9;".
void read_tntp_trips(TextInput& input, TripList& trips) {
  std::optional<double> stated;
  std::optional<std::size_t> from;
  while (const std::optional<std::string_view> next = input.read_line()) {
    const std::string line = lower_case(trimmed(next->substr(0, next->find('~'))));
    if (line.starts_with("<number of links>"))
      input.fail("this is a TNTP network; name its trips file, which usually ends in _trips.tntp");
    if (line.starts_with("<total od flow>")) stated = to_number(trimmed(std::string_view(line).substr(15)));
    if (line.starts_with("origin")) from = trips.name(trimmed(std::string_view(line).substr(6)), input.line());
    if (line.starts_with('<') || line.starts_with("origin")) continue;
    for (const std::string_view entry : split_at(line, ';')) {
      if (trimmed(entry).empty()) continue;
      const std::vector<std::string_view> parts = split_at(entry, ':');
      if (!from || parts.size() != 2)
        input.fail("expected a line such as 'Origin 1', and then entries such as '2 : 10.5;'");
      trips.add(*from, trips.name(trimmed(parts[0]), input.line()), trimmed(parts[1]), input.line());
    }
  }
  // Each amount may have been rounded.
  if (stated && std::abs(trips.total - *stated) > 1e-3 * *stated)
    trips.remarks.push_back(fmt::format(
        "the amounts add up to {:.9g}, and the file states {:.9g}; it may be cut short", trips.total, *stated));
}

/// All cells of a table, with any names of its columns as the first row.
struct Sheet {
  TextList cells;
  std::vector<std::size_t> starts{0};
  std::vector<std::uint64_t> lines;
  bool named = false;  ///< Whether the format says that the first row has names.

  void end_row(std::uint64_t line, const TripList& trips) {
    // An array that grows is held twice.
    if ((starts.back() ^ cells.size()) >> 16U != 0) trips.require_room(2 * bytes());
    starts.push_back(cells.size());
    lines.push_back(line);
  }
  [[nodiscard]] std::size_t bytes() const { return cells.characters.size() + 8 * (cells.size() + 2 * rows()); }
  [[nodiscard]] std::size_t rows() const { return lines.size(); }
  [[nodiscard]] std::size_t width(std::size_t row) const { return starts[row + 1] - starts[row]; }
  [[nodiscard]] std::string_view at(std::size_t row, std::size_t column) const {
    return column < width(row) ? cells[starts[row] + column] : "";
  }
  [[nodiscard]] Row row(std::size_t index) const {
    Row one{{}, lines[index], {}};
    for (std::size_t column = 0; column < width(index); ++column) one.fields.emplace_back(at(index, column));
    return one;
  }
};

Sheet sheet_of(TextInput& input, const TripList& trips, const Context& context) {
  Sheet sheet;
  const char delimiter = take_sample(input, take_separator_line(input)).delimiter;
  each_row(input, delimiter, limits::columns, context, [&](const Records& row, std::uint64_t line) {
    for (std::size_t i = 0; i < row.width(); ++i) sheet.cells.push_back(row.field(i));
    sheet.end_row(line, trips);
  });
  return sheet;
}

Sheet sheet_of(const ColumnarFile& file, const TripList& trips) {
  Sheet sheet;
  sheet.named = !file.table().names.empty();
  for (const std::string& name : file.table().names) sheet.cells.push_back(name);
  if (sheet.named) sheet.end_row(0, trips);
  std::vector<std::size_t> columns(file.table().width);
  std::iota(columns.begin(), columns.end(), 0);
  file.each_stretch(columns, 1U << 10U, [&](std::span<const Cells> cells, std::uint64_t row) {
    for (std::size_t i = 0; i < cells[0].size; ++i) {
      for (const Cells& column : cells) sheet.cells.push_back(cell_text(column, i));
      sheet.end_row(row + i, trips);
    }
    return true;
  });
  return sheet;
}

/// Decides whether a sheet is a table or a matrix, and reads it.
class DemandSheet {
 public:
  DemandSheet(const Sheet& sheet, const Origin& origin, const Graph& graph, TripList& trips)
      : sheet_(sheet), origin_(origin), graph_(graph), trips_(trips), first_(sheet.row(0).fields) {}

  void read(std::span<const std::string> given) {
    const std::size_t width = first_.size();
    const std::size_t rows = sheet_.rows();
    if (!given.empty() || named_ends(first_)) return read_table(given);
    const bool all_nodes = count_nodes(0, width) == width;
    // The corner above the ids of the rows is empty or has a word. R leaves it out.
    if (!to_number(first_[0]) && count_nodes(0, 1) == 0 && width > 1 && 2 * count_nodes(1, width) + 1 >= width)
      return read_matrix(1, 1);
    if (rows > 1 && sheet_.width(1) == width + 1 && all_nodes) return read_matrix(1, 0);
    // Of three columns of numbers, a table is by far the likeliest meaning.
    const bool table_shaped = width == 3 && !std::ranges::all_of(first_, is_word) && !sheet_.named;
    if (rows == width + 1 && !table_shaped && all_nodes) return read_matrix(0, 0);
    const bool fits_graph = width == graph_.nodes() || width == graph_.data().zones;
    if (std::ranges::any_of(first_, is_word) || sheet_.named || rows != width || (width <= 3 && !fits_graph))
      return read_table(given);
    if (!fits_graph || !graph_.integer_labels() || width == 3)
      origin_.fail_at(0,
                      "these numbers could be a matrix or a table; put the ids above and beside a matrix, with "
                      "an empty corner, or the line origin,destination,amount above a table");
    read_matrix(0, std::nullopt);
  }

 private:
  /// The different nodes whose ids are in these cells of the first row.
  [[nodiscard]] std::size_t count_nodes(std::size_t first, std::size_t last) const {
    TextList ids;
    for (std::size_t i = first; i < last; ++i) ids.push_back(first_[i]);
    Spellings unused;
    const std::vector<std::optional<Node>> found = find_nodes(graph_, ids, unused);
    std::set<std::optional<Node>> distinct(found.begin(), found.end());
    distinct.erase(std::nullopt);
    return distinct.size();
  }

  /// Each row starts with so many `labels`. The first row has the ids of the columns from `header` on. Without
  /// it, rows and columns are the first nodes.
  void read_matrix(std::size_t labels, std::optional<std::size_t> header) {
    std::vector<std::size_t> columns;
    for (std::size_t i = header.value_or(0); i < first_.size(); ++i)
      columns.push_back(trips_.name(header ? first_[i] : graph_.label(static_cast<Node>(i)), sheet_.lines[0]));
    const std::size_t top = header ? 1 : 0;
    std::uint64_t empty = 0;
    for (std::size_t row = top; row < sheet_.rows(); ++row) {
      const std::uint64_t line = sheet_.lines[row];
      if (sheet_.width(row) != labels + columns.size())
        origin_.fail_at(
            line, fmt::format("expected {} in this row of the matrix", counted(columns.size(), "amount")));
      const std::size_t from = labels > 0 ? trips_.name(sheet_.at(row, 0), line) : columns[row - top];
      for (std::size_t i = 0; i < columns.size(); ++i) {
        const std::string_view cell = sheet_.at(row, labels + i);
        cell.empty() ? void(++empty) : trips_.add(from, columns[i], cell, line);
      }
    }
    trips_.remarks.push_back(fmt::format("read as a matrix of {} by {}, with trips from rows to columns{}{}",
                                         grouped(sheet_.rows() - top), grouped(columns.size()),
                                         header ? "" : ", in the order of the ids",
                                         empty > 0 ? " and none in " + counted(empty, "empty cell") : ""));
  }

  void read_table(std::span<const std::string> given) {
    const auto is_name = [&](std::size_t i) {
      return is_word(first_[i]) && !is_missing(first_[i]) && count_nodes(i, i + 1) == 0;
    };
    const bool headed = sheet_.named || named_ends(first_) || !std::ranges::all_of(given, is_integer) ||
                        (first_.size() > 2 && is_name(1) && is_name(2));
    std::vector<Row> rows;
    for (std::size_t row = headed ? 1 : 0; row < std::min(sheet_.rows(), Sample::enough_rows); ++row)
      rows.push_back(sheet_.row(row));
    const Evidence table(origin_, rows, headed ? first_ : std::vector<std::string>(), false);
    const auto [from, to, amount] = choose_columns(table, given);
    const bool plain = first_.size() == 3 &&
                       (!headed || (named_ends(first_) && (table[amount].topic == Topic::weight ||
                                                           is_one_of(lower_case(first_[amount]),
                                                                     {"amount", "trips", "demand", "flow"}))));
    if (given.size() < 3 && !plain)
      trips_.remarks.push_back(fmt::format("read with trips from {} to {}, and amounts from {}",
                                           table.name(from), table.name(to), table.name(amount)));
    for (std::size_t row = headed ? 1 : 0; row < sheet_.rows(); ++row) {
      const std::uint64_t line = sheet_.lines[row];
      if (!sheet_.at(row, first_.size()).empty())
        origin_.fail_at(line,
                        "this line has more fields than the first; write a decimal point, and quote ids that "
                        "hold blanks or commas");
      const std::size_t start = trips_.name(sheet_.at(row, from), line);
      trips_.add(start, trips_.name(sheet_.at(row, to), line), sheet_.at(row, amount), line);
    }
  }

  [[nodiscard]] std::array<std::size_t, 3> choose_columns(const Evidence& table,
                                                          std::span<const std::string> given) const {
    const auto column = [&](std::size_t i) { return chosen_column(given[i], table.header, origin_); };
    if (given.size() == 3) return {column(0), column(1), column(2)};
    if (given.size() > 1)
      throw UsageError(
          origin_.located(0, "name the column of the amounts after this file, or all three columns"));
    std::vector<std::size_t> spare;
    for (std::size_t i = 0; i < first_.size(); ++i) {
      if (table[i].topic != Topic::index) spare.push_back(i);
    }
    if (spare.size() < 3) origin_.fail_at(sheet_.lines[0], "expected an origin, a destination and an amount");
    const std::optional<Ends> named = ends_of_trips(table.header);
    const auto [from, to] = named.value_or(Ends(spare[0], spare[1]));
    if (!given.empty()) return {from, to, column(0)};
    std::erase(spare, from);
    std::erase(spare, to);
    if (spare.size() > 1 && named)
      std::erase_if(spare, [&](std::size_t i) { return is_bookkeeping(table[i].topic) || table[i].words; });
    if (spare.size() != 1)
      origin_.fail_at(0,
                      "it is not clear which columns are the origins, the destinations and the amounts; name "
                      "them after the file, as in FILE:1,2,3");
    return {from, to, spare[0]};
  }

  const Sheet& sheet_;
  const Origin& origin_;
  const Graph& graph_;
  TripList& trips_;
  std::vector<std::string> first_;
};

}  // namespace

std::optional<Ends> ends_of_trips(std::span<const std::string> header) {
  if (const std::optional<Ends> named = named_ends(header)) return named;
  const auto place_of = [&](std::initializer_list<std::string_view> starts) {
    const auto is_it = [&](const std::string& name) {
      return is_one_of(lower_case(name.substr(0, name.find_first_of("_ "))), starts);
    };
    return static_cast<std::size_t>(std::ranges::find_if(header, is_it) - header.begin());
  };
  const Ends short_names{place_of({"o", "orig"}), place_of({"d", "dest"})};
  return std::max(short_names.first, short_names.second) < header.size() ? short_names : likely_ends(header);
}

std::string add_up_repeats(std::vector<Trip>& trips) {
  const auto ends = [](const Trip& trip) { return std::pair(trip.origin, trip.destination); };
  if (!std::ranges::is_sorted(trips, {}, ends)) std::ranges::stable_sort(trips, {}, ends);
  std::size_t kept = 0;
  for (const Trip& trip : trips) {
    if (kept > 0 && ends(trips[kept - 1]) == ends(trip)) {
      trips[kept - 1].amount += trip.amount;
    } else {
      trips[kept++] = trip;
    }
  }
  const std::size_t repeats = trips.size() - kept;
  trips.resize(kept);
  return repeats == 0 ? ""
                      : fmt::format("the amounts of {} were added to those of the same pair",
                                    counted(repeats, "repeat"));
}

std::vector<Trip> load_demand(const std::string& path, const Graph& graph, const Context& context) {
  const ThreadScope threads(context);
  const NamedTable named = split_columns(path);
  const auto read_sheet = [&](const Sheet& sheet, const Origin& origin, TripList& trips) {
    trips.held_bytes = sheet.bytes();
    if (sheet.rows() > 0) DemandSheet(sheet, origin, graph, trips).read(named.columns);
  };
  std::unique_ptr<ByteSource> source = open_bytes(named.path);
  if (const std::optional<ColumnarKind> kind = columnar_kind(*source)) {
    const ColumnarFile file(named.path, std::move(source), *kind, context);
    TripList trips(file, graph, context);
    read_sheet(sheet_of(file, trips), file, trips);
    return trips.finish();
  }
  TextInput input(std::move(source));
  TripList trips(input, graph, context);
  if (!is_tntp(input)) {
    read_sheet(sheet_of(input, trips, context), input, trips);
  } else if (named.columns.empty()) {
    read_tntp_trips(input, trips);
  } else {
    throw UsageError(input.located(0, "a TNTP trips file has no columns to choose from"));
  }
  return trips.finish();
}

}  // namespace hyperball
