// The entry points of this folder in a build without CUDA: there is no GPU, so nothing can be made on one.
#include "hyperball/error.hpp"
#include "kernels/cuda/balls/ball_growth.hpp"
#include "kernels/cuda/brandes/brandes.hpp"
#include "kernels/cuda/graphs/build_lists.hpp"
#include "kernels/cuda/products/multiply.hpp"
#include "kernels/cuda/runtime/discovery.hpp"
#include "kernels/cuda/runtime/range.hpp"

namespace hyperball::cuda {
namespace {

constexpr const char* no_cuda = "this build has no CUDA support; install the CUDA toolkit and build again";

}  // namespace

Range::Range(const char* /*name*/) {}
Range::Range(const char* /*name*/, std::uint64_t /*number*/) {}
Range::~Range() = default;

std::optional<BuiltLists> build_lists(Node /*nodes*/, std::span<const ArcRun> /*arcs*/, ArcKind /*kind*/,
                                      int /*gpu*/, const Limits& /*limits*/) {
  throw Error(no_cuda);
}

Lists transpose_lists(const Lists& /*lists*/, int /*gpu*/, const Limits& /*limits*/) { throw Error(no_cuda); }

GpuCount count_gpus() { return {0, no_cuda}; }

void require_memory_for_code(int /*gpu*/) { throw Error(no_cuda); }

GpuInfo describe_gpu(int /*gpu*/) { throw Error(no_cuda); }

std::vector<std::unique_ptr<BallBackend>> make_ball_backends(std::span<const BallProblem> /*problems*/,
                                                             std::span<const int> /*gpus*/,
                                                             std::uint64_t /*bytes*/,
                                                             const Limits& /*limits*/) {
  throw Error(no_cuda);
}

std::unique_ptr<DeviceVectors> make_device_vectors(std::span<const MatrixRows> /*matrices*/,
                                                   unsigned /*vectors*/, int /*gpu*/,
                                                   const Limits& /*limits*/) {
  throw Error(no_cuda);
}

std::unique_ptr<PathCounter> make_path_counter(const DependencyTask& /*task*/, const Lists& /*predecessors*/,
                                               int /*gpu*/, std::uint64_t /*slots*/, const Limits& /*limits*/) {
  throw Error(no_cuda);
}

std::unique_ptr<Multiplier> make_multiplier(const MatrixRows& /*rows*/, int /*gpu*/, std::uint64_t /*bytes*/,
                                            const Limits& /*limits*/) {
  throw Error(no_cuda);
}

}  // namespace hyperball::cuda
