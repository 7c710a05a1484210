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

/// The names of the columns of labels.
std::vector<std::string> ends_of(const TableJob& job) {
  if (job.graph == nullptr) return {};
  return job.table.targets ? std::vector<std::string>{"source", "target"} : std::vector<std::string>{"node"};
}

Node node_at(const TableJob& job, std::size_t row, std::size_t end) {
  return end == 0 ? job.table.node(row) : job.table.targets.value()[row];
}

std::string_view label_of(const TableJob& job, std::size_t row, Labels::Digits& digits, std::size_t end = 0) {
  return job.graph->data().labels.view(node_at(job, row, end), digits);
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
  const std::vector<std::string> ends = ends_of(job);
  for (const std::string& name : ends) append_text(header, name);
  for (const Column& column : job.table.columns) append_text(header, column.name);
  if (!header.empty()) header.back() = '\n';
  job.sink.write(header);

  const bool plain_labels = job.graph != nullptr && job.graph->integer_labels();
  write_rows(job, [&](std::string& bytes, std::size_t row) {
    Labels::Digits digits{};
    for (std::size_t end = 0; end < ends.size(); ++end) {
      const std::string_view label = label_of(job, row, digits, end);
      plain_labels ? bytes.append(label).push_back(delimiter) : append_text(bytes, label);
    }
    for (const Column& column : job.table.columns) {
      append_number(bytes, column.values[row]);
      bytes += delimiter;
    }
    bytes.back() = '\n';
  });

  std::set<Node> guarded;
  Labels::Digits digits{};
  for (std::size_t cell = 0; delimiter == ',' && !plain_labels && cell < job.table.rows() * ends.size();
       ++cell) {
    if (is_formula(label_of(job, cell / ends.size(), digits, cell % ends.size())))
      guarded.insert(node_at(job, cell / ends.size(), cell % ends.size()));
  }
  if (!guarded.empty())
    job.context.notice(
        fmt::format("in CSV an apostrophe stands before {}, such as {}, so that no spreadsheet runs a formula; "
                    ".tsv, .jsonl and .parquet keep ids as they are",
                    counted(guarded.size(), "id"), in_quotes(job.graph->label(*guarded.begin()))));
}

void write_json(const TableJob& job, bool lines) {
  std::vector<std::string> keys;
  for (const Column& column : job.table.columns) {
    append_json_string(keys.emplace_back(keys.empty() && job.graph == nullptr ? "" : ", "), column.name);
    keys.back() += ": ";
  }
  // JavaScript would round larger integers.
  const bool numbers = job.graph != nullptr && labels_within(*job.graph, (std::uint64_t{1} << 53U) - 1);
  const std::vector<std::string> ends = ends_of(job);
  if (!lines) job.sink.write("[");
  write_rows(job, [&](std::string& bytes, std::size_t row) {
    Labels::Digits digits{};
    bytes += lines ? "{" : row == 0 ? "\n{" : ",\n{";
    for (std::size_t end = 0; end < ends.size(); ++end) {
      const std::string_view label = label_of(job, row, digits, end);
      bytes.append(end > 0 ? ", \"" : "\"").append(ends[end]).append("\": ");
      numbers ? void(bytes += label) : append_json_string(bytes, label);
    }
    for (std::size_t i = 0; i < keys.size(); ++i) {
      const double value = job.table.columns[i].values[row];
      bytes += keys[i];
      std::isfinite(value) ? append_number(bytes, value) : void(bytes += "null");
    }
    bytes += lines ? "}\n" : "}";
  });
  if (!lines) job.sink.write("\n]\n");
}

void write_npy(const TableJob& job) {
  const Graph* graph = job.graph;
  std::size_t width = 0;  // In characters, if the labels are text.
  const std::vector<std::string> ends = ends_of(job);
  std::string type = graph != nullptr && label_kind(*graph) == Cells::Kind::integers ? "i8" : "u8";
  if (graph != nullptr && label_kind(*graph) == Cells::Kind::texts) {
    width = 1;
    Labels::Digits digits{};
    for (std::size_t cell = 0; cell < job.table.rows() * ends.size(); ++cell) {
      std::size_t length = 0;
      for (std::string_view label = label_of(job, cell / ends.size(), digits, cell % ends.size());
           !label.empty(); ++length)
        take_character(label);
      width = std::max(width, length);
    }
    type = fmt::format("U{}", width);
  }
  std::string fields;
  for (const std::string& name : ends) fields += fmt::format("('{}', '<{}'), ", name, type);
  for (const Column& column : job.table.columns) {
    // A JSON string is a Python string too.
    append_json_string(fields += '(', column.name);
    fields += ", '<f8'), ";
  }
  std::string header =
      fmt::format("{{'descr': [{}], 'fortran_order': False, 'shape': ({},), }}", fields, job.table.rows());
  std::string start("\x93NUMPY\1\0", 8);
  header.append(63 - (start.size() + 2 + header.size()) % 64, ' ').push_back('\n');
  if (header.size() > UINT16_MAX) throw Error("the table has too many columns for a .npy file");
  append_binary(start, static_cast<std::uint16_t>(header.size()));
  job.sink.write(start + header);

  write_rows(job, [&](std::string& bytes, std::size_t row) {
    Labels::Digits digits{};
    for (std::size_t end = 0; end < ends.size(); ++end) {
      std::string_view label = width > 0 ? label_of(job, row, digits, end) : "";
      for (std::size_t i = 0; i < width; ++i)
        append_binary(bytes, label.empty() ? char32_t{0} : take_character(label));
      if (width == 0) append_binary(bytes, graph->data().labels.integer(node_at(job, row, end)));
    }
    for (const Column& column : job.table.columns) append_binary(bytes, column.values[row]);
  });
}

void write_arrow(const TableJob& job, ArrowForm form) {
  // The labels of one stretch then stay below 2 GiB.
  constexpr std::size_t stretch = 1U << 14U;
  std::vector<std::string> names = ends_of(job);
  const std::size_t ends = names.size();
  for (const Column& column : job.table.columns) names.push_back(column.name);
  const bool uuids = job.graph != nullptr && has_uuids(*job.graph);
  std::size_t first = 0;
  const auto next = [&](std::span<Cells> cells) {
    const std::size_t count = std::min(stretch, job.table.rows() - first);
    for (std::size_t end = 0; end < ends; ++end) {
      Cells& labels = cells[0];
      labels.reset(label_kind(*job.graph), count);
      if (uuids) labels.form = Cells::Form::uuid;
      labels.integers.clear();
      Labels::Digits digits{};
      for (std::size_t row = first; row < first + count; ++row) {
        if (labels.kind != Cells::Kind::texts) {
          labels.integers.push_back(
              static_cast<std::int64_t>(job.graph->data().labels.integer(node_at(job, row, end))));
        } else {
          const std::string_view label = label_of(job, row, digits, end);
          labels.add_text(is_utf8(label) ? std::string(label) : from_windows_1252(label));
        }
      }
      cells = cells.subspan(1);
    }
    for (std::size_t i = 0; i < cells.size(); ++i) {
      const double* values = job.table.columns[i].values.data() + first;
      cells[i].reset(Cells::Kind::reals, count);
      cells[i].reals.assign(values, values + count);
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
    const std::string_view label = label_of(job, row, digits);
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
