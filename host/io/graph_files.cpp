#include "host/io/graph_files.hpp"

#include <algorithm>

#include "host/base/tokens.hpp"
#include "host/io/bytes/archives.hpp"
#include "host/io/bytes/paths.hpp"
#include "host/io/formats/readers.hpp"
#include "host/io/formats/stored/stored.hpp"

namespace hyperball {
namespace {

/// The basename, if all files are those of one WebGraph graph: NAME.graph, and NAME.ef or NAME-t.graph beside
/// it.
std::optional<std::string> common_basename(const std::vector<std::string>& files, bool insist) {
  std::optional<std::string> shortest;
  for (const std::string& file : files) {
    const std::optional<std::string> own = webgraph_basename(file, insist && files.size() == 1);
    if (own && (!shortest || own->size() < shortest->size())) shortest = own;
  }
  const auto belongs = [&](const std::string& file) {
    return file == shortest || file.starts_with(*shortest + ".") || file.starts_with(*shortest + "-t.");
  };
  return shortest && std::ranges::all_of(files, belongs) ? shortest : std::nullopt;
}

/// The text, if it is one line.
std::optional<std::string> only_line(ByteSource& source) {
  constexpr std::size_t most = 1U << 16U;
  const std::string_view text = source.peek(most);
  std::string_view rest = text;
  const bool one = !take_line(rest).empty() && rest.empty() && text.size() < most;
  return one ? std::optional<std::string>(text) : std::nullopt;
}

class GraphFiles {
 public:
  explicit GraphFiles(Draft& draft) : draft_(draft), options_(draft.options), edge_lists_(draft, parts_) {
    if (!options_.format.empty() && options_.format != "auto") wanted_ = parse_format(options_.format);
    delimiter_ = options_.delimiter;
    if (delimiter_ && (is_line_end(*delimiter_) || *delimiter_ == '"' || is_digit(*delimiter_)))
      throw UsageError("`delimiter` cannot be a digit, a quote or a line break"_msg);
    if (!delimiter_ && wanted_ == Format::tsv) delimiter_ = '\t';
    if (options_.columns.size() == 1 || options_.columns.size() > 3)
      throw UsageError(
          "`columns` takes the source, the target and perhaps the weight, for instance 1,2 or from,to"_msg);
  }

  Format read(const std::vector<std::string>& given) {
    if (!wanted_ || wanted_ == Format::webgraph) {
      if (const auto basename = common_basename(given, wanted_.has_value()))
        return read_whole(Format::webgraph, *basename, read_webgraph);
    }
    if (given.size() == 1 && (wanted_ ? wanted_ == Format::stored : is_stored_graph(given[0])))
      return read_whole(Format::stored, given[0], read_stored);
    if (wanted_ == Format::webgraph || wanted_ == Format::stored)
      throw UsageError("only edge lists can come in parts");

    for (const std::string& path : given) {
      const std::vector<std::string> members = archive_members(path);
      if (given.size() == 1 && (wanted_ == Format::scipy || is_scipy_sparse(path, members)))
        return read_whole(Format::scipy, path, read_scipy_sparse);
      require_one_graph(path, members);
      files_.insert(files_.end(), members.begin(), members.end());
    }
    const Format first = read_parts();
    if (is_edge_list(first) || is_columnar(first)) edge_lists_.finish();
    return first;
  }

 private:
  /// Returns the format of the first.
  Format read_parts() {
    PartOpener opener(files_, draft_.context);
    std::optional<Format> first;
    for (std::size_t i = 0; i < files_.size(); ++i) {
      std::unique_ptr<ByteSource> source = opener.open(files_[i]);
      const std::optional<std::string> line =
          parts_.empty() && i + 1 < files_.size() ? only_line(*source) : std::nullopt;
      if (line) {
        // A part may hold nothing but a header. Its name tells, or the next part's starting alike.
        source = held_in_memory(source->name(), *line);
        std::unique_ptr<ByteSource> next = opener.open(files_[i + 1]);
        const bool heads =
            !is_digit(line->front()) && (next->peek(line->size()) == *line || names_a_header(files_[i]));
        const Format format = read_file(files_[i], std::move(source), heads);
        first = first.value_or(format);
        source = std::move(next);
        ++i;
      }
      const Format format = read_file(files_[i], std::move(source), false);
      first = first.value_or(format);
    }
    return first.value();
  }

  Format read_whole(Format format, const std::string& path, void (*reader)(const std::string&, Draft&)) {
    refuse_column_options(format, printable(path));
    reader(path, draft_);
    return format;
  }

  void refuse_column_options(Format format, std::string_view file) const {
    const bool delimited = format == Format::adjacency_lists || format == Format::sif ||
                           format == Format::matrix || format == Format::edge_index;
    if ((options_.columns.empty() || format == Format::tntp) && (!options_.delimiter || delimited) &&
        (!options_.header || format == Format::matrix))
      return;
    throw UsageError(
        fmt::format("`columns`, `delimiter` and `header` are for edge lists, and {} is not read as one; leave "
                    "them out, or add `format` edgelist"_msg,
                    file));
  }

