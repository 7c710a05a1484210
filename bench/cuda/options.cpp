#include "bench/cuda/options.hpp"

#include <algorithm>
#include <bit>
#include <cstdio>
// Without regular expressions it compiles in a third of the time.
#define CXXOPTS_NO_REGEX
#include <cxxopts.hpp>

#include "hyperball/error.hpp"

namespace hyperball::cuda {

static BenchOptions checked_options(const cxxopts::ParseResult& given) {
  using Words = std::vector<std::string>;
  if (!given.unmatched().empty())
    throw UsageError("there is one SCALE, and " + given.unmatched()[0] + " is a second");
  BenchOptions options;
  options.scale = given["scale"].as<unsigned>();
  if (options.scale < 4 || options.scale > 30) throw UsageError("SCALE must be from 4 to 30");
  options.gpu = given["gpu"].as<int>();
  options.graphs = given["graph"].as<Words>();
  for (const std::string& name : given["counter"].as<Words>()) {
    const auto* found = std::ranges::find(all_counters, name, &CounterTraits::name);
    if (found == all_counters.end()) throw UsageError("there is no counter " + name);
    options.counters.push_back(found->type);
  }
  options.row_bytes = given["row-bytes"].as<std::vector<std::uint32_t>>();
  for (const std::uint32_t bytes : options.row_bytes) {
    if (!std::has_single_bit(bytes) || bytes < 16 || bytes > 65536)
      throw UsageError("--row-bytes takes powers of two from 16 to 65536");
  }
  for (const std::string& part : given["time"].as<Words>()) {
    const std::pair<std::string_view, bool*> parts[] = {{"rounds", &options.rounds},
                                                        {"products", &options.products},
                                                        {"building", &options.building},
                                                        {"betweenness", &options.betweenness}};
    const auto* found = std::ranges::find(parts, part, [](const auto& one) { return one.first; });
    if (found == std::end(parts)) throw UsageError("--time takes rounds, products, building and betweenness");
    *found->second = true;
  }
  return options;
}

std::optional<BenchOptions> parse_bench_options(int count, const char* const* arguments) {
  const auto list = [](const std::string& usual) {
    return cxxopts::value<std::vector<std::string>>()->default_value(usual);
  };
  std::string counters;
  for (const CounterTraits& counter : all_counters)
    counters += (counters.empty() ? "" : ",") + std::string(counter.name);
  cxxopts::Options table("cuda_kernels",
                         "Times the GPU's kernels beside what its memory allows, and beside the CPU.");
  auto add = table.positional_help("[SCALE]").show_positional_help().set_width(110).add_options();
  add("scale", "Generated graphs have 2^SCALE nodes", cxxopts::value<unsigned>()->default_value("22"), "SCALE");
  add("graph", "Generated graphs, or files", list("uniform,kronecker,grid"), "LIST");
  add("counter", "Counters", list(counters), "LIST");
  add("row-bytes", "Row sizes", cxxopts::value<std::vector<std::uint32_t>>()->default_value("16,64,256,1024"),
      "LIST");
  add("time", "What to time", list("rounds,products,building,betweenness"), "LIST");
  add("gpu", "The GPU's number", cxxopts::value<int>()->default_value("0"), "N");
  add("h,help", "Print this");
  table.parse_positional("scale");
  try {
    const cxxopts::ParseResult given = table.parse(count, arguments);
    if (given.count("help") == 0) return checked_options(given);
  } catch (const std::exception& problem) {
    throw UsageError(problem.what());
  }
  std::fputs(table.help().c_str(), stdout);
  return std::nullopt;
}

}  // namespace hyperball::cuda
