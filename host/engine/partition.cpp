#include "host/engine/partition.hpp"

#include <algorithm>
#include <cstring>
#include <utility>

#include "host/graph/transpose.hpp"
#include "kernels/common/csr_arrays.hpp"

namespace hyperball {

/// Of a rank's copies of its lists, and what it keeps beside them.
static std::uint64_t share_bytes(std::uint64_t nodes, std::uint64_t arcs, std::uint64_t whole_nodes) {
  return 2 * (nodes * sizeof(std::uint64_t) + arcs * sizeof(Node)) + nodes * sizeof(Node) + whole_nodes;
}

Partition::Partition(const BallGraph& graph, Cluster* cluster)
    : cluster_(cluster != nullptr && cluster->size() > 1 ? cluster : nullptr),
      rank_(cluster_ != nullptr ? cluster_->rank() : 0),
      graph_bytes_(graph.bytes),
      roles_(graph.predecessors, graph.successors),
      predecessors_(graph.predecessors),
      successors_(graph.successors),
      whole_nodes_(predecessors_.nodes()),
      last_(whole_nodes_) {}

std::vector<bool> Partition::nodes_present(Node first, Node last) const {
  ListScratch scratch;
  std::vector<bool> present(predecessors_.nodes());
  for (Node node = first; node < last; ++node) {
    present[node] = true;
    for (const Node predecessor : predecessors_.list(node, scratch)) present[predecessor] = true;
  }
  return present;
}

GraphSize Partition::share_of_nodes() const {
  if (cluster_ == nullptr) return size();
  const std::vector<std::uint64_t> bounds = predecessors_.shares(0, whole_nodes_, ranks());
  const auto first = static_cast<Node>(bounds[rank_]);
  const auto last = static_cast<Node>(bounds[rank_ + 1]);
  const std::vector<bool> present = nodes_present(first, last);
  GraphSize share{.nodes = static_cast<std::uint64_t>(std::count(present.begin(), present.end(), true)),
                  .arcs = predecessors_.arcs_before(last) - predecessors_.arcs_before(first)};
  const RowLayout layout = roles_.layout();
  for (Node node = first; node < last; ++node) {
    if (layout.senders.contains(node)) continue;
    ++share.sinks;
    share.isolated += layout.sinks.contains(node) ? 0 : 1;
  }
  share.bytes = graph_bytes_ + share_bytes(share.nodes, share.arcs, whole_nodes_);
  return share;
}

GraphSize Partition::worst_share(const GraphSize& whole, std::uint64_t ranks) {
  GraphSize share{whole.nodes - whole.sinks + whole.sinks / ranks, whole.arcs / ranks, whole.sinks / ranks,
                  whole.isolated / ranks};
  share.bytes = whole.bytes + share_bytes(share.nodes, share.arcs, whole.nodes);
  return share;
}

void Partition::share_out(Split split) {
  split_ = split;
  if (trades_rows()) cut(roles_);
  divide_entries();
}

void Partition::divide_entries() {
  first_entry_.clear();
  for (std::size_t rank = 0; split_ == Split::passes && rank <= ranks(); ++rank)
    first_entry_.push_back(static_cast<Node>(entries() * rank / ranks()));
}

void Partition::merge(const TwinGroups& groups) {
  graph_bytes_ = groups.merged().bytes;
  predecessors_ = groups.merged().predecessors;
  successors_ = groups.merged().successors;
  twins_ = groups.twins();
  first_member_entry_ = last_ = predecessors_.nodes();
  // Round 1 gives every group a row, also one that no other group points to.
  Roles roles(NodeSet(last_, [&](Node group) { return successors_.degree(group) > 0; }),
              NodeSet(last_, [&](Node group) { return successors_.degree(group) == 0; }));
  if (!trades_rows()) {
    local_roles_ = std::move(roles);
    divide_entries();
  } else {
    cut(roles);
    cut_twins();
  }
}

/// Replaces the lists of the whole problem, which has these `roles`, with the local ones.
void Partition::cut(const Roles& roles) {
  const Lists predecessors = predecessors_;
  const Lists successors = successors_;
  const std::vector<std::uint64_t> bounds = predecessors.shares(0, predecessors.nodes(), cluster_->size());
  const Node first = first_ = static_cast<Node>(bounds[rank_]);
  const Node last = last_ = static_cast<Node>(bounds[rank_ + 1]);
  ListScratch scratch;
  const std::vector<bool> present = nodes_present(first, last);
  std::uint64_t arcs = 0;
  read_by_.assign(cluster_->size(), std::vector<bool>(last - first));
  for (Node node = first; node < last; ++node) {
    arcs += predecessors.degree(node);
    std::size_t reader = 0;
    for (const Node successor : successors.list(node, scratch)) {
      while (successor >= bounds[reader + 1]) ++reader;
      if (reader != rank_) read_by_[reader][node - first] = true;
    }
  }
  local_ = NodeSet(predecessors.nodes(), [&](Node node) -> bool { return present[node]; });
  const IndexedSet local = local_.view();
  const auto count = static_cast<Node>(local.size);
  first_local_ = first < last ? static_cast<Node>(local.index(first)) : 0;

  CsrArrays csr(count, arcs, false);
  std::vector<bool> sender;
  std::vector<bool> sink;
  std::uint64_t arc = 0;
  for (Node node = 0; node < predecessors.nodes(); ++node) {
    if (!present[node]) continue;
    if (node >= first && node < last) {
      for (const Node predecessor : predecessors.list(node, scratch))
        csr.targets[arc++] = static_cast<Node>(local.index(predecessor));
    }
    sender.push_back(roles.layout().senders.contains(node));
    sink.push_back(roles.layout().sinks.contains(node));
    csr.offsets[sender.size()] = arc;
  }
  predecessors_ = std::move(csr).into_lists();
  successors_ = transpose(predecessors_);
  local_roles_.emplace(NodeSet(count, [&](Node node) -> bool { return sender[node]; }),
                       NodeSet(count, [&](Node node) -> bool { return sink[node]; }));
}

void Partition::cut_twins() {
  const Twins whole = twins_;
  const Node members_before = whole.first_member[first_];
  leaders_ = NodeSet(whole.predecessors.nodes(), [&](Node node) {
    return whole.leaders.contains(node) && whole.group_of(node) - first_ < last_ - first_;
  });
  shares_.assign(predecessors_.nodes(), 0);
  first_member_.assign(shares_.size() + 1, 0);
  for (Node local = first_local_; local < shares_.size(); ++local) {
    const Node group = local - first_local_ + first_;
    if (group < last_) shares_[local] = whole.shares[group];
    first_member_[local + 1] = whole.first_member[std::min<Node>(group + 1, last_)] - members_before;
  }
  first_member_entry_ += members_before;
  twins_.leaders = leaders_.view();
  twins_.members = whole.members.subspan(members_before, first_member_.back());
  twins_.first_group = first_local_;
  twins_.shares = shares_;
  twins_.first_member = first_member_;
}

Node Partition::row_of(Node local_entry) const {
  if (local_entry < predecessors_.nodes()) return local_entry;
  const auto next = std::ranges::upper_bound(twins_.first_member, local_entry - predecessors_.nodes());
  return static_cast<Node>(next - twins_.first_member.begin() - 1);
}

GraphSize Partition::size() const {
  const RowLayout layout = (local_roles_ ? *local_roles_ : roles_).layout();
  const std::uint64_t nodes = predecessors_.nodes();
  const std::uint64_t sinks = nodes - layout.senders.size;
  const std::uint64_t copies =
      share_bytes(nodes, predecessors_.arcs(), whole_nodes_) + (twins_.empty() ? 0 : 2 * nodes * sizeof(Node));
  return {nodes, predecessors_.arcs(), sinks, sinks - layout.sinks.size,
          graph_bytes_ + (trades_rows() ? copies : 0)};
}

BallProblem Partition::localise(BallProblem whole) {
  if (!local_roles_) return whole;
  if (twins_.empty()) cut_node_values(whole);
  whole.predecessors = predecessors_;
  whole.successors = successors_;
  whole.layout = local_roles_->layout();
  whole.twins = twins_;
  return whole;
}

void Partition::cut_node_values(BallProblem& whole) {
  sender_numbers_.clear();
  node_weights_.clear();
  weights_before_.clear();
  const IndexedSet local = local_.view();
  for (Node node = 0; node < whole.predecessors.nodes(); ++node) {
    if (!local.contains(node)) continue;
    if (!whole.node_weights.empty()) node_weights_.push_back(whole.node_weights[node]);
    if (!whole.weights_before.empty()) weights_before_.push_back(whole.weights_before[node]);
    if (!whole.layout.senders.contains(node)) continue;
    const std::uint64_t index = whole.layout.senders.index(node);
    sender_numbers_.push_back(static_cast<Node>(whole.sender_number(index)));
  }
  whole.sender_numbers = sender_numbers_;
  whole.node_weights = node_weights_;
  whole.weights_before = weights_before_;
}

void Partition::exchange(BallBackend& backend, std::size_t row_bytes, RoundReport& report) {
  if (!trades_rows()) return;
  std::uint64_t sums[] = {report.modified, report.unions, report.growth.high, report.growth.low};
  cluster_->add(sums);
  report = {sums[0], sums[1], {sums[2], sums[3]}};
  if (report.modified == 0) return;

  const std::vector<Node> modified = backend.modified_senders();
  constexpr std::size_t exchange_bytes = std::size_t{8} << 20U;  // The most that a rank sends at once.
  const std::size_t entry_bytes = sizeof(Node) + row_bytes;
  const std::size_t most = std::max<std::size_t>(1, exchange_bytes / entry_bytes / cluster_->size());
  const std::vector<std::uint64_t> steps = cluster_->gather(divide_up(modified.size(), most));
  const IndexedSet local = local_.view();
  std::vector<Message> outgoing(cluster_->size());
  std::vector<Node> nodes;
  for (std::uint64_t step = 0; step < *std::max_element(steps.begin(), steps.end()); ++step) {
    // A message holds its rows, and then their nodes.
    const std::size_t begin = std::min<std::size_t>(step * most, modified.size());
    const std::span<const Node> part =
        std::span(modified).subspan(begin, std::min(most, modified.size() - begin));
    for (std::size_t reader = 0; reader < outgoing.size(); ++reader) {
      nodes.clear();
      std::copy_if(part.begin(), part.end(), std::back_inserter(nodes),
                   [&](Node node) -> bool { return read_by_[reader][node - first_local_]; });
      Message& message = outgoing[reader];
      message.resize(nodes.size() * entry_bytes);
      if (nodes.empty()) continue;
      backend.read_rows(nodes, std::span(message).first(nodes.size() * row_bytes));
      for (Node& node : nodes) node = node - first_local_ + first_;
      std::memcpy(&message[nodes.size() * row_bytes], nodes.data(), nodes.size() * sizeof(Node));
      sent_bytes_ += message.size();
    }
    for (const Message& message : cluster_->exchange(outgoing)) {
      if (message.empty()) continue;
      nodes.resize(message.size() / entry_bytes);
      std::memcpy(nodes.data(), &message[nodes.size() * row_bytes], nodes.size() * sizeof(Node));
      for (Node& node : nodes) node = static_cast<Node>(local.index(node));
      backend.write_rows(nodes, std::span(message).first(nodes.size() * row_bytes), true);
    }
  }
}

void Partition::hand_out(std::size_t from, PassState& state, const ScoreColumns& made,
                         const ScoreColumns& own) {
  if (rank_ != from) state = {};
  std::uint64_t counts[] = {state.unions, state.growth.size()};
  cluster_->add(counts);
  state.unions = counts[0];
  state.growth.resize(counts[1]);
  cluster_->broadcast(state.growth, from);

  const std::size_t most = std::max<std::size_t>(1, (std::size_t{1} << 17U) / ranks());
  const std::vector<std::span<double>> columns = own.columns();
  std::vector<Message> outgoing(ranks());
  for (std::size_t column = 0; column < columns.size(); ++column) {
    for (std::size_t done = 0; done < divide_up(entries(), ranks()); done += most) {
      for (std::size_t rank = 0; rank_ == from && rank < ranks(); ++rank) {
        const double* const scores = made.columns()[column].data();
        const auto place = [&](std::size_t i) {
          return reinterpret_cast<const std::uint8_t*>(
              scores + std::min<std::size_t>(first_entry_[rank] + i, first_entry_[rank + 1]));
        };
        outgoing[rank].assign(place(done), place(done + most));
        sent_bytes_ += rank != rank_ ? outgoing[rank].size() : 0;
      }
      const Message message = std::move(cluster_->exchange(outgoing)[from]);
      if (!message.empty()) std::memcpy(&columns[column][done], message.data(), message.size());
    }
  }
}

void Partition::complete(std::span<std::byte> values) const {
  constexpr std::size_t piece = std::size_t{1} << 20U;
  std::vector<std::uint64_t> words;
  for (std::size_t first = 0; cluster_ != nullptr && first < values.size(); first += piece) {
    const std::size_t bytes = std::min(piece, values.size() - first);
    words.assign(divide_up(bytes, sizeof words[0]), 0);
    std::memcpy(words.data(), &values[first], bytes);
    cluster_->add(words);
    std::memcpy(&values[first], words.data(), bytes);
  }
}

void Partition::add(std::span<std::uint64_t> values) const {
  if (cluster_ != nullptr) cluster_->add(values);
}

void Partition::add(std::span<double> values) const {
  std::vector<double> sums(values.size());
  for (std::size_t from = 0; from < ranks(); ++from) {
    std::vector<double> theirs(values.begin(), values.end());
    if (cluster_ != nullptr) cluster_->broadcast(theirs, from);
    std::ranges::transform(sums, theirs, sums.begin(), std::plus());
  }
  std::ranges::copy(sums, values.begin());
}

}  // namespace hyperball
