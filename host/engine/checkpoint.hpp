// The checkpoint file: a job's state, replaced whole or not at all. docs/large-graphs.md gives its layout.
#pragma once

#include <cstdint>
#include <exception>
#include <functional>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "host/base/machine.hpp"
#include "host/io/bytes/paths.hpp"
#include "hyperball/balls.hpp"
#include "hyperball/context.hpp"
#include "kernels/common/lists.hpp"

namespace hyperball {

/// Saves or loads, so that one function describes a state for both.
class Archive : public Interface {
 public:
  [[nodiscard]] virtual bool loading() const = 0;
  virtual void bytes(void* data, std::size_t size) = 0;
  /// Throws if a file being loaded cannot hold so many more bytes.
  virtual void expect(std::uint64_t size) = 0;

  void number(std::uint64_t& value) { bytes(&value, sizeof value); }
  void column(std::span<double> values) { bytes(values.data(), values.size_bytes()); }
  void list(std::vector<double>& values) {
    std::uint64_t size = values.size();
    number(size);
    expect(size);
    values.resize(size);
    column(values);
  }
};

/// A version also names the method. From 2 on, runs that are averaged are anchored. From 3 on, a job may take
/// the shortcuts of shortcuts.hpp, and its options then name them. From 4 on, narrowed passes may be the
/// parts of one run, sinks may go without rows, and ranks may share out the passes.
constexpr std::uint64_t newest_checkpoint_version = 4;

/// What a checkpoint belongs to.
struct JobIdentity {
  std::uint64_t graph = 0;
  std::string options;  ///< In words, for the message that refuses it. The second is the counter, and the
                        ///< fourth the registers.
  std::uint64_t version = 1;

  /// 0 if the job has another counter.
  [[nodiscard]] std::uint32_t registers_of(CounterType counter) const;
  [[nodiscard]] bool says(std::string_view words) const { return options.find(words) != std::string::npos; }
};

/// The same for plain and packed lists, and for either width of node numbers.
std::uint64_t fingerprint(const Lists& lists, std::span<const std::uint64_t> node_weights);

/// What the state of this rank in `folder` belongs to, if there is one. Only its head is checked.
std::optional<JobIdentity> begun_as(const std::string& folder, const Context& context);

/// Calls `job`. If a GPU turns out to compute wrongly, it removes any state that was saved in `folder`
/// meanwhile.
void distrusting_gpus(const std::string& folder, const Context& context, const std::function<void()>& job);

/// Searches are saved in folders of their own, within the job's.
constexpr std::string_view stage_prefix = "searches-";
/// The paths of those that have a state of this rank, and how often each was saved.
std::map<std::string, std::uint64_t> saved_stages(const std::string& folder, const Context& context);

/// Null if `work` throws nothing.
std::exception_ptr thrown_by(const std::function<void()>& work);

/// For a save without which the job can go on: its failure is only a notice.
void saving_in_passing(const std::function<void()>& save, const Context& context);

/// In a cluster every rank makes the same calls, and keeps a file of its own.
class Checkpoint : NoCopy {
 public:
  using State = std::function<void(Archive&)>;

  /// Creates the folder, and refuses one that cannot be written or that another process is using.
  Checkpoint(const std::string& folder, double seconds, JobIdentity identity, const Context& context);

  /// Returns whether there was a checkpoint. Throws if it is damaged or belongs to another job.
  bool load(const State& state);
  void save(const State& state);
  /// Calls `save_now` if that is due on any rank, or any has a reason to `stop`; it then throws on all. Returns
  /// whether any is still `busy`. `named` is the folder that the user gave.
  bool pause(const std::exception_ptr& stop, bool busy, const std::string& named,
             const std::function<void()>& save_now);
  [[nodiscard]] bool due() const { return since_save_.seconds() >= seconds_; }

 private:
  std::string folder_;
  std::string path_;
  double seconds_;
  JobIdentity identity_;
  const Context& context_;
  Descriptor lock_;
  std::uint64_t sequence_ = 0;
  Stopwatch since_save_;
};

}  // namespace hyperball
