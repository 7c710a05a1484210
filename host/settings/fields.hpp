// The names under which the command and Python give out a result's fields.
#pragma once

#include "hyperball/balls.hpp"
#include "hyperball/structure.hpp"

namespace hyperball {

template <class Use>
void for_each_field(const RunRecord& record, Use use) {
  use("device", record.device);
  use("simd", record.simd);
  use("threads", record.threads);
  use("counter", record.counter);
  use("registers", record.registers);
  use("runs", record.runs);
  use("seed", record.seed);
  use("rounds", record.rounds);
  use("unions", record.unions);
  use("spilled", record.spilled);
  use("checked", record.checked);
  use("searches", record.searches);
  use("lower_bounds", record.lower_bounds);
  use("twins", record.twins);
  use("small_balls", record.small_balls);
  use("hierarchy", record.hierarchy);
  use("shortcuts", record.shortcuts);
  use("uncontracted", record.uncontracted);
  use("samples", record.samples);
  use("samples_error", record.samples_error);
  use("expected_error", record.expected_error);
  use("measured_error", record.measured_error);
  use("typical_error", record.typical_error);
  use("check_mean_error", record.check_mean_error);
  use("check_worst_error", record.check_worst_error);
}

template <class Use>
void for_each_field(const GraphInfo& info, Use use) {
  use("nodes", info.nodes);
  use("arcs", info.arcs);
  use("directed", info.directed);
  use("self_loops", info.self_loops);
  use("repeated_arcs", info.repeated_arcs);
  use("sinks", info.sinks);
  use("isolated", info.isolated);
  use("mean_degree", info.mean_degree());
  use("max_in_degree", info.max_in_degree);
  use("max_out_degree", info.max_out_degree);
  use("weak_components", info.weak_components);
  use("largest_weak", info.largest_weak);
  use("strong_components", info.strong_components);
  use("largest_strong", info.largest_strong);
  if (info.read_as) use("read_as", *info.read_as);
}

}  // namespace hyperball
