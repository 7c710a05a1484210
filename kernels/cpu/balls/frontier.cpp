#include "kernels/cpu/balls/frontier.hpp"

#include <algorithm>
#include <atomic>
#include <bit>
#include <numeric>
#include <utility>

#include "kernels/common/parallel.hpp"
#include "kernels/common/random.hpp"

namespace hyperball::cpu {
namespace {

/// A visitor gets about this many nodes at a time.
constexpr std::size_t handful = 1024;

std::uint64_t bit_of(Node node) { return std::uint64_t{1} << (node % 64); }

void append_members(std::uint64_t bits, std::size_t word, std::vector<Node>& nodes) {
  for (; bits != 0; bits &= bits - 1) {
    nodes.push_back(static_cast<Node>(word * 64 + static_cast<std::size_t>(std::countr_zero(bits))));
  }
}

void set_sides(std::uint64_t& sides, std::uint64_t nodes, std::uint64_t side) {
  sides = side != 0 ? sides | nodes : sides & ~nodes;
}

/// Sets bits in a bitmap that other threads write too, with one atomic step for each run in the same word.
class SharedBits : NoCopy {
 public:
  explicit SharedBits(std::uint64_t* words) : words_(words) {}
  ~SharedBits() { flush(); }

  void set(Node node, bool value = true) {
    if (node / 64 != word_) {
      flush();
      word_ = node / 64;
    }
    bits_ |= std::uint64_t{value} << (node % 64);
  }

 private:
  void flush() {
    const std::atomic_ref<std::uint64_t> word(words_[word_]);
    if ((bits_ & ~word.load(std::memory_order_relaxed)) != 0) word.fetch_or(bits_, std::memory_order_relaxed);
    bits_ = 0;
  }

