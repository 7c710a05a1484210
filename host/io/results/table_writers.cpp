#include "host/io/results/table_writers.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <set>

#include "host/base/tokens.hpp"
#include "host/base/words.hpp"
#include "host/graph/graph_data.hpp"
#include "host/graph/radix_sort.hpp"
#include "host/io/bytes/encodings.hpp"
#include "host/io/columnar/columnar_file.hpp"
#include "host/io/tables/records.hpp"

namespace hyperball {
namespace {

/// Calls `append(bytes, row)` for the rows in `order`, or for all in turn, and writes the results.
template <class Append>
void write_rows(const TableJob& job, Append append, const std::vector<std::size_t>* order = nullptr) {
  constexpr std::size_t piece_rows = 1U << 12U;
  const std::size_t rows = job.table.rows();
  const auto fill = [&](std::size_t piece, std::size_t, std::string& bytes) {
    for (std::size_t i = piece * piece_rows; i < std::min(rows, (piece + 1) * piece_rows); ++i)
      append(bytes, order != nullptr ? (*order)[i] : i);
  };
  job.sink.write_pieces((rows + piece_rows - 1) / piece_rows, job.context, fill);
}

/// A column of the file: an end of the rows, or one of the table's.
struct Field {
  std::string name;
  const Table& table;
  const Column* column;  ///< Null for an end.
  ColumnKind kind;
  bool is_target = false;

