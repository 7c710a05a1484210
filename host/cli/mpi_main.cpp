// The hyperball-mpi command: the same program, with a cluster made of MPI ranks.
//
// Every collective step opens with a vote on whether any rank has ended. A rank that ends casts that vote
// from `main`, so all ranks leave together, and only the first of those that failed prints its message. One
// can also end early without failing, when its output is closed.
#include <mpi.h>

#include <algorithm>
#include <climits>
#include <csignal>
#include <cstdio>

#include "host/base/cluster.hpp"
#include "host/cli/process.hpp"
#include "host/cli/run.hpp"
#include "hyperball/error.hpp"

namespace hyperball::cli {
namespace {

/// MPI counts in `int`.
constexpr std::size_t most_elements = std::size_t{1} << 27U;

class MpiCluster final : public Cluster {
 public:
  struct Verdict {
    int rank;  ///< The first that failed, or else `ended` if any has, or else `going_on`.
    int status;
  };

  static constexpr int going_on = INT_MAX;
  static constexpr int ended = INT_MAX - 1;

  MpiCluster() {
    MPI_Comm_rank(MPI_COMM_WORLD, &rank_);
    MPI_Comm_size(MPI_COMM_WORLD, &size_);
    MPI_Comm machine = MPI_COMM_NULL;
    MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
    MPI_Comm_rank(machine, &local_rank_);
    MPI_Comm_size(machine, &local_size_);
    MPI_Comm_free(&machine);
  }

  [[nodiscard]] std::size_t rank() const override { return static_cast<std::size_t>(rank_); }
  [[nodiscard]] std::size_t size() const override { return static_cast<std::size_t>(size_); }
  [[nodiscard]] std::size_t local_rank() const override { return static_cast<std::size_t>(local_rank_); }
  [[nodiscard]] std::size_t local_size() const override { return static_cast<std::size_t>(local_size_); }

  Verdict end(int status) { return vote({status != 0 ? rank_ : ended, status}); }

  void add(std::span<std::uint64_t> values) override {
    go_on();
    MPI_Allreduce(MPI_IN_PLACE, values.data(), static_cast<int>(values.size()), MPI_UINT64_T, MPI_SUM,
                  MPI_COMM_WORLD);
  }

  std::vector<Message> exchange(const std::vector<Message>& outgoing) override {
    std::vector<int> sending(size());
    std::vector<int> receiving(size());
    for (std::size_t peer = 0; peer < size(); ++peer) sending[peer] = static_cast<int>(outgoing[peer].size());
    go_on();
    MPI_Alltoall(sending.data(), 1, MPI_INT, receiving.data(), 1, MPI_INT, MPI_COMM_WORLD);
    std::vector<Message> incoming(size());
    for (std::size_t peer = 0; peer < size(); ++peer)
      incoming[peer].resize(static_cast<std::size_t>(receiving[peer]));
    std::vector<MPI_Request> requests(2 * size(), MPI_REQUEST_NULL);
    go_on();
    for (std::size_t peer = 0; peer < size(); ++peer) {
      const auto other = static_cast<int>(peer);
      if (receiving[peer] > 0)
        MPI_Irecv(incoming[peer].data(), receiving[peer], MPI_BYTE, other, 0, MPI_COMM_WORLD,
                  &requests[2 * peer]);
      if (sending[peer] > 0)
        MPI_Isend(outgoing[peer].data(), sending[peer], MPI_BYTE, other, 0, MPI_COMM_WORLD,
                  &requests[2 * peer + 1]);
    }
    MPI_Waitall(static_cast<int>(requests.size()), requests.data(), MPI_STATUSES_IGNORE);
    return incoming;
  }

  void share(double* column, std::span<const std::uint64_t> bounds) override {
    go_on();
    for (std::size_t owner = 0; owner < size(); ++owner) {
      for (std::uint64_t first = bounds[owner]; first < bounds[owner + 1]; first += most_elements) {
        const auto count = static_cast<int>(std::min<std::uint64_t>(most_elements, bounds[owner + 1] - first));
        MPI_Bcast(column + first, count, MPI_DOUBLE, static_cast<int>(owner), MPI_COMM_WORLD);
      }
    }
  }

 private:
  /// Once a rank has ended there are no more votes, and the verdict stands.
  Verdict vote(Verdict own) {
    if (verdict_.rank == going_on) MPI_Allreduce(&own, &verdict_, 1, MPI_2INT, MPI_MINLOC, MPI_COMM_WORLD);
    return verdict_;
  }

  void go_on() {
    if (vote({going_on, 0}).rank != going_on) throw Error("another rank has ended");
  }

  int rank_ = 0;
  int size_ = 1;
  int local_rank_ = 0;
  int local_size_ = 1;
  Verdict verdict_{going_on, 0};
};

}  // namespace
}  // namespace hyperball::cli

int main(int argc, char** argv) {
  hyperball::cli::prepare_process();
  // A rank that died of a closed pipe could not tell the others.
  std::signal(SIGPIPE, SIG_IGN);
  int provided = 0;
  MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &provided);
  const auto cluster = std::make_shared<hyperball::cli::MpiCluster>();
  hyperball::cli::Outcome outcome{
      1, "hyperball: error: this MPI library allows no threads; use one that offers MPI_THREAD_FUNNELED\n"};
  if (provided >= MPI_THREAD_FUNNELED) outcome = hyperball::cli::run(argc, argv, cluster);
  const auto verdict = cluster->end(outcome.status);
  if (verdict.rank == static_cast<int>(cluster->rank())) std::fputs(outcome.error.c_str(), stderr);
  MPI_Finalize();
  return verdict.status;
}
