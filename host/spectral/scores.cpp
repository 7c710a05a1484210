#include "host/spectral/scores.hpp"

#include <algorithm>

#include "host/base/cluster.hpp"
#include "host/base/machine.hpp"
#include "host/base/phase.hpp"
#include "kernels/cuda/products/multiply.hpp"

namespace hyperball::spectral {
namespace {

unsigned working_vectors(const Job& job, const Solver& solver) {
  return solver.vectors + (solver.solve == pagerank && !job.options.preference.empty() ? 1 : 0);
}

/// Throws if the vectors do not fit. Shares what is left between the products and elimination, and returns what
/// they take with the graph.
std::uint64_t plan_memory(Job& job, std::span<const Task> tasks) {
  constexpr double most_spare_vectors = 3;
  const Context& context = job.context;
  const double vector_bytes = static_cast<double>(job.nodes()) * sizeof(double);
  double vectors = 0;
  double finished = 0;
  for (const Task& task : tasks) vectors = std::max(vectors, finished++ + working_vectors(job, task.solver));
  const double needed = static_cast<double>(job.graph.bytes()) + vectors * vector_bytes;
  require_memory(needed, tasks.size() == 1 ? tasks[0].name : "this set of measures", context);
  const double left = static_cast<double>(memory_budget(context)) - needed;
  job.spare_bytes = static_cast<std::uint64_t>(std::min(left / 2, most_spare_vectors * vector_bytes));
  job.elimination_bytes = static_cast<std::uint64_t>(left / 2);
  if (context.cluster) job.elimination_bytes = std::ranges::min(context.cluster->gather(job.elimination_bytes));
  return static_cast<std::uint64_t>(needed);
}

/// What a GPU needs to serve the tasks alone.
std::uint64_t resident_bytes(const Job& job, std::span<const Task> tasks) {
  const MatrixRows side{job.graph.in, job.options.weighted, 0, job.graph.in.nodes()};
  const MatrixRows sides[] = {side, side};
  std::uint64_t most = 0;
  for (const auto& [name, solver] : tasks)
    most = std::max(most, cuda::resident_bytes({sides, solver.directions}, working_vectors(job, solver) + 1));
  return most;
}

}  // namespace

std::vector<std::vector<double>> scores(const Graph& graph, std::span<const Task> tasks,
                                        const SpectralOptions& options, const Context& context,
                                        RunRecord& record, Methods methods) {
  const ThreadScope threads(context);
  check_options(options);
  Job job{graph.data(), options, context, record, {}};
  job.largest_weight = check_inputs(graph, options);
  const std::uint64_t host_bytes = plan_memory(job, tasks);
  if (methods == Methods::products) job.elimination_bytes = 0;
  const bool wanted = context.device == Device::cuda || graph.arcs() >= fewest_gpu_arcs;
  job.gpus = beside_host(allowed_gpus(context, {wanted ? 1U : 0U, resident_bytes(job, tasks)}), host_bytes);

  std::vector<std::vector<double>> columns;
  for (const Task& task : tasks) {
    const Phase phase(std::string(task.name), context);
    const Vector found = graph.nodes() > 0 ? task.solver.solve(job) : Vector();
    columns.emplace_back(found.begin(), found.end());
  }
  return columns;
}

}  // namespace hyperball::spectral
