// WebGraph's BV format, decoded in blocks of nodes.
//
// With NAME.offsets, threads decode blocks side by side. Each starts a few nodes early, far enough back for the
// longest chain of references. Without it, one block must follow another, and only the copying is parallel.

#include <algorithm>
#include <atomic>

#include "host/base/machine.hpp"
#include "host/base/words.hpp"
#include "host/graph/build.hpp"
#include "host/io/bytes/pipeline.hpp"
#include "host/io/formats/readers.hpp"
#include "host/io/formats/webgraph/bv_lists.hpp"
#include "kernels/common/csr_arrays.hpp"
#include "kernels/common/parallel.hpp"
#include "kernels/common/portable.hpp"
#include "kernels/common/random.hpp"

namespace hyperball {
namespace {

constexpr std::uint64_t block_nodes = 1U << 12U;
constexpr std::uint64_t block_arcs = 1U << 16U;
constexpr std::uint64_t longest_run_up = 512;

struct BvBlock {
  Node first = 0;
  Node last = 0;
  std::vector<std::uint64_t> positions;  ///< Of the nodes in the run-up, of `first` and of `last`.
  BvLists lists;
  std::vector<std::uint64_t> loops;  ///< Their places in `lists`.
  std::uint64_t arcs_before = 0;     ///< In the graph without loops.
};

class BvReader {
 public:
  BvReader(const std::string& basename, const BvFormat& format, Draft& draft)
      : name_(printable(basename)),
        format_(format),
        draft_(draft),
        file_(basename + ".graph"),
        nodes_(checked_node_count(format.nodes)) {
    if (format.nodes > 8 * file_.size)
      fail(fmt::format("it is cut short, or too short for {}", counted(format.nodes, "node")));
    run_up_ = format.window * std::min(format.longest_chain.value_or(UINT64_MAX), longest_run_up + 1);
    // Versions of WebGraph differ in the endianness of a little-endian graph's offsets.
    if (run_up_ <= longest_run_up && !format.little_endian && thread_count() > 1 &&
        is_regular_file(basename + ".offsets")) {
      offsets_.emplace(basename + ".offsets");
      offset_bits_.emplace(*offsets_, 0);
    }
  }

  /// Without `csr`, the arcs go to the draft. Returns the loops.
  std::vector<Loop> read(CsrArrays* csr) {
    std::vector<Own<BvBlock>> blocks(thread_count());
    Stages stages;
    stages.fetch = [&](std::size_t thread) {
      if (next_ == nodes_) return false;
      offsets_ ? locate(blocks[thread]) : decode_next(blocks[thread]);
      return true;
    };
    stages.work = [&](std::size_t thread) {
      if (offsets_) decode_located(blocks[thread]);
      if (csr != nullptr) find_loops(blocks[thread]);
    };
    stages.commit = [&](std::size_t thread) { account(blocks[thread], csr == nullptr); };
    stages.finish = [&](std::size_t thread) {
      if (csr != nullptr) copy_lists(blocks[thread], *csr);
      if (thread == 0)
        draft_.context.progress({"reading", 0, {}, to_double(blocks[0].last) / to_double(nodes_), {}});
    };
    run_pipeline(stages);
    if (arcs_ != format_.arcs)
      fail(fmt::format("it has {}, but its properties announce {}", counted(arcs_, "arc"),
                       grouped(format_.arcs)));
    return std::move(loops_);
  }

 private:
  [[noreturn]] void fail(std::string_view fault) const {
    throw Error(fmt::format(
        "{}.graph cannot be read: {}; fetch {} again", name_, fault,
        offsets_ ? "it, its .properties and its .offsets (which may be left out)" : "it and its .properties"));
  }
  [[noreturn]] void fail_at(const BvLists& lists, const BadBits& bad) const {
    fail(fmt::format("at node {} {}", lists.next_node(), bad.fault));
  }

