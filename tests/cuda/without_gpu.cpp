// What the emulator need not repeat: the packed maxima, the self-test on every device, and a machine that has
// none.
#include <cstdio>

#include "host/base/gpus.hpp"
#include "hyperball/devices.hpp"
#include "kernels/counters/counters.hpp"
#include "tests/cuda/gpu.hpp"
#include "tests/support/catch.hpp"

namespace hyperball::test {
namespace {

std::uint32_t field_by_field(std::uint32_t a, std::uint32_t b, unsigned bits) {
  std::uint32_t result = 0;
  for (unsigned shift = 0; shift < 32; shift += bits) {
    const std::uint32_t field = ((1U << bits) - 1) << shift;
    result |= std::max(a & field, b & field);
  }
  return result;
}

}  // namespace

TEST_CASE("packed maxima are right for every pair of bytes in every place") {
  std::uint64_t wrong = 0;
  for (std::uint32_t pair = 0; pair < 1U << 16U; ++pair) {
    for (unsigned shift = 0; shift <= 24; shift += 4) {
      const std::uint64_t noise = draw(pair, shift);
      const std::uint32_t a = (static_cast<std::uint32_t>(noise) & ~(0xffU << shift)) | (pair & 0xffU) << shift;
      const std::uint32_t b = (static_cast<std::uint32_t>(noise >> 32U) & ~(0xffU << shift)) | (pair >> 8U)
                                                                                                   << shift;
      constexpr std::uint32_t low = 0x7f7f7f7f;
      wrong += Deck::merge(a, b) != field_by_field(a, b, 4);
      wrong += Hll::merge(a & low, b & low) != field_by_field(a & low, b & low, 8);
    }
  }
  CHECK(wrong == 0);
}

TEST_CASE("chunks are the longest runs of whole lists that fit") {
  const Graph graph = trial_graph(70'000, 1);
  for (const Lists& lists : {graph.data().in, packed(graph.data().out)}) {
    const MatrixRows rows{lists, false, 64, lists.nodes()};
    const cuda::ListPlan plan = cuda::plan_lists(rows, 0, UINT64_MAX, {.chunk_arcs = 40'000});
    std::uint64_t longest = 0;
    Node node = rows.first;
    for (const cuda::Chunk& chunk : plan.chunks) {
      cuda::ListSize size;
      for (const cuda::ListPart& part : chunk.parts) {
        REQUIRE(part.first == node);
        std::uint64_t arcs = 0;
        for (; node < part.last; arcs += lists.degree(node++)) longest = std::max(longest, lists.degree(node));
        REQUIRE(part.arcs == arcs);
        size = {size.lists + (part.last - part.first), size.arcs + arcs};
      }
      CHECK((size.lists == chunk.size.lists && size.arcs == chunk.size.arcs));
      CHECK((size.lists <= plan.chunk_capacity.lists && size.arcs <= plan.chunk_capacity.arcs));
      CHECK((node == rows.last || size.lists == plan.chunk_capacity.lists ||
             size.arcs + lists.degree(node) > plan.chunk_capacity.arcs));
    }
    CHECK((node == rows.last && plan.longest == longest && plan.chunks.size() > 3));
  }
}

TEST_CASE("the self-test passes on every instruction set and GPU", "[slow]") {
  const std::vector<SelfCheck> checks = selftest();
  CHECK(checks.size() > 3 * find_devices().simd.size());
  for (const SelfCheck& check : checks) {
    INFO(check.device << ": " << check.kernel << ": " << check.failure);
    CHECK(check.failure.empty());
  }
}

TEST_CASE("without a GPU, auto takes the CPU and cuda names the cause") {
  const Devices devices = find_devices();
  if (!devices.gpus.empty()) {
    std::puts("SKIPPED: this machine has a GPU");
    return;
  }
  Context context;
  CHECK(allowed_gpus(context).empty());
  context.device = Device::cuda;
  CHECK(devices.why_no_gpu.size() > 10);
  CHECK_THROWS_WITH(allowed_gpus(context), mentions(devices.why_no_gpu));
}

}  // namespace hyperball::test
