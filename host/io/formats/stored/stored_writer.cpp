// Writes a stored graph from streams of lists, holding only a batch of them at a time.
#include <xxhash.h>

#include <algorithm>
#include <new>

#include "host/base/machine.hpp"
#include "host/graph/gap_encoder.hpp"
#include "host/graph/list_stream.hpp"
#include "host/io/bytes/pipeline.hpp"
#include "host/io/formats/stored/stored.hpp"
#include "host/io/formats/stored/stored_format.hpp"
#include "kernels/common/parallel.hpp"
#include "kernels/common/portable.hpp"

namespace hyperball {
namespace {

template <class Value>
std::string_view bytes_of(const Value* values, std::size_t count) {
  return {reinterpret_cast<const char*>(values), count * sizeof(Value)};
}

/// Holds a section back while another is being written; on disk, if it is large.
class Spool {
 public:
  explicit Spool(const Context& context) : context_(context) {}

  void add(std::string_view bytes) {
    held_ += bytes;
    if (held_.size() < stored::piece_bytes) return;
    if (!file_) file_.emplace(context_);
    file_->write(spilled_, held_.data(), held_.size());
    spilled_ += held_.size();
    held_.clear();
  }

  void drain(const std::function<void(std::string_view)>& take) const {
    std::string piece;
    for (std::uint64_t done = 0; file_ && done < spilled_; done += piece.size()) {
      piece.resize(std::min(stored::piece_bytes, spilled_ - done));
      file_->read(done, piece.data(), piece.size());
      take(piece);
    }
    take(held_);
  }

 private:
  const Context& context_;
  std::string held_;
  std::optional<ScratchFile> file_;
  std::uint64_t spilled_ = 0;
};

class StoredWriter {
 public:
  StoredWriter(Node nodes, bool directed, bool weighted, bool lengths, Sink& sink, const Context& context)
      : codes_(nodes), sink_(sink), context_(context), loops_(context) {
    if (hash_ == nullptr) throw std::bad_alloc();
    XXH3_64bits_reset(hash_.get());
    directory.nodes = nodes;
    directory.directed = directed ? 1 : 0;
    directory.weighted = weighted ? 1 : 0;
    put(stored::magic);
    put(bytes_of(weighted && lengths ? &stored::lengths_version : &stored::weights_version, 1));
  }

  /// The stream of successors also brings the loops and counts, if any were found on the way.
  void write_direction(ListStream& stream, stored::Direction& sections) {
    struct Work {
      ListBatch batch;
      GapEncoder encoder;
    };
    std::vector<Own<Work>> own(thread_count());
    Spool index(context_);
    Spool weights(context_);
    const std::uint64_t start = written_;
    std::uint64_t arcs = 0;
    Stages stages;
    stages.fetch = [&](std::size_t thread) { return stream.claim(thread); };
    stages.work = [&](std::size_t thread) {
      const ListBatch& batch = own[thread].batch = stream.make(thread);
      own[thread].encoder.encode(codes_, batch.first, batch.count, batch.lists);
    };
    stages.commit = [&](std::size_t thread) {
      const ListBatch& batch = own[thread].batch;
      GapEncoder& encoder = own[thread].encoder;
      for (GroupEntry& entry : encoder.entries)
        entry = {entry.arcs_before + arcs, entry.packed + (written_ - start)};
      index.add(bytes_of(encoder.entries.data(), encoder.entries.size()));
      put(bytes_of(encoder.bytes.data(), encoder.bytes.size()));
      const std::uint64_t count = batch.lists.offsets[batch.count] - batch.lists.offsets[0];
      if (directory.weighted != 0) weights.add(bytes_of(batch.lists.weights + batch.lists.offsets[0], count));
      arcs += count;
      if (&sections == &directory.out) add_dropped(batch.loops, batch.self_loops, batch.repeated_arcs);
    };
    stages.finish = [&](std::size_t thread) {
      if (thread == 0)
        context_.progress({"writing", 0, {}, to_double(own[0].batch.first) / to_double(directory.nodes), {}});
    };
    run_pipeline(stages);

    const GroupEntry end{arcs, written_ - start};
    index.add(bytes_of(&end, 1));
    directory.arcs = arcs;
    sections = {close_section(start), section(index), section(weights)};
  }

