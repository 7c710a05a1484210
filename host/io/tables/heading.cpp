#include "host/io/tables/heading.hpp"

#include <algorithm>
#include <span>

#include "host/base/tokens.hpp"
#include "host/io/bytes/paths.hpp"
#include "host/io/tables/reading.hpp"

namespace hyperball {
namespace {

constexpr std::size_t most_title_rows = 20;

/// The first two names that pair up in this way.
std::optional<Ends> paired_ends(const Row& row, Pairing pairing) {
  const std::size_t width = std::min(row.fields.size(), Evidence::examined_columns);
  for (std::size_t source = 0; source < width; ++source) {
    for (std::size_t target = 0; target < width; ++target) {
      if (pairing_of(row[source], row[target]) == pairing) return Ends(source, target);
    }
  }
  return std::nullopt;
}

class HeadingFinder {
 public:
  HeadingFinder(const Origin& input, const Sample& sample, const LoadOptions& options, std::string_view comment,
                const std::vector<std::string>* first_header)
      : input_(input),
        options_(options),
        comment_(comment),
        first_header_(first_header),
        rows_(sample.rows),
        delimiter_(sample.delimiter) {
    if (options.columns.size() >= 2 && !columns_by_name())
      ends_ = {chosen_column(options.columns[0], {}, input), chosen_column(options.columns[1], {}, input)};
  }

  Heading find() && {
    if (!rows_.empty() && options_.header != false) find_header();
    return std::move(heading_);
  }

 private:
  [[nodiscard]] bool columns_by_name() const {
    return !std::all_of(options_.columns.begin(), options_.columns.end(), is_integer);
  }
  [[nodiscard]] int integer_ends(const Row& row) const {
    return (is_integer(row[ends_.first]) ? 1 : 0) + (is_integer(row[ends_.second]) ? 1 : 0);
  }
  [[nodiscard]] std::span<const Row> body() const { return std::span(rows_).subspan(heading_.body); }

  [[noreturn]] void ask(std::size_t row, std::string_view question) const {
    input_.fail_at(rows_[row].line, question);
  }

  void take_header(std::size_t row) {
    heading_.names = rows_[row].fields;
    heading_.body = row + 1;
    // SQL shells and Markdown draw a line below it.
    const auto is_rule = [](const std::string& field) {
      return field.find_first_not_of("-+=:") == std::string::npos;
    };
    const auto is_long = [](const std::string& field) { return field.size() > 2; };
    if (row + 1 < rows_.size() && std::ranges::all_of(rows_[row + 1].fields, is_rule) &&
        std::ranges::any_of(rows_[row + 1].fields, is_long)) {
      ++heading_.body;
      heading_.ruled = true;
    }
  }

  /// Whether the rows before `row` cannot be arcs like those from there on.
  [[nodiscard]] bool only_titles_before(std::size_t row) const {
    return std::all_of(rows_.data(), rows_.data() + row, [&](const Row& title) {
      if (title.fields.size() < 2) return !is_integer(title[0]);
      return integer_ends(title) < 2 && title.fields.size() != rows_[row].fields.size();
    });
  }

  [[nodiscard]] bool has_wanted_names(const Row& row) const {
    return std::all_of(options_.columns.begin(), options_.columns.end(), [&](const std::string& name) {
      return is_integer(name) || named_column(row.fields, name).has_value();
    });
  }

  [[nodiscard]] bool is_known_header(const Row& row) const {
    if (first_header_ != nullptr && row.fields == *first_header_) return true;
    std::vector<std::string> names = row.fields;
    // One end may be in the names of the folders.
    if (&row == rows_.data() && names.size() == 1) {
      for (const FolderKey& key : folder_keys(input_.name())) names.push_back(key.name);
    }
    return named_ends(names) || (names_nodes(row[ends_.first]) && names_nodes(row[ends_.second]));
  }