  /// Reads on in the offsets, to the end of a block of about the usual number of arcs.
  void locate(BvBlock& block) try {
    BitReader bits = offset_bits_.value();
    if (next_ == 0) recent_.assign(1, position_ = bits.read(format_.offsets));
    block.positions.assign(
        recent_.end() - static_cast<std::ptrdiff_t>(std::min<std::uint64_t>(run_up_ + 1, recent_.size())),
        recent_.end());
    recent_ = block.positions;
    block.first = next_;
    const std::uint64_t enough = position_ + 8 * file_.size / (format_.arcs / block_arcs + 1);
    const std::uint64_t limit = std::min<std::uint64_t>(nodes_ - next_, 4 * block_nodes);
    std::uint64_t position = position_;
    std::uint64_t count = 0;
    do {
      position += bits.read(format_.offsets);
      recent_.push_back(position);
    } while (++count < limit && position < enough);
    if (position > 8 * file_.size) fail("it is cut short, to judge by its offsets");
    block.last = next_ += static_cast<Node>(count);
    block.positions.push_back(position_ = position);
    offset_bits_ = bits;
  } catch (const BadBits& bad) {
    throw Error(fmt::format("{}.offsets cannot be read: {}; fetch it again, or remove it", name_, bad.fault));
  }

  void decode_located(BvBlock& block) const try {
    const std::size_t run_up = block.positions.size() - 2;
    block.lists.restart(block.first - static_cast<Node>(run_up));
    for (std::size_t i = 0; i < run_up; ++i) {
      BitReader bits(file_, block.positions[i]);
      block.lists.decode(bits, format_);
    }
    BitReader bits(file_, block.positions[run_up]);
    for (Node node = block.first; node < block.last; ++node) {
      if (!block.lists.decode(bits, format_)) throw BadBits{"a chain of references is longer than maxrefcount"};
      if (block.lists.arcs() > format_.arcs) throw BadBits{"it has more arcs than its properties announce"};
    }
    if (bits.position() != block.positions.back()) throw BadBits{"it disagrees with its offsets"};
  } catch (const BadBits& bad) {
    fail_at(block.lists, bad);
  }

  void decode_next(BvBlock& block) try {
    block.first = next_;
    block.lists.resume(window_, format_.window);
    BitReader bits(file_, position_);
    const std::uint64_t enough = 2 * block.lists.arcs() + block_arcs;
    for (; next_ < nodes_ && next_ - block.first < block_nodes + format_.window && block.lists.arcs() < enough;
         ++next_)
      block.lists.decode(bits, format_);
    position_ = bits.position();
    if (position_ > 8 * file_.size) throw BadBits{"it is cut short"};
    block.last = next_;
    window_.resume(block.lists, format_.window);
  } catch (const BadBits& bad) {
    fail_at(block.lists, bad);
  }

  static void find_loops(BvBlock& block) {
    block.loops.clear();
    const Node* const targets = block.lists.targets();
    for (Node node = block.first; node < block.last; ++node) {
      // A binary search without branches on the data, which would be mispredicted half of the time.
      std::uint64_t place = block.lists.start(node);
      std::uint64_t count = block.lists.start(node + 1) - place;
      if (count == 0) continue;
      for (; count > 1; count -= count / 2) place += targets[place + count / 2] <= node ? count / 2 : 0;
      if (targets[place] == node) block.loops.push_back(place);
    }
  }

  void account(BvBlock& block, bool to_draft) {
    const BvLists& lists = block.lists;
    block.arcs_before = arcs_ - loops_.size();
    arcs_ += lists.arcs() - lists.start(block.first);
    if (arcs_ > format_.arcs)
      fail(fmt::format("it has more than the {} that its properties announce", counted(format_.arcs, "arc")));
    for (const std::uint64_t place : block.loops) loops_.push_back({lists.targets()[place], 1});
    for (Node node = block.first; to_draft && node < block.last; ++node) {
      for (std::uint64_t arc = lists.start(node); arc < lists.start(node + 1); ++arc)
        draft_.arcs.add(node, lists.targets()[arc]);
    }
  }