  [[nodiscard]] bool of_nodes() const { return kind == ColumnKind::node; }
  [[nodiscard]] bool is_whole() const { return kind == ColumnKind::whole; }
  [[nodiscard]] bool is_missing(std::size_t row) const {
    return column != nullptr && kind != ColumnKind::real && std::isnan(column->values[row]);
  }
  [[nodiscard]] Node node(std::size_t row) const {
    return column != nullptr ? static_cast<Node>(column->values[row])
           : is_target       ? table.targets.value()[row]
                             : table.node(row);
  }
};

std::vector<Field> fields_of(const TableJob& job) {
  std::vector<Field> fields;
  if (job.graph != nullptr)
    fields.push_back({job.table.targets ? "source" : "node", job.table, nullptr, ColumnKind::node});
  if (job.graph != nullptr && job.table.targets)
    fields.push_back({"target", job.table, nullptr, ColumnKind::node, true});
  for (const Column& column : job.table.columns) {
    const ColumnKind kind = job.table.kind(column);
    // Without a graph, nodes keep their numbers.
    fields.push_back({column.name, job.table, &column,
                      job.graph == nullptr && kind == ColumnKind::node ? ColumnKind::whole : kind});
  }
  return fields;
}

std::string_view label_of(const TableJob& job, Node node, Labels::Digits& digits) {
  return job.graph->data().labels.view(node, digits);
}

/// Calls `visit(node, label)` for each cell that has one.
template <class Visit>
void each_label(const TableJob& job, Visit visit) {
  Labels::Digits digits{};
  for (const Field& field : fields_of(job)) {
    for (std::size_t row = 0; field.of_nodes() && row < job.table.rows(); ++row) {
      if (!field.is_missing(row)) visit(field.node(row), label_of(job, field.node(row), digits));
    }
  }
}

/// Whether all labels are integers from -limit to limit. They ascend, so the first and the last tell.
bool labels_within(const Graph& graph, std::uint64_t limit) {
  if (!graph.integer_labels() || graph.data().provenance.ids == IdType::text) return false;
  const auto fits = [&](Node node) {
    const std::string label = graph.label(node);
    return to_count(std::string_view(label).substr(label[0] == '-' ? 1 : 0)).value_or(0) <= limit;
  };
  return graph.nodes() == 0 || (fits(0) && fits(graph.nodes() - 1));
}

/// What the labels are in a file whose columns have types.
Cells::Kind label_kind(const Graph& graph) {
  if (labels_within(graph, INT64_MAX)) return Cells::Kind::integers;
  return graph.integer_labels() && graph.data().provenance.ids != IdType::text &&
                 graph.data().labels.arrays().negatives == 0
             ? Cells::Kind::naturals
             : Cells::Kind::texts;
}

/// Other parts of the graph may have had other ids.
bool has_uuids(const Graph& graph) {
  Labels::Digits digits{};
  const auto fits = [&](Node node) {
    const std::string_view label = graph.data().labels.view(node, digits);
    for (std::size_t i = 0; i < label.size(); ++i) {
      const bool dash = i == 8 || i == 13 || i == 18 || i == 23;
      if (dash ? label[i] != '-' : !is_digit(label[i]) && (label[i] < 'a' || label[i] > 'f')) return false;
    }
    return label.size() == 36;
  };
  bool all = graph.data().provenance.ids == IdType::uuid;
  for (Node node = 0; all && node < graph.nodes(); ++node) all = fits(node);
  return all;
}

void fill_cells(const TableJob& job, const Field& field, std::size_t first, std::size_t count, Cells& cells) {
  cells.reset(field.of_nodes()   ? label_kind(*job.graph)
              : field.is_whole() ? Cells::Kind::integers
                                 : Cells::Kind::reals,
              count);
  cells.integers.clear();
  cells.reals.clear();
  Labels::Digits digits{};
  for (std::size_t row = first; row < first + count; ++row) {
    const bool missing = field.is_missing(row);
    if (missing) {
      cells.missing.resize(count);
      cells.missing[row - first] = true;
    }
    if (cells.kind == Cells::Kind::reals) {
      cells.reals.push_back(field.column->values[row]);
    } else if (cells.kind == Cells::Kind::texts) {
      const std::string_view label = missing ? "" : label_of(job, field.node(row), digits);
      cells.add_text(is_utf8(label) ? std::string(label) : from_windows_1252(label));
    } else {
      cells.integers.push_back(
          missing            ? 0
          : field.of_nodes() ? static_cast<std::int64_t>(job.graph->data().labels.integer(field.node(row)))
                             : static_cast<std::int64_t>(field.column->values[row]));
    }
  }
}

template <class Value>
void append_binary(std::string& bytes, Value value) {
  bytes.append(reinterpret_cast<const char*>(&value), sizeof value);
}

/// The rows by falling value; ties by node.
std::vector<std::size_t> ranking(const Table& table, const std::vector<double>& values) {
  struct Entry {
    std::uint64_t key;
    std::size_t row;
  };
  std::vector<Entry> entries(2 * values.size());
  const auto key_of = [](const Entry& entry) { return entry.key; };
  std::span sorted = std::span(entries).first(values.size());
  const auto sort = [&] {
    sorted =
        radix_sort(sorted, entries.data() + (sorted.data() == entries.data() ? values.size() : 0), 64, key_of);
  };
  for (std::size_t row = 0; row < values.size(); ++row) entries[row] = {table.node(row), row};
  sort();
  // Scores are not negative, and such doubles are ordered as their bits are.
  for (Entry& entry : sorted) entry.key = ~std::bit_cast<std::uint64_t>(values[entry.row] + 0.0);
  sort();
  std::vector<std::size_t> order(values.size());
  std::transform(sorted.begin(), sorted.end(), order.begin(), [](const Entry& entry) { return entry.row; });
  return order;
}

}  // namespace

void append_json_string(std::string& bytes, std::string_view text) {
  bytes += '"';
  while (!text.empty()) {
    const char32_t code = take_character(text);
    if (code == '"' || code == '\\') bytes += '\\';
    if (code < ' ' || (code >= 0x7f && code < 0xa0)) {
      bytes += fmt::format("\\u{:04x}", static_cast<unsigned>(code));
    } else {
      append_utf8(bytes, code);
    }
  }
  bytes += '"';
}

void write_delimited(const TableJob& job, char delimiter) {
  const bool terminal = job.sink.is_terminal();
  const auto append_text = [&](std::string& bytes, std::string_view text) {
    const std::string safe = terminal ? printable(text) : "";
    if (terminal) text = safe;
    delimiter == ',' ? append_csv_cell(bytes, text) : append_field(bytes, text, delimiter);
    bytes += delimiter;
  };
  std::string header;
  const std::vector<Field> fields = fields_of(job);
  for (const Field& field : fields) append_text(header, field.name);
  if (!header.empty()) header.back() = '\n';
  job.sink.write(header);

  const bool plain_labels = job.graph != nullptr && job.graph->integer_labels();
  write_rows(job, [&](std::string& bytes, std::size_t row) {
    Labels::Digits digits{};
    for (const Field& field : fields) {
      if (field.is_missing(row)) {
        bytes += delimiter;
      } else if (field.of_nodes()) {
        const std::string_view label = label_of(job, field.node(row), digits);
        plain_labels ? bytes.append(label).push_back(delimiter) : append_text(bytes, label);
      } else {
        append_number(bytes, field.column->values[row]);
        bytes += delimiter;
      }
    }
    bytes.back() = '\n';
  });

  std::set<Node> guarded;
  if (delimiter == ',' && !plain_labels) {
    each_label(job, [&](Node node, std::string_view label) {
      if (is_formula(label)) guarded.insert(node);
    });
  }
  if (!guarded.empty())
    job.context.notice(
        fmt::format("in CSV an apostrophe stands before {}, such as {}, so that no spreadsheet runs a formula; "
                    ".tsv, .jsonl and .parquet keep ids as they are",
                    counted(guarded.size(), "id"), in_quotes(job.graph->label(*guarded.begin()))));
}

void write_json(const TableJob& job, bool lines) {
  const std::vector<Field> fields = fields_of(job);
  std::vector<std::string> keys;
  for (const Field& field : fields) {
    append_json_string(keys.emplace_back(keys.empty() ? "" : ", "), field.name);
    keys.back() += ": ";
  }
  // JavaScript would round larger integers.
  const bool numbers = job.graph != nullptr && labels_within(*job.graph, (std::uint64_t{1} << 53U) - 1);
  if (!lines) job.sink.write("[");
  write_rows(job, [&](std::string& bytes, std::size_t row) {
    Labels::Digits digits{};
    bytes += lines ? "{" : row == 0 ? "\n{" : ",\n{";
    for (std::size_t i = 0; i < fields.size(); ++i) {
      bytes += keys[i];
      if (fields[i].of_nodes() && !fields[i].is_missing(row)) {
        const std::string_view label = label_of(job, fields[i].node(row), digits);
        numbers ? void(bytes += label) : append_json_string(bytes, label);
      } else {
        const double value = fields[i].column->values[row];
        std::isfinite(value) ? append_number(bytes, value) : void(bytes += "null");
      }
    }
    bytes += lines ? "}\n" : "}";
  });
  if (!lines) job.sink.write("\n]\n");
}

void write_npy(const TableJob& job) {
  // NumPy has no missing integers. A column with empty cells has floats and NaN, or its labels as text.
  const std::vector<Field> fields = fields_of(job);
  const Cells::Kind labels = job.graph != nullptr ? label_kind(*job.graph) : Cells::Kind::integers;
  std::vector<char> types;
  for (const Field& field : fields) {
    const bool gaps = field.column != nullptr &&
                      std::ranges::any_of(field.column->values, [](double value) { return std::isnan(value); });
    types.push_back(!field.of_nodes()                      ? (field.is_whole() && !gaps ? 'i' : 'f')
                    : gaps || labels == Cells::Kind::texts ? 'U'
                    : labels == Cells::Kind::integers      ? 'i'
                                                           : 'u');
  }
  std::size_t width = 1;  // Of text, in characters.
  if (std::ranges::count(types, 'U') > 0) {
    each_label(job, [&](Node, std::string_view label) {
      std::size_t length = 0;
      for (; !label.empty(); ++length) take_character(label);
      width = std::max(width, length);
    });
  }
  std::string described;
  for (std::size_t i = 0; i < fields.size(); ++i) {
    // A JSON string is a Python string too.
    described += '(';
    fields[i].column != nullptr ? append_json_string(described, fields[i].name)
                                : void(described += "'" + fields[i].name + "'");
    described += fmt::format(", '<{}{}'), ", types[i], types[i] == 'U' ? width : 8);
  }
  std::string header =
      fmt::format("{{'descr': [{}], 'fortran_order': False, 'shape': ({},), }}", described, job.table.rows());
  std::string start("\x93NUMPY\1\0", 8);
  header.append(63 - (start.size() + 2 + header.size()) % 64, ' ').push_back('\n');
  if (header.size() > UINT16_MAX) throw Error("the table has too many columns for a .npy file");
  append_binary(start, static_cast<std::uint16_t>(header.size()));
  job.sink.write(start + header);

  write_rows(job, [&](std::string& bytes, std::size_t row) {
    Labels::Digits digits{};
    for (std::size_t i = 0; i < fields.size(); ++i) {
      const Field& field = fields[i];
      if (types[i] == 'U') {
        std::string_view label = field.is_missing(row) ? "" : label_of(job, field.node(row), digits);
        for (std::size_t k = 0; k < width; ++k)
          append_binary(bytes, label.empty() ? char32_t{0} : take_character(label));
      } else if (field.of_nodes()) {
        append_binary(bytes, job.graph->data().labels.integer(field.node(row)));
      } else if (types[i] == 'i') {
        append_binary(bytes, static_cast<std::int64_t>(field.column->values[row]));
      } else {
        append_binary(bytes, field.column->values[row]);
      }
    }
  });
}

void write_arrow(const TableJob& job, ArrowForm form) {
  // The labels of one stretch then stay below 2 GiB.
  constexpr std::size_t stretch = 1U << 14U;
  const std::vector<Field> fields = fields_of(job);
  std::vector<std::string> names(fields.size());
  std::ranges::transform(fields, names.begin(), &Field::name);
  const bool uuids = job.graph != nullptr && has_uuids(*job.graph);
  std::size_t first = 0;
  const auto next = [&](std::span<Cells> cells) {
    const std::size_t count = std::min(stretch, job.table.rows() - first);
    for (std::size_t i = 0; i < fields.size(); ++i) {
      fill_cells(job, fields[i], first, count, cells[i]);
      if (uuids && fields[i].of_nodes()) cells[i].form = Cells::Form::uuid;
    }
    first += count;
    return count > 0;
  };
  arrow_module().write(names, form, next, [&](std::string_view bytes) { job.sink.write(bytes); });
}

void write_commoncrawl(const TableJob& job) {
  const auto has = [&](std::string_view name) {
    return std::any_of(job.table.columns.begin(), job.table.columns.end(),
                       [&](const Column& column) { return column.name == name; });
  };
  if (job.graph == nullptr || !has("harmonic") || !has("pagerank"))
    throw UsageError(
        "the commoncrawl format needs the measures harmonic and pagerank; add `m` harmonic,pagerank"_msg);
  const std::vector<double>& harmonic = job.table["harmonic"];
  const std::vector<double>& pagerank = job.table["pagerank"];
  const auto positions = [](const std::vector<std::size_t>& order) {
    std::vector<std::size_t> position_of(order.size());
    for (std::size_t i = 0; i < order.size(); ++i) position_of[order[i]] = i + 1;
    return position_of;
  };
  const std::vector<std::size_t> pagerank_position = positions(ranking(job.table, pagerank));
  const std::vector<std::size_t> order = ranking(job.table, harmonic);
  const std::vector<std::size_t> harmonic_position = positions(order);

  const bool terminal = job.sink.is_terminal();
  job.sink.write("#harmonicc_pos\t#harmonicc_val\t#pr_pos\t#pr_val\t#host_rev\n");
  const auto append_row = [&](std::string& bytes, std::size_t row) {
    Labels::Digits digits{};
    const std::string_view label = label_of(job, job.table.node(row), digits);
    append_count(bytes, harmonic_position[row]);
    append_number(bytes += '\t', harmonic[row]);
    append_count(bytes += '\t', pagerank_position[row]);
    append_number(bytes += '\t', pagerank[row]);
    append_field(bytes += '\t', terminal ? printable(label) : label, '\t');
    bytes += '\n';
  };
  write_rows(job, append_row, &order);
}

}  // namespace hyperball
