// Where a job runs, what it may use, and who hears of its progress. None of it changes a definition.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "hyperball/error.hpp"

namespace hyperball {

class Cluster;
class PhaseLog;

enum class Simd { automatic, avx512, avx2, neon, portable };
enum class Device { automatic, cpu, cuda };

struct Progress {
  std::string_view phase;
  std::uint64_t round = 0;         ///< Round or iteration; 0 where the phase has none.
  std::optional<double> changing;  ///< Share of the counters that changed in this round.
  std::optional<double> done;      ///< Share of the phase that is finished, where that is known.
  std::string detail;              ///< For instance "run 3, error 1.2%".
};

struct Context {
  unsigned threads = 0;  ///< 0: the cores that the process may use.
  Simd simd = Simd::automatic;
  Device device = Device::automatic;
  std::vector<int> gpus;             ///< CUDA device numbers; empty: all of them.
  std::uint64_t memory = 0;          ///< Budget in bytes; 0: what the machine or its cgroup allows.
  std::string scratch;               ///< Folder for temporary files; empty: $TMPDIR, else /var/tmp.
  std::shared_ptr<Cluster> cluster;  ///< Set by hyperball-mpi.

  // The callbacks run on the thread that called the library, and may throw.
  std::function<void(const Progress&)> on_progress;
  std::function<void(std::string_view)> on_notice;
  std::function<bool()> should_stop;
  Spelling spelling = {};                 ///< For notices.
  std::shared_ptr<PhaseLog> phases = {};  ///< Set by the command, for its record of a run.
  /// If set beside `on_notice`, this gets the notices about devices, memory, time and checkpoints in its place.
  std::function<void(std::string_view)> on_machine_notice = {};

  /// Reports progress, then throws `Interrupted` if the caller wants the job to stop.
  void progress(const Progress& state) const;
  void notice(std::string_view line) const;
  void machine_notice(std::string_view line) const;
};

/// The release, such as "0.1.0".
std::string_view version();

}  // namespace hyperball
