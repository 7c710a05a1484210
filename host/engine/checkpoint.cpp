// A state is written to NAME.new, flushed to disk, and renamed. Ranks rename only when all have written, so if
// one has the new state under its final name, every other has it under one name or the other.
#include "host/engine/checkpoint.hpp"

#include <dirent.h>
#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>
#include <xxhash.h>

#include <algorithm>
#include <atomic>
#include <cerrno>
#include <cstdio>
#include <cstring>
#include <memory>
#include <utility>

#include "host/base/cluster.hpp"
#include "host/base/tokens.hpp"
#include "host/base/words.hpp"
#include "kernels/common/parallel.hpp"
#include "kernels/common/random.hpp"
#include "kernels/cuda/runtime/faults.hpp"

namespace hyperball {
namespace {

constexpr std::uint64_t checkpoint_magic = 0x0a54504b43424889;  // \x89HBCKPT\n

[[noreturn]] void fail_on(const std::string& path, std::string_view action) {
  throw Error(fmt::format("cannot {} the checkpoint {}: {}", action, printable(path), std::strerror(errno)));
}

[[noreturn]] void refuse(const std::string& path, std::string_view reason) {
  throw Error(fmt::format(
      "the checkpoint {} {}; choose another `checkpoint` folder, or delete this one to start again"_msg,
      printable(path), reason));
}

class FileArchive final : public Archive {
 public:
  FileArchive(std::string path, bool loading)
      : path_(std::move(path)),
        loading_(loading),
        file_(std::fopen(path_.c_str(), loading ? "rbe" : "wbe"), std::fclose) {
    struct stat status {};
    if (!file_ || fstat(fileno(file_.get()), &status) != 0) fail_on(path_, loading ? "read" : "write");
    left_ = static_cast<std::uint64_t>(status.st_size);
    XXH3_64bits_reset(hash_.get());
  }

  [[nodiscard]] bool loading() const override { return loading_; }

  void expect(std::uint64_t size) override {
    if (loading_ && size > left_) refuse(path_, "is damaged");
  }

  void bytes(void* data, std::size_t size) override {
    if (size == 0) return;
    expect(size);
    left_ -= size;
    const std::size_t done =
        loading_ ? std::fread(data, 1, size, file_.get()) : std::fwrite(data, 1, size, file_.get());
    if (done != size) fail_on(path_, loading_ ? "read" : "write");
    XXH3_64bits_update(hash_.get(), data, size);
  }

  /// Returns the sequence number.
  std::uint64_t head(std::uint64_t sequence, JobIdentity& identity) {
    std::uint64_t fields[] = {checkpoint_magic, identity.version, sequence, identity.graph,
                              identity.options.size()};
    bytes(fields, sizeof fields);
    if (fields[0] != checkpoint_magic) refuse(path_, "is damaged");
    if (fields[1] == 0 || fields[1] > newest_checkpoint_version)
      refuse(path_, fmt::format("has version {}, which this release cannot read", fields[1]));
    identity.version = fields[1];
    identity.graph = fields[3];
    expect(fields[4]);
    identity.options.resize(fields[4]);
    bytes(identity.options.data(), identity.options.size());
    return fields[2];
  }

  void skip_state() {
    std::vector<char> block(1U << 20U);
    while (left_ > 8) bytes(block.data(), std::min<std::uint64_t>(block.size(), left_ - 8));
  }

  /// The checksum of everything before it.
  void tail() {
    const std::uint64_t computed = XXH3_64bits_digest(hash_.get());
    std::uint64_t stored = computed;
    number(stored);
    if (stored != computed) refuse(path_, "is damaged");
    if (!loading_ && (std::fflush(file_.get()) != 0 || fsync(fileno(file_.get())) != 0))
      fail_on(path_, "write");
  }

