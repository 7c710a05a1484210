#include "host/spectral/elimination.hpp"

#include <algorithm>
#include <queue>
#include <unordered_map>
#include <utility>

#include "host/graph/strong_components.hpp"

namespace hyperball::spectral {

/// Markowitz's rule: the next pivot is one whose row and column have the smallest product of lengths.
class Elimination::Planner {
 public:
  /// An entry costs about as much as so many multiplications, and one of those so many bytes.
  static constexpr std::uint64_t entry_work = 6;
  static constexpr std::uint64_t work_bytes = 24;

  Planner(Elimination& plan, std::uint32_t size) : plan_(plan), lines_(size), slots_(size) {
    for (const Entry& entry : plan.entries_) plan.entry_slots_.push_back(slot(entry.row, entry.column));
    for (std::uint32_t node = 0; node < size; ++node) enqueue(node);
  }

  bool run(const Job& job, std::string_view measure, std::uint64_t most_work) {
    while (!queue_.empty()) {
      const auto [work, pivot] = queue_.top();
      queue_.pop();
      if (lines_[pivot].done || work != lines_[pivot].work()) continue;
      // Even if what is left is dense, and so shrinks fastest, it takes a third of this for each pivot.
      const std::uint64_t left = lines_.size() - plan_.steps_.size();
      if (plan_.updates_.size() + entry_work * slots_ + work * (left / 3 + 1) > most_work) return false;
      if (plan_.steps_.size() % (1U << 14U) == 0) job.context.progress({measure, 0, {}, {}, "eliminating"});
      eliminate(pivot);
    }
    plan_.slots_.resize(slots_);
    return true;
  }

 private:
  struct Lines {
    std::vector<Link> row;
    std::vector<Link> column;
    std::uint32_t row_length = 0;  ///< Without the links to nodes that are done, like the next.
    std::uint32_t column_length = 0;
    bool done = false;

    [[nodiscard]] std::uint64_t work() const { return std::uint64_t{row_length} * column_length; }
  };
  using Candidate = std::pair<std::uint64_t, std::uint32_t>;

  void enqueue(std::uint32_t node) { queue_.emplace(lines_[node].work(), node); }

  std::uint32_t slot(std::uint32_t row, std::uint32_t column) {
    if (row == column) return row;
    const auto [place, added] = slot_of_.try_emplace(std::uint64_t{row} << 32U | column, slots_);
    if (!added) return place->second;
    lines_[row].row.push_back({column, slots_});
    ++lines_[row].row_length;
    lines_[column].column.push_back({row, slots_});
    ++lines_[column].column_length;
    return slots_++;
  }

  void eliminate(std::uint32_t pivot) {
    Lines own = std::exchange(lines_[pivot], {{}, {}, 0, 0, true});
    std::vector<Link>& links = plan_.links_;
    for (std::vector<Link>* line : {&own.column, &own.row}) {
      std::erase_if(*line, [&](Link link) { return lines_[link.other].done; });
      links.insert(links.end(), line->begin(), line->end());
    }
    const auto end = static_cast<std::uint32_t>(links.size());
    plan_.steps_.push_back({pivot, end - own.row_length, end});
    for (const Link below : own.column) {
      for (const Link right : own.row) plan_.updates_.push_back(slot(below.other, right.other));
    }
    for (const Link below : own.column) --lines_[below.other].row_length;
    for (const Link right : own.row) --lines_[right.other].column_length;
    for (const Link link : std::span(links).last(own.column.size() + own.row.size())) enqueue(link.other);
  }

  Elimination& plan_;
  std::vector<Lines> lines_;
  std::uint32_t slots_;
  std::unordered_map<std::uint64_t, std::uint32_t> slot_of_;
  std::priority_queue<Candidate, std::vector<Candidate>, std::greater<>> queue_;
};

std::optional<Elimination> Elimination::plan(const Job& job, std::string_view measure, Shape shape,
                                             Effort effort) {
  const std::uint64_t most_work =
      std::min(static_cast<std::uint64_t>(effort), job.elimination_bytes / Planner::work_bytes);
  const std::uint64_t sides = shape == Shape::both_sides ? 2 : 1;
  if (sides * (2 * job.nodes() + job.graph.in.arcs()) * Planner::entry_work > most_work) return std::nullopt;

  Elimination plan;
  const auto nodes = static_cast<std::uint32_t>(job.nodes());
  const auto add = [&](Node source, Node target, double weight) {
    const auto from = static_cast<std::uint32_t>(source);
    const auto to = static_cast<std::uint32_t>(target);
    if (sides == 2) plan.entries_.push_back({from, nodes + to, weight});
    plan.entries_.push_back({sides == 2 ? nodes + to : to, from, weight});
  };
  ListScratch scratch;
  for (Node v = 0; v < nodes; ++v) {
    for_live_arcs(job.graph.in, job.options.weighted, v, scratch,
                  [&](Node u, double weight) { add(u, v, weight); });
  }
  for (const Loop& loop : job.loops()) {
    if (job.weight(loop) > 0) add(loop.node, loop.node, job.weight(loop));
  }
  if (!Planner(plan, static_cast<std::uint32_t>(sides * nodes)).run(job, measure, most_work))
    return std::nullopt;
  return plan;
}

bool Elimination::factor(const QuadVector& diagonal) {
  std::fill(slots_.begin(), slots_.end(), 0);
  for (std::size_t i = 0; i < entries_.size(); ++i) slots_[entry_slots_[i]] = entries_[i].weight;
  const std::uint32_t* update = updates_.data();
  std::uint32_t first = 0;
  for (const Step& step : steps_) {
    const Quad pivot = diagonal[step.pivot] - slots_[step.pivot];
    if (!(pivot > 0)) return false;
    const Quad inverse = slots_[step.pivot] = 1 / pivot;
    for (; first < step.below; ++first) {
      const Quad multiple = slots_[links_[first].slot] *= inverse;
      for (std::uint32_t i = step.below; i < step.right; ++i)
        slots_[*update++] += multiple * slots_[links_[i].slot];
    }
    first = step.right;
  }
  return true;
}

void Elimination::solve(QuadVector& x) const {
  std::uint32_t first = 0;
  for (const Step& step : steps_) {
    for (; first < step.below; ++first) x[links_[first].other] += slots_[links_[first].slot] * x[step.pivot];
    first = step.right;
  }
  for (auto step = steps_.rbegin(); step != steps_.rend(); ++step) {
    Quad sum = x[step->pivot];
    for (std::uint32_t i = step->below; i < step->right; ++i)
      sum += slots_[links_[i].slot] * x[links_[i].other];
    x[step->pivot] = sum * slots_[step->pivot];
  }
}

}  // namespace hyperball::spectral
