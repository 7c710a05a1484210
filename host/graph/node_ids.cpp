#include "host/graph/node_ids.hpp"

#include <algorithm>
#include <atomic>
#include <utility>

#include "host/base/machine.hpp"
#include "host/base/words.hpp"
#include "kernels/common/parallel.hpp"

namespace hyperball {
namespace {

template <class NodeOf>
void renumber(ArcList& arcs, NodeOf node_of) {
  arcs.rewrite([&](ArcChunk& chunk) {
    parallel_ranges(chunk.size, 1U << 16U, [&](std::size_t first, std::size_t last, std::size_t) {
      for (Node* ends : {chunk.sources.data(), chunk.targets.data()}) {
        for (std::size_t i = first; i < last; ++i) ends[i] = node_of(ends[i]);
      }
    });
  });
}

/// Looks up arc after arc, with the slots of later ones already on their way from memory.
template <class KeyAt, class Take>
void look_up_arcs(Dictionary& dictionary, std::size_t arcs, KeyAt key_at, Take take) {
  constexpr std::size_t lead = 12;
  for (std::size_t arc = 0; arc < arcs; ++arc) {
    if (arc + lead < arcs) {
      dictionary.prefetch(key_at(2 * (arc + lead)));
      dictionary.prefetch(key_at(2 * (arc + lead) + 1));
    }
    const Node source = dictionary.add(key_at(2 * arc));
    take(arc, source, dictionary.add(key_at(2 * arc + 1)));
  }
}

/// The baseline x86-64 has no instruction for this, and the library's fallback is a call.
unsigned set_bits(std::uint32_t word) {
  word -= (word >> 1U) & 0x55555555U;
  word = (word & 0x33333333U) + ((word >> 2U) & 0x33333333U);
  return ((word + (word >> 4U)) & 0x0f0f0f0fU) * 0x01010101U >> 24U;
}

}  // namespace

Dictionary& NodeIds::use_dictionary() {
  if (dictionary_) return *dictionary_;
  Dictionary& dictionary = dictionary_.emplace();
  for (const auto& [first, count] : std::exchange(declared_, {})) {
    for (std::uint64_t i = 0; i < count; ++i) dictionary.add({first + i, {}});
  }
  arcs_->rewrite([&](ArcChunk& chunk) {
    look_up_arcs(
        dictionary, chunk.size,
        [&](std::size_t end) {
          return Key{(end % 2 == 0 ? chunk.sources : chunk.targets)[end / 2], {}};
        },
        [&](std::size_t arc, Node source, Node target) {
          chunk.sources[arc] = source;
          chunk.targets[arc] = target;
        });
  });
  return dictionary;
}

void NodeIds::add_arcs(std::span<const Key> ends, std::span<const double> weights) {
  const auto add = [&](std::size_t arc, Node source, Node target) {
    arcs_->add(source, target, arcs_->weighted() ? weights[arc] : 1);
  };
  const auto small = [](const Key& id) { return id.is_number() && id.word < too_large; };
  if (dictionary_ || !std::all_of(ends.begin(), ends.end(), small)) {
    Dictionary& dictionary = use_dictionary();
    const std::uint64_t budget = memory_budget(*context_);
    // A budget that is too small for the program itself still lets a small graph through.
    if (std::min(program_bytes, budget / 4) + arcs_->held_bytes() + dictionary.peak_bytes(ends.size()) >
        budget) {
      throw Error(fmt::format(
          "with its first {} ids, reading this graph needs over the {} of memory that may be used; allow more with `memory`, or number the nodes from 0"_msg,
          grouped(dictionary.size()), byte_size(budget)));
    }
    look_up_arcs(
        dictionary, ends.size() / 2, [&](std::size_t end) { return ends[end]; }, add);
    return;
  }
  for (const Key& id : ends) bound_ = std::max(bound_, id.word + 1);
  for (std::size_t arc = 0; arc < ends.size() / 2; ++arc)
    add(arc, static_cast<Node>(ends[2 * arc].word), static_cast<Node>(ends[2 * arc + 1].word));
}

void NodeIds::add_arcs(std::span<const std::uint64_t> ends, std::span<const double> weights,
                       std::uint64_t largest) {
  if (dictionary_ || largest >= too_large) {
    std::vector<Key> keys(ends.size());
    for (std::size_t i = 0; i < ends.size(); ++i) keys[i].word = ends[i];
    add_arcs(keys, weights);
    return;
  }
  bound_ = std::max(bound_, largest + 1);
  arcs_->add_pairs(ends, weights, 0, 0);
}

void NodeIds::declare(const Key& id) {
  if (id.is_number()) {
    declare_range(id.word, 1);
  } else {
    entry(id);
  }
}

void NodeIds::declare_range(std::uint64_t first, std::uint64_t count) {
  if (dictionary_ || first >= too_large || count >= too_large - first) {
    for (std::uint64_t i = 0; i < count; ++i) entry({first + i, {}});
    return;
  }
  bound_ = std::max(bound_, first + count);
  if (!declared_.empty() && declared_.back().first + declared_.back().count == first) {
    declared_.back().count += count;
  } else {
    declared_.push_back({first, count});
  }
}

Node NodeIds::entry(const Key& id) { return use_dictionary().add(id); }

Numbering NodeIds::number_small_ids() {
  if (declared_.size() == 1 && declared_[0].count == bound_) return {static_cast<Node>(bound_), {}};

  struct Word {
    std::uint32_t used;
    std::uint32_t before;  ///< How many lower ids are in use.
  };
  Buffer<Word> bitmap(bound_ / 32 + 1);
  Word* const words = bitmap.data();
  const auto mark = [words](std::uint64_t id) {
    const std::atomic_ref used(words[id / 32].used);
    const std::uint32_t bit = 1U << (id % 32);
    if ((used.load(std::memory_order_relaxed) & bit) == 0) used.fetch_or(bit, std::memory_order_relaxed);
  };
  for (const auto& [first, count] : declared_) {
    for (std::uint64_t i = 0; i < count; ++i) mark(first + i);
  }
  arcs_->scan([&](const ArcChunk& chunk) {
    parallel_ranges(chunk.size, 1U << 16U, [&](std::size_t first, std::size_t last, std::size_t) {
      for (const Node* ends : {chunk.sources.data(), chunk.targets.data()})
        std::for_each(ends + first, ends + last, mark);
    });
  });
  std::uint32_t nodes = 0;
  for (Word& word : bitmap) word.before = std::exchange(nodes, nodes + set_bits(word.used));
  if (nodes == bound_) return {nodes, {}};

  renumber(*arcs_, [words](Node id) {
    const Word word = words[id / 32];
    return word.before + set_bits(word.used & ((1U << (id % 32)) - 1));
  });
  std::vector<std::uint64_t> ids;
  ids.reserve(nodes);
  for (std::size_t i = 0; i < bitmap.size(); ++i) {
    for (std::uint32_t used = words[i].used; used != 0; used &= used - 1)
      ids.push_back(32 * i + static_cast<unsigned>(__builtin_ctz(used)));
  }
  return {nodes, Labels::integers(std::move(ids))};
}

Numbering NodeIds::finish() && {
  std::uint64_t mentions = arcs_->size();
  for (const Range& range : declared_) mentions += range.count;
  // The bitmap has two bits for each possible id, and may take about a byte an arc.
  if (!dictionary_ && bound_ <= 4 * mentions + (1U << 22U)) return number_small_ids();

  const Node nodes = use_dictionary().size();
  Dictionary::Ordered ordered = std::move(use_dictionary()).ordered();
  dictionary_.reset();
  if (!ordered.node_of.empty()) renumber(*arcs_, [&](Node entry) { return ordered.node_of[entry]; });
  return {nodes, std::move(ordered.labels)};
}

}  // namespace hyperball
