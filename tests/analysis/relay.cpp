#include "host/paths/relay.hpp"

#include <algorithm>
#include <thread>

#include "host/base/machine.hpp"
#include "kernels/common/parallel.hpp"
#include "kernels/common/random.hpp"
#include "tests/support/catch.hpp"

namespace hyperball::test {

TEST_CASE("a relay takes its tasks through each stage in order") {
  const ThreadScope threads(4);
  std::vector<std::vector<std::size_t>> stages(5);
  for (std::vector<std::size_t>& tasks : stages) tasks.reserve(200);
  Relay relay(200);
  parallel_tasks(200, [&](std::size_t task, std::size_t) {
    Relay::Leg leg(relay, task);
    for (std::uint32_t stage = 0; stage < stages.size(); ++stage) {
      if (mix(task * 5 + stage) % 3 == 0) continue;
      leg.enter(stage);
      if (task % 7 == 0) std::this_thread::yield();
      stages[stage].push_back(task);
    }
  });
  for (const std::vector<std::size_t>& tasks : stages)
    CHECK((tasks.size() > 100 && std::ranges::is_sorted(tasks)));
}

}  // namespace hyperball::test