  void find_header() {
    const std::size_t reach = std::min(rows_.size(), most_title_rows);
    const bool told = options_.header.has_value() && first_header_ == nullptr;
    for (std::size_t row = 0; row < reach; ++row) {
      if (columns_by_name() ? has_wanted_names(rows_[row]) : is_known_header(rows_[row]) && may_be_header(row))
        return take_header(row);
    }
    if (columns_by_name() && take_commented_header()) return;
    if (columns_by_name()) return first_header_ == nullptr ? take_header(0) : void();
    if (frames_rows(rows_[0])) return take_header(0);

    std::size_t first = 0;
    while (first < reach && integer_ends(rows_[first]) < 2) ++first;
    const bool integers = first < reach && std::all_of(rows_.data() + first, rows_.data() + rows_.size(),
                                                       [&](const Row& row) { return integer_ends(row) == 2; });
    if (integers && first > 0 && find_header_of_integers(first, told)) return;

    while (heading_.body + 1 < reach && rows_[heading_.body].fields.size() < 2 &&
           !is_integer(rows_[heading_.body][0]))
      ++heading_.body;
    if (told) return take_header(heading_.body);
    if (options_.columns.empty() && take_commented_header()) return;
    if (first_header_ != nullptr) {
      // The first part's header is not here, so only a clear name makes this row one.
      const std::string_view name = rows_[heading_.body][0];
      const bool lists_nodes =
          !name.empty() && (names_nodes(name) || names_an_index(name)) && !recurs(heading_.body);
      if (!first_header_->empty() && (lists_nodes || is_likely_header(heading_.body)))
        take_header(heading_.body);
      return;
    }
    if (is_likely_header(heading_.body)) return take_header(heading_.body);
    if (options_.columns.size() < 3 && integer_ends(rows_[heading_.body]) < 2) judge_text_row();
    if (names_a_number_column(heading_.body)) take_header(heading_.body);
  }

  /// A data frame leaves the corner above its index empty, and a matrix repeats its first column.
  [[nodiscard]] bool frames_rows(const Row& row) const {
    const std::span below = std::span(rows_).subspan(1);
    if (below.empty() || row.fields.size() < 3) return false;
    const auto has_numbers = [](const Row& other) {
      return to_number(other[1]) || other[1].empty() || is_missing(other[1]);
    };
    const bool cornered = !to_number(row[0]) && repeats_first_column(row.fields, 1, below);
    const bool shorter =
        below[0].fields.size() == row.fields.size() + 1 && repeats_first_column(row.fields, 0, below);
    if ((cornered || shorter) && std::ranges::all_of(below, has_numbers)) return true;
    if (!row[0].empty()) return false;
    for (std::size_t i = 1; i < row.fields.size() && !are_numbered(std::span(row.fields).subspan(1)); ++i) {
      if (!is_word(row[i]) || std::ranges::any_of(below, [&](const Row& other) { return other[i] == row[i]; }))
        return false;
    }
    return true;
  }

  /// numpy.savetxt and SNAP write the header as a comment. It must name the ends, and each column.
  bool take_commented_header() {
    std::size_t width = 0;
    for (const Row& row : body()) width = std::max(width, row.fields.size());
    // As in "Columns: time source target".
    const std::size_t colon = comment_.find(": ");
    const std::string_view text = comment_.substr(colon == std::string_view::npos ? 0 : colon + 2);
    for (const char delimiter : {delimiter_, ',', ' '}) {
      Records records(text, delimiter);
      if (!records.next() || records.fields().size() != width) continue;
      Row row{{records.fields().begin(), records.fields().end()}, 0, {}};
      // "source -> target" and "source to target" name two columns, not three.
      const bool phrase = width > 2 && (first_word(row[1]).empty() || (row[1] == "to" && row[0] == "source"));
      const bool fits = columns_by_name()
                            ? has_wanted_names(row)
                            : !phrase && (named_ends(row.fields) || likely_ends(row.fields) ||
                                          (delimiter != ' ' && (paired_ends(row, Pairing::numbered) ||
                                                                paired_ends(row, Pairing::directed))));
      if (!fits) continue;
      heading_.names = std::move(row.fields);
      heading_.commented = true;
      return true;
    }
    return false;
  }

  /// "node1,node2" is a header above ann and bob, but an arc above node2 and node3.
  [[nodiscard]] bool is_likely_header(std::size_t row) const {
    const bool first_two = are_numbered(rows_[row].fields) || name_other_kinds(rows_[row][0], rows_[row][1]);
    std::optional<Ends> ends = first_two ? Ends(0, 1) : likely_ends(rows_[row].fields);
    if (!ends) ends = paired_ends(rows_[row], Pairing::directed);
    const std::span below = std::span(rows_).subspan(row + 1);
    if (!ends || below.empty()) return false;
    const std::string_view source = rows_[row][ends->first];
    const std::string_view target = rows_[row][ends->second];
    std::size_t alike = 0;
    for (const Row& other : below) {
      for (const std::string_view id : {other[ends->first], other[ends->second]}) {
        if (id == source || id == target) return false;
        const bool letters = source.size() == 1 && id.size() == 1 && is_word(id) && is_word(source);
        const bool stem = first_word(source).empty()
                              ? is_integer(source) && is_integer(id)
                              : is_one_of(first_word(id), {first_word(source), first_word(target)});
        alike += letters || stem ? 1 : 0;
      }
    }
    return 2 * alike < below.size();
  }