  static void copy_lists(BvBlock& block, CsrArrays& csr) {
    const BvLists& lists = block.lists;
    const std::uint64_t base = lists.start(block.first);
    block.loops.push_back(lists.arcs());
    std::size_t passed = 0;
    for (Node node = block.first; node < block.last; ++node) {
      const std::uint64_t end = lists.start(node + 1);
      passed += block.loops[passed] < end ? 1 : 0;
      csr.offsets[std::size_t{node} + 1] = block.arcs_before + (end - base) - passed;
    }
    Node* out = csr.targets.data() + block.arcs_before;
    std::uint64_t from = base;
    for (const std::uint64_t loop : block.loops) {
      out = std::copy_n(lists.targets() + from, loop - from, out);
      from = loop + 1;
    }
  }

  std::string name_;
  const BvFormat& format_;
  Draft& draft_;
  MappedFile file_;
  Node nodes_;
  std::uint64_t run_up_ = 0;
  std::optional<MappedFile> offsets_;

  // The state of fetching.
  Node next_ = 0;
  std::uint64_t position_ = 0;
  std::optional<BitReader> offset_bits_;
  std::vector<std::uint64_t> recent_;  ///< The positions of the last nodes, up to that of `next_`.
  BvLists window_;

  // The state of committing.
  std::uint64_t arcs_ = 0;
  std::vector<Loop> loops_;
};

/// The same for the successors and the predecessors of a graph, and else almost never.
std::uint64_t arcs_checksum(const Lists& lists, bool reversed) {
  std::atomic<std::uint64_t> sum = 0;
  lists.for_blocks(block_arcs, [&](Node first, Node last, const Csr& part) {
    std::uint64_t own = 0;
    for (Node node = first; node < last; ++node) {
      for (std::uint64_t arc = part.offsets[node - first]; arc < part.offsets[node - first + 1]; ++arc)
        own += mix(reversed ? part.targets[arc] * 0x9e3779b97f4a7c15U + node
                            : node * 0x9e3779b97f4a7c15U + part.targets[arc]);
    }
    sum += own;
  });
  return sum;
}

/// Returns whether NAME-t gave the predecessors.
bool read_transpose(const std::string& basename, const BvFormat& own, GraphData& graph, Draft& draft) {
  const std::string name = basename + "-t";
  if (!is_regular_file(name + ".graph") || !is_regular_file(name + ".properties")) return false;
  std::string fault = printable(name) + " is not the transpose of this graph";
  try {
    if (const BvFormat format(name + ".properties"); format.nodes == own.nodes && format.arcs == own.arcs) {
      CsrArrays csr(graph.out.nodes(), format.arcs, false);
      BvReader(name, format, draft).read(&csr);
      graph.in = std::move(csr).into_lists();
      if (arcs_checksum(graph.in, true) == arcs_checksum(graph.out, false)) return true;
    }
  } catch (const Interrupted&) {
    throw;
  } catch (const Error& problem) {
    fault = problem.what();
  }
  graph.in = {};
  draft.remark(fault + "; the graph is transposed without it");
  return false;
}

}  // namespace

void read_webgraph(const std::string& basename, Draft& draft) {
  const BvFormat format(basename + ".properties");
  draft.found_no_weights(printable(basename));
  std::optional<BvReader> reader(std::in_place, basename, format, draft);
  const auto nodes = static_cast<Node>(format.nodes);
  if (draft.purpose == Draft::Purpose::storage || draft.options.undirected) {
    reader->read(nullptr);
    draft.numbering = {nodes, {}};
    return;
  }
  require_memory(
      2 * (8 * static_cast<double>(nodes) + sizeof(Node) * static_cast<double>(format.arcs)),
      fmt::format(
          "{}, with its {}, should first be stored by 'hyperball convert GRAPH graph.hbg': as it is, it",
          printable(basename), counted(format.arcs, "arc")),
      draft.context);
  CsrArrays csr(nodes, format.arcs, false);
  GraphData& graph = draft.graph.emplace();
  graph.loops = reader->read(&csr);
  reader.reset();
  graph.self_loops = graph.loops.size();
  graph.out = std::move(csr).into_lists();
  if (!read_transpose(basename, format, graph, draft)) add_predecessors(graph, draft.context);
}

}  // namespace hyperball
