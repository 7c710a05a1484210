#include "kernels/cuda/runtime/list_upload.hpp"

#include <algorithm>

#include "kernels/common/parallel.hpp"

namespace hyperball::cuda {

void fill_chunk(const MatrixRows& rows, const Chunk& chunk, std::uint64_t first_offset, const PinnedLists& into,
                std::vector<ListScratch>& scratch) {
  std::vector<std::uint64_t> starts{0};
  for (const ListPart& part : chunk.parts) starts.push_back(starts.back() + part.arcs);
  scratch.resize(std::max(scratch.size(), thread_count()));
  into.offsets.data()[0] = first_offset;
  parallel_tasks(chunk.parts.size(), [&](std::size_t task, std::size_t thread) {
    const ListPart& part = chunk.parts[task];
    const Csr lists = rows.lists.slice(part.first, part.last, scratch[thread]);
    std::uint64_t* offsets = into.offsets.data() + (part.first - chunk.parts.front().first);
    const std::uint64_t shift = first_offset + starts[task] - lists.offsets[0];
    for (Node i = 1; i <= part.last - part.first; ++i) offsets[i] = lists.offsets[i] + shift;
    std::copy_n(lists.targets + lists.offsets[0], part.arcs, into.entries.data() + starts[task]);
    if (rows.weighted)
      std::copy_n(lists.weights + lists.offsets[0], part.arcs, into.weights.data() + starts[task]);
  });
}

void send_chunk(const Stream& stream, const PinnedLists& from, ListSize size, const DeviceLists& to,
                ListSize at) {
  stream.upload(to.offsets.data() + at.lists, from.offsets.data(), size.lists + 1);
  stream.upload(to.entries.data() + at.arcs, from.entries.data(), size.arcs);
  if (to.weights.size() > 0) stream.upload(to.weights.data() + at.arcs, from.weights.data(), size.arcs);
}

void upload_lists(const MatrixRows& rows, const ListPlan& plan, std::span<const ListTarget> targets) {
  const Range range("upload lists");
  const auto each_target = [&](const auto& step) {
    for (const ListTarget& target : targets) {
      use_gpu(target.stream->gpu());
      step(*target.stream, *target.lists);
    }
  };
  const auto finish = [](const Stream& stream, const DeviceLists&) { stream.finish(); };
  std::vector<PinnedLists> buffers;
  while (buffers.size() < std::min<std::size_t>(2, plan.kept_chunks))
    buffers.emplace_back(plan.chunk_capacity, rows.weighted);
  std::vector<ListScratch> scratch;
  ListSize at;
  for (std::size_t i = 0; i < plan.kept_chunks; ++i) {
    const Chunk& chunk = plan.chunks[i];
    fill_chunk(rows, chunk, at.arcs, buffers[i % 2], scratch);
    each_target(finish);  // The other buffer is now free.
    each_target([&](const Stream& stream, const DeviceLists& lists) {
      send_chunk(stream, buffers[i % 2], chunk.size, lists, at);
    });
    at = {at.lists + chunk.size.lists, at.arcs + chunk.size.arcs};
  }
  each_target(finish);
}

}  // namespace hyperball::cuda
