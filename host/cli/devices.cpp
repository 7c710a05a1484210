// hyperball devices, and hyperball selftest
#include "hyperball/devices.hpp"

#include "host/base/words.hpp"
#include "host/cli/session.hpp"

namespace hyperball::cli {

void run_devices(Session& session) {
  const Devices found = find_devices(session.context());
  std::string text =
      fmt::format("cpu\t{}, {},", counted(found.threads, "thread"), byte_size(found.memory_bytes));
  for (const std::string& simd : found.simd) text += " " + simd;
  text += found.gpus.empty() ? fmt::format("\ncuda\tnone: {}\n", found.why_no_gpu) : "\n";
  for (const GpuInfo& gpu : found.gpus) {
    text += fmt::format("cuda:{}\t{}, compute capability {}.{}, ", gpu.index, printable(gpu.name),
                        gpu.capability / 10, gpu.capability % 10);
    text += gpu.problem.empty()
                ? fmt::format("{}, {} free of {}, {:.0f} GB/s peak\n",
                              counted(static_cast<std::uint64_t>(gpu.multiprocessors), "multiprocessor"),
                              byte_size(gpu.free_bytes), byte_size(gpu.total_bytes),
                              gpu.peak_bytes_per_second / 1e9)
                : fmt::format("not usable: {}\n", gpu.problem);
  }
  Output("-").write(text);
}

void run_selftest(Session& session) {
  const std::vector<SelfCheck> checks =
      session.arguments.has("small") ? small_selftest(session.context()) : selftest(session.context());
  session.console.clear();
  std::string text;
  std::size_t all_failures = 0;
  for (std::size_t first = 0, last = 0; first < checks.size(); first = last) {
    std::size_t failures = 0;
    for (; last < checks.size() && checks[last].device == checks[first].device; ++last) {
      if (checks[last].failure.empty()) continue;
      text +=
          fmt::format("{}\tFAILED {}: {}\n", checks[last].device, checks[last].kernel, checks[last].failure);
      ++failures;
    }
    text += fmt::format("{}\t{} passed, {} failed\n", checks[first].device, last - first - failures, failures);
    all_failures += failures;
  }
  const Devices found = session.context().device == Device::cpu ? Devices{} : find_devices(session.context());
  if (!found.why_no_gpu.empty()) text += fmt::format("cuda\tnot tested: {}\n", found.why_no_gpu);
  Output("-").write(text);
  if (all_failures > 0)
    throw Error(fmt::format("{} failed; do not trust that device", counted(all_failures, "check")));
}

}  // namespace hyperball::cli