  Format read_file(const std::string& file, std::unique_ptr<ByteSource> source, bool only_header) {
    if (files_.size() > 1 && options_.columns.empty()) refuse_list_of_nodes(file, source->name());
    const std::optional<ColumnarKind> kind =
        wanted_ == Format::json_lines ? ColumnarKind::json_lines : columnar_kind(*source);
    if (!kind && wanted_ && is_columnar(*wanted_))
      throw Error(fmt::format("{} does not start as {} does", source->name(), title_of(*wanted_)));
    if (!kind) {
      TextInput input(std::move(source));
      return read_text(input, only_header);
    }
    if (wanted_ == Format::matrix && files_.size() > 1) throw UsageError("a matrix cannot come in parts");
    if (kind == ColumnarKind::numpy) {
      read_numpy(*source, wanted_, parts_, draft_);
      return Format::numpy;
    }
    if (wanted_ == Format::edge_index) throw UsageError("`format` edgeindex is for text and NumPy arrays"_msg);
    read_columnar(ColumnarFile(file, std::move(source), *kind, draft_.context), wanted_, parts_, draft_);
    if (kind == ColumnarKind::json_lines) return Format::json_lines;
    return kind == ColumnarKind::parquet ? Format::parquet : Format::arrow;
  }

  void refuse_list_of_nodes(std::string_view file, std::string_view name) const {
    const std::string last = lower_case(last_name(file));
    if (!is_one_of(last.substr(0, last.find('.')), {"nodes", "vertices", "nodelist", "node_list", "labels"}))
      return;
    throw Error(fmt::format(
        "{} seems to list nodes; name only the arcs and give the nodes as `labels`, or add `columns` 1,2"_msg,
        name));
  }

  Format read_text(TextInput& input, bool only_header) {
    const bool has_columns = !options_.columns.empty() || delimiter_ || options_.header;
    Format format = wanted_ ? *wanted_ : detect_text_format(input, has_columns);
    if (is_edge_list(format) && edge_lists_.read_part(input, delimiter_, only_header)) return format;
    const bool guessed_matrix = is_edge_list(format);
    if (guessed_matrix) format = Format::matrix;
    if (files_.size() > 1 && format != Format::adjacency_lists && format != Format::sif)
      input.fail_at(0, "only edge lists can come in parts; name this file alone, or add `format` edgelist"_msg);
    refuse_column_options(format, input.name());

    if (format == Format::matrix_market) read_matrix_market(input, draft_);
    if (format == Format::metis) read_metis(input, draft_);
    if (format == Format::dimacs) read_dimacs(input, draft_);
    if (format == Format::graphml) read_graphml(input, draft_);
    if (format == Format::gexf) read_gexf(input, draft_);
    if (format == Format::gml) read_gml(input, draft_);
    if (format == Format::pajek) read_pajek(input, draft_);
    if (format == Format::tntp) read_tntp(input, draft_);
    if (format == Format::adjacency_lists) read_adjacency_lists(input, delimiter_, draft_);
    if (format == Format::sif) read_sif(input, delimiter_, draft_);
    if (format == Format::edge_index) read_edge_index(input, delimiter_, draft_);
    if (format == Format::matrix)
      read_text_matrix(input, guessed_matrix ? edge_lists_.delimiter() : delimiter_, draft_);
    if (format == Format::matrix_market || format == Format::metis || format == Format::dimacs)
      draft_.doubt_last_line(input);
    if (guessed_matrix)
      draft_.remark(input.located(0, "read as an adjacency matrix, " + draft_.provenance.reading));
    if (!wanted_ && !options_.undirected && (format == Format::adjacency_lists || format == Format::sif))
      draft_.remark(fmt::format(
          "read as {}, with arcs from the first node of a line to the others; `undirected` makes them edges"_msg,
          title_of(format)));
    return format;
  }

  Draft& draft_;
  const LoadOptions& options_;
  std::optional<Format> wanted_;
  std::optional<char> delimiter_;
  std::vector<std::string> files_;
  Parts parts_;
  EdgeListReader edge_lists_;
};

}  // namespace

std::vector<std::string> files_within(const std::vector<std::string>& paths) {
  std::vector<std::string> files;
  for (const std::string& path : part_files(paths)) {
    const std::vector<std::string> members = archive_members(path);
    require_one_graph(path, members);
    files.insert(files.end(), members.begin(), members.end());
  }
  return files;
}

void read_graph_files(const std::vector<std::string>& paths, Draft& draft) {
  draft.provenance.format = title_of(GraphFiles(draft).read(part_files(paths)));
}

}  // namespace hyperball
