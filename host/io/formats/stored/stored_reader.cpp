// Opens a stored graph. The checksum finds damage; the checks after it make sure that a file with a right
// checksum, whoever wrote it, is a graph that the kernels can trust.
#include <fcntl.h>
#include <unistd.h>
#include <xxhash.h>

#include <cstring>

#include "host/base/words.hpp"
#include "host/graph/build.hpp"
#include "host/graph/gap_lists.hpp"
#include "host/graph/verify.hpp"
#include "host/io/formats/stored/stored.hpp"
#include "host/io/formats/stored/stored_format.hpp"
#include "kernels/common/parallel.hpp"

namespace hyperball {
namespace {

class StoredFile {
 public:
  StoredFile(const std::string& path, const Context& context)
      : name_(printable(path)), context_(context), file_(path) {
    const std::string_view all(reinterpret_cast<const char*>(file_.bytes.get()), file_.size);
    if (!all.starts_with(stored::magic))
      throw Error(fmt::format("{} is not a stored graph, or its start is damaged", name_));
    require(all.size() >= stored::opening_bytes + sizeof directory_, "it is cut short");
    const std::uint64_t version = load_word(file_.bytes.get() + stored::magic.size());
    lengths_ = version == stored::lengths_version;
    if (version != stored::weights_version && !lengths_) {
      throw Error(fmt::format(
          "{} is a stored graph of version {}, and this program reads up to version {}; update it, or "
          "convert the graph again",
          name_, version, stored::lengths_version));
    }
    std::memcpy(static_cast<void*>(&directory_), all.data() + all.size() - sizeof directory_,
                sizeof directory_);
    require(directory_.file_bytes == all.size(), "it is cut short, or its end is overwritten");
    context.progress({"checking the stored graph", 0, {}, {}, {}});
    require(stored::checksum({file_.bytes.get(), all.size() - sizeof(std::uint64_t)}) == directory_.checksum,
            "its checksum does not match");
  }

  [[nodiscard]] bool weighted() const { return directory_.weighted != 0; }
  [[nodiscard]] std::uint64_t checksum() const { return directory_.checksum; }
  [[nodiscard]] bool has_lengths() const { return lengths_; }

  [[nodiscard]] GraphData graph(bool keep_weights) const {
    require(directory_.directed <= 1 && directory_.weighted <= 1 && directory_.nodes / group_nodes < file_.size,
            "its directory is impossible");
    const Node nodes = checked_node_count(directory_.nodes);
    GraphData graph;
    graph.directed = directory_.directed != 0;
    graph.lengths = lengths_ && keep_weights;
    graph.out = lists(directory_.out, nodes, keep_weights);
    graph.in = graph.directed ? lists(directory_.in, nodes, keep_weights) : graph.out;
    graph.labels = labels(nodes);
    for (const stored::StoredLoop& loop : array<stored::StoredLoop>(directory_.loops)) {
      require(loop.node < nodes, "a loop is at a node that does not exist");
      graph.loops.push_back({static_cast<Node>(loop.node), keep_weights ? loop.weight : 1});
    }
    graph.self_loops = directory_.self_loops;
    graph.repeated_arcs = directory_.repeated_arcs;
    const std::string_view fault = graph_fault(graph, context_);
    require(fault.empty(), fault);
    return graph;
  }

 private:
  void require(bool holds, std::string_view fault) const {
    if (!holds)
      throw Error(fmt::format("{} is damaged: {}; copy it again, or convert the graph again", name_, fault));
  }

  /// The directory follows every section, and so serves as the padding that decoders need.
  template <class Value>
  [[nodiscard]] std::span<const Value> array(const stored::Section& section) const {
    static_assert(sizeof directory_ >= gap_padding);
    const std::uint64_t end = file_.size - sizeof directory_;
    require(section.offset % 8 == 0 && section.offset <= end && section.bytes <= end - section.offset &&
                section.bytes % sizeof(Value) == 0,
            "a section lies outside the file");
    return {reinterpret_cast<const Value*>(file_.bytes.get() + section.offset), section.bytes / sizeof(Value)};
  }

