#include "host/engine/partition.hpp"

#include <algorithm>
#include <cstring>
#include <utility>

#include "host/graph/transpose.hpp"
#include "kernels/common/csr_arrays.hpp"

namespace hyperball {

Partition::Partition(const BallGraph& graph, Cluster* cluster)
    : cluster_(cluster != nullptr && cluster->size() > 1 ? cluster : nullptr),
      graph_bytes_(graph.bytes),
      roles_(graph.predecessors, graph.successors),
      bounds_{0, graph.predecessors.nodes()},
      predecessors_(graph.predecessors),
      successors_(graph.successors) {
  if (cluster_ != nullptr) cut(graph.predecessors, graph.successors);
}

void Partition::cut(const Lists& predecessors, const Lists& successors) {
  rank_ = cluster_->rank();
  bounds_ = predecessors.shares(0, predecessors.nodes(), cluster_->size());
  const Node first = first_global();
  const Node last = first + owned();
  ListScratch scratch;
  std::vector<bool> present(predecessors.nodes());
  std::uint64_t arcs = 0;
  read_by_.assign(cluster_->size(), std::vector<bool>(owned()));
  for (Node node = first; node < last; ++node) {
    present[node] = true;
    for (const Node predecessor : predecessors.list(node, scratch)) present[predecessor] = true;
    arcs += predecessors.degree(node);
    std::size_t reader = 0;
    for (const Node successor : successors.list(node, scratch)) {
      while (successor >= bounds_[reader + 1]) ++reader;
      if (reader != rank_) read_by_[reader][node - first] = true;
    }
  }
  local_ = NodeSet(predecessors.nodes(), [&](Node node) -> bool { return present[node]; });
  const IndexedSet local = local_.view();
  const auto count = static_cast<Node>(local.size);
  first_local_ = owned() > 0 ? static_cast<Node>(local.index(first)) : 0;

  CsrArrays csr(count, arcs, false);
  std::vector<bool> sender;
  std::uint64_t arc = 0;
  for (Node node = 0; node < predecessors.nodes(); ++node) {
    if (!present[node]) continue;
    if (node >= first && node < last) {
      for (const Node predecessor : predecessors.list(node, scratch))
        csr.targets[arc++] = static_cast<Node>(local.index(predecessor));
    }
    sender.push_back(roles_.layout().senders.contains(node));
    csr.offsets[sender.size()] = arc;
  }
  predecessors_ = std::move(csr).into_lists();
  successors_ = transpose(predecessors_);
  local_roles_.emplace(
      NodeSet(count, [&](Node node) -> bool { return sender[node]; }),
      NodeSet(count, [&](Node node) { return !sender[node] && predecessors_.degree(node) > 0; }));
}

GraphSize Partition::size() const {
  const RowLayout layout = (local_roles_ ? *local_roles_ : roles_).layout();
  const std::uint64_t sinks = local_nodes() - layout.senders.size;
  const std::uint64_t copies =
      predecessors_.bytes() + successors_.bytes() + local_nodes() * sizeof(Node) + bounds_.back();
  return {local_nodes(), predecessors_.arcs(), sinks, sinks - layout.sinks.size,
          graph_bytes_ + (cluster_ != nullptr ? copies : 0)};
}

BallProblem Partition::localise(BallProblem whole) {
  if (cluster_ == nullptr) return whole;
  sender_numbers_.clear();
  node_weights_.clear();
  const IndexedSet local = local_.view();
  for (Node node = 0; node < whole.predecessors.nodes(); ++node) {
    if (!local.contains(node)) continue;
    if (!whole.node_weights.empty()) node_weights_.push_back(whole.node_weights[node]);
    if (!whole.layout.senders.contains(node)) continue;
    const auto index = static_cast<Node>(whole.layout.senders.index(node));
    sender_numbers_.push_back(whole.sender_numbers.empty() ? index : whole.sender_numbers[index]);
  }
  whole.predecessors = predecessors_;
  whole.successors = successors_;
  whole.layout = local_roles_->layout();
  whole.sender_numbers = sender_numbers_;
  whole.node_weights = node_weights_;
  return whole;
}

void Partition::exchange(BallBackend& backend, std::size_t row_bytes, RoundReport& report) {
  if (cluster_ == nullptr) return;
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
      for (Node& node : nodes) node = node - first_local_ + first_global();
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

void Partition::complete(std::vector<double>& column) const {
  if (cluster_ != nullptr) cluster_->share(column.data(), bounds_);
}

void Partition::add(std::span<std::uint64_t> values) const {
  if (cluster_ != nullptr) cluster_->add(values);
}

}  // namespace hyperball
