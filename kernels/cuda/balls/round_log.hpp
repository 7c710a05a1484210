// What the rounds of a batch leave on the device: for the round after each, and for the host at the batch's
// end.
#pragma once

#include <algorithm>

#include "kernels/cuda/balls/ball_memory.hpp"
#include "kernels/cuda/runtime/bins.hpp"

namespace hyperball::cuda {

struct RoundRecord {
  RoundReport totals;
  /// About the arcs out of the modified senders. The next round is sparse up to a limit, and with 0 it finds
  /// nothing to do: that is how a pass stops without the host.
  std::uint64_t cost;
  BinCounts next;  ///< Of the next round's sparse bins; `taken` serves a dense round too.
};

class RoundLog {
 public:
  RoundLog(const Stream& stream, const BallSizes& sizes)
      : stream_(stream),
        capacity_(batch_capacity(sizes)),
        records_(2 * capacity_),
        fetched_records_(capacity_),
        notes_(capacity_ * round_log_bytes(sizes.row_bytes) / sizeof(uint4)),
        fetched_notes_(notes_.size()) {}

  [[nodiscard]] std::size_t capacity() const { return capacity_; }

  /// Begins a batch with empty records, and for each a note of `note_bytes` zeros. The records of the batch
  /// before stay where they are.
  void open(std::size_t rounds, std::size_t note_bytes) {
    half_ = capacity_ - half_;
    rounds_ = rounds;
    note_vectors_ = note_bytes / sizeof(uint4);
    stream_.zero(record(0), rounds);
    stream_.zero(notes_.data(), rounds * note_vectors_);
  }

  // In device memory.
  [[nodiscard]] RoundRecord* record(std::size_t i) const { return records_.data() + half_ + i; }
  [[nodiscard]] uint4* note(std::size_t i) const { return notes_.data() + i * note_vectors_; }

  /// Waits for the batch. Returns its rounds, up to the first that changed nothing.
  std::size_t fetch() {
    stream_.download(fetched_records_.data(), record(0), rounds_);
    stream_.download(fetched_notes_.data(), notes_.data(), rounds_ * note_vectors_);
    stream_.finish();
    std::size_t count = 1;
    while (count < rounds_ && totals(count - 1).modified > 0) ++count;
    return count;
  }

  // Once it has been fetched.
  [[nodiscard]] const RoundReport& totals(std::size_t i) const { return fetched_records_.data()[i].totals; }
  void copy_note(std::size_t i, void* to) const {
    std::memcpy(to, fetched_notes_.data() + i * note_vectors_, note_vectors_ * sizeof(uint4));
  }

 private:
  const Stream& stream_;
  std::size_t capacity_;
  DeviceArray<RoundRecord> records_;
  PinnedArray<RoundRecord> fetched_records_;
  DeviceArray<uint4> notes_;
  PinnedArray<uint4> fetched_notes_;
  std::size_t half_ = 0;
  std::size_t rounds_ = 0;
  std::size_t note_vectors_ = 0;
};

}  // namespace hyperball::cuda