  [[nodiscard]] Lists lists(const stored::Direction& sections, Node nodes, bool keep_weights) const {
    const auto index = array<GroupEntry>(sections.index);
    const auto weights = array<double>(sections.weights);
    require(index.size() == group_count(nodes) + 1 && index.front().arcs_before == 0 &&
                index.back().arcs_before == directory_.arcs &&
                weights.size() == (weighted() ? directory_.arcs : 0),
            "a section has the wrong length");
    const auto packed = std::make_shared<const GapLists>(
        nodes, index.data(), array<std::uint8_t>(sections.lists), file_.bytes, context_.simd);
    parallel_ranges(group_count(nodes), 256, [&](std::size_t first, std::size_t last, std::size_t) {
      for (std::size_t group = first; group < last; ++group)
        require(packed->group_is_sound(group), "its index disagrees with its lists");
    });
    return {nodes, packed, keep_weights ? weights.data() : nullptr};
  }

  [[nodiscard]] Labels labels(Node nodes) const {
    const auto words = array<std::uint64_t>(directory_.label_words);
    const auto characters = array<char>(directory_.label_characters);
    require(directory_.label_kind <= static_cast<std::uint64_t>(Labels::Kind::text),
            "its labels are of no known kind");
    const Labels::Arrays arrays{static_cast<Labels::Kind>(directory_.label_kind),
                                directory_.first_label,
                                directory_.negative_labels,
                                words,
                                {characters.data(), characters.size()}};
    require(labels_are_sound(arrays, nodes), "its labels do not fit its nodes");
    return {arrays, file_.bytes, 0};
  }

  std::string name_;
  const Context& context_;
  MappedFile file_;
  bool lengths_ = false;
  stored::Directory directory_;
};

}  // namespace

std::uint64_t stored::checksum(std::span<const std::uint8_t> bytes) {
  std::vector<std::uint64_t> hashes((bytes.size() + piece_bytes - 1) / piece_bytes);
  parallel_ranges(bytes.size(), piece_bytes, [&](std::size_t first, std::size_t last, std::size_t) {
    hashes[first / piece_bytes] = XXH3_64bits(bytes.data() + first, last - first);
  });
  return XXH3_64bits(hashes.data(), hashes.size() * sizeof(std::uint64_t));
}

bool is_stored_graph(const std::string& path) {
  if (path == "-" || !is_regular_file(path)) return false;
  const Descriptor file(open(path.c_str(), O_RDONLY | O_CLOEXEC));
  char start[4] = {};
  const bool has_start = file.get() >= 0 && pread(file.get(), start, sizeof start, 0) == sizeof start;
  return path.ends_with(".hbg") || (has_start && stored::magic.starts_with({start, sizeof start}));
}

void read_stored(const std::string& path, Draft& draft) {
  const StoredFile file(path, draft.context);
  file.weighted() ? draft.found_weights(file.has_lengths() ? "arc lengths" : "arc weights")
                  : draft.found_no_weights(printable(path));
  draft.provenance.checksum = file.checksum();
  GraphData graph = file.graph(draft.arcs.weighted());
  if (draft.options.lengths) require_lengths(graph);
  if (draft.options.lengths && !graph.lengths)
    draft.remark(printable(path) +
                 " was stored without `lengths`, so its weights are taken as the lengths"_msg);
  draft.arcs.lengths = graph.lengths = graph.lengths || draft.options.lengths;
  if (!graph.directed || !draft.options.undirected) {
    draft.graph = std::move(graph);
    return;
  }
  collect_arcs(graph, draft.arcs);
  draft.numbering = {graph.out.nodes(), graph.labels};
  draft.merged_loops = graph.self_loops - graph.loops.size();
  draft.merged_arcs = graph.repeated_arcs;
}

}  // namespace hyperball
