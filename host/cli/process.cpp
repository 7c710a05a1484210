#include "host/cli/process.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <csignal>
#include <future>
#include <string_view>
#include <system_error>
#include <thread>

#include "host/base/machine.hpp"
#include "host/base/words.hpp"
#include "kernels/common/parallel.hpp"

namespace hyperball::cli {

void prepare_process() {
  // A closed stream's number would go to the next file, and so would what is written to the stream. Notices may
  // be lost, but reading and writing results must still fail.
  for (const int stream : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO}) {
    if (fcntl(stream, F_GETFD) < 0) open("/dev/null", stream == STDOUT_FILENO ? O_RDONLY : O_WRONLY);
  }
  // A write beyond the limit on file size then fails like any other.
  std::signal(SIGXFSZ, SIG_IGN);
  std::signal(SIGBUS, [](int) {
    constexpr std::string_view cause =
        "hyperball: error: a file that is mapped, such as the stored graph, was cut short or became unreadable "
        "during the run; "
        "replace a file in use only by renaming another over it\n";
    [[maybe_unused]] const ssize_t written = write(STDERR_FILENO, cause.data(), cause.size());
    _exit(1);
  });
}

void limit_threads(Context& context) {
  const ThreadScope wanted(context);
  std::promise<void> release;
  std::vector<std::thread> started;
  try {
    // OpenMP would end the process if one of its threads did not start.
    for (const std::shared_future<void> released = release.get_future(); started.size() + 1 < thread_count();)
      started.emplace_back([released] { released.wait(); });
  } catch (const std::system_error& problem) {
    context.threads = static_cast<unsigned>(started.size() + 1);
    context.machine_notice(
        fmt::format("the system's limit on threads allows only {} ({})", context.threads, problem.what()));
  }
  release.set_value();
  for (std::thread& thread : started) thread.join();
}

}  // namespace hyperball::cli
