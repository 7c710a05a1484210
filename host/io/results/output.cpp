// The public face of tables and the files that they are written to.

#include <algorithm>
#include <cmath>

#include "host/base/machine.hpp"
#include "host/base/phase.hpp"
#include "host/base/tokens.hpp"
#include "host/base/words.hpp"
#include "host/io/columnar/columnar_file.hpp"
#include "host/io/results/table_writers.hpp"

namespace hyperball {
namespace {

constexpr std::string_view table_formats[] = {"tsv",     "csv",     "json",  "jsonl",      "npy",
                                              "parquet", "feather", "arrow", "commoncrawl"};

bool needs_arrow(std::string_view format) { return is_one_of(format, {"parquet", "feather", "arrow"}); }

std::string table_format(const std::string& path, const std::string& wanted) {
  refuse_foreign_ending(path, !wanted.empty());
  std::string name = wanted.empty() ? format_ending(path) : lower_case(wanted);
  if (name == "ndjson") name = "jsonl";
  if (std::find(std::begin(table_formats), std::end(table_formats), name) != std::end(table_formats))
    return name;
  if (!wanted.empty()) throw UsageError(unknown_name("output format", wanted, table_formats));
  return "tsv";
}

/// An output is written once.
std::unique_ptr<Sink> spend(std::unique_ptr<Sink>& sink) {
  if (sink == nullptr) throw UsageError("this output has been written already");
  return std::move(sink);
}

void write_table(const TableJob& job, std::string_view format) {
  const ThreadScope threads(job.context);
  const Table& table = job.table;
  const auto is_short = [&](const Column& column) { return column.values.size() != table.rows(); };
  if (std::any_of(table.columns.begin(), table.columns.end(), is_short) ||
      (table.nodes && table.nodes->size() < table.rows()) ||
      (table.targets && table.targets->size() < table.rows()))
    throw UsageError("the table's columns differ in length");
  for (std::size_t row = 0; job.graph != nullptr && row < table.rows(); ++row) {
    if (std::max(table.node(row), table.targets ? (*table.targets)[row] : 0) >= job.graph->nodes())
      throw UsageError("the table has rows for nodes of another graph");
  }
  for (const Column& column : table.columns) {
    const ColumnKind kind = table.kind(column);
    const bool of_nodes = kind == ColumnKind::node && job.graph != nullptr;
    const auto is_fit = [least = of_nodes ? 0 : -0x1p63,
                         end = of_nodes ? static_cast<double>(job.graph->nodes()) : 0x1p63](double value) {
      return std::isnan(value) || (value == std::floor(value) && value >= least && value < end);
    };
    if ((kind == ColumnKind::whole || kind == ColumnKind::node) && !std::ranges::all_of(column.values, is_fit))
      throw UsageError(
          fmt::format("the column {} has a value that is not of its kind", in_quotes(column.name)));
  }
  if (format == "tsv" || format == "csv") write_delimited(job, format == "csv" ? ',' : '\t');
  if (format == "json" || format == "jsonl") write_json(job, format == "jsonl");
  if (format == "npy") write_npy(job);
  if (needs_arrow(format)) write_arrow(job, format == "parquet" ? ArrowForm::parquet : ArrowForm::file);
  if (format == "commoncrawl") write_commoncrawl(job);
  job.sink.commit();
}

}  // namespace

const std::vector<double>& Table::operator[](std::string_view name) const {
  std::vector<std::string_view> known;
  for (const Column& column : columns) {
    if (column.name == name) return column.values;
    known.push_back(column.name);
  }
  throw UsageError(unknown_name("column", name, known));
}

Output::Output(const std::string& path, const std::string& format) : format_(table_format(path, format)) {
  sink_ = std::make_unique<Sink>(path);
  if ((format_ == "npy" || needs_arrow(format_)) && sink_->is_terminal())
    throw UsageError(fmt::format("a .{} file is not text; write it to a file with `o`"_msg, format_));
  if (needs_arrow(format_) && !compression_ending(path).empty())
    throw UsageError(
        fmt::format("other programs cannot read a packed file of this kind; end its name with .{}", format_));
  if (needs_arrow(format_)) arrow_module();
}

Output::Output(Output&&) noexcept = default;
Output& Output::operator=(Output&&) noexcept = default;
Output::~Output() = default;

void Output::write(const Table& table, const Graph& graph, const Context& context) {
  const Phase phase("write", context);
  write_table({table, &graph, *spend(sink_), context}, format_);
}

void Output::write(const Table& table, const Context& context) {
  const Phase phase("write", context);
  write_table({table, nullptr, *spend(sink_), context}, format_);
}

void Output::write(std::string_view text) {
  if (needs_arrow(format_))
    throw UsageError(fmt::format("this result is text, and cannot be written as {}", in_quotes(format_)));
  const std::unique_ptr<Sink> sink = spend(sink_);
  sink->write(text);
  sink->commit();
}

}  // namespace hyperball