  /// In a graph of words, "from,to" may be an arc. It is a header only at the top, or above integers.
  [[nodiscard]] bool may_be_header(std::size_t row) const {
    if (only_titles_before(row)) return true;
    const auto is_arc = [&](const Row& other) { return integer_ends(other) == 2; };
    if (row + 1 < rows_.size() && is_arc(rows_[row + 1]))
      return std::none_of(rows_.data(), &rows_[row], is_arc);
    if (named_ends(rows_[row].fields) && !options_.header && !recurs(row))
      ask(row,
          "this looks like a header, but rows lie above it; add `header` to skip them, or `no-header`"_msg);
    return options_.header.has_value();
  }

  /// Every row from `first` on joins two integers, and none before it does.
  bool find_header_of_integers(std::size_t first, bool told) {
    const Row& last = rows_[first - 1];
    const bool named = last.fields.size() >= 2 && (told || integer_ends(last) == 0);
    if (told || (named && only_titles_before(first - 1)) || only_titles_before(first)) {
      // Above blank-separated columns, a line of another width is a title.
      if (named && (delimiter_ != ' ' || last.fields.size() == rows_[first].fields.size()))
        take_header(first - 1);
      heading_.body = first;
      return true;
    }
    if (rows_.size() - first > 4 * first && (first > 1 || !is_integer(last[ends_.first])) &&
        last.fields.size() >= 2)
      ask(0,
          "the ids are integers except at the top; add `header` if that is a title or header, or `no-header`"_msg);
    return false;
  }

  [[nodiscard]] bool recurs(std::size_t row) const {
    return std::any_of(rows_.data() + row + 1, rows_.data() + rows_.size(), [&](const Row& other) {
      for (const std::size_t mine : {ends_.first, ends_.second}) {
        if (rows_[row][mine] == other[ends_.first] || rows_[row][mine] == other[ends_.second]) return true;
      }
      return false;
    });
  }

  /// Whether `row` has a name in a column that below it holds only numbers.
  [[nodiscard]] bool names_a_number_column(std::size_t row) const {
    const std::span below = std::span(rows_).subspan(row + 1);
    if (below.empty() || integer_ends(rows_[row]) > 0 || recurs(row)) return false;
    for (std::size_t i = 0; i < rows_[row].fields.size(); ++i) {
      if (is_missing(rows_[row][i])) continue;
      const bool is_time = topic_of(rows_[row][i]) == Topic::time;
      const auto is_number = [&](const Row& other) {
        return to_number(other[i]) || (is_time && looks_like_time(other[i]));
      };
      const bool is_end = i == ends_.first || i == ends_.second;
      if (is_word(rows_[row][i]) && below.size() >= (is_end && !is_time ? 3 : 1) &&
          std::all_of(below.begin(), below.end(), is_number) &&
          (delimiter_ != ' ' || rows_[row].fields.size() == below[0].fields.size()))
        return true;
    }
    return false;
  }

  void judge_text_row() const {
    const Row& row = rows_[heading_.body];
    const bool half_named = names_nodes(row[ends_.first]) || names_nodes(row[ends_.second]);
    if (half_named && rows_.size() > heading_.body + 1 && !recurs(heading_.body) &&
        !names_a_number_column(heading_.body))
      ask(heading_.body, "this may be a header or an arc; add `header` or `no-header`"_msg);
  }

  const Origin& input_;
  const LoadOptions& options_;
  std::string_view comment_;
  const std::vector<std::string>* first_header_;
  const std::vector<Row>& rows_;
  char delimiter_;
  Ends ends_{0, 1};
  Heading heading_;
};

}  // namespace

Heading find_heading(const Origin& input, const Sample& sample, const LoadOptions& options,
                     std::string_view comment, const std::vector<std::string>* first_header) {
  return HeadingFinder(input, sample, options, comment, first_header).find();
}

}  // namespace hyperball