  std::uint64_t* words_;
  std::size_t word_ = 0;
  std::uint64_t bits_ = 0;
};

}  // namespace

Frontier::Frontier(const Lists& predecessors, const Lists& successors, IndexedSet senders, std::size_t threads)
    : predecessors_(predecessors),
      successors_(successors),
      senders_(senders),
      words_(divide_up(predecessors.nodes(), 64)),
      longest_list_(std::clamp<std::size_t>(words_, 8, 1U << 16U)),
      // Long stretches keep a thread among rows that it has in its cache; many of them even out the load.
      tasks_(predecessors.blocks(
          std::max<std::uint64_t>(4096, (predecessors.arcs() + predecessors.nodes()) / (threads * 48)))),
      last_(words_ + 1),
      next_(words_ + 1),
      sides_(words_ + 1),
      marked_(words_ + 1),
      threads_(threads) {}

void Frontier::reset(std::uint64_t side) {
  for (Buffer<std::uint64_t>* bitmap : {&last_, &next_, &marked_}) std::fill(bitmap->begin(), bitmap->end(), 0);
  std::fill(sides_.begin(), sides_.end(), side != 0 ? ~std::uint64_t{0} : 0);
  last_senders_ = {};
  for (PerThread& thread : threads_) thread.senders = {};
}

void Frontier::visit_all(const Visitor& visitor) {
  parallel_tasks(tasks_.size() - 1, [&](std::size_t task, std::size_t thread) {
    std::vector<Node>& nodes = threads_[thread].nodes;
    for (std::uint64_t first = tasks_[task]; first < tasks_[task + 1]; first += handful) {
      nodes.resize(std::min<std::uint64_t>(handful, tasks_[task + 1] - first));
      std::iota(nodes.begin(), nodes.end(), static_cast<Node>(first));
      visitor(nodes, thread);
    }
  });
}

void Frontier::visit_successors(const Visitor& visitor) {
  // Marking an arc and fetching its target's list cost several times what the filter spends on an arc.
  if (last_senders_.arcs * 8 > predecessors_.arcs() + predecessors_.nodes()) {
    visit_all(visitor);
  } else if (tiny()) {
    visit_by_list(visitor);
  } else {
    visit_by_bitmap(visitor);
  }
}

bool Frontier::sends_on_most_arcs() {
  constexpr std::uint64_t sampled_arcs = 256;
  if (successors_.arcs() < sampled_arcs) return false;
  while (probes_.size() < sampled_arcs)
    probes_.push_back(successors_.owner_of_arc(draw(0, probes_.size()) % successors_.arcs()));
  const auto idle = std::ranges::count_if(probes_, [&](Node node) { return !has_bit(last_.data(), node); });
  return static_cast<std::uint64_t>(idle) <= sampled_arcs / 16;
}

void Frontier::visit_by_bitmap(const Visitor& visitor) {
  parallel_ranges(words_, std::max<std::size_t>(64, words_ / (threads_.size() * 16)),
                  [&](std::size_t first, std::size_t last, std::size_t thread) {
                    PerThread& own = threads_[thread];
                    SharedBits marked(marked_.data());
                    for (std::size_t word = first; word < last; ++word) {
                      own.nodes.clear();
                      append_members(last_[word], word, own.nodes);
                      for (const Node node : own.nodes) {
                        for (const Node successor : successors_.list(node, own.scratch)) marked.set(successor);
                      }
                    }
                  });
  parallel_tasks(tasks_.size() - 1, [&](std::size_t task, std::size_t thread) {
    std::vector<Node>& nodes = threads_[thread].nodes;
    nodes.clear();
    const std::size_t last = divide_up(tasks_[task + 1], 64);
    for (std::size_t word = tasks_[task] / 64; word < last; ++word) {
      append_members(std::exchange(marked_[word], 0), word, nodes);
      if (nodes.size() < handful && word + 1 < last) continue;
      visitor(nodes, thread);
      nodes.clear();
    }
  });
}

void Frontier::visit_by_list(const Visitor& visitor) {
  marked_list_.clear();
  for (const Node node : last_senders_.list) {
    for (const Node successor : successors_.list(node, threads_[0].scratch)) {
      if ((marked_[successor / 64] & bit_of(successor)) != 0) continue;
      marked_[successor / 64] |= bit_of(successor);
      marked_list_.push_back(successor);
    }
  }
  for (const Node node : marked_list_) marked_[node / 64] = 0;
  const std::size_t grain =
      std::clamp<std::size_t>(divide_up(marked_list_.size(), threads_.size()), 64, handful);
  parallel_ranges(marked_list_.size(), grain, [&](std::size_t first, std::size_t last, std::size_t thread) {
    visitor(std::span(marked_list_).subspan(first, last - first), thread);
  });
}

void Frontier::note(Node node, Senders& senders) const {
  senders.arcs += successors_.degree(node);
  if (++senders.count <= longest_list_) senders.list.push_back(node);
}

void Frontier::record(std::span<const Node> nodes, std::size_t thread) {
  Senders& senders = threads_[thread].senders;
  SharedBits next(next_.data());
  // Once the next round is sure to visit every node, the exact number of arcs is of no use.
  const bool dense =
      senders.count > longest_list_ && senders.arcs * 8 > predecessors_.arcs() + predecessors_.nodes();
  for (const Node node : nodes) {
    const bool sender = senders_.contains(node);
    next.set(node, sender);
    if (!dense && sender) note(node, senders);
  }
}

void Frontier::record(Node first, std::span<const std::uint64_t> bits, std::size_t thread) {
  std::uint64_t count = 0;
  for (std::size_t i = 0, word = first / 64; i < bits.size(); ++i, ++word)
    count += count_ones(next_[word] = bits[i] & senders_.words[word].members);
  // The arcs only choose how the next round finds its nodes, so the mean degree will do.
  threads_[thread].senders.count += count;
  threads_[thread].senders.arcs += count * successors_.arcs() / senders_.size;
}

void Frontier::advance(std::uint64_t side) {
  Senders recorded;
  for (PerThread& thread : threads_) {
    recorded.count += std::exchange(thread.senders.count, 0);
    recorded.arcs += std::exchange(thread.senders.arcs, 0);
    recorded.list.insert(recorded.list.end(), thread.senders.list.begin(), thread.senders.list.end());
    thread.senders.list.clear();
  }
  if (last_senders_.listed()) {
    for (const Node node : last_senders_.list) last_[node / 64] = 0;
  } else {
    std::fill(last_.begin(), last_.end(), 0);
  }
  std::swap(last_, next_);
  last_senders_ = std::move(recorded);
  if (last_senders_.listed()) {
    for (const Node node : last_senders_.list) set_sides(sides_[node / 64], bit_of(node), side);
  } else {
    for (std::size_t word = 0; word < words_; ++word) set_sides(sides_[word], last_[word], side);
  }
}

void Frontier::place(std::span<const Node> nodes, std::uint64_t side, bool modified) {
  for (const Node node : nodes) {
    set_sides(sides_[node / 64], bit_of(node), side);
    if (!modified || has_bit(last_.data(), node)) continue;
    last_[node / 64] |= bit_of(node);
    note(node, last_senders_);
  }
}

std::vector<Node> Frontier::modified_nodes() const {
  std::vector<Node> nodes;
  if (last_senders_.listed()) {
    nodes = last_senders_.list;
    std::sort(nodes.begin(), nodes.end());
  } else {
    for (std::size_t word = 0; word < words_; ++word) append_members(last_[word], word, nodes);
  }
  return nodes;
}

}  // namespace hyperball::cpu
