// Saving, converting and generating graph files.

#include <algorithm>

#include "host/base/gpus.hpp"
#include "host/base/machine.hpp"
#include "host/base/tokens.hpp"
#include "host/base/words.hpp"
#include "host/graph/generators.hpp"
#include "host/io/bytes/limits.hpp"
#include "host/io/formats/formats.hpp"
#include "host/io/formats/graph_writers.hpp"
#include "host/io/formats/stored/stored.hpp"
#include "host/io/load.hpp"
#include "kernels/common/parallel.hpp"

namespace hyperball {
namespace {

/// Each thread that reads, sorts and writes has buffers of its own, so a small budget allows only a few.
Context with_threads_that_fit(Context context) {
  constexpr std::uint64_t further_thread_bytes = std::uint64_t{16} << 20U;
  const ThreadScope allowed(context);
  const std::uint64_t spare =
      std::max(memory_budget(context), limits::least_convert_budget) - limits::least_convert_budget;
  context.threads = static_cast<unsigned>(
      std::min<std::uint64_t>(thread_count(), 1 + spare / (further_thread_bytes + charged_stack_bytes())));
  return context;
}

/// A graph file to be. It refuses a bad format or path before any work is done.
class GraphFile {
 public:
  GraphFile(const std::string& path, const std::string& format)
      : format_(writable_format(path, format)), sink_(path) {
    if (stored() && sink_.is_terminal()) throw UsageError("a stored graph is not text; write it to a file");
  }

  [[nodiscard]] bool stored() const { return format_ == Format::stored; }

  void write(const GraphData& graph, const Context& context) {
    if (format_ == Format::edge_list || format_ == Format::tsv) write_edge_list(graph, sink_, context);
    if (format_ == Format::csv) write_csv_edges(graph, sink_, context);
    if (format_ == Format::json_lines) write_json_edges(graph, sink_, context);
    if (format_ == Format::matrix_market) write_matrix_market(graph, sink_, context);
    if (format_ == Format::metis) write_metis(graph, sink_, context);
    if (format_ == Format::stored) write_stored(graph, sink_, context);
    sink_.commit();
  }

  /// For a stored graph, within the memory budget.
  Dropped write(Draft& draft) {
    const Dropped dropped = write_stored(draft, sink_);
    sink_.commit();
    return dropped;
  }

 private:
  static Format writable_format(const std::string& path, const std::string& name) {
    refuse_foreign_ending(path, !name.empty());
    const Format format = name.empty() ? format_by_name(path).value_or(Format::edge_list) : parse_format(name);
    if (format == Format::stored && !compression_ending(path).empty())
      throw UsageError(
          "a stored graph is compressed already and must stay a plain file; end its name with .hbg");
    const bool misleading = name.empty() && format_ending(path) == "json";
    if (!misleading && (is_edge_list(format) || format == Format::matrix_market || format == Format::metis ||
                        format == Format::stored || format == Format::json_lines))
      return format;
    throw UsageError(
        fmt::format("a graph cannot be written as {}; choose from tsv, csv, jsonl, mtx, metis, hbg",
                    in_quotes(name.empty() ? format_ending(path) : name)));
  }

  Format format_;
  Sink sink_;
};

void write_drawn(const auto& recipe, GraphFile& file, const Context& context) {
  if (!file.stored()) return file.write(generate(recipe, context).data(), context);
  const LoadOptions options;
  Draft draft(options, Draft::Purpose::storage, context);
  draft.arcs.drop_weights();
  draft.numbering = {draw_arcs(recipe, draft.arcs, context), {}};
  file.write(draft);
}

}  // namespace

void save_graph(const Graph& graph, const std::string& path, const std::string& format,
                const Context& context) {
  const ThreadScope threads(context);
  GraphFile(path, format).write(graph.data(), context);
}

Unwritten convert_files(const std::vector<std::string>& paths, const std::string& output,
                        const LoadOptions& options, const std::string& format, const Context& given) {
  const Context context = unless_asked_on_cpu(with_threads_that_fit(given));
  const ThreadScope threads(context);
  GraphFile file(output, format);
  Draft draft(options, file.stored() ? Draft::Purpose::storage : Draft::Purpose::conversion, context);
  read_draft(paths, draft);
  if (file.stored() && !draft.graph) {
    report_dropped(file.write(draft), draft);
  } else {
    file.write(finish_in_memory(draft).data(), context);
  }
  return {draft.zones, draft.provenance.ids};
}

void convert_graph(const std::vector<std::string>& paths, const std::string& output, const LoadOptions& options,
                   const std::string& format, const Context& context) {
  convert_files(paths, output, options, format, context);
}

void generate_file(const Recipe& recipe, const std::string& path, const std::string& format,
                   const Context& given) {
  const Context context = unless_asked_on_cpu(with_threads_that_fit(given));
  const ThreadScope threads(context);
  GraphFile file(path, format);
  if (const auto* kronecker = std::get_if<Kronecker>(&recipe)) return write_drawn(*kronecker, file, context);
  file.write(graph_by_rule(recipe), context);
}

void generate_file(const HostGraph& recipe, const std::string& path, const std::string& format,
                   const Context& given) {
  const Context context = unless_asked_on_cpu(with_threads_that_fit(given));
  const ThreadScope threads(context);
  GraphFile file(path, format);
  write_drawn(recipe, file, context);
}

}  // namespace hyperball
