// The sparse matrix-vector product on a GPU. Plain C++ may include this, in a build without CUDA too.
//
// Only the calls that make something here throw `OutOfGpuMemory`. One thread at a time may use what they make,
// not always the same one.
#pragma once

#include <cstdint>
#include <memory>
#include <span>

#include "kernels/common/device_vectors.hpp"
#include "kernels/cuda/runtime/footprint.hpp"
#include "kernels/cuda/runtime/list_sample.hpp"

namespace hyperball::cuda {

/// A warp folds the terms of so many entries of a vector.
constexpr unsigned tile_entries = 512;

/// For the rows of a product that the host checks.
inline std::uint64_t sample_bytes(const MatrixRows& rows) {
  return sample_capacity(rows.lists.arcs(), sizeof(double)) * (sizeof(Node) + sizeof(double));
}

/// With so many vectors and all arcs on the device, `reserved_bytes` included.
inline std::uint64_t resident_bytes(std::span<const MatrixRows> matrices, unsigned vectors) {
  const std::uint64_t nodes = matrices.front().lists.nodes();
  std::uint64_t bytes =
      reserved_bytes + vectors * nodes * sizeof(double) + (nodes / tile_entries + 2) * sizeof(Sums);
  for (const MatrixRows& rows : matrices)
    bytes += batch_bytes({nodes, rows.lists.arcs()}, rows.weighted, 0) + sample_bytes(rows);
  return bytes;
}

/// `matrices` have all their rows. Up to `vectors` vectors can be taken without an allocation.
std::unique_ptr<DeviceVectors> make_device_vectors(std::span<const MatrixRows> matrices, unsigned vectors,
                                                   int gpu, const Limits& limits = {});

// A `Multiplier` carries both vectors across the bus for each product. It serves where the above does not fit.

/// All but the arcs, `reserved_bytes` included.
inline std::uint64_t vector_bytes(const MatrixRows& rows) {
  return reserved_bytes + sample_bytes(rows) +
         (std::uint64_t{rows.lists.nodes()} + (rows.last - rows.first)) * sizeof(double);
}

/// With the arcs streamed.
inline std::uint64_t least_multiplier_bytes(const MatrixRows& rows) {
  return vector_bytes(rows) +
         streaming_bytes(larger<std::uint64_t>(longest_list(rows), 1U << 14U), rows.weighted, 0);
}

/// Takes no more than `bytes` of device memory, which is at least `least_multiplier_bytes(rows)`.
std::unique_ptr<Multiplier> make_multiplier(const MatrixRows& rows, int gpu, std::uint64_t bytes,
                                            const Limits& limits = {});

}  // namespace hyperball::cuda
