// Numbers the senders so that those with close numbers enter balls at about the same time.
#pragma once

#include <future>

#include "host/engine/request.hpp"
#include "hyperball/context.hpp"

namespace hyperball {

/// One with the most paths of two arcs through it, within a factor of two. There must be a sender.
Node busiest_sender(const BallGraph& graph, IndexedSet senders);

/// The most memory that `order_senders` takes, its result included.
std::uint64_t ordering_bytes(std::uint64_t senders);

/// Sets each sender's number, by its index among `senders`. It depends on the graph alone. `helper` stands for
/// `BallBackend::search`.
void order_senders(const BallGraph& graph, IndexedSet senders, std::span<Node> numbers, const Context& context,
                   const std::function<bool(SearchQueue&)>& helper = {});

/// The same on a thread of its own, while the caller sets up a GPU. If that GPU is to help, the first wide
/// level waits for it. The arguments must outlive this object.
class OrderUnderWay : NoCopy {
 public:
  OrderUnderWay(const BallGraph& graph, IndexedSet senders, std::span<Node> numbers, const Context& context,
                bool helped);
  ~OrderUnderWay();

  /// Lends it the back end, which may be null, and waits for the numbers.
  void finish(BallBackend* backend);

 private:
  std::promise<BallBackend*> lent_;
  std::future<void> done_;
};

}  // namespace hyperball
