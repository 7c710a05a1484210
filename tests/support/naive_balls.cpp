#include "tests/support/naive_balls.hpp"

#include <algorithm>
#include <bitset>
#include <memory>
#include <random>
#include <set>

namespace hyperball::test {

Lists make_lists(Node nodes, const Arcs& arcs, bool reversed) {
  std::vector<std::set<Node>> sets(nodes);
  for (const auto& [from, to] : arcs) {
    if (from != to) sets[reversed ? to : from].insert(reversed ? from : to);
  }
  auto arrays = std::make_shared<std::pair<std::vector<std::uint64_t>, std::vector<Node>>>();
  arrays->first.push_back(0);
  for (const std::set<Node>& set : sets) {
    arrays->second.insert(arrays->second.end(), set.begin(), set.end());
    arrays->first.push_back(arrays->second.size());
  }
  return {nodes, Csr{arrays->first.data(), arrays->second.data()}, arrays};
}

Arcs random_arcs(Node nodes, std::uint64_t arcs, std::uint64_t seed) {
  std::mt19937_64 random(seed);
  const Node tail = std::min<Node>(nodes / 4, 12);
  const Node core = nodes - tail;
  Arcs result;
  for (std::uint64_t i = 0; i < arcs && core > 0; ++i) {
    const auto from = static_cast<Node>(random() % core);
    const std::uint64_t bound = 1 + random() % core;
    const auto to = static_cast<Node>(random() % bound);
    if (from % 5 != 4 && from % 17 != 16 && to % 17 != 16) result.emplace_back(from, to);
  }
  for (Node node = core; node < nodes; ++node) result.emplace_back(node == core ? 0 : node - 1, node);
  return result;
}

/// The five bits that a pair of a strata counter's registers stands for, if its high one is above 13.
static unsigned bits_at(const std::uint8_t* pair) { return pair[1] > 13 ? pair[0] + 16 * (pair[1] - 14U) : 0; }

static void set_bits(std::uint8_t* pair, unsigned bits) {
  pair[0] = bits % 16;
  pair[1] = static_cast<std::uint8_t>(14 + bits / 16);
}

static void unite_pair(std::uint8_t* pair, const std::uint8_t* other, bool strata) {
  if (strata && (pair[1] > 13 || other[1] > 13)) return set_bits(pair, bits_at(pair) | bits_at(other));
  for (const std::size_t k : {0, 1}) pair[k] = pair[k] < other[k] ? other[k] : pair[k];
}

/// Walks along the senders, which have no numbers of their own, and gives each the slots that end in its
/// weight.
static std::vector<std::vector<std::uint64_t>> slots_by_node(const BallProblem& problem, const Pass& pass) {
  if (problem.counter.traits().weighing != Weighing::slots) return {};
  std::vector<std::vector<std::uint64_t>> slots(problem.node_weights.size());
  std::uint64_t filled = problem.counter.slot_shift(pass);
  for (Node node = 0, next = 0; node < slots.size(); ++node) {
    filled += problem.layout.senders.contains(node) ? problem.node_weights[node] : 0;
    for (; filled >= problem.counter.slot_weight; filled -= problem.counter.slot_weight)
      slots[node].push_back(next++);
  }
  return slots;
}

static void settle(std::vector<std::uint8_t>& row) {
  std::size_t bits = 0;
  std::size_t changes = 0;
  for (std::size_t j = 0; j < row.size(); j += 2) {
    const std::bitset<5> held = bits_at(&row[j]);
    bits += held.count();
    for (unsigned bit = 1; bit < 4; ++bit) changes += held[bit] != held[bit - 1] ? 1 : 0;
  }
  if (4 * bits < row.size() || 4 * bits * bits < 5 * row.size() * (changes + 1)) return;
  for (std::size_t j = 0; j < row.size(); j += 2) set_bits(&row[j], bits_at(&row[j]));
}

NaiveBalls::NaiveBalls(BallProblem problem, const Pass& pass) : problem_(std::move(problem)), pass_(pass) {
  const AnyCounter& counter = problem_.counter;
  const Node nodes = problem_.predecessors.nodes();
  size = harmonic = eccentricity = std::vector<double>(nodes);
  registers_.assign(nodes, Registers(counter.registers));
  const std::vector<std::vector<std::uint64_t>> slots = slots_by_node(problem_, pass);
  const auto add_item = [&](Item item, Registers& row) {
    if (counter.traits().type != CounterType::strata) {
      row[item_register(item)] = std::max(row[item_register(item)], item_value(item));
      return;
    }
    const std::uint8_t pair[] = {static_cast<std::uint8_t>(item_value(item) % 16),
                                 static_cast<std::uint8_t>(item_value(item) / 16)};
    unite_pair(&row[2 * std::size_t{item_register(item)}], pair, true);
  };
  std::uint64_t index = 0;
  for (Node node = 0; node < nodes; ++node) {
    const bool sender = problem_.layout.senders.contains(node);
    if (sender || problem_.predecessors.degree(node) > 0) holders_.push_back(node);
    if (!sender) continue;
    const std::uint64_t number = problem_.sender_numbers.empty() ? index : problem_.sender_numbers[index];
    ++index;
    const bool holds = counter.visit([&]<class C>(const C& typed) {
      if constexpr (C::weighing == Weighing::replicas) {
        typed.add_replicas(pass, number, weight(node), registers_[node].data());
      } else if constexpr (C::batched) {
        if (number < pass.first_source || number >= pass.first_source + counter.registers) return false;
        registers_[node][number - pass.first_source] = 1;
      } else {
        if (problem_.node_weights.empty()) add_item(typed.item(pass, number), registers_[node]);
        for (const std::uint64_t slot : slots.empty() ? std::vector<std::uint64_t>() : slots[node])
          add_item(typed.item(pass, slot), registers_[node]);
      }
      return true;
    });
    if (!holds) continue;
    size[node] = static_cast<double>(weight(node));
  }
}

std::uint64_t NaiveBalls::weight(Node node) const {
  return problem_.node_weights.empty() ? 1 : problem_.node_weights[node];
}

double NaiveBalls::count(const Registers& registers) const {
  const AnyCounter& counter = problem_.counter;
  if (counter.traits().batched) {
    std::uint64_t sum = 0;
    for (std::size_t j = 0; j < registers.size(); ++j) {
      if (registers[j] != 0)
        sum += problem_.source_weights.empty() ? 1 : problem_.source_weights[pass_.first_source + j];
    }
    return static_cast<double>(sum);
  }
  const std::vector<std::uint8_t> row = pack(registers);
  return counter.visit([&](const auto& typed) { return typed.estimate(tally_row(typed, row.data())); });
}

std::uint64_t NaiveBalls::round() {
  ++number_;
  const AnyCounter& counter = problem_.counter;
  const std::size_t registers = counter.registers;
  const bool strata = counter.traits().type == CounterType::strata;
  const std::vector<Registers> before = registers_;
  modified_senders.clear();
  arrivals.assign(problem_.arrivals.size(), 0);
  growth = 0;
  std::uint64_t modified = 0;
  ListScratch scratch;
  for (const Node node : holders_) {
    std::uint8_t* row = registers_[node].data();
    std::uint64_t neighbours = 0;
    for (const Node predecessor : problem_.predecessors.list(node, scratch)) {
      const std::uint8_t* other = before[predecessor].data();
      for (std::size_t j = 0; j < registers; j += 2) unite_pair(row + j, other + j, strata);
      neighbours += weight(predecessor);
    }
    const bool grew = registers_[node] != before[node];
    modified += grew ? 1 : 0;
    if (grew && problem_.layout.senders.contains(node)) modified_senders.push_back(node);
    for (std::size_t j = 0; j < arrivals.size(); ++j) {
      if (row[j % registers] != before[node][j % registers]) arrivals[j] += j < registers ? 1 : weight(node);
    }
    const bool by_degree = number_ == 1 && !counter.traits().batched;
    if (!(by_degree ? problem_.predecessors.degree(node) > 0 : grew)) continue;
    const double counted = by_degree ? size[node] + static_cast<double>(neighbours) : count(registers_[node]);
    const double after = std::clamp(by_degree ? counted : counted * static_cast<double>(counter.slot_weight),
                                    size[node], counter.total);
    const double step = after - size[node];
    size[node] = after;
    harmonic[node] += step / static_cast<double>(number_);
    if (number_ == 1 || counted < counter.least_settled) eccentricity[node] = static_cast<double>(number_);
    growth += step;
    if (strata && !by_degree) settle(registers_[node]);
  }
  return modified;
}

std::vector<std::uint8_t> NaiveBalls::pack(const Registers& registers) const {
  const std::size_t per_byte = problem_.counter.traits().registers_per_byte;
  std::vector<std::uint8_t> row(registers.size() / per_byte);
  for (std::size_t j = 0; j < registers.size(); ++j)
    row[j / per_byte] |= registers[j] << (j % per_byte * 8 / per_byte);
  return row;
}

std::vector<std::uint8_t> NaiveBalls::rows() const {
  std::vector<std::uint8_t> packed;
  for (const Node node : holders_) {
    const std::vector<std::uint8_t> row = pack(registers_[node]);
    packed.insert(packed.end(), row.begin(), row.end());
  }
  return packed;
}

}  // namespace hyperball::test