  void add_dropped(std::span<const Loop> loops, std::uint64_t self_loops, std::uint64_t repeated_arcs) {
    for (const Loop& loop : loops) {
      const stored::StoredLoop wide{loop.node, loop.weight};
      loops_.add(bytes_of(&wide, 1));
    }
    directory.self_loops += self_loops;
    directory.repeated_arcs += repeated_arcs;
  }

  void finish(const Labels& labels) {
    const Labels::Arrays& arrays = labels.arrays();
    directory.label_kind = static_cast<std::uint64_t>(arrays.kind);
    directory.first_label = arrays.first;
    directory.negative_labels = arrays.negatives;
    directory.loops = section(loops_);
    directory.label_words = section(bytes_of(arrays.words.data(), arrays.words.size()));
    directory.label_characters = section(arrays.characters);
    directory.file_bytes = written_ + sizeof directory;
    put(bytes_of(&directory, 1).substr(0, offsetof(stored::Directory, checksum)));
    if (written_ % stored::piece_bytes != 0) piece_hashes_.push_back(XXH3_64bits_digest(hash_.get()));
    directory.checksum = XXH3_64bits(piece_hashes_.data(), piece_hashes_.size() * sizeof(std::uint64_t));
    sink_.write(bytes_of(&directory.checksum, 1));
  }

  stored::Directory directory;

 private:
  void put(std::string_view bytes) {
    sink_.write(bytes);
    while (!bytes.empty()) {
      const std::size_t count =
          std::min<std::uint64_t>(bytes.size(), stored::piece_bytes - written_ % stored::piece_bytes);
      XXH3_64bits_update(hash_.get(), bytes.data(), count);
      bytes.remove_prefix(count);
      if ((written_ += count) % stored::piece_bytes != 0) continue;
      piece_hashes_.push_back(XXH3_64bits_digest(hash_.get()));
      XXH3_64bits_reset(hash_.get());
    }
  }

  stored::Section close_section(std::uint64_t start) {
    const stored::Section closed{start, written_ - start};
    put(std::string((0 - written_) % 8, '\0'));
    return closed;
  }
  stored::Section section(std::string_view bytes) {
    put(bytes);
    return close_section(written_ - bytes.size());
  }
  stored::Section section(const Spool& spool) {
    const std::uint64_t start = written_;
    spool.drain([&](std::string_view bytes) { put(bytes); });
    return close_section(start);
  }

  GapCodes codes_;
  Sink& sink_;
  const Context& context_;
  Spool loops_;
  std::uint64_t written_ = 0;
  std::unique_ptr<XXH3_state_t, XXH_errorcode (*)(XXH3_state_t*)> hash_{XXH3_createState(), XXH3_freeState};
  std::vector<std::uint64_t> piece_hashes_;
};

}  // namespace

void write_stored(const GraphData& graph, Sink& sink, const Context& context) {
  StoredWriter writer(graph.out.nodes(), graph.directed, graph.out.weighted(), graph.lengths, sink, context);
  writer.write_direction(*stream_lists(graph.out), writer.directory.out);
  if (graph.directed) writer.write_direction(*stream_lists(graph.in), writer.directory.in);
  writer.add_dropped(graph.loops, graph.self_loops, graph.repeated_arcs);
  writer.finish(graph.labels);
}

Dropped write_stored(Draft& draft, Sink& sink) {
  const Context& context = draft.context;
  const auto& [nodes, labels] = draft.numbering.value();
  // The arcs have had their say by spilling or not. The lists' offsets take up to 24 bytes a node.
  if (!draft.arcs.spilled() && 24 * std::uint64_t{nodes} <= memory_budget(context) / 4) {
    const GraphData graph = draft.build();
    write_stored(graph, sink, context);
    return {graph.self_loops, graph.repeated_arcs};
  }
  StoredWriter writer(nodes, draft.directed, draft.arcs.weighted(), draft.arcs.lengths, sink, context);
  writer.write_direction(
      *sort_on_disk(draft.arcs, nodes, draft.directed ? Orientation::forward : Orientation::both, context),
      writer.directory.out);
  if (draft.directed)
    writer.write_direction(*sort_on_disk(draft.arcs, nodes, Orientation::backward, context),
                           writer.directory.in);
  writer.add_dropped({}, draft.merged_loops, draft.merged_arcs);
  writer.finish(labels);
  return {writer.directory.self_loops, writer.directory.repeated_arcs};
}

}  // namespace hyperball
