// A short row is its neighbours. A long row is a number of pieces, the pieces, the number of neighbours left
// over, and those. A piece is a number of scattered groups, their neighbours, a number of consecutive groups,
// and the first neighbour of these.
#include "kernels/cpu/products/row_digest.hpp"

#include <algorithm>
#include <numeric>
#include <span>
#include <utility>

namespace hyperball::cpu {
namespace {

constexpr std::ptrdiff_t group = PartialSums::width;

/// Lists are sorted and free of repeats, so the ends of a group tell whether all of it is consecutive.
bool is_run(const Node* list) { return list[group - 1] - list[0] == group - 1; }

/// How a product reads its terms and writes a row's sum.
struct Product {
  const double* x;
  double* y;

  [[nodiscard]] const double* at(Node node) const { return x + node; }
  [[nodiscard]] const double* holding(Node /*low*/, Node /*high*/) const { return x; }
  void put(std::size_t place, double sum) const { y[place] = sum; }
  void copy(std::size_t place) const { y[place] = y[place - 1]; }
};

/// The same for a sweep. A group of terms reads the new vector only if all of it lies in the block.
struct Sweep : SweptBlock {
  [[nodiscard]] const double* at(Node node) const {
    return (node - first < count ? walk.after : walk.before) + node;
  }
  [[nodiscard]] const double* holding(Node low, Node high) const {
    return std::max<Node>(low - first, high - first) < count ? walk.after : walk.before;
  }
  void put(std::size_t place, double sum) const {
    sums[place] = sum;
    walk.after[first + place] = walk.mass(first + place, sum) / walk.outgoing[first + place];
  }
  void copy(std::size_t place) const { put(place, sums[place - 1]); }
};

template <class Access>
void add_run(PartialSums& sums, Node first, const Access& access) {
  const double* run = access.holding(first, first + Node{group - 1}) + first;
  sums.add([=](std::size_t j) { return run[j]; });
}

template <class Access>
void add_scattered(PartialSums& sums, const Node* list, const Access& access) {
  const double* x = access.holding(list[0], list[group - 1]);
  sums.add([=](std::size_t j) { return x[list[j]]; });
}

void append_long_row(const Node* list, const Node* end, std::vector<Node>& words) {
  const std::size_t pieces = words.size();
  words.push_back(0);
  for (const Node* last = end - group; list <= last; ++words[pieces]) {
    const Node* scattered = list;
    while (list <= last && !is_run(list)) list += group;
    const Node* run = list;
    while (list <= last && list[group - 1] - *run == static_cast<Node>(list - run + group - 1)) list += group;
    words.push_back(static_cast<Node>((run - scattered) / group));
    words.insert(words.end(), scattered, run);
    words.push_back(static_cast<Node>((list - run) / group));
    words.push_back(list > run ? *run : 0);
  }
  words.push_back(static_cast<Node>(end - list));
  words.insert(words.end(), list, end);
}

/// Leaves `word` after the row.
template <class Access>
[[gnu::always_inline]] inline double sum_long_row(const Node*& word, const Access& x) {
  PartialSums sums;
  for (Node pieces = *word++; pieces > 0; --pieces) {
    for (Node groups = *word++; groups > 0; --groups, word += group) add_scattered(sums, word, x);
    for (Node run = word[1], end = run + word[0] * Node{group}; run != end; run += group) add_run(sums, run, x);
    word += 2;
  }
  double sum = sums.total();
  for (Node rest = *word++; rest > 0; --rest) sum += *x.at(*word++);
  return sum;
}

template <std::size_t Length, class Access>
const Node* sum_short_rows(std::span<const RowOrder::Place> places, const Node* word, Access x) {
  for (const RowOrder::Place place : places) {
    double sum = 0;
    for (std::size_t j = 0; j < Length; ++j) sum += *x.at(word[j]);
    x.put(place, sum);
    word += Length;
  }
  return word;
}

/// Scattered terms are prefetched this many arcs ahead, across rows.
constexpr std::ptrdiff_t lookahead = 64;

/// The lists go on up to `limit`.
template <class Access>
double row_sum(const Node* list, const Node* end, const Node* limit, const Access& x) {
  double sum = 0;
  if (end - list >= group) {
    PartialSums sums;
    for (; end - list >= group; list += group) {
      if (is_run(list)) {
        add_run(sums, list[0], x);
      } else {
        if (limit - list >= lookahead + group) {
          for (std::ptrdiff_t j = 0; j < group; ++j) __builtin_prefetch(x.at(list[lookahead + j]), 0, 2);
        }
        add_scattered(sums, list, x);
      }
    }
    sum = sums.total();
  }
  for (; list != end; ++list) {
    if (limit - list > lookahead) __builtin_prefetch(x.at(list[lookahead]), 0, 2);
    sum += *x.at(*list);
  }
  return sum;
}

std::span<const Node> list_of(Csr rows, std::size_t row) {
  return {rows.targets + rows.offsets[row], rows.targets + rows.offsets[row + 1]};
}

}  // namespace

void sum_rows(Csr rows, Node count, const double* x, double* y) {
  const Node* limit = rows.targets + rows.offsets[count];
  for (Node i = 0; i < count; ++i)
    y[i] = row_sum(rows.targets + rows.offsets[i], rows.targets + rows.offsets[i + 1], limit, Product{x, y});
}

RowOrder::RowOrder(Csr rows, Node count) : places_(count) {
  std::vector<std::uint8_t> kinds(count);
  for (std::size_t row = 0; row < count; ++row) {
    const std::size_t length = list_of(rows, row).size();
    const bool copy = row > 0 && length > 1 && std::ranges::equal(list_of(rows, row), list_of(rows, row - 1));
    kinds[row] = static_cast<std::uint8_t>(copy ? copied_rows : std::min(length, long_rows));
    ++starts_[kinds[row] + 1];
  }
  std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
  auto next = starts_;
  for (std::size_t row = 0; row < count; ++row) places_[next[kinds[row]]++] = static_cast<Place>(row);
}

void sweep_rows(Csr rows, const SweptBlock& block) {
  const RowOrder order(rows, block.count);
  const Sweep sweep{block};
  for (std::size_t kind = 0; kind < RowOrder::copied_rows; ++kind) {
    for (const RowOrder::Place place : order.of_kind(kind)) {
      const Node* end = rows.targets + rows.offsets[place + 1];
      sweep.put(place, row_sum(rows.targets + rows.offsets[place], end, end, sweep));
    }
  }
  for (const RowOrder::Place place : order.of_kind(RowOrder::copied_rows)) sweep.copy(place);
}

RowDigest::RowDigest(Csr rows, Node count) : order_(rows, count) {
  for (std::size_t kind = 0; kind < RowOrder::long_rows; ++kind) {
    for (const RowOrder::Place place : order_.of_kind(kind)) {
      for (const Node node : list_of(rows, place)) words_.push_back(node);
    }
  }
  for (const RowOrder::Place place : order_.of_kind(RowOrder::long_rows))
    append_long_row(rows.targets + rows.offsets[place], rows.targets + rows.offsets[place + 1], words_);
  words_.shrink_to_fit();
}

template <class Access>
void RowDigest::add_up(Access access) const {
  const Node* word = words_.data();
  [&]<std::size_t... Length>(std::index_sequence<Length...>) {
    ((word = sum_short_rows<Length>(order_.of_kind(Length), word, access)), ...);
  }
  (std::make_index_sequence<RowOrder::long_rows>());
  for (const RowOrder::Place place : order_.of_kind(RowOrder::long_rows))
    access.put(place, sum_long_row(word, access));
  for (const RowOrder::Place place : order_.of_kind(RowOrder::copied_rows)) access.copy(place);
}

void RowDigest::multiply(const double* x, double* y) const {
  // The rows are visited out of order, which the processor cannot foresee.
  for (std::size_t i = 0; i < order_.size(); i += group) __builtin_prefetch(y + i, 1);
  add_up(Product{x, y});
}

void RowDigest::sweep(const SweptBlock& block) const { add_up(Sweep{block}); }

}  // namespace hyperball::cpu
