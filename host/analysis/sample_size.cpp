#include "host/analysis/sample_size.hpp"

#include "host/engine/error_goal.hpp"

namespace hyperball {
namespace {

constexpr SampleSize usual_size{1024, 4096, 256};
/// By arcs, so many sources are about as good as a register of `strata`.
constexpr std::uint32_t sources_per_register = 16;

}  // namespace

std::uint32_t plain_sources(const DistanceTask& task) {
  const std::uint32_t registers = task.options.registers;
  return registers == 0 ? usual_size.sources : task.lengths ? registers : registers * sources_per_register;
}

double worth_in_searches(const DistanceTask& task) {
  const BallOptions& options = task.options;
  const std::uint64_t runs = std::max<std::uint64_t>(options.runs, options.error ? least_gauged_runs : 1);
  // Unless their number is named, a hierarchy also brings more sources, and that is worth some time.
  return to_double(runs * plain_sources(task) * (options.registers == 0 ? 2 : 1));
}

SampleSize sample_size(const DistanceTask& task, const cpu::Hierarchy* hierarchy, bool for_distribution) {
  const bool named = task.options.registers > 0;
  SampleSize size = usual_size;
  size.sources = plain_sources(task);
  if (hierarchy != nullptr && !(named && task.lengths)) {
    // These take less time than the usual ones do without it, and leave less for the short searches to do.
    if (!named) size.sources *= hierarchy->work <= 16 ? 8 : hierarchy->work <= 32 ? 4 : 2;
    size.near_nodes /= 2;
    // A distribution costs more for each source, and its errors average out over the nodes.
    if (for_distribution) size.sources /= 2;
  }
  size.most_sources = named ? size.sources : std::max(size.sources, size.most_sources);
  size.near_nodes = std::min(size.near_nodes, size.sources / 4);
  return size;
}

}  // namespace hyperball
