// The sparse matrix-vector product on the CPU.
//
// Threads take blocks of rows with about the same number of arcs. The first products read the lists as they
// are. A job that goes on gets a digest of as many blocks as memory allows. Scalar loads were faster than
// gather instructions, so one copy of this kernel serves every instruction set.
#include "kernels/cpu/products/multiply.hpp"

#include <algorithm>
#include <atomic>
#include <vector>

#include "kernels/common/parallel.hpp"
#include "kernels/cpu/products/row_digest.hpp"

namespace hyperball::cpu {
namespace {

constexpr std::uint64_t block_work = 1U << 15U;
static_assert(block_work + 64 <= RowOrder::most_rows);

/// How many products show that a digest will repay its making. It saves less where little of it would fit.
std::uint64_t products_before_digest(const MatrixRows& rows, std::uint64_t spare_bytes) {
  const std::uint64_t arcs = rows.lists.arcs_before(rows.last) - rows.lists.arcs_before(rows.first);
  return arcs * sizeof(Node) <= 2 * spare_bytes ? 4 : 32;
}

struct Block {
  Node first = 0;
  Node last = 0;
  RowDigest digest;
};

void multiply_weighted(Csr rows, Node count, const double* x, double* y) {
  for (Node i = 0; i < count; ++i) {
    y[i] = sum_terms(rows.offsets[i], rows.offsets[i + 1],
                     [=](std::size_t arc) { return rows.weights[arc] * x[rows.targets[arc]]; });
  }
}

class CpuMultiplier final : public Sweeper {
 public:
  CpuMultiplier(const MatrixRows& rows, std::uint64_t spare_bytes)
      : lists_(rows.lists),
        weighted_(rows.weighted && rows.lists.weighted()),
        spare_bytes_(spare_bytes),
        digest_at_(products_before_digest(rows, spare_bytes)) {
    const std::vector<Node> bounds = row_blocks(lists_);
    for (std::size_t k = 1; k < bounds.size(); ++k) {
      const Node first = std::max(bounds[k - 1], rows.first);
      const Node last = std::min(bounds[k], rows.last);
      if (first < last) blocks_.push_back({first, last, {}});
    }
  }

  void multiply(const double* x, double* y) override {
    scratch_.resize(std::max(scratch_.size(), thread_count()));
    if (products_++ == digest_at_ && !weighted_) digest();
    parallel_tasks(blocks_.size(), [&](std::size_t k, std::size_t thread) {
      const Block& block = blocks_[k];
      if (!block.digest.empty()) return block.digest.multiply(x, y + block.first);
      const Csr rows = lists_.slice(block.first, block.last, scratch_[thread]);
      (weighted_ ? multiply_weighted : sum_rows)(rows, block.last - block.first, x, y + block.first);
    });
  }

  void sweep(const steps::Walk& walk, double* moved) override {
    scratch_.resize(std::max(scratch_.size(), thread_count()));
    sums_.resize(scratch_.size());
    if (products_++ == digest_at_) digest();
    parallel_tasks(blocks_.size(), [&](std::size_t k, std::size_t thread) {
      const Block& block = blocks_[k];
      sums_[thread].resize(std::max<std::size_t>(sums_[thread].size(), block.last - block.first));
      const SweptBlock swept{block.first, block.last - block.first, walk, sums_[thread].data()};
      for (Node node = block.first; node < block.last; node += 8) __builtin_prefetch(walk.outgoing + node);
      std::copy(walk.before + block.first, walk.before + block.last, walk.after + block.first);
      if (block.digest.empty()) {
        sweep_rows(lists_.slice(block.first, block.last, scratch_[thread]), swept);
      } else {
        block.digest.sweep(swept);
      }
      moved[k] = sum_terms(block.first, block.last, [=](std::size_t i) {
        return std::fabs((walk.after[i] - walk.before[i]) * walk.outgoing[i]);
      });
    });
  }

 private:
  /// Stops at the first block that does not fit.
  void digest() {
    std::atomic<std::uint64_t> taken{0};
    parallel_tasks(blocks_.size(), [&](std::size_t k, std::size_t thread) {
      if (taken >= spare_bytes_) return;
      Block& block = blocks_[k];
      RowDigest digest(lists_.slice(block.first, block.last, scratch_[thread]), block.last - block.first);
      if ((taken += digest.bytes()) <= spare_bytes_) block.digest = std::move(digest);
    });
  }

  Lists lists_;
  bool weighted_;
  std::uint64_t spare_bytes_;
  std::uint64_t digest_at_;
  std::uint64_t products_ = 0;
  std::vector<Block> blocks_;
  std::vector<ListScratch> scratch_;
  std::vector<std::vector<double>> sums_;
};

}  // namespace

std::vector<Node> row_blocks(const Lists& lists) { return lists.blocks(block_work); }

std::unique_ptr<Sweeper> make_multiplier(const MatrixRows& rows, std::uint64_t spare_bytes) {
  return std::make_unique<CpuMultiplier>(rows, spare_bytes);
}

}  // namespace hyperball::cpu