 private:
  std::string path_;
  bool loading_;
  std::unique_ptr<std::FILE, int (*)(std::FILE*)> file_;
  std::unique_ptr<XXH3_state_t, XXH_errorcode (*)(XXH3_state_t*)> hash_{XXH3_createState(), XXH3_freeState};
  std::uint64_t left_ = 0;
};

std::string state_path(const std::string& folder, const Context& context) {
  return fmt::format("{}/state-{}", folder, own_rank(context.cluster));
}

/// The sequence number of the state, or 0 if there is none.
std::uint64_t saves_in(const std::string& folder, JobIdentity& found, const Context& context) {
  const std::string path = state_path(folder, context);
  return folder.empty() || access(path.c_str(), F_OK) != 0 ? 0 : FileArchive(path, true).head(0, found);
}

/// The file holds the options as flags.
std::string with_marks(std::string text) {
  for (std::size_t at = text.find("--"); at != std::string::npos; at = text.find("--")) {
    text.replace(at, 2, 1, option_mark);
    text.insert(std::min(text.find(' ', at), text.size()), 1, option_mark);
  }
  return text;
}

/// Checks the whole file before any of it is believed, and returns its sequence number.
std::uint64_t verify(const std::string& path, const JobIdentity& expected) {
  FileArchive file(path, true);
  JobIdentity found;
  const std::uint64_t sequence = file.head(0, found);
  file.skip_state();
  file.tail();
  if (found.graph != expected.graph) refuse(path, "belongs to another graph, direction or node weights");
  if (found.options != expected.options || found.version != expected.version)
    refuse(path, "belongs to other options (" + with_marks(printable(found.options)) +
                     "), given or chosen to fit `memory` and `threads`"_msg);
  return sequence;
}

}  // namespace

std::uint64_t fingerprint(const Lists& lists, std::span<const std::uint64_t> node_weights) {
  std::atomic<std::uint64_t> sum{mix(lists.nodes())};
  parallel_ranges(lists.nodes(), 1U << 12U, [&](std::size_t first, std::size_t last, std::size_t) {
    ListScratch scratch;
    std::uint64_t part = 0;
    for (auto node = static_cast<Node>(first); node < last; ++node) {
      const std::uint64_t key = draw(node_weights.empty() ? 1 : node_weights[node], node);
      part += key;
      for (const Node neighbour : lists.list(node, scratch)) part += draw(key, neighbour);
    }
    sum += part;
  });
  return sum;
}

std::uint32_t JobIdentity::registers_of(CounterType counter) const {
  const auto words = split_at(options, ' ');
  return words.size() > 3 && words[1] == name(counter)
             ? static_cast<std::uint32_t>(to_count(words[3].substr(0, words[3].find(','))).value_or(0))
             : 0;
}

std::optional<JobIdentity> begun_as(const std::string& folder, const Context& context) {
  JobIdentity found;
  return saves_in(folder, found, context) > 0 ? std::optional(found) : std::nullopt;
}

std::map<std::string, std::uint64_t> saved_stages(const std::string& folder, const Context& context) {
  std::map<std::string, std::uint64_t> stages;
  const std::unique_ptr<DIR, int (*)(DIR*)> listing(opendir(folder.c_str()), closedir);
  JobIdentity found;
  while (const dirent* entry = listing ? readdir(listing.get()) : nullptr) {
    if (!std::string_view(entry->d_name).starts_with(stage_prefix)) continue;
    const std::string path = folder + "/" + entry->d_name;
    if (const std::uint64_t saves = saves_in(path, found, context); saves > 0) stages[path] = saves;
  }
  return stages;
}

void distrusting_gpus(const std::string& folder, const Context& context, const std::function<void()>& job) {
  const auto all_saves = [&] {
    std::map<std::string, std::uint64_t> saves = saved_stages(folder, context);
    JobIdentity found;
    saves[folder] = saves_in(folder, found, context);
    return saves;
  };
  std::map<std::string, std::uint64_t> before = all_saves();
  try {
    job();
  } catch (const cuda::WrongResult&) {
    for (const auto& [place, saves] : all_saves()) {
      if (saves == before[place]) continue;
      if (unlink(state_path(place, context).c_str()) != 0) fail_on(place, "remove");
      context.machine_notice("removed the state in " + printable(place) +
                             ", which came from a GPU that computes wrongly");
    }
    throw;
  }
}

std::exception_ptr thrown_by(const std::function<void()>& work) {
  try {
    work();
  } catch (...) {
    return std::current_exception();
  }
  return nullptr;
}

void saving_in_passing(const std::function<void()>& save, const Context& context) {
  try {
    save();
  } catch (const Error& problem) {
    context.machine_notice(
        fmt::format("{}; the results are complete without it", problem.message(context.spelling)));
  }
}

Checkpoint::Checkpoint(const std::string& folder, double seconds, JobIdentity identity, const Context& context)
    : folder_(folder), seconds_(seconds), identity_(std::move(identity)), context_(context) {
  path_ = state_path(folder, context);
  for (std::size_t end = 0; end != std::string::npos;) {
    end = folder.find('/', end + 1);
    if (mkdir(folder.substr(0, end).c_str(), 0777) != 0 && errno != EEXIST) fail_on(folder, "create");
  }
  lock_ = Descriptor(open((path_ + ".lock").c_str(), O_CREAT | O_RDWR | O_CLOEXEC, 0666));
  if (lock_.get() < 0) fail_on(folder, "write");
  if (flock(lock_.get(), LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
    throw Error(
        fmt::format("another process is using the checkpoint {}; choose another folder", printable(folder)));
  }
}

bool Checkpoint::load(const State& state) {
  sequence_ = access(path_.c_str(), F_OK) == 0 ? verify(path_, identity_) : 0;
  if (context_.cluster) {
    const std::vector<std::uint64_t> all = context_.cluster->gather(sequence_);
    const std::uint64_t newest = *std::max_element(all.begin(), all.end());
    if (sequence_ < newest) {
      const std::string fresh = path_ + ".new";
      if (access(fresh.c_str(), F_OK) != 0 || verify(fresh, identity_) != newest)
        refuse(folder_, "lacks the state of a rank");
      if (std::rename(fresh.c_str(), path_.c_str()) != 0) fail_on(path_, "write");
      sequence_ = newest;
    }
  }
  if (sequence_ == 0) return false;
  FileArchive file(path_, true);
  file.head(0, identity_);
  state(file);
  file.tail();
  since_save_ = {};
  return true;
}

bool Checkpoint::pause(const std::exception_ptr& stop, bool busy, const std::string& named,
                       const std::function<void()>& save_now) {
  std::uint64_t votes[] = {stop ? 1U : 0U, due() ? 1U : 0U, busy ? 1U : 0U};
  if (context_.cluster) context_.cluster->add(votes);
  if (votes[0] + votes[1] > 0) save_now();
  if (votes[0] == 0) return votes[2] > 0;
  context_.machine_notice("saved to " + printable(named) + "; run the same command again to resume");
  if (stop) std::rethrow_exception(stop);
  throw Interrupted("interrupted");
}

void Checkpoint::save(const State& state) {
  const std::string fresh = path_ + ".new";
  const std::exception_ptr failure = thrown_by([&] {
    FileArchive file(fresh, false);
    file.head(sequence_ + 1, identity_);
    state(file);
    file.tail();
  });
  if (on_any_rank(context_.cluster, failure != nullptr)) {
    unlink(fresh.c_str());
    if (failure) std::rethrow_exception(failure);
    throw Error(fmt::format("another rank cannot write its part of the checkpoint {}", printable(folder_)));
  }
  if (std::rename(fresh.c_str(), path_.c_str()) != 0) fail_on(path_, "write");
  fsync(Descriptor(open(folder_.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC)).get());
  ++sequence_;
  since_save_ = {};
}

}  // namespace hyperball
