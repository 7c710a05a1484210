// The module's calls about the machine: its devices, their self-test, and how a job would fit.
#include "hyperball/devices.hpp"
#include "hyperball/plan.hpp"
#include "python/binding.hpp"

namespace hyperball {
namespace {

/// Without a graph, `counts` are its nodes, arcs and sinks.
nb::dict run_plan(Job& job, const Graph* graph, const std::vector<std::uint64_t>& counts, bool with_measures) {
  GraphSize size{counts.at(0), counts.at(1), counts.at(2)};
  const Plan chosen = job.run([&](Settings& s) {
    if (graph != nullptr) size = size_of(*graph, s.centrality.balls.direction);
    if (!with_measures) s.centrality.measures.clear();
    return plan(size, s.centrality, s.context);
  });
  return with({}, "nodes", size.nodes, "arcs", size.arcs, "sinks", size.sinks, "device", chosen.device,
              "counter", name(chosen.counter), "registers", chosen.registers, "runs", chosen.runs, "spill",
              chosen.spill, "expected_error", chosen.expected_error, "memory_bytes", chosen.memory_bytes,
              "budget_bytes", chosen.budget_bytes, "scratch_bytes", chosen.scratch_bytes, "sink_rows",
              chosen.sink_rows, "split", name(chosen.split));
}

nb::dict list_devices(Job& job) {
  const Devices found = job.run([](Settings& s) { return find_devices(s.context); });
  nb::list gpus;
  for (const GpuInfo& gpu : found.gpus) {
    gpus.append(with({}, "index", gpu.index, "name", gpu.name, "capability", gpu.capability, "total_bytes",
                     gpu.total_bytes, "free_bytes", gpu.free_bytes, "problem", gpu.problem));
  }
  return with({}, "threads", found.threads, "simd", found.simd, "memory_bytes", found.memory_bytes, "gpus",
              gpus, "why_no_gpu", found.why_no_gpu);
}

nb::list run_selftest(Job& job, bool small) {
  nb::list checks;
  const auto test = small ? small_selftest : selftest;
  for (const SelfCheck& check : job.run([test](Settings& s) { return test(s.context); }))
    checks.append(with({}, "device", check.device, "kernel", check.kernel, "failure", check.failure));
  return checks;
}

}  // namespace

void bind_machine(nb::class_<Job>& job) {
  job.def("plan", run_plan, nb::arg().none(), nb::arg(), nb::arg());
  job.def("devices", list_devices);
  job.def("selftest", run_selftest);
}

}  // namespace hyperball
